"""The metric `busy_hour_traffic`: Erlangs and circuits for each row of paid minutes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from telrel_core import (
    Chart,
    Context,
    KeyFigure,
    Label,
    Method,
    Result,
    Series,
    Table,
    counted,
    format_value,
)
from telrel_traffic.conversion import Traffic, convert
from telrel_traffic.erlang import circuits_needed, erlang_b
from telrel_traffic.labels import E506, LABELS
from telrel_traffic.paid_minutes import MINUTES_COLUMNS, MONTH, Conversion
from telrel_traffic.remarks import unusual_rows, working_notes
from telrel_traffic.streams import find_streams, name_a_few, stream_keys, stream_names

FACTORS = (
    "weekdays",
    "non_weekdays",
    "weekend_ratio",
    "day_ratio",
    "busy_hour_ratio",
    "efficiency",
)
CHARTED_ROUTES = 15


def compute(frame: pd.DataFrame, parameters: Conversion, context: Context) -> Result:
    traffic = convert(frame, parameters, context)
    rows = _sized(frame, traffic, parameters.blocking)
    keys = [key for key in stream_keys(rows) if key not in context.by]
    dated = "month" in rows and rows["month"].notna().any()
    latest = _latest(rows, keys) if dated else rows
    if (
        keys
        and "month" in rows
        and (lost := latest["month"].isna() & latest["erlangs"].isna()).any()
    ):
        # Periods that could not be read are most likely one route's several, not several routes.
        latest = latest[~(lost & latest.duplicated(keys))]
    summary = _totals(latest)

    equipped = bool(rows["circuits_installed"].notna().any())
    show = [*context.by, *keys, "month", "paid_minutes", "erlangs", "circuits"]
    show += ["circuits_installed", "present_blocking", "shortfall"] if equipped else ["day_ratio"]
    worst = "present_blocking" if equipped else "erlangs"
    one_series = dated and len(latest) == 1
    return Result(
        _headline(latest, keys, parameters.blocking, bool(traffic.assumed)),
        {
            "summary": Table(summary, "Totals", LABELS, in_pages=False),
            "latest": Table(latest, "Each route's latest period", LABELS, show=show, rank_by=worst),
            "rows": Table(rows, "Every period", LABELS, show=show, in_pages=False),
        },
        charts=list(_charts(rows if one_series else latest, keys, over_time=one_series)),
        notes=[
            *working_notes(frame, traffic, parameters),
            *_row_notes(rows, latest, traffic, keys),
        ],
        figures=list(_figures(rows, latest, summary)),
        issues=traffic.issues,
        concern=float(latest["shortfall"].sum()),
    )


def _sized(frame: pd.DataFrame, traffic: Traffic, blocking: float) -> pd.DataFrame:
    circuits = circuits_needed(traffic.erlangs, blocking)
    installed = traffic.circuits_installed
    # The user's own cells stay as they are, also on rows that had no use for them.
    factors = {name: getattr(traffic, name) for name in FACTORS}
    for name in frame.columns.intersection(FACTORS):
        factors[name] = np.where(frame[name].isna(), factors[name], frame[name])
    return frame.assign(
        **factors,
        erlangs=traffic.erlangs,
        circuits=pd.array(circuits, "Int64"),
        circuits_installed=pd.array(installed, "Int64"),
        present_blocking=erlang_b(traffic.erlangs, installed),
        shortfall=pd.array(np.maximum(circuits - installed, 0), "Int64"),
    )


def _latest(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The rows of each stream's last period. A stream with no known period keeps them all."""
    streams = find_streams(rows, keys)
    order, _ = rows["month"].factorize(sort=True)
    last = np.full(len(streams), -1)
    np.maximum.at(last, streams.of_row, order)
    return rows[order == last[streams.of_row]]


def _totals(latest: pd.DataFrame) -> pd.DataFrame:
    """Sums over the routes for which each figure is known, and how many lack their traffic."""
    counts = {name: latest[name] for name in ("circuits", "circuits_installed", "shortfall")}
    counts["routes_short"] = latest["shortfall"] > 0
    return pd.DataFrame(
        {
            "routes": [len(latest)],
            "routes_unknown": [latest["erlangs"].isna().sum()],
            "erlangs": [latest["erlangs"].sum(min_count=1)],
            **{name: pd.array([each.sum(min_count=1)], "Int64") for name, each in counts.items()},
        }
    )


def _period(latest: pd.DataFrame) -> str:
    """The period of the latest rows, if they all have the same one."""
    if "month" not in latest or latest["month"].nunique() != 1:
        return ""
    month = latest["month"].dropna().iloc[0]
    return format_value(month) if isinstance(month, pd.Period) else f"period {month}"


def _headline(latest: pd.DataFrame, keys: list[str], blocking: float, assumed: bool) -> str:
    known = latest[latest["erlangs"].notna()]
    when = f" in {period}" if (period := _period(latest)) else ""
    if known.empty:
        return f"No busy-hour traffic can be worked out{when}: the inputs are unknown."
    routes = f" on {counted(len(known), 'route')}" if len(latest) > 1 else ""
    sentence = (
        f"Busy-hour traffic{routes}{when} was {known['erlangs'].sum():,.1f} Erlangs"
        f"{' on assumed factors' if assumed else ''}, which needs "
        f"{counted(known['circuits'].sum(), 'circuit')} at {100 * blocking:.4g}% blocking"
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
    if unknown := len(latest) - len(known):
        sentence += f"; the traffic of {counted(unknown, 'more route')} is unknown"
    return sentence + "."


def _row_notes(
    rows: pd.DataFrame, latest: pd.DataFrame, traffic: Traffic, keys: list[str]
) -> Iterator[str]:
    for remark in unusual_rows(traffic):
        where = "" if remark.rows.all() else f" in {counted(remark.rows.sum(), 'row')}"
        if where and (naming := keys or [name for name in ["month"] if name in rows]):
            where += f" ({name_a_few(rows.loc[remark.rows, naming], naming)})"
        yield remark.text.format(where)
    if "month" in rows and latest["month"].nunique() > 1:
        yield "The routes' records end in different periods. Totals take each route's latest."
    if keys and latest.duplicated(keys).any():
        yield (
            f"Some rows share a {' and '.join(keys)} and a period. Each is sized apart, and "
            "counts as a route in the totals."
        )


def _figures(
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


def _charts(rows: pd.DataFrame, keys: list[str], over_time: bool) -> Iterator[Chart]:
    rows = rows[rows["circuits"].notna()]
    if over_time and len(rows) > 1:
        rows = rows[rows["month"].notna()].sort_values("month")
        x, scope = list(rows["month"]), "in each period"
    elif keys and len(rows) > 1:
        worst = ["present_blocking", "circuits"]
        cut = len(rows) > CHARTED_ROUTES
        rows = rows.sort_values(worst, ascending=False).drop_duplicates(keys).head(CHARTED_ROUTES)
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


BUSY_HOUR_TRAFFIC = Method(
    name="busy_hour_traffic",
    title="Busy-hour traffic and circuits",
    description="Paid minutes M become busy-hour Erlangs by A = M d h / 60e, where d is a "
    "weekday's share of the month, h the busy hour's share of that day, and e the share of "
    "circuit time that is paid for. Circuits are the fewest that keep the calls lost within the "
    "blocking target, by Erlang B.",
    compute=compute,
    parameters=Conversion,
    columns=(MONTH, *MINUTES_COLUMNS),
    references=(E506,),
)
