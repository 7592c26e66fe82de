# United States: which outages 47 CFR Part 4 makes reportable, by when, and whether that was met.
#
#   extends: [telrel:rules/fcc-part4]
#   data:
#     outages:
#       path: outages.xlsx
#       defaults: {provider_type: wireline}     # or a provider_type column
#
# Conditions have three values, so an unknown cell makes an outage undetermined unless the other
# cells decide it. Products are rounded, so that floating point cannot miss a threshold.
extends: [outage-log.yaml]

notices:
  FCC, 47 CFR Part 4: >-
    The rules follow 4.7 and 4.9 as amended in 2016, 4.5 as of 2024 and 4.15 as of 2021. The
    30-minute notice that binds all 911 and 988 providers from 2025-04-15 is from a secondary
    source. Check them against the text in force: this screens outages and is not legal advice.
    Left out: simplex events, a submarine cable's interim report, and the content of any filing.

thresholds:
  fcc_minutes: 30
  fcc_user_minutes: 900000
  fcc_oc3_minutes: 667                  # 450 gives the 1,350 DS3-minutes of editions up to 2015
  fcc_real_time_calls: 90000
  fcc_historic_calls: 30000
  fcc_real_time_messages: 500000
  fcc_historic_messages: 167000
  fcc_notification_minutes: 120
  fcc_initial_hours: 72
  fcc_final_days: 30
  fcc_voip_911_minutes: 240
  fcc_voip_hours: 24
  fcc_submarine_minutes: 30
  fcc_fiber_pair_hours: 4
  fcc_submarine_notification_minutes: 240
  fcc_submarine_final_days: 7
  fcc_psap_minutes: 30
  fcc_psap_follow_up_hours: 2
  fcc_psap_all_from: 2025-04-15         # before this day, only covered 911 providers were bound

data:
  outages:
    declare:
      provider_type:
        type: text
        description: The kind of provider, which picks the paragraph of Part 4.
        aliases: [type of provider, type of reporting entity, type of entity reporting]
        choices:
          cable: [cable telephony, cable telephony provider, cable provider]
          wireline: [wireline carrier, wireline provider, landline, fixed line]
          tandem: [ixc tandem, lec tandem]
          satellite: [satellite provider]
          ss7: [ss7 provider, ss7 network provider, signaling system 7]
          wireless: [wireless carrier, wireless provider, mobile, cellular]
          voip: [voip provider, interconnected voip, interconnected voip provider]
          submarine: [submarine cable, subsea cable]
      special_office:
        type: flag
        description: Whether a special office or facility, other than an airport, was affected.
        aliases: [special offices, special office affected, special facility, special facilities,
                  special facility affected, special facilities affected, other special facilities]
      airport:
        type: flag
        description: Whether an airport that counts as a special facility was affected.
        aliases: [airport affected]
      selective_router:
        type: flag
        description: Whether a selective router could not process 911 calls.
        aliases: [selective router down, selective router failure]
      blocked_calls_one_way:
        type: flag
        description: Whether a tandem's blocked calls were counted in one direction only.
        aliases: [one direction, one direction only]
      no_load_data:
        type: flag
        description: Whether neither real-time nor historic load can be had for a tandem.
      satellite_failure:
        type: flag
        description: Whether a transponder, beam, inter-satellite link, satellite or gateway failed.
      stp_isolated:
        type: flag
        description: Whether an STP pair was isolated.
        aliases: [stp pair isolated, isolated stp pair]
      msc:
        type: flag
        description: Whether a mobile switching center was out.
        aliases: [msc failed, msc outage, mobile switching center, mobile switching centre]
      macro_sites_down:
        type: number
        description: The macro sites that a wireless switch failure disabled.
        minimum: 0
        blank: 0
      users_per_site:
        type: number
        description: The wireless provider's average users a macro site.
        aliases: [average users per site]
        minimum: 0
      complete_loss:
        type: flag
        description: Whether VoIP users lost service completely.
        aliases: [complete loss of service, total loss of service]
      submarine_part:
        type: text
        description: What failed on a submarine cable.
        choices:
          terminals: [between terminals, slte, cable]
          fiber_pair: [fibre pair]
      announced_minutes:
        type: duration
        unit: minutes
        description: The shortest length announced to customers for submarine maintenance.
        aliases: [announced duration]
        minimum: 0
        blank: 0
      found_reportable:
        type: time
        description: When a submarine outage was found to be reportable.
        aliases: [determined reportable]
        not_before: start
      reported_in_dirs:
        type: flag
        description: Whether it was reported on time in DIRS, during an activation.
        aliases: [dirs, dirs reported]
      initial_filed:
        type: time
        description: When the initial report was filed.
        aliases: [initial report, initial report filed, initial report submitted, initial submitted]
        not_before: start
      covered_911_provider:
        type: flag
        description: Whether the provider is a covered 911 service provider.
      psap_notified:
        type: time
        description: When the 911 answering point was told.
        aliases: [psap notification, answering point notified]
        not_before: start
      psap_followed_up:
        type: time
        description: When the first follow-up went to the answering point.
        aliases: [psap follow up]
        not_before: psap_notified
      e988_notified:
        type: time
        description: When the 988 facility was told.
        aliases: [988 notified, lifeline notified]
        not_before: start

definitions:
  # ---- Triggers ----

  fcc_lasted: outage_minutes >= fcc_minutes
  fcc_users: >-
    case when provider_type = 'wireless' and macro_sites_down is distinct from 0
         then macro_sites_down * users_per_site else users end
  fcc_user_minutes_lost: round(fcc_users * outage_minutes, 6)
  fcc_by_users: fcc_users > 0 and fcc_user_minutes_lost >= fcc_user_minutes or outage_more_users

  # One known count may be enough, but it takes both to clear an outage.
  fcc_known_oc3s: coalesce(oc3s, 0) + coalesce(ds3s, 0) / 3
  fcc_oc3_minutes_lost: round(fcc_known_oc3s * outage_minutes, 6)
  fcc_by_circuits: >-
    fcc_known_oc3s > 0 and fcc_oc3_minutes_lost >= fcc_oc3_minutes
    or (oc3s is null or ds3s is null) and null

  # A count with no basis decides only what both bases agree on.
  fcc_doubled: provider_type = 'tandem' and blocked_calls_one_way
  fcc_calls_if_real_time: >-
    blocked_calls >= fcc_real_time_calls or fcc_doubled and 2 * blocked_calls >= fcc_real_time_calls
  fcc_calls_if_historic: >-
    blocked_calls >= fcc_historic_calls or fcc_doubled and 2 * blocked_calls >= fcc_historic_calls
  fcc_by_calls: >-
    case blocked_calls_basis
      when 'real_time' then fcc_calls_if_real_time
      when 'historic' then fcc_calls_if_historic
      else case when fcc_calls_if_real_time = fcc_calls_if_historic then fcc_calls_if_historic end
    end
  fcc_by_messages: >-
    case lost_mtp_basis
      when 'real_time' then lost_mtp_messages >= fcc_real_time_messages
      when 'historic' then lost_mtp_messages >= fcc_historic_messages
      else case when lost_mtp_messages >= greatest(fcc_real_time_messages, fcc_historic_messages)
                  then true
                when lost_mtp_messages < least(fcc_real_time_messages, fcc_historic_messages)
                  then false end
    end
  # Lost messages stand in for blocked calls where those were not counted.
  fcc_messages_stand_in: coalesce(blocked_calls, 0) = 0 and not is_blank('lost_mtp_messages')

  fcc_by_911: e911 and fcc_by_users or selective_router                 # 4.5(e)
  fcc_by_988: e988 and fcc_by_users                                     # 4.5(f)
  # A log that never says whether the loss was complete cannot clear a large VoIP outage.
  fcc_by_voip_users: fcc_by_users and case when has_column('complete_loss') then complete_loss end

  # Announced maintenance counts from the moment that it overruns.
  fcc_submarine_overrun: round(outage_minutes - announced_minutes, 6)

  # ---- Paragraphs ----

  fcc_as_wireline: fcc_by_users or fcc_by_circuits or special_office or airport or fcc_by_911
  fcc_as_tandem: >-
    fcc_by_calls or fcc_by_circuits or no_load_data
    or is_blank('blocked_calls') and is_blank('oc3s') and is_blank('ds3s') and null
  fcc_as_satellite: satellite_failure or fcc_by_users or special_office or fcc_by_911
  fcc_as_ss7: >-
    stp_isolated or case when fcc_messages_stand_in then fcc_by_messages
                         when not is_blank('blocked_calls') then fcc_by_calls end
  fcc_as_wireless: msc or fcc_by_users or fcc_by_circuits or special_office or fcc_by_911
  fcc_as_voip: fcc_by_911 or fcc_by_988 or fcc_by_voip_users or special_office or airport
  fcc_as_submarine: >-
    (fcc_submarine_overrun >= 60 * fcc_fiber_pair_hours
     or fcc_submarine_overrun >= fcc_submarine_minutes and submarine_part = 'terminals')
    and (announced_minutes > 0 or not planned or null)

  fcc_meets_threshold: >-
    outage_may_grow or case provider_type
      when 'cable' then fcc_lasted and fcc_as_wireline
      when 'wireline' then fcc_lasted and fcc_as_wireline
      when 'wireless' then fcc_lasted and fcc_as_wireless
      when 'voip' then fcc_lasted and fcc_as_voip
      when 'tandem' then fcc_lasted and fcc_as_tandem
      when 'satellite' then fcc_lasted and fcc_as_satellite
      when 'ss7' then fcc_lasted and fcc_as_ss7
      when 'submarine' then fcc_as_submarine and outage_minutes >= fcc_submarine_minutes
      else case when not fcc_lasted and outage_minutes < fcc_submarine_minutes then false
                when fcc_lasted and fcc_as_wireline and fcc_as_wireless and macro_sites_down = 0
                  and fcc_as_voip and fcc_as_tandem and fcc_as_satellite and fcc_as_ss7
                  and fcc_as_submarine then true end
    end
  fcc_reportable: fcc_meets_threshold and not reported_in_dirs

  # ---- Filings with the Commission ----

  fcc_notification_due: >-
    case when provider_type = 'submarine'
           then add_minutes(coalesce(found_reportable, outage_known_at),
                            fcc_submarine_notification_minutes)
         when provider_type <> 'voip' then add_minutes(outage_known_at, fcc_notification_minutes)
         when provider_type = 'voip' and fcc_by_911
           then add_minutes(outage_known_at, fcc_voip_911_minutes)
         when provider_type = 'voip' and not fcc_by_911
           then add_minutes(outage_known_at, 60 * fcc_voip_hours) end
  fcc_needs_initial: provider_type <> 'voip' and provider_type <> 'submarine'
  fcc_initial_due: >-
    case when fcc_needs_initial then add_minutes(outage_known_at, 60 * fcc_initial_hours) end
  fcc_final_due: >-
    case when provider_type = 'submarine'
           then add_minutes(outage_restored, 1440 * fcc_submarine_final_days)
         when provider_type is not null then add_minutes(outage_known_at, 1440 * fcc_final_days) end

  # Each is on time, late, overdue, not yet due, not recorded, not required, or unknown.
  fcc_notification: >-
    case when not has_column('notification_filed') then 'not recorded'
         when notification_filed is not null or is_blank('notification_filed')
           then timeliness(notification_filed, fcc_notification_due, as_of) end
  fcc_initial: >-
    case when not fcc_needs_initial then 'not required'
         when not has_column('initial_filed') then 'not recorded'
         when initial_filed is not null or is_blank('initial_filed')
           then timeliness(initial_filed, fcc_initial_due, as_of) end
  fcc_final: >-
    case when not has_column('final_filed') then 'not recorded'
         when provider_type = 'submarine' and outage_open then 'not yet due'
         when final_filed is not null or is_blank('final_filed')
           then timeliness(final_filed, fcc_final_due, as_of) end
  fcc_notification_missed: fcc_notification = 'late' or fcc_notification = 'overdue'
  fcc_initial_missed: fcc_initial = 'late' or fcc_initial = 'overdue'
  fcc_final_missed: fcc_final = 'late' or fcc_final = 'overdue'

  # ---- Notices to 911 and 988 facilities ----

  fcc_psap_binds_all: >-
    start >= fcc_psap_all_from::timestamptz
    and provider_type <> 'tandem' and provider_type <> 'ss7' and provider_type <> 'submarine'
  fcc_owes_911: fcc_lasted and fcc_by_911 and (covered_911_provider or fcc_psap_binds_all)
  fcc_owes_follow_up: fcc_owes_911 and covered_911_provider
  fcc_owes_988: fcc_lasted and fcc_by_988 and fcc_psap_binds_all
  fcc_psap_due: add_minutes(outage_known_at, fcc_psap_minutes)
  fcc_follow_up_due: >-
    case when psap_notified is not null or is_blank('psap_notified')
         then add_minutes(coalesce(psap_notified, fcc_psap_due), 60 * fcc_psap_follow_up_hours) end

  fcc_psap_notice: >-
    case when not fcc_owes_911 then 'not required'
         when not has_column('psap_notified') then 'not recorded'
         when psap_notified is not null or is_blank('psap_notified')
           then timeliness(psap_notified, fcc_psap_due, as_of) end
  fcc_follow_up: >-
    case when not fcc_owes_follow_up then 'not required'
         when not has_column('psap_followed_up') then 'not recorded'
         when psap_followed_up is not null or is_blank('psap_followed_up')
           then timeliness(psap_followed_up, fcc_follow_up_due, as_of) end
  fcc_988_notice: >-
    case when not fcc_owes_988 then 'not required'
         when not has_column('e988_notified') then 'not recorded'
         when e988_notified is not null or is_blank('e988_notified')
           then timeliness(e988_notified, fcc_psap_due, as_of) end
  fcc_psap_missed: fcc_owes_911 and (fcc_psap_notice = 'late' or fcc_psap_notice = 'overdue')
  fcc_follow_up_missed: fcc_owes_follow_up and (fcc_follow_up = 'late' or fcc_follow_up = 'overdue')
  fcc_988_missed: fcc_owes_988 and (fcc_988_notice = 'late' or fcc_988_notice = 'overdue')

  # ---- The words of a finding. They decide nothing ----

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
           then format('{:,} user-minutes', floor(fcc_user_minutes_lost)::hugeint) end,
      case when fcc_by_circuits and provider_type in ('cable', 'wireline', 'wireless', 'tandem')
           then format('{:,} OC3-minutes', floor(fcc_oc3_minutes_lost)::hugeint) end,
      case when fcc_by_calls and provider_type in ('tandem', 'ss7')
           then format('{:,} blocked calls', floor(blocked_calls)::hugeint)
                || case when fcc_doubled then ' in one direction' else '' end end,
      case when provider_type = 'tandem' and no_load_data then 'no load data' end,
      case when provider_type = 'ss7' and fcc_messages_stand_in and fcc_by_messages
           then format('{:,} lost MTP messages', floor(lost_mtp_messages)::hugeint) end,
      case when provider_type = 'ss7' and stp_isolated then 'an isolated STP pair' end,
      case when provider_type = 'satellite' and satellite_failure then 'a satellite failure' end,
      case when provider_type = 'wireless' and msc then 'a mobile switching center' end,
      case when fcc_serves_users and special_office then 'a special office' end,
      case when airport and provider_type in ('cable', 'wireline', 'voip') then 'an airport' end,
      case when fcc_serves_users and selective_router then 'a 911 selective router'
           when fcc_serves_users and fcc_by_911 then 'a 911 facility' end,
      case when fcc_serves_users and fcc_by_988 then 'a 988 facility' end,
      case when provider_type = 'submarine' and fcc_as_submarine
           then format('{:,} minutes', floor(fcc_submarine_overrun)::hugeint)
                || case submarine_part when 'terminals' then ' between terminals'
                                       when 'fiber_pair' then ' on a fiber pair' else '' end
                || case when announced_minutes > 0 then ' past the announced time' else '' end end
    ), '')
  fcc_not_known: >-
    coalesce(nullif(concat_ws(', ',
      case when provider_type is null then 'provider_type' end,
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
      case when provider_type = 'submarine' and submarine_part is null then 'submarine_part' end,
      case when provider_type = 'submarine' and coalesce(announced_minutes = 0 and planned, true)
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
      case when fcc_owes_911 then '911 notice due ' || strftime(fcc_psap_due, '%Y-%m-%d %H:%M')
                                  || ': ' || coalesce(fcc_psap_notice, 'unknown') || '.' end,
      case when fcc_owes_follow_up
           then 'Follow-up due ' || strftime(fcc_follow_up_due, '%Y-%m-%d %H:%M')
                || ': ' || coalesce(fcc_follow_up, 'unknown') || '.' end,
      case when fcc_owes_988 then '988 notice due ' || strftime(fcc_psap_due, '%Y-%m-%d %H:%M')
                                  || ': ' || coalesce(fcc_988_notice, 'unknown') || '.' end
    ), '')
  fcc_clock_note: >-
    nullif(concat_ws(' ',
      case when provider_type = 'tandem' then '4.9(b) names no deadlines; these are 4.9(f)''s.' end,
      case when provider_type is distinct from 'submarine' then outage_clock_note
           when found_reportable is null
           then 'With no found_reportable, the notification runs from '
                || case when discovered is null then 'the start.' else 'discovery.' end end
    ), '')

rules:
  fcc-reportable:
    title: Reportable to the FCC
    citation: 47 CFR 4.9 and 4.15
    data: outages
    severity: warn
    when: fcc_reportable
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
    title: FCC filing late or overdue, where the log has filing times
    citation: 47 CFR 4.9 and 4.15
    data: outages
    severity: fail
    when: fcc_reportable and (fcc_notification_missed or fcc_initial_missed or fcc_final_missed)
    values:
      # The times are those of the first deadline that was missed.
      due: >-
        case when fcc_notification_missed then fcc_notification_due
             when fcc_initial_missed then fcc_initial_due
             when fcc_final_missed then fcc_final_due end
      filed: >-
        case when fcc_notification_missed then notification_filed
             when fcc_initial_missed then initial_filed
             when fcc_final_missed then final_filed end
      minutes_late: minutes_between(due, least(filed, as_of))
      account: >-
        concat_ws(' ',
          concat_ws(', ',
            case when fcc_notification_missed is not false
                 then 'notification ' || coalesce(fcc_notification, 'unknown') end,
            case when fcc_initial_missed is not false
                 then 'initial report ' || coalesce(fcc_initial, 'unknown') end,
            case when fcc_final_missed is not false
                 then 'final report ' || coalesce(fcc_final, 'unknown') end
          ) || case when fcc_reportable then '.' else ', if it is reportable.' end,
          fcc_clock_note)
    message: "{id}: {account}"
    show: [due, filed, minutes_late]
    labels: {due: First deadline missed}

  fcc-911-notice-missed:
    title: Notice to a 911 or 988 facility late or overdue, where the log has its time
    citation: 47 CFR 4.9(h), with 4.5(e) and (f)
    data: outages
    severity: fail
    when: fcc_psap_missed or fcc_follow_up_missed or fcc_988_missed
    values:
      notice_due: fcc_psap_due
      follow_up_due: case when fcc_owes_follow_up then fcc_follow_up_due end
      psap_notice: fcc_psap_notice
      follow_up: fcc_follow_up
      e988_notice: fcc_988_notice
      account: >-
        concat_ws(' ', coalesce(fcc_notices, 'a notice may have been owed.'), outage_clock_note)
    message: "{id}: {account}"
    show: [psap_notified, psap_followed_up, e988_notified]
    labels: {psap_notified: 911 notice given, psap_followed_up: Follow-up given,
             e988_notified: 988 notice given}

  fcc-dirs:
    title: Reported in DIRS, so no NORS filing is needed
    citation: 47 CFR 4.18(b)
    data: outages
    severity: info
    when: fcc_meets_threshold and reported_in_dirs is true
    values:
      paragraph: fcc_paragraph
      trigger: fcc_trigger
    message: "{id}: the DIRS report stands in for any filing under {paragraph}."
    show: [start, trigger]
