# When filings are due, and whether they were made: just before, at and after every deadline.
extends: [../fcc-part4.yaml]
timezone: America/New_York
as_of: 2025-09-01 12:00

tests:
  - name: Filings are on time up to the minute of their deadline
    only: [fcc-filing-missed]
    each_row:
      provider_type: wireline
      start: 2025-06-02 08:30
      discovered: 2025-06-02 09:00
      duration_minutes: 60
      users: 50000
      complete_loss: "yes"
      submarine_part: terminals
      notification_filed: 2025-06-02 10:59
      initial_filed: 2025-06-05 08:59
      final_filed: 2025-07-02 08:59
    rows:
      - {id: all before}
      - {id: all at, notification_filed: 2025-06-02 11:00, initial_filed: 2025-06-05 09:00,
         final_filed: 2025-07-02 09:00}
      - {id: notification after, notification_filed: 2025-06-02 11:01}
      - {id: initial after, initial_filed: 2025-06-05 09:01}
      - {id: final after, final_filed: 2025-07-02 09:01}
      - {id: not reportable, users: 10, notification_filed: null, final_filed: 2025-08-01 09:00}
      - {id: in dirs, reported_in_dirs: x, notification_filed: null}
      - {id: from the start, discovered: null, initial_filed: 2025-06-03 09:00,
         final_filed: 2025-06-20 09:00}
      - {id: tandem after, provider_type: tandem, no_load_data: x,
         notification_filed: 2025-06-02 11:01}
      - &voip {id: voip before, provider_type: voip, notification_filed: 2025-06-03 08:59,
               initial_filed: null}
      - {<<: *voip, id: voip at, notification_filed: 2025-06-03 09:00}
      - {<<: *voip, id: voip after, notification_filed: 2025-06-03 09:01}
      - {<<: *voip, id: voip final after, final_filed: 2025-07-02 09:01}
      - {<<: *voip, id: voip 911 before, e911: x, notification_filed: 2025-06-02 12:59}
      - {<<: *voip, id: voip 911 at, e911: x, notification_filed: 2025-06-02 13:00}
      - {<<: *voip, id: voip 911 after, e911: x, notification_filed: 2025-06-02 13:01}
      - &submarine {id: submarine before, provider_type: submarine,
                    found_reportable: 2025-06-02 09:15, notification_filed: 2025-06-02 13:14,
                    initial_filed: null, final_filed: 2025-06-09 09:29}
      - {<<: *submarine, id: submarine at, notification_filed: 2025-06-02 13:15,
         final_filed: 2025-06-09 09:30}
      - {<<: *submarine, id: submarine after, notification_filed: 2025-06-02 13:16}
      - {<<: *submarine, id: submarine final after, final_filed: 2025-06-09 09:31}
      - {<<: *submarine, id: submarine from discovery, found_reportable: null}
      - {<<: *submarine, id: submarine not repaired, duration_minutes: null, ongoing: x,
         final_filed: null}
      - {id: time unknown, notification_filed: Unknown}
      - {id: time before the outage, notification_filed: 2024-06-02 10:00}
      - {id: size unknown and filed, users: Unknown}
      - {id: size unknown and not filed, users: Unknown, final_filed: null}
    problems: 1
    findings:
      - {rule: &missed fcc-filing-missed, id: notification after,
         values: {due: 2025-06-02 11:00, minutes_late: 1, account: notification late.}}
      - {rule: *missed, id: initial after, values: {due: 2025-06-05 09:00}}
      - {rule: *missed, id: final after, values: {due: 2025-07-02 09:00}}
      - {rule: *missed, id: from the start, values: {due: 2025-06-02 10:30, minutes_late: 29,
         account: "notification late. Deadlines run from the start, as no time of discovery is
                   given."}}
      - {rule: *missed, id: tandem after}
      - {rule: *missed, id: voip after, values: {due: 2025-06-03 09:00}}
      - {rule: *missed, id: voip final after, values: {account: final report late.}}
      - {rule: *missed, id: voip 911 after, values: {due: 2025-06-02 13:00}}
      - {rule: *missed, id: submarine after, values: {due: 2025-06-02 13:15}}
      - {rule: *missed, id: submarine final after, values: {due: 2025-06-09 09:30}}
      - {rule: *missed, id: submarine from discovery, values: {due: 2025-06-02 13:00}}
      - {rule: *missed, id: time unknown, outcome: undetermined}
      - {rule: *missed, id: time before the outage, outcome: undetermined}
      - {rule: *missed, id: size unknown and not filed, outcome: undetermined}

  - name: A filing that has not been made is overdue from the minute after its deadline
    each_row: {provider_type: wireline, duration_minutes: 60, users: 50000,
               notification_filed: null, initial_filed: null, final_filed: null}
    rows:
      - {id: notification before, start: 2025-09-01 10:01}
      - {id: notification at, start: 2025-09-01 10:00}
      - {id: notification after, start: 2025-09-01 09:59}
      - {id: filed after as_of, start: 2025-09-01 09:59, notification_filed: 2025-09-01 12:30}
      - {id: initial at, start: 2025-08-29 12:00, notification_filed: 2025-08-29 13:00}
      - {id: initial after, start: 2025-08-29 11:59, notification_filed: 2025-08-29 13:00}
      - &final {id: final at, start: 2025-08-02 12:00, notification_filed: 2025-08-02 13:00,
                initial_filed: 2025-08-03 13:00}
      - {<<: *final, id: final after, start: 2025-08-02 11:59}
    findings:
      - {rule: &reportable fcc-reportable, id: notification before,
         values: {notification: not yet due}}
      - {rule: *reportable, id: notification at, values: {notification: not yet due}}
      - {rule: *reportable, id: notification after,
         values: {notification: overdue, initial: not yet due, final: not yet due}}
      - {rule: *reportable, id: filed after as_of, values: {notification: overdue}}
      - {rule: *reportable, id: initial at, values: {notification: on time, initial: not yet due}}
      - {rule: *reportable, id: initial after, values: {initial: overdue}}
      - {rule: *reportable, id: final at, values: {initial: on time, final: not yet due}}
      - {rule: *reportable, id: final after, values: {final: overdue}}
      - {rule: *missed, id: notification after, values: {minutes_late: 1}}
      - {rule: *missed, id: filed after as_of, values: {minutes_late: 1}}
      - {rule: *missed, id: initial after}
      - {rule: *missed, id: final after}

  - name: A log with no filing times gets its deadlines, and nothing is overdue
    each_row: {provider_type: wireline, duration_minutes: 60, users: 50000}
    rows:
      - {id: clocks go forward, start: 2025-03-09 00:45, discovered: 2025-03-09 01:00}
      - {id: voip 911, provider_type: voip, e911: x, start: 2025-06-02 09:00}
    findings:
      - rule: *reportable
        id: clocks go forward
        values:
          notification_due: 2025-03-09 04:00
          initial_due: 2025-03-12 02:00
          final_due: 2025-04-08 02:00
          notification: not recorded
          account: reportable under 4.9(f) for 3,000,000 user-minutes. The log has no filing times.
      - rule: *reportable
        id: voip 911
        values:
          notification_due: 2025-06-02 13:00
          initial_due: null
          initial: not required
          account: >-
            reportable under 4.9(g) for a 911 facility. The log has no filing times.
            911 notice due 2025-06-02 09:30: not recorded.
            Deadlines run from the start, as no time of discovery is given.

  - name: The 911 and 988 facilities are told within 30 minutes
    only: [fcc-911-notice-missed]
    each_row: {provider_type: wireless, start: 2025-06-02 09:00, duration_minutes: 60, users: 50000,
               e911: x, psap_notified: null, psap_followed_up: null, e988_notified: null}
    rows:
      - {id: before, psap_notified: 2025-06-02 09:29}
      - {id: at, psap_notified: 2025-06-02 09:30}
      - {id: after, psap_notified: 2025-06-02 09:31}
      - {id: from discovery, discovered: 2025-06-02 09:01, psap_notified: 2025-06-02 09:31}
      - {id: never}
      - {id: time unknown, psap_notified: Unknown}
      - {id: too small, users: 14999}
      - {id: router, users: 10, selective_router: x}
      - {id: dirs is no excuse, reported_in_dirs: x}
      - {id: eve of the rule, start: 2025-04-14 23:59}
      - {id: first minute of the rule, start: 2025-04-15 00:00}
      - {id: second day of the rule, start: 2025-04-16 00:00}
      - {id: tandem, provider_type: tandem}
      - &covered {id: covered before, covered_911_provider: x, start: 2024-06-03 09:00,
                  psap_notified: 2024-06-03 09:10, psap_followed_up: 2024-06-03 11:09}
      - {<<: *covered, id: covered at, psap_followed_up: 2024-06-03 11:10}
      - {<<: *covered, id: covered after, psap_followed_up: 2024-06-03 11:11}
      - {<<: *covered, id: covered told late, psap_notified: 2024-06-03 09:31}
      - &e988 {id: 988 before, e911: null, e988: x, e988_notified: 2025-06-02 09:29}
      - {<<: *e988, id: 988 at, e988_notified: 2025-06-02 09:30}
      - {<<: *e988, id: 988 after, e988_notified: 2025-06-02 09:31}
      - {<<: *e988, id: 988 on the eve, start: 2025-04-14 23:59}
    findings:
      - {rule: &notice fcc-911-notice-missed, id: after,
         values: {notice_due: 2025-06-02 09:30, psap_notice: late, follow_up: not required}}
      - {rule: *notice, id: never, values: {psap_notice: overdue}}
      - {rule: *notice, id: time unknown, outcome: undetermined}
      - {rule: *notice, id: router}
      - {rule: *notice, id: dirs is no excuse}
      - {rule: *notice, id: first minute of the rule}
      - {rule: *notice, id: second day of the rule}
      - {rule: *notice, id: covered after,
         values: {follow_up_due: 2024-06-03 11:10, follow_up: late}}
      - {rule: *notice, id: covered told late, values: {psap_notice: late, follow_up: on time}}
      - {rule: *notice, id: 988 after, values: {e988_notice: late, psap_notice: not required}}
