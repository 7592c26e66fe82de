# au-acma with the verdicts of release 0.1.0, some of which the text does not support.
extends: [../au-acma.yaml]

notices:
  Verdicts of release 0.1.0, au-acma: These rules repeat an earlier reading, not the text in force.

thresholds:
  au_local_from: 1900-01-01

rules:
  au-outage: {from: null}

definitions:
  au_expected_minutes: "0"
