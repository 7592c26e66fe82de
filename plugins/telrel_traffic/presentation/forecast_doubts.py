"""The notes and caveats of a traffic forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Caveat, Context, format_value
from telrel_traffic.formulas.trend_and_season import FEWEST_PERIODS, MOST_PERIODS
from telrel_traffic.inputs.parameters import Forecasting
from telrel_traffic.inputs.projection import Projection
from telrel_traffic.inputs.route_history import KEPT, LEFT_OUT, NEW_LEVEL
from telrel_traffic.inputs.streams import name_periods
from telrel_traffic.inputs.working_days import months_in
from telrel_traffic.presentation.remarks import Remark, about_routes, busy_weekend, unusual_factors

UNUSUAL = {
    LEFT_OUT: (
        "The forecast leaves out traffic far out of line with the route's history: {}.",
        "Mend a figure that is mistyped or incomplete; if it is right, set outliers: keep.",
    ),
    KEPT: (
        "The forecast rests on traffic far out of line with the route's history: {}.",
        "Mend a figure that is mistyped or incomplete, or leave it blank.",
    ),
    NEW_LEVEL: (
        "The forecast follows a sudden change in the level of traffic: {}.",
        "If those periods are not yet complete, leave them blank.",
    ),
}
RECENT_MONTHS = 24
"""An unusual period older than this hardly moves the forecast."""
POOR_ERROR = 0.15


def forecast_remarks(
    remarks: list[Remark],
    current: NDArray[np.bool_],
    made: list[Projection],
    has_plans: bool,
    parameters: Forecasting,
) -> Iterator[str]:
    """What names no routes and counts no rows, so that blocks of routes agree on it.

    The factors ahead are those of the ``current`` rows, so only these give caveats.
    """
    for remark in remarks:
        if remark.rows.any():
            yield remark.about() if (remark.rows & current).any() else remark.text.format("")
    if has_plans:
        yield "Rows with circuits but no traffic, after a route's last traffic, are taken as plans."
    for each in made:
        if np.isfinite(each.history[:, :-MOST_PERIODS]).any():
            yield f"Only the last {MOST_PERIODS} periods are used for the forecast."
        if not (ahead := each.factors):
            continue
        r, h, e = ahead["weekend_ratio"], ahead["busy_hour_ratio"], ahead["efficiency"]
        planned = [*unusual_factors(np.where(r > 1, np.nan, r), h, e), busy_weekend(r, parameters)]
        yield from (remark.about() for remark in planned if remark.rows.any())
        if parameters.outlook.day_ratio == "extrapolate" and np.isfinite(r).any():
            yield "Where d comes from the calendar it is not extrapolated: extrapolate r instead."


def pooling_caveat(column: str) -> Caveat:
    return Caveat(
        f"Rows are forecast as one route whatever their {column}.",
        mend=f"If {column} names routes, set by: [{column}].",
    )


def lead_time_caveats(frame: pd.DataFrame, context: Context) -> Iterator[Caveat]:
    name = "lead_time_months"
    stated = name in context.units or "month" in context.headers.get(name, name).lower()
    if name in frame and not stated:
        yield Caveat(
            "A lead time with no unit is taken as months, and the orders are dated by that.",
            mend='Give the unit in the header, as in "Lead time (weeks)".',
        )


def unusual_remarks(unusual: pd.DataFrame, routes: pd.DataFrame, keys: list[str]) -> Iterator[str]:
    if unusual.empty:
        return
    latest = routes["last_month"].max().asfreq("M")
    recent = unusual["month"].dt.asfreq("M") > latest - RECENT_MONTHS
    for treatment, (text, mend) in UNUSUAL.items():
        own = unusual["treatment"] == treatment
        if (own & recent).any():
            yield Caveat(text.format(name_periods(unusual[own & recent], keys)), mend=mend)
        if (own & ~recent).any():
            yield f"{text.format(name_periods(unusual[own & ~recent], keys))} {mend}"


def route_remarks(routes: pd.DataFrame, parameters: Forecasting, context: Context) -> Iterator[str]:
    error, naive = routes["backtest_error"], routes["last_year_error"]
    if error.notna().any():
        yield (
            f"In the backtest the forecast missed by {error.mean():.1%} on average, and the same "
            f"period of the year before by {naive.mean():.1%}."
        )

    def remark(holds: pd.Series, text: str, mend: str | None = None) -> Remark:
        return Remark(holds.to_numpy(bool, na_value=False), text, mend)

    periods = pd.PeriodIndex(routes["last_month"])
    period = context.reporting_period
    stale = period.before(periods) if period else np.zeros(len(routes), bool)
    label = period.label if period else ""
    remarks = [
        remark(
            error > 1.1 * naive + 0.005,
            "Repeating last year would have done better than the forecast{}.",
        ),
        remark(
            error > POOR_ERROR,
            f"Tried on the latest history, the forecast missed by over {POOR_ERROR:.0%}{{}}.",
            "Check the history for slips, and plan on earliest_full_month and circuits_high.",
        ),
        remark(
            routes["seasonal"].isna(),
            f"There is no forecast from fewer than {FEWEST_PERIODS} periods of traffic{{}}.",
        ),
        remark(
            ~routes["seasonal"] & (months_in(periods) < 12),
            "With under two years of history{}, a seasonal peak and some growth may be missed.",
            "Give two years of traffic or more.",
        ),
        Remark(
            stale,
            f"The traffic on record ends before {label}{{}}, and the forecast starts from there.",
            "Add the missing periods, or leave out closed routes with where.",
        ),
        remark(
            (routes["last_month"] < periods.max()) & ~routes["last_month_unusual"] & ~stale,
            f"The traffic on record ends before {format_value(periods.max())}{{}}, and months "
            "left are counted from there.",
            "Add the missing periods, or leave out closed routes with where.",
        ),
        remark(
            routes["lead_time_months"] >= parameters.horizon_months,
            "The lead time is as long as the forecast{}, so an order may be due that is not shown.",
            "Raise horizon_months beyond the lead time.",
        ),
        remark(
            routes["runs_out"] & routes["lead_time_months"].isna(),
            "No lead time is given{}, so orders have no date. Set lead_time_months.",
        ),
    ]
    yield from about_routes(remarks, routes["name"])
