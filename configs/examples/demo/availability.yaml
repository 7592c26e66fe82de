# The data is generated, by examples/generate_data/availability.py. No real network is described.
title: Availability of radio sites
operator: Example Telecom
timezone: America/New_York

data:
  sites:
    path: sites.csv
  site_alarms:
    path: site_alarms.csv
    transforms:
      - use: merge_outages    # the export cuts an alarm in two at midnight

steps:
  site_availability:
    use: availability
    title: Availability of radio sites
    data: site_alarms
    elements: sites           # so that sites that never failed count too
    period: month
    span: {from: 2025-01-01, to: 2025-12-31}
    target: 99.9%

rules:
  failing-site:
    title: Site keeps failing, and is below its target
    citation: House rule
    data: site_availability.elements
    severity: warn
    when: missed and repeat_offender
    message: "{id}: availability was {availability:.3%}, against a target of {target:.1%}."
    show: [outages, downtime_minutes]
