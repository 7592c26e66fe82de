# The data is generated, by examples/generate_data/spares.py. It describes no real network.
operator: Example Telecom
timezone: America/New_York

data:
  stock:
    path: spares_stock.csv

steps:
  spares:
    use: spares
    title: Spare circuit packs
    data: stock
  spares_plan:
    use: spares_plan
    title: Spares to move and buy
    data: stock
    model: distributed    # as the step above, so that the two agree

rules:
  stock-short:
    title: Too few spares held
    data: spares
    when: shortfall >= min_shortfall
    thresholds: {min_shortfall: 1}
    severity: warn
    message: >-
      {station} holds {spares_held:.0f} of the {spares:.0f} spares needed for {part}:
      a {held_risk:.1%} risk of running out
    id: [station, part]
    show: [spares_held, spares, held_risk, cost]
  large-spares-order:
    title: An order of spares needs approval
    data: spares_plan.orders
    when: cost >= approval_from
    thresholds: {approval_from: 25000}
    severity: warn
    message: "Approve {buy:.0f} spares of {part} for {station}, at {cost:,.0f}"
    id: [station, part]
    show: [buy, cost, held_risk, planned_risk]
