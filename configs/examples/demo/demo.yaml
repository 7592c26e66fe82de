# The report that `telrel demo` writes. The operator is imaginary, and all data is generated.
extends: [outages.yaml, compliance.yaml, faults.yaml, traffic.yaml, spares.yaml, cable.yaml]
title: Network reliability and compliance
operator: Example Telecom
reporting_period: 2025 Q4

report:
  formats: [html, pdf, json, xlsx]
  commentary: This is an example. The operator is imaginary, and all of its data is generated.
