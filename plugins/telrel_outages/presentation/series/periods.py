"""How a series of periods is labelled, listed, drawn and doubted, in both methods alike."""

import numpy as np
import pandas as pd

from telrel_core import Caveat, Chart, Label, Series, Table, counted
from telrel_outages.formulas.arrays import Floats, Ints, Mask
from telrel_outages.formulas.series.clustering import Clustering
from telrel_outages.formulas.series.seasons import Season
from telrel_outages.inputs.measures import COUNTED
from telrel_outages.inputs.series.tally import Tally
from telrel_outages.inputs.timeline import undated_notes
from telrel_outages.presentation.house_style import about

_MANY_UNKNOWN = 0.1
_MOST_POINTS = 60


def figure_format(tally: Tally) -> str:
    """Decimals to suit the size of the periods' figures."""
    largest = np.nanmax(tally.total, initial=0)
    if largest >= 1e5 and not tally.is_count:
        return ",.0f"
    return ",.1f" if largest >= 3 else ",.2f"


def series_labels(tally: Tally) -> dict[str, Label]:
    """Labels in the measure's own words."""
    spec = figure_format(tally)
    return {
        "period": Label(tally.noun.capitalize()),
        "count": COUNTED.label,
        "total": Label(tally.measure.noun.capitalize(), tally.measure.label.unit, spec),
        "exposure": Label("Network size"),
        "expected": Label("Expected", format=spec),
        "dispersion": Label("Variance over mean", format=".2f"),
        "model": Label("Model"),
    }


def model_names(
    tally: Tally, is_clustered: Mask, is_seasonal: Mask
) -> pd.api.extensions.ExtensionArray:
    kinds = ["Poisson", "negative binomial"]
    kinds = kinds if tally.is_count else [f"compound {kind}" for kind in kinds]
    names = pd.array([*kinds, *(f"seasonal {kind}" for kind in kinds)], dtype="str")
    return names.take(is_clustered + 2 * is_seasonal)


def period_rows(
    tally: Tally, periods: pd.Index, listed: Mask, exposure: Floats
) -> dict[str, object]:
    """The columns with which a table of the ``listed`` periods opens. They may run on."""
    more = (0, 0), (0, len(periods) - len(tally.periods))
    count, total = (np.pad(a, more, constant_values=np.nan) for a in (tally.count, tally.total))
    return {
        "period": periods[np.nonzero(listed)[1]],
        "count": pd.array(count[listed], "Int64"),
        **({} if tally.is_count else {"total": total[listed]}),
        **({} if tally.sizes is None else {"exposure": exposure[listed]}),
    }


def keyed_table(
    tally: Tally,
    columns: dict[str, object],
    groups: Ints,
    title: str,
    labels: dict[str, Label],
    show: list[str] | None = None,
    rank_by: str | None = None,
) -> Table:
    """A table whose rows belong to ``groups``. Without ``show``, it is only in the data outputs."""
    frame = tally.groups.keyed(pd.DataFrame(columns), groups)
    shown = list(dict.fromkeys([*tally.groups.by, *show])) if show else None
    return Table(frame, title, labels, show=shown, rank_by=rank_by, in_pages=bool(show))


def observed_series(tally: Tally, group: int) -> list[Series]:
    """The whole periods as a line with points, and the partial ones apart from it."""
    own = tally.present[group]
    periods, total, partial = tally.periods[own], tally.total[group, own], tally.partial[group, own]
    x, whole = list(periods), np.where(partial, np.nan, total)
    series = [Series("line", tally.measure.label.text, x, whole)]
    if len(x) <= _MOST_POINTS:
        series.append(Series("points", "", x, whole))
    if partial.any():
        cut = list(periods[partial])
        series.append(Series("points", "Partial period", cut, total[partial], role="reference"))
    return series


def series_chart(tally: Tally, subject: str, series: list[Series], headline: str) -> Chart:
    noun, label = tally.noun, tally.measure.label
    title = f"{label.text} by {noun}, {subject}"
    return Chart(title, series, x_label=noun.capitalize(), y_label=str(label), description=headline)


def roughly(estimate: float) -> str:
    """An estimate of twenty or more is not good to a decimal."""
    return about(np.round(estimate) if estimate >= 20 else estimate)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def allowances(tally: Tally, season: Season, clustering: Clustering, group: int) -> str:
    """What a model allows for beyond the published one. Empty if nothing."""
    reasons = []
    if season.found[group]:
        reasons.append("a pattern that repeats each year")
    if clustering.ratio[group] > 1:
        reasons.append(_clustering_clause(tally, clustering, group))
    return "; and for ".join(reasons)


def _clustering_clause(tally: Tally, clustering: Clustering, group: int) -> str:
    """Why a model is wider than Poisson's."""
    times = f"{clustering.ratio[group]:,.1f} times the variance of outages that come one at a time"
    if clustering.by_week[group]:
        return f"clustering: week by week, the log has {times}"
    return f"clustering, or a rate that wanders: the {tally.noun}s have {times}"


def data_remarks(tally: Tally, group: int) -> list[str]:
    """What one group's figures lack."""
    effect = "the figure of any period, and what is expected of it, may be too low"
    column = "period" if tally.cells is None else "start"
    remarks = [
        *tally.own_remarks.get(group, ()),
        *undated_notes(tally.undated[group], effect, column),
    ]
    if tally.undated[group] > _MANY_UNKNOWN * np.nansum(tally.count[group]):
        share = tally.undated[group] / (tally.undated[group] + np.nansum(tally.count[group]))
        doubt = f"{share:.0%} of the outages are in no period, so any figure may be far too low."
        remarks.append(Caveat(doubt, f"Mend the {column} of the rows that are listed as left out."))
    whole = tally.present[group] & ~tally.partial[group] & ~tally.missing[group]
    for lacking, what in ((tally.total, tally.measure.noun), (tally.exposure, "exposure")):
        if (unknown := np.isnan(lacking[group]) & whole).any():
            doubt = (
                f"The {what} is unknown for {tally.named(unknown)}, which "
                f"{'is' if unknown.sum() == 1 else 'are'} left out."
            )
            is_many = unknown.sum() > _MANY_UNKNOWN * whole.sum()
            remarks.append(Caveat(doubt, f"Give the {what} of every period.") if is_many else doubt)
    return remarks if tally.is_count else [*remarks, *_unmeasured(tally, group)]


def _unmeasured(tally: Tally, group: int) -> list[str]:
    count = np.nan_to_num(tally.count[group])
    lacking, what = count - tally.measured[group], tally.measure.label.text.lower()
    if not lacking.any():
        return []
    doubt = (
        f"The totals leave out {lacking.sum():,.0f} of {counted(count.sum(), 'outage')}, whose "
        f"{what} is unknown, so the true ones may be higher."
    )
    latest = np.flatnonzero(tally.usable[group])[-1:]
    is_many = any(lacking[at].sum() > _MANY_UNKNOWN * count[at].sum() for at in (..., latest))
    return [Caveat(doubt, "Fill in the rows that are listed as left out.") if is_many else doubt]
