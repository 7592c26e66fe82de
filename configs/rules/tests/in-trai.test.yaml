extends: [../in-trai.yaml]
timezone: Asia/Kolkata
as_of: 2025-09-01 12:00

tests:
  - name: A whole district for over four hours, from the first day
    each_row: {start: 2025-06-02 09:00, duration_minutes: 241, whole_district: x}
    rows:
      - {id: under, duration_minutes: 239}
      - {id: at, duration_minutes: 240}
      - {id: over}
      - {id: part of a district, whole_district: "no"}
      - {id: open and short so far, start: 2025-09-01 11:00, duration_minutes: null, ongoing: x}
      - {id: eve, start: 2023-03-27 23:59}
      - {id: first minute, start: 2023-03-28 00:00}
      - {id: second day, start: 2023-03-29 00:00}
    findings:
      - {rule: &rule in-major, id: over}
      - {rule: *rule, id: open and short so far, outcome: undetermined}
      - {rule: *rule, id: first minute}
      - {rule: *rule, id: second day}

  - name: With no word on districts, nothing is tested
    rows: [{start: 2025-06-02 09:00, duration_minutes: 600}]
    findings: []
    untested: [*rule]

  - name: 24 hours from the occurrence, and 72 from restoration
    each_row: {start: 2025-06-02 09:00, discovered: 2025-06-02 10:00, end: 2025-06-02 15:00,
               whole_district: x}
    rows:
      - {id: before, notification_filed: 2025-06-03 08:59, final_filed: 2025-06-05 14:59}
      - {id: at, notification_filed: 2025-06-03 09:00, final_filed: 2025-06-05 15:00}
      - {id: after, notification_filed: 2025-06-03 09:01, final_filed: 2025-06-05 15:01}
      - {id: open, end: null, ongoing: x}
    findings:
      - {rule: *rule, id: before}
      - {rule: *rule, id: at}
      - {rule: *rule, id: after}
      - {rule: *rule, id: open}
    deadlines:
      - {id: before, deadline: notification, state: on time}
      - {id: before, deadline: final, state: on time}
      - {id: at, deadline: notification, state: on time}
      - {id: at, deadline: final, state: on time}
      - {id: after, deadline: notification, state: late}
      - {id: after, deadline: final, state: late}
      - {id: open, deadline: notification, state: overdue}
      - {id: open, deadline: final, state: not yet due}
    status: fail
