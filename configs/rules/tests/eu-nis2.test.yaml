extends: [../eu-nis2.yaml]
timezone: Europe/Berlin
as_of: 2025-09-01 12:00

tests:
  - name: The log says what is significant, from the first day
    each_row: {start: 2025-06-02 09:00, duration_minutes: 60, significant: "yes"}
    rows:
      - {id: marked}
      - {id: not marked, significant: "no", users: 9000000}
      - {id: unknown, significant: Unknown}
      - {id: eve, start: 2024-10-17 23:59}
      - {id: first minute, start: 2024-10-18 00:00}
      - {id: second day, start: 2024-10-19 00:00}
    findings:
      - {rule: &rule nis2-significant, id: marked}
      - {rule: *rule, id: unknown, outcome: undetermined}
      - {rule: *rule, id: first minute}
      - {rule: *rule, id: second day}

  - name: With no such column, nothing is tested
    rows: [{start: 2025-06-02 09:00, duration_minutes: 600, users: 9000000}]
    findings: []
    untested: [*rule]

  - name: 24 and 72 hours from awareness, and a calendar month from the notification
    each_row: {start: 2025-01-28 08:00, discovered: 2025-01-28 09:00, duration_minutes: 120,
               significant: x}
    rows:
      - {id: before, notification_filed: 2025-01-29 08:59, initial_filed: 2025-01-31 08:59,
         final_filed: 2025-02-28 08:58}
      - {id: at, notification_filed: 2025-01-29 09:00, initial_filed: 2025-01-31 09:00,
         final_filed: 2025-02-28 09:00}
      - {id: after, notification_filed: 2025-01-29 09:01, initial_filed: 2025-01-31 09:01,
         final_filed: 2025-02-28 09:02}
      - {id: never}
    findings:
      - {rule: *rule, id: before}
      - {rule: *rule, id: at, values: {account: marked significant.}}
      - {rule: *rule, id: after}
      - {rule: *rule, id: never}
    deadlines:
      - {id: before, deadline: early_warning, state: on time}
      - {id: before, deadline: notification, state: on time}
      - {id: before, deadline: final, state: on time, due: 2025-02-28 08:59}
      - {id: at, deadline: early_warning, state: on time}
      - {id: at, deadline: notification, state: on time}
      - {id: at, deadline: final, state: on time}
      - {id: at, deadline: progress, state: not required}
      - {id: after, deadline: early_warning, state: late}
      - {id: after, deadline: notification, state: late}
      - {id: after, deadline: final, state: late}
      - {id: never, deadline: final, state: overdue, due: 2025-02-28 09:00}
    status: fail

  - name: An incident that outlasts the month gets a progress report, and a month from its end
    each_row: {start: 2025-05-01 09:00, initial_filed: 2025-05-02 09:00, significant: x,
               progress_filed: null, final_filed: null}
    rows:
      - {id: ends at the month, end: 2025-06-02 09:00}
      - {id: ends after it, end: 2025-06-02 09:01, progress_filed: 2025-06-02 09:00,
         final_filed: 2025-07-02 09:01}
      - {id: handled later, end: 2025-05-01 12:00, handling_ended: 2025-06-15 12:00,
         progress_filed: 2025-06-02 09:01, final_filed: 2025-07-15 12:01}
      - {id: still open, ongoing: x}
      - {id: open in its first month, ongoing: x, initial_filed: 2025-08-15 09:00}
      - {id: no end but filed, final_filed: 2025-05-20 09:00}
      - {id: no end and not filed}
    findings:
      - {rule: *rule, id: ends at the month}
      - {rule: *rule, id: ends after it}
      - {rule: *rule, id: handled later}
      - {rule: *rule, id: still open}
      - {rule: *rule, id: open in its first month}
      - {rule: *rule, id: no end but filed}
      - {rule: *rule, id: no end and not filed}
    deadlines:
      - {id: ends at the month, deadline: progress, state: not required}
      - {id: ends at the month, deadline: final, state: overdue, due: 2025-06-02 09:00}
      - {id: ends after it, deadline: progress, state: on time}
      - {id: ends after it, deadline: final, state: on time, due: 2025-07-02 09:01}
      - {id: handled later, deadline: progress, state: late}
      - {id: handled later, deadline: final, state: late}
      - {id: still open, deadline: progress, state: overdue}
      - {id: still open, deadline: final, state: not yet due}
      - {id: open in its first month, deadline: final, state: not yet due, due: 2025-09-15 09:00}
      - {id: no end but filed, deadline: final, state: on time}
      - {id: no end and not filed, deadline: final, state: unknown}
