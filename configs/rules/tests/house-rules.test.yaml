# Rules on a step's result are tested in the same way: the rows go through the step first.
extends: [../house-rules.yaml]
as_of: 2026-01-01 00:00
methods:
  outage_summary: {period: month, span: &span {from: 2025-04-01, to: 2025-11-30}}
  control_chart: {period: month, span: *span, mean: 0.5}

tests:
  # A month of 30 days has 43,200 minutes, so 0.01% of 100,000 subscribers' time is 432,000.
  - name: Availability just over, at and under the target
    config: {methods: {outage_summary: {subscribers: 100000}}}
    only: [availability-target]
    each_row: {duration_minutes: 60}
    rows:
      - {start: 2025-04-10 09:00, users: 7199}
      - {start: 2025-06-10 09:00, users: 7200}
      - {start: 2025-09-10 09:00, users: 7201}
    findings:
      - {rule: availability-target, id: 2025-09}

  # With a mean of 0.5, 3 or more outages have a chance of 0.014, and 4 or more of 0.0018.
  - name: A month over the action limit, and 911 outages under, at and over four hours
    config: {rules: {availability-target: null}}
    each_row: {duration_minutes: 239, users: 10, e911: x}
    rows:
      - {id: under, start: 2025-05-01 09:00}
      - {id: at, start: 2025-05-02 09:00, duration_minutes: 240}
      - {id: over, start: 2025-05-03 09:00, duration_minutes: 241}
      - {id: not 911, start: 2025-07-01 09:00, duration_minutes: 600, e911: null}
      - {id: no length, start: 2025-07-02 09:00, duration_minutes: null}
      - {id: third in July, start: 2025-07-03 09:00}
      - {id: fourth in July, start: 2025-07-04 09:00}
    findings:
      - {rule: frequency-action-limit, id: 2025-07}
      - {rule: long-911-outage, id: at}
      - {rule: long-911-outage, id: over}
      - {rule: long-911-outage, id: no length, outcome: undetermined}

  - name: An outage in no period is no pass
    config: {methods: {outage_summary: {subscribers: 100000}}}
    each_row: {duration_minutes: 60, users: 10}
    rows:
      - {id: dated, start: 2025-05-01 09:00}
      - {id: undated, start: Unknown}
    findings:
      - {rule: outage-in-no-period, id: undated}

  - name: An outage of unknown size leaves its month undetermined
    config: {methods: {outage_summary: {subscribers: 100000}}}
    only: [availability-target]
    each_row: {duration_minutes: 60}
    rows:
      - {start: 2025-05-01 09:00, users: 10}
      - {start: 2025-05-02 09:00, users: Unknown}
    findings:
      - {rule: availability-target, id: 2025-05, outcome: undetermined}

  # Ten working days from Friday 2 May is Friday 16 May.
  - name: A long 911 outage is reviewed by the end of the tenth working day
    only: [&long long-911-outage]
    each_row: {start: 2025-05-02 09:00, duration_minutes: 240, users: 10, e911: x}
    rows:
      - {id: before, review_completed: 2025-05-15}
      - {id: the day, review_completed: 2025-05-16}
      - {id: after, review_completed: 2025-05-17}
    findings: [{rule: *long, id: before}, {rule: *long, id: the day}, {rule: *long, id: after}]
    deadlines:
      - {id: before, deadline: review, state: on time}
      - {id: the day, deadline: review, state: on time}
      - {id: after, deadline: review, state: late}
