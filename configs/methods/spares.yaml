# Spare levels, after Wang and Dean. Every parameter is at its default.
# Copy this file and edit it, or build on it with `extends: [telrel:methods/spares]`.
methods:
  spares:
    # The model that sets `spares` and the shortfall; all three are always reported.
    #   simple       each repair interval starts with a full shelf
    #   distributed  allows for packs still away from the interval before
    #   exact        follows every failure and return
    model: distributed

    # The chance of having no spare when one is needed, in one repair interval, to stay under.
    max_risk: 0.02
    # Or, with max_risk: null, allow one run-out in a system's life: 6 months in 25 years is 2%.
    system_life_years: null

    # The fewest spares for a part that has units in service.
    min_spares: 1

    # The failure rate to plan on, where `returns` and `observed_years` are given:
    # data_sheet, field, field_upper (its upper bound), or the higher of the first two.
    plan_on: data_sheet
    confidence: 0.95

    # Columns to leave out, such as [on_order].
    ignore: []

    # Repair intervals to try, as shares of today's.
    shorter_repair: [0.75, 0.5, 0.25]

    # A value that is the same for all rows may stand here in place of its column.
    station: null
    part: null
    active_units: null
    fit: null             # failures in 1e9 hours; or
    mtbf_hours: null
    repair_months: null   # months of 730 hours; or
    repair_days: null     # or
    repair_weeks: null
    spares_held: null
    unit_cost: null
    observed_years: null

  # It also takes all of the above but shorter_repair, and does not inherit them.
  spares_plan:
    model: exact
    # Money to spend on the least sum of risks; null brings every line to its limit.
    budget: null
    # A budget buys for a line down to this risk. At 0.02 it stops at the usual limit.
    negligible_risk: 1.0e-9
    # Whether surplus may move between stations.
    transfers: true
