# Every figure is "more than".
extends: [../eu-2024-2690.yaml]
timezone: Europe/Berlin
as_of: 2026-06-01 12:00

tests:
  - name: A service that is wholly unavailable
    only: [&rule eu-2690-significant]
    each_row: {start: 2025-06-02 09:00}
    rows:
      - {id: dns under, service: dns, duration_minutes: 29}
      - {id: dns at, service: dns, duration_minutes: 30}
      - {id: dns over, service: dns, duration_minutes: 31}
      - {id: cloud under, service: cloud, duration_minutes: 29}
      - {id: cloud at, service: cloud, duration_minutes: 30}
      - {id: cloud over, service: cloud, duration_minutes: 31}
      - {id: cdn under, service: cdn, duration_minutes: 29}
      - {id: cdn at, service: cdn, duration_minutes: 30}
      - {id: cdn over, service: cdn, duration_minutes: 31}
      - {id: managed under, service: managed, duration_minutes: 29}
      - {id: managed at, service: managed, duration_minutes: 30}
      - {id: managed over, service: managed, duration_minutes: 31}
      - {id: tld, service: TLD, duration_minutes: 1}
      - {id: data centre, service: Data Center, duration_minutes: 1}
      - {id: planned, service: tld, duration_minutes: 600, planned: x}
      - {id: telecom, service: voice, duration_minutes: 600}
      - {id: strange service, service: resolver, duration_minutes: 600}
      - {id: eve, service: tld, duration_minutes: 1, start: 2024-11-06 23:59}
      - {id: first minute, service: tld, duration_minutes: 1, start: 2024-11-07 00:00}
    findings:
      - {rule: *rule, id: dns over, values: {article: "5"}}
      - {rule: *rule, id: cloud over, values: {article: "7"}}
      - {rule: *rule, id: cdn over, values: {article: "9"}}
      - {rule: *rule, id: managed over, values: {article: "10"}}
      - {rule: *rule, id: tld, values: {article: "6"}}
      - {rule: *rule, id: data centre, values: {article: "8"}}
      - {rule: *rule, id: strange service, outcome: undetermined}
      - {rule: *rule, id: first minute}

  - name: A service that is limited
    each_row: {start: 2025-06-02 09:00, complete_loss: "no", duration_minutes: 61, service: cloud,
               eu_users: 700000, users: 35001, mean_response_seconds: 10.1}
    rows:
      - {id: cloud over both}
      - {id: cdn over both, service: cdn}
      - {id: managed over both, service: managed}
      - {id: length under, duration_minutes: 59}
      - {id: length at, duration_minutes: 60}
      - {id: share under, users: 34999}
      - {id: share at, users: 35000}
      - {id: million under, eu_users: 90000000, users: 999999}
      - {id: million at, eu_users: 90000000, users: 1000000}
      - {id: million over, eu_users: null, users: 1000001}
      - {id: share unknown, eu_users: null}
      - {id: dns over both, service: dns}
      - {id: tld over both, service: tld}
      - {id: response under, service: dns, mean_response_seconds: 9.9}
      - {id: response at, service: tld, mean_response_seconds: 10}
      - {id: dns length at, service: dns, duration_minutes: 60}
      - {id: response unknown, service: dns, mean_response_seconds: null}
      - {id: data centre at, service: data_centre, duration_minutes: 60}
      - {id: data centre over, service: data_centre, users: 1}
    findings:
      - {rule: *rule, id: cloud over both}
      - {rule: *rule, id: cdn over both}
      - {rule: *rule, id: managed over both}
      - {rule: *rule, id: million over}
      - {rule: *rule, id: share unknown, outcome: undetermined}
      - {rule: *rule, id: dns over both}
      - {rule: *rule, id: tld over both}
      - {rule: *rule, id: response unknown, outcome: undetermined}
      - {rule: *rule, id: data centre over}

  - name: A direct loss over the lesser of EUR 500,000 and 5% of turnover
    each_row: {start: 2025-06-02 09:00, service: cloud, duration_minutes: 5,
               annual_turnover: 90000000}
    rows:
      - {id: under, cause: a, direct_loss: 499999}
      - {id: at, cause: b, direct_loss: 500000}
      - {id: over, cause: c, direct_loss: 500001, annual_turnover: null}
      - {id: share under, cause: d, direct_loss: 34999, annual_turnover: 700000}
      - {id: share at, cause: e, direct_loss: 35000, annual_turnover: 700000}
      - {id: share over, cause: f, direct_loss: 35001, annual_turnover: 700000}
      - {id: turnover unknown, cause: g, direct_loss: 35001, annual_turnover: null}
      - {id: no loss, annual_turnover: null}
      - {id: marked, significant: x}
    findings:
      - {rule: *rule, id: over, values: {article: 3(1)(a)}}
      - {rule: *rule, id: share over}
      - {rule: *rule, id: turnover unknown, outcome: undetermined}
      - {rule: *rule, id: marked}

  - name: Incidents of one cause within six months count together
    each_row: {service: cloud, duration_minutes: 5, annual_turnover: 90000000, direct_loss: 250001}
    rows:
      - {id: a first, cause: a, start: 2025-01-10 09:00}
      - {id: a within, cause: "A ", start: 2025-07-10 08:59}
      - {id: b first, cause: b, start: 2025-01-10 09:00}
      - {id: b at six months, cause: b, start: 2025-07-10 09:00}
      - {id: c first, cause: c, start: 2025-01-10 09:00}
      - {id: c beyond, cause: c, start: 2025-07-10 09:01}
      - {id: d first, cause: d, start: 2025-01-10 09:00}
      - {id: d total at, cause: d, start: 2025-02-10 09:00, direct_loss: 249999}
      - {id: e significant alone, cause: e, start: 2025-01-10 09:00, duration_minutes: 31}
      - {id: e second, cause: e, start: 2025-02-10 09:00}
      - {id: cause unknown, start: 2025-08-01 09:00, direct_loss: 250000}
      - {id: f long after, cause: f, start: 2026-03-01 09:00, direct_loss: Unknown}
      - {id: f after an unknown loss, cause: f, start: 2026-03-02 09:00, direct_loss: 10}
    findings:
      - {rule: *rule, id: a within, values: {article: "4"}}
      - {rule: *rule, id: b at six months}
      - {rule: *rule, id: e significant alone, values: {article: "7"}}
      - {rule: *rule, id: cause unknown, outcome: undetermined}
      - {rule: *rule, id: f long after, outcome: undetermined}
      - {rule: *rule, id: f after an unknown loss, outcome: undetermined}

  - name: 24 hours, 72 hours, and a month from the notification
    each_row: {start: 2026-02-02 08:00, discovered: 2026-02-02 09:00, duration_minutes: 90,
               service: dns}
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
