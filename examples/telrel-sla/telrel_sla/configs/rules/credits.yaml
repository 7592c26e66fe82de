# House rules for service level agreements. They read a data set named `circuits`.
notices:
  SLA rules: The tiers and thresholds are examples until they are set from your own contracts.

data:
  circuits: {}

steps:
  credits: {use: sla_credit, data: circuits}
  outage_rate: {use: cusum, data: circuits, title: Outages a month}

rules:
  sla-exit-right:
    title: A customer may end the contract
    data: credits
    when: availability < exit_availability
    thresholds: {exit_availability: 0.95}
    severity: fail
    message: "{circuit} was {availability:.2%} available in {month}"
    id: [circuit, month]
    show: [downtime_minutes, credit]

  sla-over-budget:
    title: Credits above budget
    data: credits.months
    # A month with an unknown credit is undetermined, whichever way its known rows point.
    when: case when unknown_credits = 0 then credit > budget_share * fees end
    thresholds: {budget_share: 0.03}
    severity: warn
    message: "Credits for {month} are {credit_share:.1%} of fees"
    id: [month]
    show: [credit, fees]

  sla-outages-rising:
    title: Outages have become more frequent
    data: outage_rate.summary
    when: signal
    severity: warn
    message: "The CUSUM of outages is {cusum:.1f}, and its limit {limit:.1f}"
    id: [month]
    show: [count, mean]
