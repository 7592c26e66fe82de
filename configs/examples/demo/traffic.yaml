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
    title: When each route runs out of circuits, and what to order
    use: traffic_forecast
    data: paid_minutes
    country: US
    module_size: 24
    lead_time_months: 4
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
    message: "Order {order_circuits} circuits for {route} by {order_by}: it outgrows its {circuits_installed} in {full_month}"
    id: [route]
    show: [order_by, order_modules, full_month]
