extends: [../it-nis2.yaml]
timezone: Europe/Rome
as_of: 2026-06-01 12:00
data: {outages: {defaults: {national_users: 700000}}}

tests:
  - name: Each pair under, at and over, and the first day
    only: [&rule it-nis2-significant]
    each_row: {start: 2026-02-02 09:00}
    rows:
      - {id: a under, duration_minutes: 59, users: 104999}
      - {id: a at the length, duration_minutes: 60, users: 105001}
      - {id: a at the share, duration_minutes: 61, users: 105000}
      - {id: a over, duration_minutes: 61, users: 105001}
      - {id: b under, duration_minutes: 119, users: 69999}
      - {id: b at the length, duration_minutes: 120, users: 70001}
      - {id: b at the share, duration_minutes: 121, users: 70000}
      - {id: b over, duration_minutes: 121, users: 70001}
      - {id: c under, duration_minutes: 239, users: 34999}
      - {id: c at the length, duration_minutes: 240, users: 35001}
      - {id: c at the share, duration_minutes: 241, users: 35000}
      - {id: c over, duration_minutes: 241, users: 35001}
      - {id: d under, duration_minutes: 359, users: 13999}
      - {id: d at the length, duration_minutes: 360, users: 14001}
      - {id: d at the share, duration_minutes: 361, users: 14000}
      - {id: d over, duration_minutes: 361, users: 14001}
      - {id: e under, duration_minutes: 479, users: 6999}
      - {id: e at the length, duration_minutes: 480, users: 7001}
      - {id: e at the share, duration_minutes: 481, users: 7000}
      - {id: e over, duration_minutes: 481, users: 7001}
      - {id: small but marked, duration_minutes: 5, users: 1, significant: x}
      - {id: unknown users, duration_minutes: 61, users: Unknown}
      - {id: eve, start: 2026-01-14 23:59, duration_minutes: 61, users: 105001}
      - {id: first minute, start: 2026-01-15 00:00, duration_minutes: 61, users: 105001}
      - {id: second day, start: 2026-01-16 00:00, duration_minutes: 61, users: 105001}
    findings:
      - {rule: *rule, id: a over, values: {paragraph: 6(2)(a)}}
      - {rule: *rule, id: b over, values: {paragraph: 6(2)(b)}}
      - {rule: *rule, id: c over, values: {paragraph: 6(2)(c)}}
      - {rule: *rule, id: d over, values: {paragraph: 6(2)(d)}}
      - {rule: *rule, id: e over, values: {paragraph: 6(2)(e)}}
      - {rule: *rule, id: small but marked}
      - {rule: *rule, id: unknown users, outcome: undetermined}
      - {rule: *rule, id: first minute}
      - {rule: *rule, id: second day}

  - name: 24 hours, 72 hours, and a month from the notification
    each_row: {start: 2026-02-02 08:00, discovered: 2026-02-02 09:00, duration_minutes: 90,
               users: 200000}
    rows:
      - {id: at, notification_filed: 2026-02-03 09:00, initial_filed: 2026-02-05 09:00,
         final_filed: 2026-03-05 09:00}
      - {id: after, notification_filed: 2026-02-03 09:01, initial_filed: 2026-02-05 09:01,
         final_filed: 2026-03-05 09:02}
      - {id: open, duration_minutes: null, ongoing: x, progress_filed: null}
    findings: [{rule: *rule, id: at}, {rule: *rule, id: after}, {rule: *rule, id: open}]
    deadlines:
      - {id: at, deadline: early_warning, state: on time}
      - {id: at, deadline: notification, state: on time}
      - {id: at, deadline: final, state: on time}
      - {id: after, deadline: early_warning, state: late}
      - {id: after, deadline: notification, state: late}
      - {id: after, deadline: final, state: late}
      - {id: open, deadline: progress, state: overdue, due: 2026-03-05 09:00}
      - {id: open, deadline: final, state: not yet due}
    status: fail
