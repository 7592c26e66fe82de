# A first report. Put your own log in place of outages.csv, whose rows are generated, and run:
#   telrel check telrel.yaml      to see how each column is read
#   telrel run telrel.yaml        to write out/report.pdf, .html and .json

# To screen the log for a regulator, build on a rule pack:
# extends: [telrel:rules/fcc-part4]

title: Network reliability
operator: Example Telecom
timezone: UTC                 # for times that carry no zone, and for where periods begin

data:
  outages:
    path: outages.csv         # or a workbook, a glob, or a list
    # columns: {start: "Opened", users: "Subs hit"}   # ours: theirs, where a header is not known
    # date_order: dmy                                 # where 03/04/2025 could be either

methods:                      # for every step that uses the method; see: telrel methods NAME
  outage_index:
    service_weights: {general: 3, e911: 3}

steps:
  impact: {use: outage_index, data: outages}
  review: {use: outage_summary, data: impact}
  frequency: {use: control_chart, data: outages, period: quarter, alpha: [0.025, 0.005]}
  trend: {use: trend, data: outages, period: quarter}

rules:
  long-e911:
    title: 911 down for four hours
    data: impact
    when: e911 and duration_minutes >= longest_minutes   # SQL; true marks a finding
    thresholds: {longest_minutes: 240}
    severity: fail            # info, warn or fail
    message: "{id}: 911 was down for {duration_minutes} minutes"

report:
  formats: [html, pdf, json]
