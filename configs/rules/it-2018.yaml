# Italy: significant incidents under article 5 of the ministerial decree of 12 December 2018.
# For outages from 2026-01-15, use it-nis2.
#
#   extends: [telrel:rules/it-2018]
#   data:
#     outages:
#       path: outages.xlsx
#       defaults: {national_users: 20000000}    # or a column, if the log covers several services
extends: [outage-log.yaml, parts/it-pairs.yaml]

notices:
  Italy, decree of 12 December 2018: >-
    The rules follow the text of article 5(2) and (3) as first published, which was superseded by
    2026-01-15 at the latest. Check them against the text in force: this screens outages and is not
    legal advice. Left out: what article 5(4) requires within five days of the notice.

thresholds:
  it_notice_hours: 24
  it_superseded_from: 2026-01-15

definitions:
  it_superseded: (start >= it_superseded_from::timestamptz) is true
  it_notice_due: add_minutes(outage_known_at, 60 * it_notice_hours)
  it_notice: deadline_state(notification_filed, it_notice_due)

rules:
  it-significant:
    title: Significant incident (Italy)
    citation: Decree of 12 December 2018, article 5(2)
    data: outages
    severity: warn
    when: it_significant
    values:
      paragraph: "'5(2)' || it_letter"
      hours: it_hours
      percent_of_users: it_percent
      notification_due: it_notice_due
      notification: it_notice
      account: >-
        concat_ws(' ',
          case when it_significant
               then 'significant under article ' || paragraph || '. Notice '
                    || coalesce(it_notice, 'unknown') || '.'
               else it_lacks end,
          case when it_superseded then 'The decree was superseded by then: see it-nis2.' end,
          outage_clock_note)
    message: "{id}: {account}"
    show: [hours, percent_of_users, notification_due]
    labels: {percent_of_users: National users (%), notification_due: Notice due}

  it-notice-missed:
    title: Notice of a significant incident late or overdue, where the log has its time (Italy)
    citation: Decree of 12 December 2018, article 5(3)
    data: outages
    severity: fail
    when: it_significant
    findings: missed
    deadlines:
      notification:
        title: Notice to the CSIRT and ISCTI
        when: not it_superseded
        due: it_notice_due
        done: notification_filed
    values:
      due: it_notice_due
      minutes_late: >-
        case when it_notice is not null
             then minutes_between(due, least(notification_filed, as_of)) end
      account: >-
        concat_ws(' ', 'notice ' || coalesce(it_notice, 'unknown')
                       || case when it_significant then '.' else ', if it is significant.' end,
                  outage_clock_note)
    message: "{id}: {account}"
    show: [due, notification_filed, minutes_late]
    labels: {notification_filed: Filed}

  # One finding stands for all later outages. It is on the last, which a reporting period holds.
  it-superseded:
    title: Outages after the decree of 2018 was superseded (Italy)
    citation: ACN determination 379907, article 9(3)
    data: outages
    severity: warn
    when: it_superseded and row_number() over (order by start desc nulls last) = 1
    values: {later_outages: "count(case when it_superseded then 1 end) over ()"}
    message: >-
      The decree is superseded for outages from {it_superseded_from}, of which the log has
      {later_outages}. Their filings fall under the pack it-nis2.
    show: [start, later_outages]
