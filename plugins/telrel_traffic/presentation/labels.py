"""The headings of the traffic tables, and the publication that they share."""

from telrel_core import Label

E506 = "ITU-T Recommendation E.506, Forecasting international traffic, Annex A: Composite strategy"

LABELS = {
    "paid_minutes": Label("Paid minutes", format=",.0f"),
    "paid_minutes_low": Label("Paid minutes, low", format=",.0f"),
    "paid_minutes_high": Label("Paid minutes, high", format=",.0f"),
    "occupied_minutes": Label("Occupied minutes", format=",.0f"),
    "non_weekday_paid_minutes": Label("Paid minutes, other days", format=",.0f"),
    "non_weekdays": Label("Non-weekdays"),
    "weekend_ratio": Label("Weekend ratio r", format=".3f"),
    "day_ratio": Label("Day ratio d", format=".4f"),
    "busy_hour_ratio": Label("Busy-hour ratio h", format=".4f"),
    "efficiency": Label("Efficiency e", format=".3f"),
    "busy_hour": Label("Busy hour from", format="02.0f"),
    "weekdays_sampled": Label("Weekdays sampled"),
    "non_weekdays_sampled": Label("Other days sampled"),
    "erlangs": Label("Busy-hour traffic", "Erlangs", ",.1f"),
    "erlangs_low": Label("Traffic, low", "Erlangs", ",.1f"),
    "erlangs_high": Label("Traffic, high", "Erlangs", ",.1f"),
    "circuits": Label("Circuits needed", format=",.0f"),
    "circuits_low": Label("Circuits needed, low", format=",.0f"),
    "circuits_high": Label("Circuits needed, high", format=",.0f"),
    "circuits_installed": Label("Circuits installed", format=",.0f"),
    "present_blocking": Label("Calls blocked", format=".2%"),
    "shortfall": Label("Shortfall", "circuits", ",.0f"),
    "group_erlangs": Label("Traffic of both directions", "Erlangs", ",.1f"),
    "modules": Label("Modules needed", format=",.0f"),
    "order_modules": Label("Modules to order", format=",.0f"),
    "order_circuits": Label("Circuits to order", format=",.0f"),
    "order_by": Label("Order by"),
    "order_late": Label("Overdue"),
    "lead_time_months": Label("Lead time", "months", ".3g"),
    "growth": Label("Growth in next year", format="+.1%"),
    "final_erlangs": Label("Traffic at horizon", "Erlangs", ",.1f"),
    "past_peak_circuits": Label("Most circuits needed in the last year"),
    "peak_circuits": Label("Most needed ahead", "circuits", ",.0f"),
    "full_month": Label("Full in"),
    "earliest_full_month": Label("At the earliest"),
    "backtest_error": Label("Backtest error", format=".1%"),
    "last_year_error": Label("Error of repeating last year", format=".1%"),
    "coverage": Label("Within the interval", format=".0%"),
}

CHARTED_ROUTES = 2
"""How many routes get a chart of their own."""
