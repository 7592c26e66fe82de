# An imaginary rural operator, on generated data. Its customers have few other ways to call for
# help, so 911 and long outages weigh more and small ones still count. It accepts less availability.
extends: [base.yaml]
operator: Example Rural Cable

data:
  outages:
    defaults: {provider_type: cable}

methods:
  outage_index:
    service_weights: {general: 2, e911: 8}
    duration_weight:
      points: [[0, 0], [30, 0.5], [240, 2.5], [720, 4]]     # [minutes, weight]
    magnitude_weight:
      expression: least(x / 25000, 4)                       # x is customers
  control_chart:
    alpha: [0.1, 0.05]                          # an early warning, at the price of false ones

rules:
  availability-target: {thresholds: {target: 0.9997}}
  long-911-outage: {thresholds: {longest_minutes: 150}}
  severe-outage: {thresholds: {review_index: 8}}
