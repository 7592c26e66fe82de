# A config and its report as release 0.1.0 took and wrote them. The log is generated.
title: Stored report
timezone: America/New_York
data:
  outages: {path: outages.csv, columns: {users: users}}
methods:
  outage_index:
    service_weights: {e911: 5}
steps:
  impact: {use: outage_index, data: outages}
  frequency: {use: control_chart, data: impact, period: month, where: users > 0}
rules:
  long:
    data: impact
    when: duration_minutes >= longest
    thresholds: {longest: 100}
    severity: fail
report: {formats: [json]}
