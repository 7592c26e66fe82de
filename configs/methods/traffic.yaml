# Traffic and circuits: ITU-T Recommendation E.506, Annex A.
# Every parameter is at its default. Copy what you change, or write
#   extends: [telrel:methods/traffic]

methods:
  # A = M d h / 60e Erlangs, with 1/d = X + Y r. A column named like a factor wins over it.
  busy_hour_traffic:
    blocking: 0.01                # the share of busy-hour calls that may be lost
    country: null                 # whose holidays are non-weekdays: AR, DE, US, US-NY
    weekend: [saturday, sunday]
    period: null                  # month, quarter or year, where periods are bare numbers
    weekdays: null                # X; null counts them on the calendar
    non_weekdays: null            # Y; the same
    weekend_ratio: null           # r; 0.5 is assumed if neither r nor d is given
    day_ratio: null               # d, in place of X, Y and r
    busy_hour_ratio: null         # h; 0.1 is assumed without h or a time difference
    time_difference_hours: null   # in place of h: 0.10 up to 2 hours, 0.135 at 7
    efficiency: null              # e; 0.8 is assumed if it is not given
    circuits_installed: null      # adds the present blocking and the shortfall
    module_size: null             # circuits are ordered in modules of so many: 24, 30
    both_way: null                # true, false, or the routes whose directions share circuits
    size_for: weekday             # or busiest_day, where the weekend is busier
    traffic_from: auto            # paid_minutes, erlangs, or auto: Erlangs where there are no minutes
    erlangs_are: null             # carried adds the lost calls to measured Erlangs; offered does not

  traffic_factors:
    country: null
    weekend: [saturday, sunday]
    records: auto                 # calls, hourly, or auto: rows on the hour are hourly totals
    empty_days: skip              # a day without records was not sampled (skip) or silent (zero)

  traffic_forecast:
    horizon_months: 24
    confidence: 0.95              # of the interval around the traffic
    lead_time_months: null        # from order to service; gives each order its date
    trend: damped                 # or undamped: all growth goes on
    growth: auto                  # compound, linear, or auto
    outliers: leave_out           # or keep; a period far out of line is named either way
    backtest_months: 12           # the latest history to forecast again; 0 for none
    outlook:                      # hold, extrapolate, or a planned value such as 0.85
      weekend_ratio: hold
      day_ratio: hold
      busy_hour_ratio: hold
      efficiency: hold
    planned_from: null            # the month from which planned values apply, such as 2026-07
    # The rest mean what they do in busy_hour_traffic.
    blocking: 0.01
    country: null
    weekend: [saturday, sunday]
    period: null
    weekdays: null
    non_weekdays: null
    weekend_ratio: null
    day_ratio: null
    busy_hour_ratio: null
    time_difference_hours: null
    efficiency: null
    circuits_installed: null
    module_size: null
    both_way: null
    size_for: weekday
    traffic_from: auto
    erlangs_are: null
