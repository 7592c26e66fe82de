# United States: which outages 47 CFR Part 4 makes reportable, by when, and whether that was met.
#
#   extends: [telrel:rules/fcc-part4]
#   data:
#     outages:
#       path: outages.xlsx
#       defaults: {provider_type: wireline}     # or a provider_type column
#
# Every verdict is decided in this file. A condition is true, false or unknown, and "and null"
# turns a true one into unknown. Products are rounded, so that floating point misses no threshold.
extends: [outage-log.yaml, parts/fcc-columns.yaml, parts/fcc-wording.yaml, parts/fcc-items.yaml]

notices:
  FCC, 47 CFR Part 4: >-
    The rules follow 4.9 as amended in January 2024, 4.5 as of 2024, 4.7 as of 2016, 4.15 as of
    2021 and 4.18 as of January 2025. The dates on which they took effect are inferred or from
    secondary sources, as is the allowance for simplex events. Check them against the text in
    force: this screens outages and is not legal advice. Left out: the rewording of the DIRS waiver
    on 2025-09-16, and follow-ups after the first.

thresholds:
  fcc_minutes: 30
  fcc_user_minutes: 900000
  fcc_oc3_minutes: 667                  # 450 gives the 1,350 DS3-minutes of editions up to 2015
  fcc_real_time_calls: 90000
  fcc_historic_calls: 30000
  fcc_real_time_messages: 500000
  fcc_historic_messages: 167000
  fcc_simplex_days: 4
  fcc_submarine_minutes: 30
  fcc_fiber_pair_hours: 4

  fcc_notification_minutes: 120
  fcc_initial_hours: 72
  fcc_final_days: 30
  fcc_voip_911_minutes: 240             # and for 988
  fcc_voip_hours: 24
  fcc_submarine_notification_minutes: 240
  fcc_submarine_first_years_minutes: 480
  fcc_submarine_interim_hours: 24
  fcc_submarine_final_days: 7
  fcc_psap_minutes: 30                  # and for 988
  fcc_psap_follow_up_hours: 2

  fcc_submarine_from: 2021-10-28
  fcc_submarine_maybe_240_from: 2023-04-20    # the "first three years" ended on one of these days
  fcc_submarine_240_from: 2024-10-28
  fcc_special_offices_struck: 2023-03-17      # from the satellite and wireless paragraphs
  fcc_988_from: 2025-04-15
  fcc_psap_all_from: 2025-04-15               # before this, only covered 911 providers were bound

rules:
  fcc-reportable:
    title: Reportable to the FCC
    citation: 47 CFR 4.9 and 4.15
    data: outages
    severity: warn
    when: fcc_reportable

  fcc-filing-missed:
    title: FCC filing late or overdue, where the log has filing times
    citation: 47 CFR 4.9 and 4.15
    data: outages
    severity: fail
    when: fcc_reportable
    findings: missed
    deadlines:
      notification:
        title: FCC notification
        citation: 47 CFR 4.9 and 4.11
        when: not fcc_is_submarine
        due: fcc_notification_due
        done: notification_filed
      initial:
        title: FCC initial report
        citation: 47 CFR 4.9 and 4.11
        when: fcc_needs_initial
        due: fcc_initial_due
        done: initial_filed
      final:
        title: FCC final report
        citation: 47 CFR 4.9 and 4.11
        when: not fcc_is_submarine
        due: fcc_final_due
        done: final_filed
      submarine_notification:
        title: FCC submarine notification
        citation: 47 CFR 4.15(b)(2)(ii)
        when: fcc_is_submarine
        due: fcc_notification_due
        done: notification_filed
      submarine_interim:
        title: FCC submarine interim report
        citation: 47 CFR 4.15(b)(2)(iii)
        when: fcc_is_submarine and (outage_open or not is_blank('plan_of_work_received'))
        waits: is_blank('plan_of_work_received')
        due: add_minutes(plan_of_work_received, 60 * fcc_submarine_interim_hours)
        done: interim_filed
      submarine_final:
        title: FCC submarine final report
        citation: 47 CFR 4.15(b)(2)(iv)
        when: fcc_is_submarine
        waits: outage_open
        due: fcc_final_due
        done: final_filed

  fcc-911-notice-missed:
    title: Notice to a 911 or 988 facility late or overdue, where the log has its time
    citation: 47 CFR 4.9(h) and (i), with 4.5(e) and (f)
    data: outages
    severity: fail
    when: fcc_owes_911 or fcc_owes_988
    findings: missed
    deadlines:
      psap_notice:
        title: 911 notice
        citation: 47 CFR 4.9(h)(4)
        when: fcc_owes_911
        due: fcc_psap_due
        done: psap_notified
      follow_up:
        title: 911 follow-up
        citation: 47 CFR 4.9(h)(5)
        when: fcc_owes_follow_up
        due: fcc_follow_up_due
        done: psap_followed_up
      e988_notice:
        title: 988 notice
        citation: 47 CFR 4.9(i)(4)
        when: fcc_owes_988
        due: fcc_psap_due
        done: e988_notified
      e988_follow_up:
        title: 988 follow-up
        citation: 47 CFR 4.9(i)(5)
        when: fcc_owes_988
        due: fcc_988_follow_up_due
        done: e988_followed_up

  fcc-dirs:
    title: Reported in DIRS, so no NORS filing is needed
    citation: 47 CFR 4.18(b)
    data: outages
    severity: info
    when: fcc_meets_threshold and fcc_waived_by_dirs is true

definitions:
  # ---- What is reportable: 4.9(a) to (g), 4.15 and 4.18 ----

  fcc_reportable: fcc_meets_threshold and not fcc_waived_by_dirs
  fcc_meets_threshold: >-
    case provider_type
      when 'cable'     then outage_may_grow or fcc_lasted and fcc_as_wireline
      when 'tandem'    then outage_may_grow or fcc_lasted and fcc_as_tandem
      when 'satellite' then outage_may_grow or fcc_lasted and fcc_as_satellite
      when 'ss7'       then outage_may_grow or fcc_lasted and fcc_as_ss7
      when 'wireless'  then outage_may_grow or fcc_lasted and fcc_as_wireless
      when 'wireline'  then outage_may_grow or fcc_lasted and fcc_as_wireline
      when 'voip'      then outage_may_grow or fcc_lasted and fcc_as_voip
      when 'submarine' then (outage_may_grow or fcc_as_submarine) and fcc_submarine_in_force
      when 'covered_only' then false
      else outage_may_grow or fcc_as_any_type
    end
  fcc_lasted: outage_minutes >= fcc_minutes

  # (a) and (f). The 911 and 988 triggers at 900,000 user-minutes add nothing to the first.
  fcc_as_wireline: fcc_by_users or fcc_by_circuits or special_office or airport or fcc_by_911
  # (b). With no count at all, it cannot be cleared.
  fcc_as_tandem: >-
    fcc_by_calls or fcc_by_circuits or no_load_data
    or is_blank('blocked_calls') and is_blank('oc3s') and is_blank('ds3s') and not simplex and null
  # (c)
  fcc_as_satellite: satellite_failure or fcc_by_users or fcc_by_struck_office or fcc_by_911
  # (d)
  fcc_as_ss7: >-
    stp_isolated or no_load_data
    or case when fcc_messages_stand_in then fcc_by_messages
            when not is_blank('blocked_calls') then fcc_by_calls end
  # (e)
  fcc_as_wireless: msc or fcc_by_users or fcc_by_circuits or fcc_by_struck_office or fcc_by_911
  # (g)
  fcc_as_voip: fcc_by_911 or fcc_by_988 or fcc_by_voip_users or special_office or airport
  # 4.15(a). Announced maintenance counts from the moment that it overruns.
  fcc_as_submarine: >-
    outage_minutes >= fcc_submarine_minutes
    and (fcc_submarine_overrun >= 60 * fcc_fiber_pair_hours
         or fcc_submarine_overrun >= fcc_submarine_minutes and submarine_part = 'terminals')
    and (announced_minutes > 0 or not planned or null)
  fcc_submarine_overrun: round(outage_minutes - announced_minutes, 6)
  fcc_submarine_in_force: start >= fcc_submarine_from::timestamptz
  fcc_is_submarine: provider_type is not distinct from 'submarine'
  # With no provider type, only what all paragraphs agree on is decided.
  fcc_as_any_type: >-
    case when not fcc_lasted and outage_minutes < fcc_submarine_minutes then false
         when fcc_lasted and fcc_as_wireline and fcc_as_tandem and fcc_as_satellite and fcc_as_ss7
              and fcc_as_wireless and macro_sites_down = 0 and fcc_as_voip
              and fcc_as_submarine and fcc_submarine_in_force then true end

  # 4.18(b). A tandem is a wireline carrier's; an SS7 provider may or may not be one of the four.
  fcc_waived_by_dirs: >-
    case when not reported_in_dirs then false
         when provider_type in ('cable', 'wireline', 'wireless', 'voip', 'tandem')
           then reported_in_dirs
         when provider_type <> 'ss7' then false end

  # ---- The triggers: 4.5 and 4.7 ----

  # 4.9(e)(2) counts a wireless switch failure by sites. A simplex event cuts nobody off.
  fcc_users: >-
    case when provider_type = 'wireless' and macro_sites_down is distinct from 0
           then macro_sites_down * users_per_site
         when simplex and is_blank('users') then 0 else users end
  fcc_user_minutes_lost: round(fcc_users * outage_minutes, 6)
  fcc_by_users: fcc_users > 0 and fcc_user_minutes_lost >= fcc_user_minutes or outage_more_users
  # A log that never says whether the loss was complete cannot clear a large VoIP outage.
  fcc_by_voip_users: fcc_by_users and case when has_column('complete_loss') then complete_loss end

  # One known count may be enough, but it takes both to clear an outage.
  fcc_known_oc3s: coalesce(oc3s, 0) + coalesce(ds3s, 0) / 3
  fcc_oc3_minutes_lost: round(fcc_known_oc3s * outage_minutes, 6)
  fcc_by_circuits: >-
    not simplex and (fcc_known_oc3s > 0 and fcc_oc3_minutes_lost >= fcc_oc3_minutes
                     or (oc3s is null or ds3s is null) and null)
    or fcc_long_simplex and null
  fcc_long_simplex: simplex and outage_minutes >= 1440 * fcc_simplex_days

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
  fcc_messages_stand_in: coalesce(blocked_calls, 0) = 0 and not is_blank('lost_mtp_messages')
  fcc_by_messages: >-
    case lost_mtp_basis
      when 'real_time' then lost_mtp_messages >= fcc_real_time_messages
      when 'historic' then lost_mtp_messages >= fcc_historic_messages
      else case when lost_mtp_messages >= greatest(fcc_real_time_messages, fcc_historic_messages)
                  then true
                when lost_mtp_messages < least(fcc_real_time_messages, fcc_historic_messages)
                  then false end
    end

  fcc_by_struck_office: special_office and start < fcc_special_offices_struck::timestamptz
  # 4.5(e) and (f)
  fcc_by_911: e911 and fcc_by_users and not fcc_911_excluded or selective_router
  fcc_911_excluded: failure_at_psap or e911_rerouted
  fcc_by_988: e988 and fcc_by_users and start >= fcc_988_from::timestamptz

  # ---- When filings are due: 4.9 and 4.15(b)(2). 4.9(b) names no times, and is given (f)'s ----

  fcc_notification_due: >-
    case when fcc_is_submarine then add_minutes(fcc_submarine_known_at, fcc_submarine_allowed)
         when provider_type <> 'voip' then add_minutes(outage_known_at, fcc_notification_minutes)
         when provider_type = 'voip' then add_minutes(outage_known_at, fcc_voip_allowed) end
  fcc_voip_allowed: >-
    case fcc_by_911 or fcc_by_988
      when true then fcc_voip_911_minutes when false then 60 * fcc_voip_hours end
  fcc_needs_initial: provider_type <> 'voip' and provider_type <> 'submarine'
  fcc_initial_due: >-
    case when fcc_needs_initial then add_minutes(outage_known_at, 60 * fcc_initial_hours) end
  fcc_final_due: >-
    case when fcc_is_submarine then add_minutes(outage_restored, 1440 * fcc_submarine_final_days)
         when provider_type is not null then add_minutes(outage_known_at, 1440 * fcc_final_days) end

  fcc_submarine_known_at: >-
    coalesce(found_reportable, greatest(outage_known_at, add_minutes(start, announced_minutes)))
  # While it is unsure which allowance held, a filing that falls between the two is undetermined.
  fcc_submarine_taken: minutes_between(fcc_submarine_known_at, least(notification_filed, as_of))
  fcc_submarine_allowed: >-
    case when start < fcc_submarine_maybe_240_from::timestamptz
           then fcc_submarine_first_years_minutes
         when start >= fcc_submarine_240_from::timestamptz or not has_column('notification_filed')
              or fcc_submarine_taken <= fcc_submarine_notification_minutes
           then fcc_submarine_notification_minutes
         when fcc_submarine_taken > fcc_submarine_first_years_minutes
           then fcc_submarine_first_years_minutes end

  # ---- Notices to 911 and 988 facilities: 4.9(h) and (i) ----

  fcc_psap_rules_of_2025: start >= fcc_psap_all_from::timestamptz
  fcc_psap_binds_all: >-
    fcc_psap_rules_of_2025
    and provider_type in ('cable', 'satellite', 'wireless', 'wireline', 'voip')
  fcc_large: fcc_lasted and fcc_by_users or outage_may_grow
  # A switch that is cut off from 911 counts, so a log that is silent on 911 cannot clear it.
  fcc_owes_911: >-
    (covered_911_provider or fcc_psap_binds_all)
    and (fcc_lasted and fcc_by_911 or selective_router and outage_may_grow
         or fcc_large and not fcc_911_excluded and (e911 or not has_column('e911') and null))
  fcc_owes_follow_up: >-
    fcc_owes_911 and (fcc_psap_binds_all or covered_911_provider and not fcc_psap_rules_of_2025)
  fcc_owes_988: >-
    fcc_large and e988 and (fcc_psap_binds_all or covered_988_provider and fcc_psap_rules_of_2025)

  # A follow-up runs from the first contact or, if there was none, from when that was due.
  fcc_psap_due: add_minutes(outage_known_at, fcc_psap_minutes)
  fcc_follow_up_due: >-
    add_minutes(case when is_blank('psap_notified') then fcc_psap_due else psap_notified end,
                60 * fcc_psap_follow_up_hours)
  fcc_988_follow_up_due: >-
    add_minutes(case when is_blank('e988_notified') then fcc_psap_due else e988_notified end,
                60 * fcc_psap_follow_up_hours)
