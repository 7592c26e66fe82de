# European Union: the filings for a significant incident under article 23 of the NIS2 directive.
# It gives no figures for significance, so your log must say. For Italy, use it-nis2 instead.
#
#   extends: [telrel:rules/eu-nis2]
#   data:
#     outages: outages.xlsx       # with a yes or no column, `significant`
extends: [outage-log.yaml, parts/nis2-clocks.yaml]

notices:
  EU, NIS2 directive: >-
    The rule follows article 23(4) of Directive (EU) 2022/2555, which binds through national law.
    Significance is the operator's own judgement, as the log records it. Check the rule against the
    national text in force: this screens outages and is not legal advice. Left out: intermediate
    reports on request, notices to users, and trust services.

rules:
  nis2-significant:
    title: Significant incident (NIS2)
    citation: Directive (EU) 2022/2555, article 23
    data: outages
    severity: warn
    from: 2024-10-18
    at: start
    when: significant
    deadlines:
      early_warning:
        title: NIS2 early warning
        citation: Directive (EU) 2022/2555, article 23(4)(a)
        due: nis2_warning_due
        done: notification_filed
      notification:
        title: NIS2 notification
        citation: Directive (EU) 2022/2555, article 23(4)(b)
        due: nis2_notification_due
        done: initial_filed
      progress:
        title: NIS2 progress report
        citation: Directive (EU) 2022/2555, article 23(4)(e)
        when: nis2_runs_on
        due: nis2_month_ends
        done: progress_filed
      final:
        title: NIS2 final report
        citation: Directive (EU) 2022/2555, article 23(4)(d) and (e)
        waits: nis2_final_waits
        due: nis2_final_due
        done: final_filed
    values:
      account: >-
        concat_ws(' ',
          case when significant is null then 'the log does not say whether it was significant.'
               when start is null then 'the log does not give the date.'
               else 'marked significant.' end,
          outage_open_note, nullif(deadlines.account, '') || '.', outage_clock_note)
    message: "{id}: {account}"
    show: [start, duration_minutes, users]
