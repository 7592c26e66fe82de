"""What `busy_hour_traffic` says and draws."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from telrel_core import Caveat, Chart, Context, KeyFigure, Label, Series, counted, format_value
from telrel_traffic.inputs.parameters import Conversion
from telrel_traffic.inputs.streams import name_a_few, name_periods, stream_names
from telrel_traffic.presentation.labels import LABELS
from telrel_traffic.presentation.orders import order_in_words
from telrel_traffic.presentation.remarks import Remark

MOST_BARS = 15


def sizing_headline(
    sized: pd.DataFrame,
    latest: pd.DataFrame,
    keys: list[str],
    parameters: Conversion,
    assumed: bool,
    context: Context,
) -> str:
    period = context.reporting_period
    if period and latest.empty:
        return f"No busy-hour traffic is on record for {period.label}."
    known = latest[latest["erlangs"].notna()]
    when = f" in {last}" if (last := _period(latest)) else ""
    if known.empty:
        return f"No busy-hour traffic can be worked out{when}: the inputs are unknown."
    routes = f" on {counted(len(known), 'route')}" if len(latest) > 1 else ""
    sentence = (
        f"Busy-hour traffic{routes}{when} was {known['erlangs'].sum():,.1f} Erlangs"
        f"{' on assumed factors' if assumed else ''}, which needs "
        f"{counted(known['circuits'].sum(), 'circuit')} at "
        f"{100 * parameters.blocking:.4g}% blocking"
    )
    judged = known[known["shortfall"].notna()]
    short = judged[judged["shortfall"] > 0].sort_values("shortfall", ascending=False, kind="stable")
    missing = counted(short["shortfall"].sum(), "circuit")
    if len(latest) == 1 and len(judged):
        installed = f"the {judged['circuits_installed'].iloc[0]:,} installed"
        sentence += f": {installed} are {f'{missing} short' if len(short) else 'enough'}"
    elif len(short):
        names = f" ({name_a_few(short, keys)})" if keys else ""
        sentence += f": {counted(len(short), 'route is', 'routes are')} {missing} short{names}"
    elif len(judged):
        which = "" if len(judged) == len(latest) else " that can be judged"
        sentence += f": no route{which} is short"
    if len(short) and short["order_modules"].notna().any():
        sentence += f"; {order_in_words(short)}"
    if period and "month" in sized and short.empty:
        were = sized[~period.before(sized["month"]) & (sized["shortfall"].fillna(0) > 0)]
        if len(were):
            where = name_periods(were, keys)
            sentence += f"; circuits were short earlier in {period.label} ({where})"
    if unknown := len(latest) - len(known):
        sentence += f"; the traffic of {counted(unknown, 'more route')} is unknown"
    return sentence + "."


def sizing_remarks(
    sized: pd.DataFrame,
    latest: pd.DataFrame,
    ended: pd.DataFrame,
    remarks: list[Remark],
    keys: list[str],
) -> Iterator[str]:
    """The remarks on rows, which are caveats only if the headline rests on one of those rows."""
    naming = keys or [name for name in ["month"] if name in sized]
    current = sized.index.isin(latest.index)
    for remark in remarks:
        if remark.mend and (rows := remark.rows & current).any():
            named = keys and rows.sum() < current.sum()
            yield remark.about(f" ({name_a_few(sized[rows], keys)})" if named else "")
        elif remark.rows.any():
            names = f" ({name_a_few(sized.loc[remark.rows, naming], naming)})" if naming else ""
            where = f" in {counted(remark.rows.sum(), 'row')}{names}"
            yield remark.text.format("" if remark.rows.all() else where)
    if len(ended) and len(latest):
        yield Caveat(
            f"Routes with no traffic in the period are left out ({name_a_few(ended, keys)}).",
            mend="Add their rows, or leave out closed routes with where.",
        )
    if "month" in sized and latest["month"].nunique() > 1:
        behind = latest[latest["month"] < latest["month"].max()]
        yield Caveat(
            f"Some routes' records end before {format_value(latest['month'].max())} "
            f"({name_a_few(behind, keys)}), and they are sized on their last.",
            mend="Add their rows, or leave out closed routes with where.",
        )
    if keys and latest.duplicated(keys).any():
        yield Caveat(
            f"Some rows share a {' and '.join(keys)} and a period. Each is sized apart, and "
            "counts as a route in the totals.",
            mend="Make them one row if they share circuits, or set by to what tells them apart.",
        )


def sizing_figures(
    rows: pd.DataFrame, latest: pd.DataFrame, summary: pd.DataFrame
) -> Iterator[KeyFigure]:
    if latest.empty or latest["erlangs"].isna().any():
        return
    period = _period(latest)
    before = rows[rows["month"].isin([latest["month"].max() - 1])] if period else rows.head(0)
    comparable = len(before) == len(latest) and before["erlangs"].notna().all()
    for column, label in (
        ("erlangs", LABELS["erlangs"]),
        ("shortfall", Label("Circuits short", format=",.0f")),
    ):
        if summary[column].notna().all():
            known = comparable and before[column].notna().any()
            yield KeyFigure(
                label,
                float(summary[column].iloc[0]),
                period=period,
                previous=float(before[column].sum()) if known else None,
                previous_period=_period(before) if known else "",
                better="lower" if column == "shortfall" else None,
            )


def circuit_charts(rows: pd.DataFrame, keys: list[str], over_time: bool) -> Iterator[Chart]:
    rows = rows[rows["circuits"].notna()]
    if over_time and len(rows) > 1:
        rows = rows[rows["month"].notna()].sort_values("month")
        x, scope = list(rows["month"]), "in each period"
    elif keys and len(rows) > 1:
        worst = ["present_blocking", "circuits"]
        cut = len(rows) > MOST_BARS
        rows = rows.sort_values(worst, ascending=False).drop_duplicates(keys).head(MOST_BARS)
        x = list(stream_names(rows, keys))
        scope = f"on the {len(rows)} most loaded routes" if cut else "on each route"
    else:
        return
    needed, installed = rows[["circuits", "circuits_installed"]].astype(float).to_numpy().T
    series = [Series("bars", "Needed", x, needed)]
    if np.isfinite(installed).any():
        series.append(
            Series("step" if over_time else "points", "Installed", x, installed, role="warning")
        )
    yield Chart(
        f"Circuits needed {scope}",
        series,
        x_label="Period" if over_time else "Route",
        y_label="Circuits",
        description=f"Circuits needed {scope} range from {needed.min():,.0f} to "
        f"{needed.max():,.0f}.",
        horizontal=not over_time,
    )


def _period(latest: pd.DataFrame) -> str:
    """The period of the latest rows, if they all have the same one."""
    if "month" not in latest or latest["month"].nunique() != 1:
        return ""
    month = latest["month"].dropna().iloc[0]
    return format_value(month) if isinstance(month, pd.Period) else f"period {month}"
