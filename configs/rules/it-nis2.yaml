# Italy, from 2026-01-15: significant incidents under ACN determination 379907 and D.Lgs. 138/2024.
#
#   extends: [telrel:rules/it-nis2]
#   data:
#     outages:
#       path: outages.xlsx
#       defaults: {national_users: 20000000}    # or a column, if the log covers several services
extends: [outage-log.yaml, parts/it-pairs.yaml, parts/nis2-clocks.yaml]

notices:
  Italy, NIS2: >-
    The rule follows article 6(2) of ACN determination 379907 of 18 December 2025, and article 25(5)
    of legislative decree 138/2024. Its figures are a minimum: an incident under them may still be
    significant. Check it against the text in force: this screens outages and is not legal advice.
    Left out: intermediate reports on request, and monthly progress reports after the first.

rules:
  it-nis2-significant:
    title: Significant incident (Italy, NIS2)
    citation: ACN determination 379907, article 6(2)
    data: outages
    severity: warn
    from: 2026-01-15
    at: start
    # The pairs bind an operator with 1% of national users, or a million (article 1(1)(s)).
    # Each pair needs over 1% to be affected, so whoever meets one is such an operator.
    when: it_significant or significant
    deadlines:
      early_warning:
        title: CSIRT Italia early warning
        citation: D.Lgs. 138/2024, article 25(5)(a)
        due: nis2_warning_due
        done: notification_filed
      notification:
        title: CSIRT Italia notification
        citation: D.Lgs. 138/2024, article 25(5)(b)
        due: nis2_notification_due
        done: initial_filed
      progress:
        title: CSIRT Italia progress report
        citation: D.Lgs. 138/2024, article 25(5)(e)
        when: nis2_runs_on
        due: nis2_month_ends
        done: progress_filed
      final:
        title: CSIRT Italia final report
        citation: D.Lgs. 138/2024, article 25(5)(d) and (e)
        waits: nis2_final_waits
        due: nis2_final_due
        done: final_filed
    values:
      paragraph: "'6(2)' || it_letter"
      hours: it_hours
      percent_of_users: it_percent
      account: >-
        concat_ws(' ',
          case when start is null then it_lacks
               when it_significant then 'significant under article ' || paragraph || '.'
               when significant then 'marked significant.' else it_lacks end,
          outage_open_note, nullif(deadlines.account, '') || '.', outage_clock_note)
    message: "{id}: {account}"
    show: [start, hours, percent_of_users]
    labels: {percent_of_users: National users (%)}
