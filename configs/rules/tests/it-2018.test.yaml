# Both figures must be exceeded, so each pair is tried under, at and over.
extends: [../it-2018.yaml]
timezone: Europe/Rome
as_of: 2025-09-01 12:00

tests:
  - name: An incident is significant only when it is over both the length and the share
    each_row: {start: 2025-06-02 09:00, national_users: 700000}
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
      - {id: unknown users, duration_minutes: 61, users: Unknown}
      - {id: unknown users but short, duration_minutes: 60, users: Unknown}
      - {id: no national figure, duration_minutes: 61, users: 10, national_users: null}
      - {id: no length, users: 7001}
      - {id: no length but few, users: 7000}
      - {id: open and few so far, users: 7000, ongoing: x}
      - {id: open and over already, users: 7001, ongoing: x}
    findings:
      - {rule: &rule it-significant, id: a over,
         values: {paragraph: 5(2)(a), notification_due: 2025-06-03 09:00,
                  notification: not recorded}}
      - {rule: *rule, id: b over, values: {paragraph: 5(2)(b)}}
      - {rule: *rule, id: c over, values: {paragraph: 5(2)(c)}}
      - {rule: *rule, id: d over, values: {paragraph: 5(2)(d)}}
      - {rule: *rule, id: e over, values: {paragraph: 5(2)(e)}}
      - {rule: *rule, id: unknown users, outcome: undetermined}
      - {rule: *rule, id: no national figure, outcome: undetermined}
      - {rule: *rule, id: no length, outcome: undetermined}
      - {rule: *rule, id: open and few so far, outcome: undetermined}
      - {rule: *rule, id: open and over already}

  - name: The notice is due 24 hours after detection
    config: {data: {outages: {defaults: {national_users: 700000}}}}
    only: [it-notice-missed]
    each_row: {start: 2025-06-02 08:00, detected: 2025-06-02 09:00, duration_minutes: 90,
               users: 200000}
    rows:
      - {id: before, notified: 2025-06-03 08:59}
      - {id: at, notified: 2025-06-03 09:00}
      - {id: after, notified: 2025-06-03 09:01}
      - {id: from the start, detected: null, notified: 2025-06-03 08:01}
      - {id: due now, detected: 2025-08-31 12:00}
      - {id: overdue, detected: 2025-08-31 11:59}
      - {id: time unknown, notified: Unknown}
      - {id: not significant, users: 10}
    findings:
      - {rule: &missed it-notice-missed, id: after,
         values: {minutes_late: 1, account: notice late.}}
      - {rule: *missed, id: from the start, values: {due: 2025-06-03 08:00}}
      - {rule: *missed, id: overdue, values: {account: notice overdue.}}
      - {rule: *missed, id: time unknown, outcome: undetermined}

  - name: A later outage is told that the decree is superseded, and owes it no notice
    config: {as_of: 2026-03-01 12:00}
    each_row: {national_users: 700000, duration_minutes: 90, users: 200000, notified: null}
    rows:
      - {id: eve, start: 2026-01-14 23:59}
      - {id: first minute, start: 2026-01-15 00:00, discovered: 2026-01-15 00:00}
      - {id: small and later, start: 2026-01-16 00:00, users: 10}
    findings:
      - {rule: *rule, id: eve}
      - {rule: *missed, id: eve}
      - {rule: *rule, id: first minute,
         values: {account: "significant under article 5(2)(a). Notice overdue. The decree was
                            superseded by then: see it-nis2."}}
      - {rule: it-superseded, id: small and later, values: {later_outages: 2}}
