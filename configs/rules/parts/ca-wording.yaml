# The words and values of ca-crtc's findings. They decide nothing.

rules:
  ca-major:
    values:
      trigger: ca_trigger
      user_minutes: ca_user_minutes_lost
      notification_due: case when ca_owes_notice is not false then ca_notice_due end
      notification: ca_notice
      final_due: ca_report_due
      final: ca_report
      account: >-
        concat_ws(' ',
          case when ca_major and start is not null
               then concat_ws(' ', 'major for ' || trigger || '.', outage_open_note,
                              ca_filings || '.')
               else outage_lacks end,
          outage_clock_note)
    message: "{id}: {account}"
    show: [notification_due, final_due]
    labels: {notification_due: Notice due, final_due: Report due}

  ca-filing-missed:
    values:
      due: deadlines.due
      filed: deadlines.done
      minutes_late: minutes_between(due, least(filed, as_of))
      account: >-
        concat_ws(' ',
          lower(ca_filings) || case when ca_major then '.' else ', if it is major.' end,
          case when public_alerting
               then 'Notice to the alert system''s operator '
                    || coalesce(deadline_state(alert_operator_notified,
                                add_minutes(outage_known_at, ca_alerting_minutes)), 'unknown')
                    || '.' end,
          outage_clock_note)
    message: "{id}: {account}"
    show: [due, filed, minutes_late]
    labels: {due: First deadline missed}

  ca-interim:
    values:
      trigger: >-
        nullif(concat_ws(', ',
          case when ca_interim_by_users then 'the subscribers affected' end,
          case when sole_carrier or isolated_community then 'an area with one carrier' end,
          case when critical_infrastructure then 'critical infrastructure' end,
          case when major_transport then 'major transport facilities' end,
          case when e911 then 'a 9-1-1 network' end), '')
      account: >-
        concat_ws(' ',
          coalesce(case when start is not null then 'major for ' || trigger || '.' end,
                   outage_lacks),
          nullif(deadlines.account, '') || '.', outage_clock_note)
    message: "{id}: {account}"
    show: [start, duration_minutes, users]

definitions:
  ca_trigger: >-
    nullif(concat_ws(', ',
      case when ca_by_users
           then format('{:,.0f} user-minutes', floor(ca_user_minutes_lost)) end,
      case when ca_lasted and e988 then 'the 988 service' end,
      case when ca_lasted and relay_service then 'a relay service' end,
      case when ca_by_isolation then 'an isolated community' end,
      case when e911 and ca_primary is not true then 'the 9-1-1 service' end,
      case when public_alerting then 'wireless public alerting' end), '')

  # Each deadline's state, for findings and for rules of your own.
  ca_notice: >-
    case when not ca_owes_notice then 'not required'
         else deadline_state(notification_filed, ca_notice_due) end
  ca_report: >-
    case when outage_open and has_column('final_filed') then 'not yet due'
         else deadline_state(final_filed, ca_report_due) end
  ca_notice_missed: ca_notice in ('late', 'overdue')
  ca_report_missed: ca_report in ('late', 'overdue')
  ca_filings: >-
    'Notice ' || coalesce(ca_notice, 'unknown') || ', report ' || coalesce(ca_report, 'unknown')
