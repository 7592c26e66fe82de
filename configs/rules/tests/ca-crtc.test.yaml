extends: [../ca-crtc.yaml]
timezone: America/Toronto
as_of: 2026-02-01 12:00

tests:
  - name: Major outages, under, at and over each threshold and the first day
    each_row: {start: 2025-12-01 09:00, duration_minutes: 30, users: 10}
    rows:
      - {id: users under, users: 19999}
      - {id: users at, users: 20000}
      - {id: users over, users: 20001}
      - {id: length under, users: 9000000, duration_minutes: 29}
      - {id: length over, users: 9000000, duration_minutes: 31}
      - {id: 988 under, e988: x, duration_minutes: 29}
      - {id: 988 at, e988: x, users: null}
      - {id: relay under, relay_service: x, duration_minutes: 29}
      - {id: relay at, relay_service: x}
      - {id: isolated, isolated_community: x, duration_minutes: 1}
      - {id: isolated for an unknown time, isolated_community: x, duration_minutes: null}
      - {id: small 911, e911: x, duration_minutes: 5}
      - {id: large 911, e911: x, users: 20000}
      - {id: unknown size, users: Unknown}
      - {id: unknown size but short, users: Unknown, duration_minutes: 29}
      - {id: open, start: 2026-02-01 11:00, duration_minutes: null, ongoing: x}
      - {id: eve, start: 2025-11-03 23:59, users: 20000}
      - {id: first minute, start: 2025-11-04 00:00, users: 20000}
      - {id: second day, start: 2025-11-05 00:00, users: 20000}
      - {id: no date, start: null, users: 20000}
    findings:
      - {rule: &rule ca-major, id: users at,
         values: {trigger: "600,000 user-minutes", notification_due: 2025-12-01 11:00,
                  final_due: 2025-12-31 09:30, notification: not recorded}}
      - {rule: *rule, id: users over}
      - {rule: *rule, id: length over}
      - {rule: *rule, id: 988 at, values: {trigger: the 988 service}}
      - {rule: *rule, id: relay at, values: {trigger: a relay service}}
      - {rule: *rule, id: isolated, values: {trigger: an isolated community}}
      - {rule: *rule, id: isolated for an unknown time, values: {final_due: null}}
      - {rule: *rule, id: small 911, outcome: undetermined}
      - {rule: *rule, id: large 911}
      - {rule: *rule, id: unknown size, outcome: undetermined}
      - {rule: *rule, id: open, outcome: undetermined}
      - {rule: *rule, id: first minute}
      - {rule: *rule, id: second day}
      - {rule: *rule, id: no date, outcome: undetermined}

  - name: The notice runs from discovery, and the report from restoration
    only: [ca-filing-missed]
    each_row: {start: 2025-12-01 08:30, discovered: 2025-12-01 09:00, end: 2025-12-01 15:00,
               users: 50000, notification_filed: 2025-12-01 10:59, final_filed: 2025-12-31 14:59}
    rows:
      - {id: before}
      - {id: at, notification_filed: 2025-12-01 11:00, final_filed: 2025-12-31 15:00}
      - {id: notice after, notification_filed: 2025-12-01 11:01}
      - {id: report after, final_filed: 2025-12-31 15:01}
      - {id: report due now, end: 2026-01-02 12:00, final_filed: null}
      - {id: report overdue, end: 2026-01-02 11:59, final_filed: null}
      - {id: still open, end: null, ongoing: x, final_filed: null}
      - {id: end unknown, end: Unknown, isolated_community: x}
      - {id: eve, start: 2025-11-03 23:59, discovered: null}
      - {id: first minute, start: 2025-11-04 00:00, discovered: null}
    findings:
      - {rule: &missed ca-filing-missed, id: notice after,
         values: {due: 2025-12-01 11:00, account: "notice late, report on time."}}
      - {rule: *missed, id: report after, values: {due: 2025-12-31 15:00, minutes_late: 1}}
      - {rule: *missed, id: report overdue, values: {account: "notice on time, report overdue."}}
      - {rule: *missed, id: end unknown, outcome: undetermined}
      - {rule: *missed, id: first minute}
