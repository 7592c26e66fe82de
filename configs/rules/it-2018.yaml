# Italy: significant incidents under article 5 of the ministerial decree of 12 December 2018.
#
#   extends: [telrel:rules/it-2018]
#   data:
#     outages:
#       path: outages.xlsx
#       defaults: {national_users: 20000000}    # or a column, if the log covers several services
extends: [outage-log.yaml]

notices:
  Italy, decree of 12 December 2018: >-
    The rules follow the text of article 5(2) and (3) as first published. Check them against the
    text in force: this screens outages and is not legal advice. Left out: whatever must follow the
    first notice, and the content of any filing.

thresholds:                 # by the letters of article 5(2); both figures must be exceeded
  it_a_hours: 1
  it_a_percent: 15
  it_b_hours: 2
  it_b_percent: 10
  it_c_hours: 4
  it_c_percent: 5
  it_d_hours: 6
  it_d_percent: 2
  it_e_hours: 8
  it_e_percent: 1
  it_notice_hours: 24

data:
  outages:
    declare:
      national_users:
        type: number
        description: The national users of the service that was affected.
        aliases: [total national users, utenti nazionali]
        minimum: 1

definitions:
  # Rounded, so that floating point cannot put exactly 15% over 15%.
  it_percent: case when users = 0 then 0 else round(100 * users / national_users, 10) end
  it_hours: round(outage_minutes / 60, 10)
  it_a: it_hours > it_a_hours and it_percent > it_a_percent
  it_b: it_hours > it_b_hours and it_percent > it_b_percent
  it_c: it_hours > it_c_hours and it_percent > it_c_percent
  it_d: it_hours > it_d_hours and it_percent > it_d_percent
  it_e: it_hours > it_e_hours and it_percent > it_e_percent
  it_significant: >-
    it_a or it_b or it_c or it_d or it_e
    or outage_may_grow or outage_more_users and it_hours > it_a_hours

  it_notice_due: add_minutes(outage_known_at, 60 * it_notice_hours)
  it_notice: >-
    case when not has_column('notification_filed') then 'not recorded'
         when notification_filed is not null or is_blank('notification_filed')
           then timeliness(notification_filed, it_notice_due, as_of) end

rules:
  it-significant:
    title: Significant incident (Italy)
    citation: Decree of 12 December 2018, article 5(2)
    data: outages
    severity: warn
    when: it_significant
    values:
      paragraph: >-
        case when it_a then '5(2)(a)' when it_b then '5(2)(b)' when it_c then '5(2)(c)'
             when it_d then '5(2)(d)' when it_e then '5(2)(e)' end
      hours: it_hours
      percent_of_users: it_percent
      notification_due: it_notice_due
      notification: it_notice
      account: >-
        concat_ws(' ',
          case when it_significant
               then 'significant under article ' || paragraph || '. Notice '
                    || coalesce(it_notice, 'unknown') || '.'
               else 'the log does not give ' || concat_ws(', ',
                 case when outage_open is not false then 'the final length (it may be open)'
                      when it_hours is null then 'the length' end,
                 case when users is null or outage_more_users is null then 'the users affected' end,
                 case when national_users is null then 'national_users' end) || '.' end,
          outage_clock_note)
    message: "{id}: {account}"
    show: [hours, percent_of_users, notification_due]
    labels: {percent_of_users: National users (%), notification_due: Notice due}

  it-notice-missed:
    title: Notice of a significant incident late or overdue, where the log has its time (Italy)
    citation: Decree of 12 December 2018, article 5(3)
    data: outages
    severity: fail
    when: it_significant and (it_notice = 'late' or it_notice = 'overdue')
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
