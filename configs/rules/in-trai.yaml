# India: major network outages under TRAI's direction of 28 March 2023 to access service providers.
#
#   extends: [telrel:rules/in-trai]
#   data:
#     outages: outages.xlsx       # with a yes or no column, `whole_district`
extends: [outage-log.yaml]

notices:
  TRAI, direction of 28 March 2023: >-
    The rule follows the government's press release on the direction, not its text. Whether the
    quality of service regulations of 2024 replace it is not known. Check it against the text in
    force: this screens outages and is not legal advice.

thresholds:
  in_hours: 4                     # must be exceeded
  in_report_hours: 24
  in_cause_hours: 72

data:
  outages:
    declare:
      whole_district:
        type: flag
        description: Whether all consumers of a revenue district were without service.
        aliases: [entire district]

rules:
  in-major:
    title: Major network outage (India)
    citation: TRAI, direction of 28 March 2023
    data: outages
    severity: warn
    from: 2023-03-28
    at: start
    when: whole_district and (hours > in_hours or outage_may_grow)
    deadlines:
      notification:
        title: TRAI outage report
        due: add_minutes(start, 60 * in_report_hours)     # from its occurrence, not its discovery
        done: notification_filed
      final:
        title: TRAI report of cause and remedy
        waits: outage_open
        due: add_minutes(outage_restored, 60 * in_cause_hours)
        done: final_filed
    values:
      hours: round(outage_minutes / 60, 10)
      account: >-
        concat_ws(' ',
          case when whole_district is null then 'the log does not say whether it took a district.'
               when start is null then 'the log does not give the date.'
               when hours > in_hours then 'a whole district was without service.'
               else 'the log does not give the final length.' end,
          outage_open_note, nullif(deadlines.account, '') || '.')
    message: "{id}: {account}"
    show: [start, hours]
