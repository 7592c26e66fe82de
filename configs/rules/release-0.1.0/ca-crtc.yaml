# ca-crtc with the verdicts of release 0.1.0, some of which the text does not support.
extends: [../ca-crtc.yaml]

notices:
  Verdicts of release 0.1.0, ca-crtc: These rules repeat an earlier reading, not the text in force.

rules:
  ca-interim: null

definitions:
  ca_lost: ca_lasted
  ca_by_isolation: isolated_community
  ca_emergency: e911 and null
  ca_owes_notice: "true"
