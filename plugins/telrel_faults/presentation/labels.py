"""How the result tables and their columns are labelled."""

import pandas as pd

from telrel_core import Label, Table

LABELS = {
    "status": Label("Status"),
    "last_time": Label("Last read"),
    "last_value": Label("Last reading"),
    "fault_level": Label("Fault level"),
    "first_fault_step": Label("Steps to fault"),
    "first_fault_time": Label("Forecast to cross"),
    "earliest_fault_time": Label("Could cross from"),
    "fault_probability": Label("Probability", format=".0%"),
    "horizon_time": Label("End of the forecast"),
    "final_forecast": Label("Forecast at the horizon"),
    "skill": Label("Skill", format=",.2f"),
    "model": Label("Model"),
    "backtested": Label("Chosen by backtest"),
    "weight": Label("Weight", format=".0%"),
    "relative_error": Label("Past error, against the last value's", format=",.2f"),
    "latest_reading": Label("Last reading before averaging"),
    "dropouts": Label("Dropouts"),
    "spikes": Label("Spikes"),
    "level_shifts": Label("Level shifts"),
    "resets": Label("Counter resets"),
    "last_jump": Label("Jump in the last reading"),
    "recent_excursions": Label("Recent glitches past the level"),
    "empty_last_rows": Label("Rows with no reading since the last"),
    "fractions": Label("Percentages given as fractions"),
    "order": Label("AR order"),
    "met_threshold": Label("Met the threshold"),
    "converged": Label("Converged"),
    "stable": Label("Errors die away"),
    "drift": Label("Drift", "per step"),
    "sole_driver": Label("Sole driver"),
    "drivers_left_out": Label("Drivers left out"),
    "given_steps": Label("Steps with given drivers"),
    "readings": Label("Readings"),
    "missing_steps": Label("Missing steps"),
    "repeats": Label("Repeated readings"),
    "reason": Label("Why there is no forecast"),
    "incidents": Label("Incidents"),
    "hits": Label("Hits"),
    "misses": Label("Misses"),
    "false_alarms": Label("False alarms"),
    "lead_minutes": Label("Lead time", "min", ",.0f"),
    "lead": Label("Warned ahead by"),
    "sse": Label("SSE"),
    "mse": Label("MSE"),
    "mape": Label("MAPE", "%"),
    "r2": Label("R²"),
    "bic": Label("BIC", format=",.1f"),
    "theta_sum": Label("Sum of θ"),
    "chosen": Label("Chosen"),
    "term": Label("Term"),
    "estimate": Label("Estimate", format=".6g"),
    "std_error": Label("Standard error"),
    "step": Label("Step"),
    "time": Label("Time"),
    "forecast": Label("Forecast"),
    "lower": Label("Lower bound"),
    "upper": Label("Upper bound"),
    "probability": Label("Probability at this step", format=".0%"),
    "fitted_rows": Label("Rows in the fit"),
    "iterations": Label("Iterations"),
    "sigma": Label("Residual deviation"),
    "durbin_watson_before": Label("Durbin-Watson before AR", format=".2f"),
    "durbin_watson": Label("Durbin-Watson", format=".2f"),
    "outliers": Label("Outlying readings"),
    "residual_outliers": Label("Outlying residuals"),
    "normality_p": Label("Normality", "p-value", ".3f"),
    "lag": Label("Lag", "steps"),
    "acf": Label("ACF", format=".2f"),
    "pacf": Label("PACF", format=".2f"),
    "acf_after": Label("ACF after AR", format=".2f"),
    "variable": Label("Variable"),
    "other": Label("Against"),
    "correlation": Label("Correlation", format=".2f"),
    "start": Label("Start"),
    "end": Label("End"),
    "alarms": Label("Alarms"),
    "reading": Label("Reading at the start"),
    "outcome": Label("Outcome"),
}

TITLES = {
    "at_risk": "Devices at greatest risk",
    "past_level": "Devices already past their fault level",
    "not_fitted": "Devices with no forecast",
    "summary": "Outlook",
    "incidents": "Incidents in the alarm log",
    "false_alarms": "Warnings that no incident followed",
    "models": "What the forecast is blended from",
    "orders": "Cochrane-Orcutt: orders tried",
    "coefficients": "Cochrane-Orcutt: coefficients",
    "forecast": "Forecast",
    "diagnostics": "Cochrane-Orcutt: diagnostics",
    "autocorrelation": "Autocorrelation of the residuals",
    "correlation": "Correlation of the target and its drivers",
}
RANKED_BY = {"incidents": "start", "false_alarms": "start"}


def labelled(name: str, frame: pd.DataFrame) -> Table:
    """A result table, which stays out of the pages until the conclusion asks for it."""
    labels = {column: LABELS[column] for column in frame if column in LABELS}
    return Table(frame, TITLES[name], labels, rank_by=RANKED_BY.get(name), in_pages=False)


def key_columns(summary: pd.DataFrame) -> list[str]:
    """The columns that name a device."""
    return [column for column in summary if column not in LABELS]
