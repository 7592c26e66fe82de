# The report that `telrel demo` writes. The operator is imaginary, and all data is generated.
extends: [outages.yaml, compliance.yaml, faults.yaml, traffic.yaml, spares.yaml, cable.yaml]
title: Network reliability, 2025 Q4
operator: Example Telecom
