# The clocks of article 23(4) of Directive (EU) 2022/2555, for eu-nis2, it-nis2 and eu-2024-2690.

thresholds:
  nis2_warning_hours: 24
  nis2_notification_hours: 72
  nis2_final_months: 1

data:
  outages:
    declare:
      significant:
        type: flag
        description: Whether the operator judged the incident significant.
        aliases: [significant incident]
      progress_filed:
        type: time
        description: When the progress report on an ongoing incident was filed.
        aliases: [progress report, progress report filed]
        not_before: start
      handling_ended:
        type: time
        description: When the handling of the incident ended. Without it, when service was restored.
        not_before: start

definitions:
  # (a) and (b)
  nis2_warning_due: add_minutes(outage_known_at, 60 * nis2_warning_hours)
  nis2_notification_due: add_minutes(outage_known_at, 60 * nis2_notification_hours)
  # (d). The month runs from the notification or, if there was none, from when that was due.
  nis2_month_ends: >-
    add_months(case when is_blank('initial_filed') then nis2_notification_due
                    else initial_filed end, nis2_final_months)
  # (e). An incident that outlasts that month gets a progress report, and another month at its end.
  nis2_handled: case when is_blank('handling_ended') then outage_restored else handling_ended end
  nis2_in_hand: outage_open and is_blank('handling_ended')
  nis2_runs_on: >-
    case when as_of <= nis2_month_ends then false
         when nis2_in_hand then true
         when nis2_handled is not null then nis2_handled > nis2_month_ends
         when final_filed <= nis2_month_ends then false end
  nis2_final_waits: nis2_runs_on and nis2_in_hand
  nis2_final_due: >-
    case nis2_runs_on when false then nis2_month_ends
                      when true then add_months(nis2_handled, nis2_final_months) end
