# Canada: major service outages under Telecom Decision CRTC 2025-225.
#
#   extends: [telrel:rules/ca-crtc]
#   data:
#     outages: outages.xlsx       # `users` is the users of primary services who were affected
extends: [outage-log.yaml]

notices:
  CRTC, Telecom Decision 2025-225: >-
    The rules follow press reports of the decision, not its text. Check them against the text in
    force: this screens outages and is not legal advice. Left out: the thresholds for 9-1-1, so
    that a 9-1-1 outage which meets no other is undetermined; wireless public alerting; and the
    interim rules before 2025-11-04.

thresholds:
  ca_minutes: 30
  ca_user_minutes: 600000
  ca_notice_hours: 2
  ca_report_days: 30

data:
  outages:
    declare:
      relay_service:
        type: flag
        description: Whether a TTY or IP relay service was affected.
        aliases: [relay services, message relay]
      isolated_community:
        type: flag
        description: Whether a community was cut off.
        aliases: [community isolated, community isolation]

definitions:
  ca_lasted: outage_minutes >= ca_minutes
  ca_user_minutes_lost: round(users * outage_minutes, 6)
  ca_by_users: >-
    ca_lasted and (users > 0 and ca_user_minutes_lost >= ca_user_minutes or outage_more_users)
  ca_major: >-
    ca_by_users or ca_lasted and (e988 or relay_service) or isolated_community
    or e911 and null or outage_may_grow

  ca_notice_due: add_minutes(outage_known_at, 60 * ca_notice_hours)
  ca_report_due: add_minutes(outage_restored, 1440 * ca_report_days)
  ca_notice: >-
    case when not has_column('notification_filed') then 'not recorded'
         when notification_filed is not null or is_blank('notification_filed')
           then timeliness(notification_filed, ca_notice_due, as_of) end
  ca_report: >-
    case when not has_column('final_filed') then 'not recorded'
         when outage_open then 'not yet due'
         when final_filed is not null or is_blank('final_filed')
           then timeliness(final_filed, ca_report_due, as_of) end
  ca_notice_missed: ca_notice = 'late' or ca_notice = 'overdue'
  ca_report_missed: ca_report = 'late' or ca_report = 'overdue'
  ca_filings: >-
    'Notice ' || coalesce(ca_notice, 'unknown') || ', report ' || coalesce(ca_report, 'unknown')

rules:
  ca-major:
    title: Major service outage (Canada)
    citation: Telecom Decision CRTC 2025-225
    data: outages
    severity: warn
    from: 2025-11-04
    at: start
    when: ca_major
    values:
      trigger: >-
        nullif(concat_ws(', ',
          case when ca_by_users
               then format('{:,} user-minutes', floor(ca_user_minutes_lost)::hugeint) end,
          case when ca_lasted and e988 then 'the 988 service' end,
          case when ca_lasted and relay_service then 'a relay service' end,
          case when isolated_community then 'an isolated community' end), '')
      user_minutes: ca_user_minutes_lost
      notification_due: ca_notice_due
      notification: ca_notice
      final_due: ca_report_due
      final: ca_report
      account: >-
        concat_ws(' ',
          case when ca_major and start is not null
                 then concat_ws(' ', 'major for ' || trigger || '.', outage_open_note,
                                ca_filings || '.')
               when e911 and start is not null
                 then 'it affected 9-1-1, whose thresholds this pack lacks.'
               else 'the log does not give ' || coalesce(nullif(concat_ws(', ',
                 case when start is null then 'the date' end,
                 case when outage_open then 'the final length (it is still open)'
                      when outage_minutes is null then 'the length' end,
                 case when users is null or outage_more_users is null then 'the users affected' end
               ), ''), 'a yes or no cell') || '.' end,
          outage_clock_note)
    message: "{id}: {account}"
    show: [notification_due, final_due]
    labels: {notification_due: Notice due, final_due: Report due}

  ca-filing-missed:
    title: CRTC filing late or overdue, where the log has filing times
    citation: Telecom Decision CRTC 2025-225
    data: outages
    severity: fail
    from: 2025-11-04
    at: start
    when: ca_major and (ca_notice_missed or ca_report_missed)
    values:
      # The times are those of the first deadline that was missed.
      due: >-
        case when ca_notice_missed then ca_notice_due
             when ca_report_missed then ca_report_due end
      filed: >-
        case when ca_notice_missed then notification_filed
             when ca_report_missed then final_filed end
      minutes_late: minutes_between(due, least(filed, as_of))
      account: >-
        concat_ws(' ',
          lower(ca_filings) || case when ca_major then '.' else ', if it is major.' end,
          outage_clock_note)
    message: "{id}: {account}"
    show: [due, filed, minutes_late]
    labels: {due: First deadline missed}
