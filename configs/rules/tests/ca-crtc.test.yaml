extends: [../ca-crtc.yaml]
timezone: America/Toronto
as_of: 2026-02-01 12:00

tests:
  - name: Major outages, under, at and over each threshold and the first day
    only: [ca-major]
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
      - {id: isolated under, isolated_community: x, duration_minutes: 29}
      - {id: isolated, isolated_community: x}
      - {id: isolated over, isolated_community: x, duration_minutes: 31}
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
      - {rule: *rule, id: isolated over}
      - {rule: *rule, id: isolated for an unknown time, outcome: undetermined}
      - {rule: *rule, id: small 911,
         values: {trigger: the 9-1-1 service, notification: not required}}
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

  - name: Only a complete loss of a primary service counts
    each_row: {start: 2025-12-01 09:00, duration_minutes: 30, users: 20000, isolated_community: x}
    rows:
      - {id: complete, complete_loss: "yes"}
      - {id: degraded, complete_loss: "no"}
      - {id: unknown, complete_loss: Unknown}
      - {id: degraded but 988, complete_loss: "no", e988: x}
    findings:
      - {rule: *rule, id: complete}
      - {rule: *rule, id: unknown, outcome: undetermined}
      - {rule: *rule, id: degraded but 988, values: {trigger: the 988 service}}

  - name: An emergency service's outage is major at any length, and notified from 30 minutes
    only: [ca-filing-missed]
    each_row: {start: 2025-12-01 09:00, users: 0, notification_filed: null,
               final_filed: 2025-12-20 09:00}
    rows:
      - {id: 911 under, e911: x, duration_minutes: 29}
      - {id: 911 at, e911: x, duration_minutes: 30}
      - {id: 911 over, e911: x, duration_minutes: 31}
      - {id: short with no report, e911: x, duration_minutes: 1, final_filed: null}
      - &alerting {id: alerting under, public_alerting: x, duration_minutes: 29,
                   alert_operator_notified: 2025-12-01 09:29}
      - {<<: *alerting, id: alerting at, duration_minutes: 30}
      - {<<: *alerting, id: operator at, alert_operator_notified: 2025-12-01 09:30}
      - {<<: *alerting, id: operator after, alert_operator_notified: 2025-12-01 09:31}
    findings:
      - {rule: *missed, id: 911 at}
      - {rule: *missed, id: 911 over}
      - {rule: *missed, id: short with no report, values: {due: 2025-12-31 09:01}}
      - {rule: *missed, id: alerting at, values: {due: 2025-12-01 11:00}}
      - {rule: *missed, id: operator after, values: {due: 2025-12-01 09:30, minutes_late: 1}}

  - name: The interim rule, under, at and over each threshold and both of its dates
    only: [&interim ca-interim]
    each_row: {start: 2024-06-03 09:00, duration_minutes: 61, users: 100001}
    rows:
      - {id: over both}
      - {id: users under, users: 99999}
      - {id: users at, users: 100000}
      - {id: length under, duration_minutes: 59}
      - {id: length at, duration_minutes: 60}
      - {id: material portion, users: 10, material_portion: x}
      - {id: sole carrier, duration_minutes: 1, sole_carrier: x}
      - {id: infrastructure, duration_minutes: 1, critical_infrastructure: x}
      - {id: transport, duration_minutes: 1, major_transport: x}
      - {id: 911 network, duration_minutes: 1, e911: x}
      - {id: eve, start: 2023-03-07 23:59}
      - {id: first minute, start: 2023-03-08 00:00}
      - {id: last minute, start: 2025-11-03 23:59}
      - {id: replaced, start: 2025-11-04 00:00}
    findings:
      - {rule: *interim, id: over both, values: {trigger: the subscribers affected}}
      - {rule: *interim, id: material portion}
      - {rule: *interim, id: sole carrier}
      - {rule: *interim, id: infrastructure}
      - {rule: *interim, id: transport}
      - {rule: *interim, id: 911 network}
      - {rule: *interim, id: first minute}
      - {rule: *interim, id: last minute}

  - name: The interim notice had 2 hours, and its report 14 days from the start
    each_row: {start: 2024-06-03 09:00, discovered: 2024-06-03 09:10, duration_minutes: 600,
               e911: x}
    rows:
      - {id: before, notification_filed: 2024-06-03 11:09, final_filed: 2024-06-17 08:59}
      - {id: at, notification_filed: 2024-06-03 11:10, final_filed: 2024-06-17 09:00}
      - {id: after, notification_filed: 2024-06-03 11:11, final_filed: 2024-06-17 09:01}
    findings: [{rule: *interim, id: before}, {rule: *interim, id: at}, {rule: *interim, id: after}]
    deadlines:
      - {id: before, deadline: notification, state: on time}
      - {id: before, deadline: final, state: on time}
      - {id: at, deadline: notification, state: on time}
      - {id: at, deadline: final, state: on time}
      - {id: after, deadline: notification, state: late}
      - {id: after, deadline: final, state: late}
    status: fail
