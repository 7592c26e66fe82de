# An operator's own targets, as an example to extend or to copy. No regulator sets these figures.
#
#   extends: [telrel:rules/house-rules]
#   data:
#     outages: outages.xlsx
#   methods:
#     outage_summary: {subscribers: 1200000}    # without it, availability is undetermined
#   rules:
#     availability-target: {thresholds: {target: 0.99995}}
extends: [outage-log.yaml]

notices:
  House rules: These are the operator's own targets. They are no regulator's, and not legal advice.

steps:
  review: {use: outage_summary, title: Outages in review, data: outages}
  frequency: {use: control_chart, title: Outage frequency, data: outages}

rules:
  availability-target:
    title: Availability below target
    citation: House rule
    data: review.periods                # a table of a step's result, with one row a period
    severity: fail
    # Rounded, so that exactly the target meets it. An outage of unknown size could tip any period.
    when: round(availability, 12) < target or unsized > 0 and null
    thresholds: {target: 0.9999}
    message: "{id}: availability was {availability:.4%}, against a target of {target:.4%}."
    show: [outages, user_minutes]

  frequency-action-limit:
    title: Outages above the action limit
    citation: House rule
    data: frequency.periods
    severity: warn
    when: count > action_limit
    message: "{id}: {count} outages, where {expected:.1f} were expected."
    show: [count, action_limit]

  long-911-outage:
    title: 911 down for too long
    citation: House rule
    data: outages
    severity: warn
    when: e911 and (outage_minutes >= longest_minutes or outage_may_grow)
    thresholds: {longest_minutes: 240, review_working_days: 10}
    deadlines:
      review:
        title: Review of a long 911 outage
        waits: outage_open
        due: end_of_day(add_working_days(outage_restored, review_working_days))
        done: review_completed
        missed: warn
    values: {minutes: outage_minutes}
    message: "{id}: 911 was affected for {minutes} minutes."
    show: [start, users]

  # Without this, the two rules on periods could pass for want of outages.
  outage-in-no-period:
    title: Outage missing from the figures by period
    citation: House rule
    data: outages
    severity: warn
    when: start is null
    message: "{id}: its start is unknown, so it counts in no period's availability or frequency."
    show: [duration_minutes, users]
