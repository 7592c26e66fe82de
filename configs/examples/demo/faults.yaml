# The data is generated, by examples/generate_data/faults.py. It describes no real network.
operator: Example Telecom
timezone: America/New_York

data:
  optical_power:
    path: optical_power.csv
  optical_alarms:
    path: optical_alarms.csv

steps:
  faults:
    use: fault_forecast
    title: Fibre links losing power
    data: optical_power
    by: link
    target: Received power (dBm)
    drivers: [Cabinet temperature (C)]
    fault_below: -24
    horizon: 30
    alarms: optical_alarms

rules:
  fault-expected:
    title: Link expected to fail within 30 days
    data: faults.summary
    when: status <> 'past level' and fault_probability >= min_probability
    thresholds: {min_probability: 0.5}
    severity: warn
    message: >-
      {link} receives {last_value:.1f} dBm, with a {fault_probability:.0%} chance of falling under
      {fault_level:.0f} dBm within 30 days
    id: [link]
    show: [first_fault_time, skill]

  fault-present:
    title: Link under its fault level
    data: faults.summary
    when: status = 'past level'
    severity: warn
    message: "{link} receives {last_value:.1f} dBm, under its fault level of {fault_level:.0f} dBm"
    id: [link]
    show: [last_time]
