# it-2018 with the verdicts of release 0.1.0, some of which the text does not support.
extends: [../it-2018.yaml]

notices:
  Verdicts of release 0.1.0, it-2018: These rules repeat an earlier reading, not the text in force.

thresholds:
  it_superseded_from: 9999-01-01
