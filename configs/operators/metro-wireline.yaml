# An imaginary city operator, on generated data. Its business customers feel every minute and it
# fears the very large outage, so short outages weigh more and its availability target is high.
extends: [base.yaml]
operator: Example Metro Wireline

data:
  outages:
    defaults: {provider_type: wireline}

methods:
  outage_index:
    service_weights: {e911: 5}
    duration_weight: {knee: 15}                 # the usual curve, rising twice as soon
    magnitude_weight: {knee: 75000}
  control_chart:
    alpha: [0.01, 0.001]                        # few false alarms

rules:
  availability-target: {thresholds: {target: 0.99993}}
  severe-outage: {thresholds: {review_index: 4}}
