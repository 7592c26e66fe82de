# The data is generated, by examples/generate_data/cable.py. It describes no real network.
operator: Example Telecom
timezone: America/New_York

data:
  feeder_routes:
    path: cable_routes.csv
  relief_projects:
    path: cable_projects.csv
  route_history:
    path: cable_history.csv

steps:
  cable:
    use: cable_pairs
    title: Feeder cable to add
    data: feeder_routes
    first_year: 2026
    years: 3
    projects: relief_projects
  cable_fit:
    use: cable_calibration
    title: The cable model against past years
    data: route_history

rules:
  plan-outside-bounds:
    title: Cable plan outside the model's bounds
    data: cable.plan
    when: outside_bounds
    severity: warn
    message: >-
      {entity} plans {planned_pairs:,.0f} pairs for {year:.0f}, where the model expects
      {lower:,.0f} to {upper:,.0f}
    id: [entity, year]
    show: [planned_pairs, pairs_added, lower, upper]
  route-past-relief-fill:
    title: A growing route is past its relief fill
    data: cable.overdue
    when: fill >= urgent_fill
    thresholds: {urgent_fill: 0.86}
    severity: warn
    message: >-
      Relieve {route} in {entity} with {relief_pairs:,.0f} pairs: it is {fill:.1%} full, and was due
      at {next_fill:.0%}
    id: [entity, route]
    show: [fill, next_fill, growth, relief_pairs]
