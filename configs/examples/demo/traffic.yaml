# Example Telecom's international routes. The data is generated, not real.
timezone: America/New_York

data:
  paid_minutes:
    path: paid_minutes.csv
  calls:
    path: calls.csv

steps:
  busy_hour:
    title: Busy-hour traffic on international routes
    use: busy_hour_traffic
    data: paid_minutes
    country: US
  route_forecast:
    title: When each route runs out of circuits
    use: traffic_forecast
    data: paid_minutes
    country: US
    outlook: {efficiency: extrapolate}
  call_sample:
    title: Factors of a new route, from a week of calls
    use: traffic_factors
    data: calls
    country: US

rules:
  route-full-within-a-year:
    title: Route full within a year
    data: route_forecast.summary
    when: runs_out and months_left <= lead_months
    thresholds: {lead_months: 12}
    severity: warn
    message: "{route} outgrows its {circuits_installed} circuits by {full_month}, and will need up to {peak_circuits}"
    id: [route]
    show: [full_month, circuits_installed, peak_circuits]
