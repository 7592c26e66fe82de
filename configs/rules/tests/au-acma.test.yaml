extends: [../au-acma.yaml]
timezone: Australia/Sydney
as_of: 2025-09-01 12:00

tests:
  - name: Major and significant local outages, under, at and over each threshold
    each_row: {start: 2025-08-04 09:00, remoteness: metro}
    rows:
      - {id: major length under, duration_minutes: 59, users: 100000}
      - {id: major length at, duration_minutes: 60, users: 100000}
      - {id: major size under, duration_minutes: 61, users: 99999}
      - {id: major size at, duration_minutes: 61, users: 100000}
      - {id: major size over, duration_minutes: 61, users: 100001}
      - {id: state length at, duration_minutes: 60, whole_state: x}
      - {id: state, duration_minutes: 61, whole_state: x}
      - {id: planned, duration_minutes: 600, users: 100000, remoteness: remote, planned: x}
      - {id: regional length under, duration_minutes: 359, users: 1000, remoteness: regional}
      - {id: regional size under, duration_minutes: 360, users: 999, remoteness: regional}
      - {id: regional at, duration_minutes: 360, users: 1000, remoteness: Outer Regional}
      - {id: regional over, duration_minutes: 361, users: 1001, remoteness: regional}
      - {id: remote length under, duration_minutes: 179, users: 250, remoteness: remote}
      - {id: remote size under, duration_minutes: 180, users: 249, remoteness: remote}
      - {id: remote at, duration_minutes: 180, users: 250, remoteness: Very Remote}
      - {id: remote over, duration_minutes: 181, users: 251, remoteness: remote}
      - {id: city, duration_minutes: 600, users: 99999}
      - {id: major comes first, duration_minutes: 600, users: 100000, remoteness: regional}
      - &mixed {id: mixed under, duration_minutes: 360, users: 5000, remoteness: null,
                regional_services: 999, remote_services: 249}
      - {<<: *mixed, id: mixed regional at, regional_services: 1000}
      - {<<: *mixed, id: mixed remote at, remote_services: 250}
      - {<<: *mixed, id: mixed with no total, remote_services: 250, users: null}
      - {id: no area, duration_minutes: 180, users: 250, remoteness: null}
      - {id: no area but few, duration_minutes: 600, users: 249, remoteness: null}
      - {id: unknown size, duration_minutes: 61, users: Unknown}
      - {id: no length, users: 100000}
      - {id: open and few so far, users: 10, ongoing: x}
      - {id: open but planned, users: 10, ongoing: x, planned: x}
    findings:
      - {rule: &rule au-outage, id: major size at, values: {kind: major}}
      - {rule: *rule, id: major size over}
      - {rule: *rule, id: state, values: {kind: major, trigger: a whole state or territory}}
      - {rule: *rule, id: regional at,
         values: {kind: significant local, trigger: regional services}}
      - {rule: *rule, id: regional over}
      - {rule: *rule, id: remote at, values: {kind: significant local, trigger: remote services}}
      - {rule: *rule, id: remote over}
      - {rule: *rule, id: major comes first, values: {kind: major}}
      - {rule: *rule, id: mixed regional at}
      - {rule: *rule, id: mixed remote at}
      - {rule: *rule, id: mixed with no total, values: {kind: major or significant local}}
      - {rule: *rule, id: no area, outcome: undetermined,
         values: {account: the log does not give remoteness.}}
      - {rule: *rule, id: unknown size, outcome: undetermined}
      - {rule: *rule, id: no length, outcome: undetermined}
      - {rule: *rule, id: open and few so far, outcome: undetermined}

  - name: An expected length counts too
    each_row: {start: 2025-08-04 09:00, duration_minutes: 20, users: 100000, remoteness: metro}
    rows:
      - {id: major under, expected_minutes: 59}
      - {id: major at, expected_minutes: 60}
      - {id: major over, expected_minutes: 61}
      - {id: by its expected end, expected_end: 2025-08-04 10:01}
      - {id: expected short but long, expected_minutes: 10, duration_minutes: 61}
      - {id: expectation unknown, expected_minutes: Unknown}
      - {id: regional under, users: 1000, remoteness: regional, expected_minutes: 359}
      - {id: regional at, users: 1000, remoteness: regional, expected_minutes: 360}
      - {id: remote under, users: 250, remoteness: remote, expected_minutes: 179}
      - {id: remote at, users: 250, remoteness: remote, expected_minutes: 180}
    findings:
      - {rule: *rule, id: major over, values: {account: "a major outage, for the number of services.
                                                         Its expected length counts."}}
      - {rule: *rule, id: by its expected end}
      - {rule: *rule, id: expected short but long}
      - {rule: *rule, id: expectation unknown, outcome: undetermined}
      - {rule: *rule, id: regional at}
      - {rule: *rule, id: remote at}

  - name: Each kind counts from its own first day
    each_row: {duration_minutes: 360, remoteness: regional}
    rows:
      - {id: major eve, users: 100000, start: 2024-12-30 23:59}
      - {id: major first minute, users: 100000, start: 2024-12-31 00:00}
      - {id: major second day, users: 100000, start: 2025-01-01 00:00}
      - {id: local eve, users: 1000, start: 2025-06-29 23:59}
      - {id: remote eve, users: 1000, start: 2025-06-29 23:59, remoteness: remote}
      - {id: local first minute, users: 1000, start: 2025-06-30 00:00}
      - {id: local second day, users: 1000, start: 2025-07-01 00:00}
      - {id: undated, users: 100000}
    findings:
      - {rule: *rule, id: major first minute}
      - {rule: *rule, id: major second day}
      - {rule: *rule, id: local first minute}
      - {rule: *rule, id: local second day}
      - {rule: *rule, id: undated, outcome: undetermined,
         values: {account: the log does not give the date.}}
