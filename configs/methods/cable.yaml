# Cable pairs added at the main frames, after Bell and Blum. Every parameter is at its default.
# Copy this file and edit it, or build on it with `extends: [telrel:methods/cable]`.
methods:
  cable_pairs:
    # The share of a change in fill at relief that does not take effect within a year:
    # 0 is at once, and 1 is never. `cable_calibration` finds your own.
    impedance: 0.6

    years: null        # as many as are given year by year, or else 5
    first_year: null   # the data's first `year`, or else 1

    # The paper measured its errors at 0.5 and 0.9.
    confidence: 0.9
    # The share of routes relieved in a year; null works it out from the estimate.
    relief_probability: null
    # Your own error at 200 routes, such as `error_90` from `cable_calibration`; null is the
    # paper's, 0.34 at 90% confidence.
    scaled_error: null

    # Each replaces its column, for every entity: one value, or a list by year.
    growth: null        # pairs or percentages, such as [102000, 4%]
    next_fill: null     # such as [0.86, 0.87]
    size_change: null   # pairs

    # auto takes growth from the rows or, if they give none, from past counts.
    # history always takes it from past counts, and pairs only from a `growth` in pairs.
    growth_from: auto
    history_years: 5

    # Planned projects to check against the bounds: the name of a data set, or a list such as
    # [{year: 2026, pairs: 1800}, {year: 2027, pairs: 900}].
    projects: null

  cable_calibration:
    # A route counts in a year when its assigned pairs grew by at least this share.
    min_growth: 0.01
