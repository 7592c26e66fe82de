extends: [sla:rules/credits]

tests:
  # April has 43,200 minutes, of which 5% is 2,160.
  - name: the right to leave begins under 95%
    only: [sla-exit-right]
    each_row: {month: 2025-04, monthly_fee: 100, outages: 1}
    rows:
      - {circuit: above, downtime_minutes: 2159}
      - {circuit: exactly, downtime_minutes: 2160}
      - {circuit: under, downtime_minutes: 2161}
      - {circuit: unsure, downtime_minutes: Unknown}
    findings:
      - {rule: sla-exit-right, id: "under, 2025-04", values: {credit: 25}}
      - {rule: sla-exit-right, id: "unsure, 2025-04", outcome: undetermined}

  - name: an operator sets its own level
    only: [sla-exit-right]
    config: {rules: {sla-exit-right: {thresholds: {exit_availability: 0.98}}}}
    rows: [{circuit: A, month: 2025-04, monthly_fee: 100, outages: 1, downtime_minutes: 900}]
    findings: [{rule: sla-exit-right, id: "A, 2025-04"}]

  - name: credits may reach 3% of a month's fees, but not pass it
    only: [sla-over-budget]
    each_row: {outages: 1}
    rows:
      - {circuit: A, month: 2025-01, monthly_fee: 299, downtime_minutes: 60}
      - {circuit: B, month: 2025-01, monthly_fee: 701, downtime_minutes: 0}
      - {circuit: A, month: 2025-02, monthly_fee: 300, downtime_minutes: 60}
      - {circuit: B, month: 2025-02, monthly_fee: 700, downtime_minutes: 0}
      - {circuit: A, month: 2025-03, monthly_fee: 301, downtime_minutes: 60}
      - {circuit: B, month: 2025-03, monthly_fee: 699, downtime_minutes: 0}
      - {circuit: A, month: 2025-04, monthly_fee: 300, downtime_minutes: Unknown}
      - {circuit: B, month: 2025-04, monthly_fee: 700, downtime_minutes: 0}
    findings:
      - {rule: sla-over-budget, id: 2025-03, values: {credit: 30.1}}
      - {rule: sla-over-budget, id: 2025-04, outcome: undetermined}

  - name: a lasting rise in outages is a finding
    only: [sla-outages-rising]
    config: {steps: {outage_rate: {baseline_months: 1}}}
    each_row: {circuit: A, monthly_fee: 100, downtime_minutes: 0}
    rows:
      - {month: 2025-01, outages: 4}
      - {month: 2025-02, outages: 10}
      - {month: 2025-03, outages: 10}
    findings: [{rule: sla-outages-rising, id: 2025-03}]

  - name: one bad month is not
    only: [sla-outages-rising]
    config: {steps: {outage_rate: {baseline_months: 1}}}
    each_row: {circuit: A, monthly_fee: 100, downtime_minutes: 0}
    rows:
      - {month: 2025-01, outages: 4}
      - {month: 2025-02, outages: 4}
      - {month: 2025-03, outages: 10}
    findings: []

  - name: a history shorter than the baseline decides nothing
    only: [sla-outages-rising]
    rows: [{circuit: A, month: 2025-01, monthly_fee: 100, downtime_minutes: 0, outages: 9}]
    findings: [{rule: sla-outages-rising, id: outage_rate, outcome: undetermined}]
