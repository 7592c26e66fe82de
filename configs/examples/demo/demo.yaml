# The report that `telrel demo` writes. The operator is imaginary, and all data is generated.
extends: [outages.yaml, compliance.yaml, availability.yaml,
          faults.yaml, traffic.yaml, spares.yaml, cable.yaml]
title: Network reliability and compliance
operator: Example Telecom
reporting_period: 2025 Q4

definitions: {outage_area: region}      # for the FCC worksheets

rules:
  fcc-filing-missed:
    waive:
      OUT-1153: Its size was never logged. A review in 2024 put it under the thresholds.
  major-outage:
    title: Major outage, to be reviewed
    citation: House rule
    data: outages
    severity: info
    when: coalesce(users, 0) >= 50000
    message: "{id} cut off {users} users."
    deadlines:
      review:
        title: Review for the board
        due: add_months(start, 2)
        items: {Began: start, Minutes: duration_minutes, Users: users, Cause: cause, Remedy: ""}

report:
  formats: [html, pdf, json, xlsx, ics]
  commentary: This is an example. The operator is imaginary, and all of its data is generated.
