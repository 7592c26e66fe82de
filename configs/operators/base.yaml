# What the two example operators share: the data, the steps and the rules. Each states only where
# it differs. Both are imaginary, and read the demo's generated log so that they can be compared:
#
#   telrel run telrel:operators/metro-wireline --out metro
#   telrel run telrel:operators/rural-cable --out rural
#   telrel diff metro/report.json rural/report.json
extends: [../rules/fcc-part4.yaml, ../rules/house-rules.yaml]

title: Reliability and compliance, 2025 Q4
timezone: America/New_York
as_of: 2026-01-15 09:00

data:
  outages: ../examples/demo/outages.csv
  lines_in_service: ../examples/demo/lines_in_service.csv

methods:
  outage_summary:
    span: &span {from: 2023-01-01, to: 2025-12-31}
    subscribers: lines_in_service
  control_chart:
    span: *span
    baseline: {from: 2023 Q1, to: 2024 Q4}
    exposure: lines_in_service

steps:
  impact: {use: outage_index, title: Impact of each outage, data: outages}

rules:
  severe-outage:
    title: Outage that needs a board review
    citation: House rule
    data: impact
    severity: warn
    when: outage_index >= review_index
    thresholds: {review_index: 5}
    message: "{id}: an index of {outage_index:.1f}, where {review_index} calls for a review."
    show: [start, duration_minutes, users]
