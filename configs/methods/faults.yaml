# Fault prediction, after Yusoff. Every parameter is at its default.
# Copy this file and edit it, or build on it with `extends: [telrel:methods/faults]`.
methods:
  fault_forecast:
    # The column to forecast, or a list with one column for each device.
    # If null: the ends of the topology, or else every numeric column not named below.
    target: null
    # Columns that explain the target. `time` among them adds a straight-line trend.
    drivers: []
    # The upstream columns of each column, such as {A: [B1, B2], B1: [C1, C2]}.
    topology: {}
    # Average the readings over intervals such as 5min, 1h or 1d.
    resample: null

    # auto blends Cochrane-Orcutt with simple rivals, by each device's own backtest.
    # cochrane_orcutt is the adjusted procedure alone, on the readings as they are.
    model: auto
    # A data set with the readings of units that ran to failure.
    worn_out: null

    # The adjusted procedure holds back the last steps, and stops at the first order whose SSE,
    # MSE, MAPE and |R2 - 1| on them are all under the threshold. If none is, BIC chooses.
    holdout: 15
    threshold: 1e-3
    max_order: 4
    order: null           # set it to skip the search
    max_iterations: 200

    # Steps to forecast, and the share of outcomes that the interval should hold.
    horizon: 15
    confidence: 0.95
    # A fault level is a number, the name of a column, or {device: number}.
    fault_below: null
    fault_above: null
    # For readings written as 95%: whether a level of 90 means 90%. Null: it does if over 1.
    percent_levels: null

    # A data set with the drivers' coming values.
    driver_futures: null
    # For the other drivers: ar, arima, brown, holt_winters, moving_average or line.
    driver_method: ar
    arima_order: [1, 1, 1]
    season: null          # steps in a season, for holt_winters and auto
    window: 12            # steps, for moving_average

    # A data set of alarms or tickets, against which past forecasts are scored.
    alarms: null
