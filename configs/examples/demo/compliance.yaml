# The data is generated, by examples/generate_data/outages.py. No real network is described.
extends: [outages.yaml, telrel:rules/fcc-part4]
title: Outages and compliance, 2025 Q4
as_of: 2026-01-15 09:00       # so that what is overdue does not depend on the day of the run

data:
  outages:
    defaults: {provider_type: wireline}

rules:
  availability-target:
    title: Availability below target
    citation: House rule
    data: review.periods
    severity: warn
    when: availability < target or unsized > 0 and null    # an unknown size could tip it
    thresholds: {target: 0.9999}
    message: "{id}: availability was {availability:.4%}, against a target of {target:.2%}."
    show: [outages, user_minutes]

  long-911-outage:
    title: 911 down for too long
    citation: House rule
    data: outages
    severity: warn
    when: e911 and duration_minutes >= longest_minutes
    thresholds: {longest_minutes: 180}
    message: "{id}: 911 was affected for {duration_minutes} minutes."
    show: [start, users, cause]
    waive:
      OUT-1058: Reviewed and closed in 2023, when the site got a second generator.
