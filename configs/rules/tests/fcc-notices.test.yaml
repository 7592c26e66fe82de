# Notices to 911 and 988 facilities: who owes which, and just before, at and after each deadline.
extends: [../fcc-part4.yaml]
timezone: America/New_York
as_of: 2025-09-01 12:00

tests:
  - name: The 911 facility is told within 30 minutes
    only: [&rule fcc-911-notice-missed]
    each_row: &large {provider_type: wireless, start: 2025-06-02 09:00, duration_minutes: 60,
                      users: 50000, e911: x}
    rows:
      - {id: before, psap_notified: 2025-06-02 09:29}
      - {id: at, psap_notified: 2025-06-02 09:30}
      - {id: after, psap_notified: 2025-06-02 09:31}
      - {id: from discovery, discovered: 2025-06-02 09:01, psap_notified: 2025-06-02 09:31}
      - {id: never}
      - {id: time unknown, psap_notified: Unknown}
      - {id: size under, users: 14999}
      - {id: size at, users: 15000}
      - {id: router, users: 10, selective_router: x}
      - {id: at the answering point, failure_at_psap: x}
      - {id: rerouted, e911_rerouted: x}
      - {id: router though rerouted, selective_router: x, e911_rerouted: x}
      - {id: dirs is no excuse, reported_in_dirs: x}
      - {id: eve, start: 2025-04-14 23:59}
      - {id: first minute, start: 2025-04-15 00:00}
      - {id: second day, start: 2025-04-16 00:00}
      - {id: tandem, provider_type: tandem}
      - {id: covered long ago, covered_911_provider: x, start: 2024-06-03 09:00}
      - {id: open and small so far, start: 2025-09-01 11:45, duration_minutes: null, ongoing: x}
    findings:
      - {rule: *rule, id: after,
         values: {notice_due: 2025-06-02 09:30, psap_notice: late, follow_up: not recorded}}
      - {rule: *rule, id: never, values: {psap_notice: overdue}}
      - {rule: *rule, id: time unknown, outcome: undetermined}
      - {rule: *rule, id: size at}
      - {rule: *rule, id: router}
      - {rule: *rule, id: router though rerouted}
      - {rule: *rule, id: dirs is no excuse}
      - {rule: *rule, id: first minute}
      - {rule: *rule, id: second day}
      - {rule: *rule, id: covered long ago}
    deadlines:
      - {id: open and small so far, deadline: psap_notice, state: not yet due,
         due: 2025-09-01 12:15}

  - name: The follow-up is due 2 hours after that, from whoever was bound on the day
    only: [*rule]
    each_row: {<<: *large, psap_notified: 2025-06-02 09:10}
    rows:
      - {id: before, psap_followed_up: 2025-06-02 11:09}
      - {id: at, psap_followed_up: 2025-06-02 11:10}
      - {id: after, psap_followed_up: 2025-06-02 11:11}
      - {id: cable, provider_type: cable}
      - {id: satellite, provider_type: satellite}
      - {id: wireline and covered, provider_type: wireline, covered_911_provider: x}
      - {id: voip, provider_type: voip}
      - &eve {id: wireless eve, start: 2025-04-14 23:59, psap_notified: 2025-04-15 00:10}
      - &covered {<<: *eve, id: covered eve, provider_type: covered_only, covered_911_provider: x}
      - {<<: *covered, id: covered first minute, start: 2025-04-15 00:00}
      - {<<: *eve, id: wireless first minute, start: 2025-04-15 00:00}
    findings:
      - {rule: *rule, id: after, values: {follow_up_due: 2025-06-02 11:10, follow_up: late}}
      - {rule: *rule, id: cable, values: {follow_up: overdue}}
      - {rule: *rule, id: satellite}
      - {rule: *rule, id: wireline and covered}
      - {rule: *rule, id: voip}
      - {rule: *rule, id: covered eve}
      - {rule: *rule, id: wireless first minute}
    deadlines:
      - {id: covered first minute, deadline: psap_notice, state: on time}
      - {id: covered first minute, deadline: follow_up, state: not required}

  - name: The 988 facility has the same 30 minutes and 2 hours
    only: [*rule]
    each_row: {<<: *large, e911: null, e988: x, e988_notified: 2025-06-02 09:29,
               e988_followed_up: 2025-06-02 11:28}
    rows:
      - {id: before}
      - {id: at, e988_notified: 2025-06-02 09:30, e988_followed_up: 2025-06-02 11:30}
      - {id: notice after, e988_notified: 2025-06-02 09:31}
      - {id: follow-up after, e988_followed_up: 2025-06-02 11:30}
      - {id: covered, provider_type: covered_only, covered_988_provider: x, e988_followed_up: null}
      - {id: not covered, provider_type: tandem, covered_911_provider: x, e988_followed_up: null}
      - {id: eve, start: 2025-04-14 23:59, covered_988_provider: x}
      - {id: first minute, start: 2025-04-15 00:00}
    findings:
      - {rule: *rule, id: notice after, values: {e988_notice: late, psap_notice: not required}}
      - {rule: *rule, id: follow-up after, values: {e988_notice: on time, e988_follow_up: late}}
      - {rule: *rule, id: covered, values: {e988_follow_up: overdue}}
      - {rule: *rule, id: first minute}

  - name: With no e911 column, the duty for a large voice outage is undetermined
    only: [*rule]
    each_row: {provider_type: wireline, start: 2025-06-02 09:00, duration_minutes: 60, users: 15000}
    rows:
      - {id: not told}
      - {id: told anyway, psap_notified: 2025-06-02 09:20}
      - {id: small, users: 14999}
      - {id: before the duty, start: 2025-04-14 23:59}
    findings:
      - {rule: *rule, id: not told, outcome: undetermined}
    status: incomplete
