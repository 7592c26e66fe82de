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
