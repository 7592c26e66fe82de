# The data is generated, by generate.py. It describes no real network.
extends: [sla:rules/credits]
title: Service levels, 2025
operator: Example Telecom
period: 2025

data:
  circuits: {path: circuits.csv}

steps:
  credits:
    use: sla_credit
    where: month >= '2025-01'
    tiers:
      - {below: 0.999, credit: 0.10}
      - {below: 0.99, credit: 0.25}
      - {below: 0.95, credit: 1.00}
  outage_rate:
    use: cusum
    shift: 1.5

report:
  formats: [markdown, html, json]
