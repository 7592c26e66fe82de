# The outage methods, with every parameter at its default.
# Copy what you want to change, or write: extends: [telrel:methods/outages]
# Source: ATIS, draft technical report on the analysis of FCC-reportable service outage data.

methods:
  outage_index:
    tidy: true                        # false leaves repeated rows, spellings and the like unmended

    # Every outage affects `general`. Any other name is a yes/no column, so `sms: 1` adds a service.
    service_weights: {general: 3, e911: 3}

    # Only the two knees come from the source. The curves are telrel's own, and are not checked
    # against the standard (ATIS-0100021). If you hold it, replace each curve with one of:
    #   expression: least(x / 30, 2.5)            SQL in x
    #   points: [[0, 0], [30, 1], [240, 2.5]]     straight between points, level after the last
    duration_weight:                  # x is minutes
      knee: 30
      at_knee: 1
      ceiling: 2.5
      expression: null
      points: null
    magnitude_weight:                 # x is customers
      knee: 50000
      at_knee: 0.6666666666666666     # 2/3
      ceiling: 16.666666666666668     # 50/3
      expression: null
      points: null

    # An outage's size is the largest of its users and of these equivalents (section 6.2.3).
    customers_per_blocked_call:
      historic: 1
      real_time: 0.3333333333333333   # 1/3
    customers_per_lost_message:
      historic: 0.17964071856287425   # 30,000/167,000
      real_time: 0.059880239520958084 # 10,000/167,000
    customers_per_ds3: 666.667
    ds3s_per_oc3: 3

    grid: false                       # a table of the index by size and duration
    curves: false                     # charts of the two curves
    contours: false                   # lines of equal index, with your outages on them

  control_chart:
    tidy: true
    period: null                      # week, month, quarter or year; null is quarters for a log
    span: {from: null, to: null}      # what the log covers, such as 2023-01-01 to 2025-12-31
    alpha: [0.025, 0.005]             # one-sided: "watch" and "act" (section 8.1)
    baseline:                         # give both ends, and new data cannot move the limits
      from: null
      to: null                        # null judges each period by those before it
      periods: earlier                # all: a period also helps to set its own limits
      exclude: []                     # such as [2024 Q3]
    mean: null                        # in place of a baseline
    measure: count                    # or outage_index, user_minutes, or a column to add up
    exposure: null                    # a data set, a column of ready counts, or {2025 Q1: 120000}
    distribution: auto                # or poisson, as published; or negative_binomial
    silences: null                    # an implausible silence in the log: missing, or quiet

  trend:
    tidy: true
    period: null
    span: {from: null, to: null}
    alpha: 0.05                       # two-sided (section 9.1.2)
    horizon: 1                        # periods to predict
    measure: count
    exposure: null
    distribution: auto
    silences: null

  outage_summary:
    tidy: true
    period: null
    span: {from: null, to: null}
    pareto: null                      # the column to rank by; null looks for a cause
    worst: 10                         # outages to list
    subscribers: null                 # for availability: a number, a data set or a mapping
    downtime: union                   # rows adds up overlaps, and leaves open outages out

  availability:
    tidy: true
    period: null
    span: {from: null, to: null}
    elements: null                    # how many, or a data set that lists them
    planned: exclude                  # include counts planned work as downtime
    maintenance: null                 # a data set of agreed windows
    service_hours: null               # {days: [mon, tue], from: "09:00", to: "17:00", country: DE}
    target: null                      # such as 99.95%
