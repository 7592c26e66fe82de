# The data is generated, by examples/generate_data/outages.py. No real network is described.
title: Outages, 2025 Q4
operator: Example Telecom
timezone: America/New_York

data:
  outages:
    path: outages.csv
  lines_in_service:
    path: lines_in_service.csv

steps:
  review:
    use: outage_summary
    title: Outages in review
    data: impact              # a metric's rows feed later steps, here with their index
    span: &span {from: 2023-01-01, to: 2025-12-31}
    subscribers: lines_in_service
    worst: 5

  impact:
    use: outage_index
    title: Impact of each outage
    data: outages

  frequency:
    use: control_chart
    title: Outage frequency
    data: outages
    span: *span
    baseline: &baseline {from: 2023 Q1, to: 2024 Q4}   # frozen, so new data cannot move the limits
    exposure: lines_in_service

  quarterly_impact:
    use: control_chart
    title: Total impact by quarter
    data: impact
    measure: outage_index
    span: *span
    baseline: *baseline
    exposure: lines_in_service

  trend:
    use: trend
    title: Trend in outage frequency
    data: outages
    span: *span
    exposure: lines_in_service
    horizon: 2
