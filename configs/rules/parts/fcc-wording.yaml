# The words and values of fcc-part4's findings. They decide nothing.

rules:
  fcc-reportable:
    values:
      paragraph: fcc_paragraph
      trigger: fcc_trigger
      user_minutes: fcc_user_minutes_lost
      notification_due: fcc_notification_due
      notification: fcc_notification
      initial_due: fcc_initial_due
      initial: fcc_initial
      final_due: fcc_final_due
      final: fcc_final
      account: >-
        case when fcc_reportable
             then concat_ws(' ', 'reportable under ' || paragraph || ' for ' || trigger || '.',
                            outage_open_note, fcc_filings, fcc_notices, fcc_clock_note)
             else concat_ws(' ', 'the log does not give ' || fcc_not_known || '.',
                            'It involves ' || trigger || '.', fcc_clock_note) end
    message: "{id}: {account}"
    show: [notification_due, initial_due, final_due]
    labels: {initial_due: Initial report due, final_due: Final report due}

  fcc-filing-missed:
    values:
      due: deadlines.due
      filed: deadlines.done
      minutes_late: minutes_between(due, least(filed, as_of))
      account: >-
        concat_ws(' ',
          regexp_replace(deadlines.account, 'FCC |:', '', 'g').replace(';', ',')
            || case when fcc_reportable then '.' else ', if it is reportable.' end,
          fcc_clock_note)
    message: "{id}: {account}"
    show: [due, filed, minutes_late]
    labels: {due: First deadline missed}

  fcc-911-notice-missed:
    values:
      notice_due: fcc_psap_due
      follow_up_due: case when fcc_owes_follow_up then fcc_follow_up_due end
      psap_notice: fcc_psap_notice
      follow_up: fcc_follow_up
      e988_notice: fcc_988_notice
      e988_follow_up: fcc_988_follow_up
      account: >-
        concat_ws(' ', coalesce(fcc_notices, 'a notice may have been owed.'), outage_clock_note)
    message: "{id}: {account}"
    show: [psap_notified, psap_followed_up, e988_notified]
    labels: {psap_notified: 911 notice given, psap_followed_up: Follow-up given,
             e988_notified: 988 notice given}

  fcc-dirs:
    values:
      paragraph: fcc_paragraph
      trigger: fcc_trigger
    message: "{id}: the DIRS report stands in for any filing under {paragraph}."
    show: [start, trigger]

definitions:
  # ---- Each deadline's state, for findings and for rules of your own ----

  fcc_notification: deadline_state(notification_filed, fcc_notification_due)
  fcc_initial: >-
    case when not fcc_needs_initial then 'not required'
         else deadline_state(initial_filed, fcc_initial_due) end
  fcc_final: >-
    case when fcc_is_submarine and outage_open and has_column('final_filed') then 'not yet due'
         else deadline_state(final_filed, fcc_final_due) end
  fcc_psap_notice: >-
    case when not fcc_owes_911 then 'not required'
         else deadline_state(psap_notified, fcc_psap_due) end
  fcc_follow_up: >-
    case when not fcc_owes_follow_up then 'not required'
         else deadline_state(psap_followed_up, fcc_follow_up_due) end
  fcc_988_notice: >-
    case when not fcc_owes_988 then 'not required'
         else deadline_state(e988_notified, fcc_psap_due) end
  fcc_988_follow_up: >-
    case when not fcc_owes_988 then 'not required'
         else deadline_state(e988_followed_up, fcc_988_follow_up_due) end
  fcc_notification_missed: fcc_notification in ('late', 'overdue')
  fcc_initial_missed: fcc_initial in ('late', 'overdue')
  fcc_final_missed: fcc_final in ('late', 'overdue')
  fcc_psap_missed: fcc_owes_911 and fcc_psap_notice in ('late', 'overdue')
  fcc_follow_up_missed: fcc_owes_follow_up and fcc_follow_up in ('late', 'overdue')
  fcc_988_missed: fcc_owes_988 and fcc_988_notice in ('late', 'overdue')

  # ---- Sentences ----

  fcc_paragraph: >-
    case provider_type
      when 'cable' then '4.9(a)' when 'tandem' then '4.9(b)' when 'satellite' then '4.9(c)'
      when 'ss7' then '4.9(d)' when 'wireless' then '4.9(e)' when 'wireline' then '4.9(f)'
      when 'voip' then '4.9(g)' when 'submarine' then '4.15' else 'Part 4'
    end
  fcc_serves_users: provider_type in ('tandem', 'ss7', 'submarine') is not true
  fcc_trigger: >-
    nullif(concat_ws(', ',
      case when fcc_serves_users and fcc_by_users
                and (provider_type is distinct from 'voip' or fcc_by_voip_users)
           then format('{:,.0f} user-minutes', floor(fcc_user_minutes_lost)) end,
      case when fcc_by_circuits and provider_type in ('cable', 'wireline', 'wireless', 'tandem')
           then format('{:,.0f} OC3-minutes', floor(fcc_oc3_minutes_lost)) end,
      case when fcc_by_calls and provider_type in ('tandem', 'ss7')
           then format('{:,.0f} blocked calls', floor(blocked_calls))
                || case when fcc_doubled then ' in one direction' else '' end end,
      case when provider_type in ('tandem', 'ss7') and no_load_data then 'no load data' end,
      case when provider_type = 'ss7' and fcc_messages_stand_in and fcc_by_messages
           then format('{:,.0f} lost MTP messages', floor(lost_mtp_messages)) end,
      case when provider_type = 'ss7' and stp_isolated then 'an isolated STP pair' end,
      case when provider_type = 'satellite' and satellite_failure then 'a satellite failure' end,
      case when provider_type = 'wireless' and msc then 'a mobile switching center' end,
      case when case when provider_type in ('satellite', 'wireless') then fcc_by_struck_office
                     else fcc_serves_users and special_office end then 'a special office' end,
      case when airport and provider_type in ('cable', 'wireline', 'voip') then 'an airport' end,
      case when fcc_serves_users and selective_router then 'a 911 selective router'
           when fcc_serves_users and fcc_by_911 then 'a 911 facility' end,
      case when fcc_serves_users and fcc_by_988 then 'a 988 facility' end,
      case when fcc_is_submarine and fcc_as_submarine
           then format('{:,.0f} minutes', floor(fcc_submarine_overrun))
                || case submarine_part when 'terminals' then ' between terminals'
                                       when 'fiber_pair' then ' on a fiber pair' else '' end
                || case when announced_minutes > 0 then ' past the announced time' else '' end end
    ), '')
  fcc_not_known: >-
    coalesce(nullif(concat_ws(', ',
      case when provider_type is null then 'provider_type' end,
      case when start is null and (fcc_is_submarine or special_office or e988) then 'the date' end,
      case when outage_open then 'the final length (it is still open)'
           when outage_minutes is null then 'the length' end,
      case when fcc_serves_users and (fcc_users is null or outage_more_users is null)
           then 'the users affected' end,
      case when provider_type = 'voip' and fcc_by_users and fcc_by_voip_users is null
           then 'complete_loss' end,
      case when provider_type in ('tandem', 'ss7') and not fcc_messages_stand_in
                and (blocked_calls is null or is_blank('blocked_calls')) then 'the blocked calls'
           when provider_type in ('tandem', 'ss7') and blocked_calls > 0
                and blocked_calls_basis is null then 'blocked_calls_basis'
           when provider_type = 'ss7' and fcc_messages_stand_in and fcc_by_messages is null
           then 'the lost messages or their basis' end,
      case when oc3s is null or ds3s is null then 'the circuits affected' end,
      case when fcc_long_simplex then 'a ruling on a simplex event of this length' end,
      case when provider_type = 'ss7' and reported_in_dirs
           then 'whether the DIRS waiver covers this provider' end,
      case when fcc_is_submarine and submarine_part is null then 'submarine_part' end,
      case when fcc_is_submarine and coalesce(announced_minutes = 0 and planned, true)
           then 'announced_minutes' end
    ), ''), 'a yes or no cell')
  fcc_filings: >-
    case when fcc_notification = fcc_final and fcc_initial in (fcc_final, 'not required')
         then case fcc_final when 'not recorded' then 'The log has no filing times.'
                             else 'Its filings: ' || fcc_final || '.' end
         else 'Notification ' || coalesce(fcc_notification, 'unknown')
              || ', initial report ' || coalesce(fcc_initial, 'unknown')
              || ', final report ' || coalesce(fcc_final, 'unknown') || '.' end
  fcc_notices: >-
    nullif(concat_ws(' ',
      case when fcc_owes_911 is null
           then case when has_column('e911') then 'A 911 notice may be owed.'
                     else 'A 911 notice may be owed: the log has no e911 column.' end end,
      case when fcc_owes_911 then '911 notice due ' || strftime(fcc_psap_due, '%Y-%m-%d %H:%M')
                                  || ': ' || coalesce(fcc_psap_notice, 'unknown') || '.' end,
      case when fcc_owes_follow_up and has_column('psap_followed_up')
           then concat('Follow-up', ' due ' || strftime(fcc_follow_up_due, '%Y-%m-%d %H:%M'),
                       ': ', coalesce(fcc_follow_up, 'unknown'), '.') end,
      case when fcc_owes_988 then '988 notice due ' || strftime(fcc_psap_due, '%Y-%m-%d %H:%M')
                                  || ': ' || coalesce(fcc_988_notice, 'unknown') || '.' end,
      case when fcc_owes_988 and has_column('e988_followed_up')
           then concat('Follow-up', ' due ' || strftime(fcc_988_follow_up_due, '%Y-%m-%d %H:%M'),
                       ': ', coalesce(fcc_988_follow_up, 'unknown'), '.') end
    ), '')
  fcc_clock_note: >-
    nullif(concat_ws(' ',
      case when provider_type = 'tandem' then '4.9(b) names no deadlines; these are 4.9(f)''s.' end,
      case when not fcc_is_submarine then outage_clock_note
           when found_reportable is null
           then 'With no found_reportable, the notification runs from '
                || case when fcc_submarine_known_at > outage_known_at then 'the overrun.'
                        when discovered is null then 'the start.' else 'discovery.' end end,
      case when fcc_is_submarine and fcc_submarine_allowed is null and start is not null
           then 'Which allowance for the notification held on that date is not settled.' end
    ), '')
