"""What a reader should know before trusting the forecasts, counted over the whole fleet."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from telrel_core import Context, counted, format_value, listing
from telrel_faults.inputs.devices import as_text, match_rows, shared_keys
from telrel_faults.inputs.parameters import FaultParameters
from telrel_faults.presentation.headline import duration
from telrel_faults.presentation.labels import key_columns
from telrel_faults.presentation.summary import WORTH_WATCHING, Status

FEWEST_INCIDENTS = 2


def fleet_notes(summary: pd.DataFrame, params: FaultParameters, context: Context) -> list[str]:
    notes = [*_on_models(summary, params), *_on_glitches(summary), *_on_data(summary)]
    if "alarms" in context.inputs:
        notes += _on_alarms(summary, context.inputs["alarms"])
    return notes


def where_true(summary: pd.DataFrame, cases: Mapping[str, pd.Series]) -> Iterator[str]:
    """Each sentence that holds for some device, with how many in place of its braces."""
    for sentence, holds in cases.items():
        if count := int(holds.sum()):
            which = f" for {counted(count, 'device')}" if len(summary) > 1 else ""
            yield sentence.replace("{}", which)


def _on_models(summary: pd.DataFrame, params: FaultParameters) -> Iterator[str]:
    skill, met = summary["skill"].dropna(), summary["met_threshold"]
    fitted, drifts = summary["order"].notna(), summary["drift"].notna()
    blended = summary["backtested"]
    if blended.any():
        leaders = (
            summary.loc[blended, "model"]
            .value_counts()
            .sort_index()
            .sort_values(ascending=False, kind="stable")
        )
        names = [
            f'"{name}"' + f" for {count:,}" * (len(summary) > 1) for name, count in leaders.items()
        ]
        yield (
            "Cochrane-Orcutt and its rivals were weighted by how they forecast the past. The most "
            f"weight went to {listing(names)}."
        )
    then = ", so the order was chosen by BIC" if params.order is None else ""
    unmet = f"Cochrane-Orcutt's threshold of {params.threshold:g} was not met{{}}{then}."
    yield from where_true(summary, {unmet: ~met})
    if len(summary) > 1 and len(skill):
        yield (
            f'Median skill against "same as the last value" is {skill.median():.2f}, where 1 is '
            f"perfect. Models with no skill (0 or less): {(skill <= 0).sum():,} of {len(skill):,}."
        )
    elif len(skill):
        verdict = "where 1 is perfect" if skill.iloc[0] > 0 else "so the model has no skill"
        yield f'Skill against "same as the last value" is {skill.iloc[0]:,.2f}, {verdict}.'
    several = len(params.drivers) > 1 or any(len(names) > 1 for names in params.topology.values())
    tried = "; one driver at a time did not help" if several else ""
    yield from where_true(
        summary,
        {
            'The status is "may cross"{} despite a low probability, since a past '
            "swing, large enough to reach the level, may come again.": (
                (summary["status"] == Status.MAY_CROSS)
                & (summary["fault_probability"] < WORTH_WATCHING)
            ),
            "There were too few readings to hold any back{}, so the threshold was not tested.": (
                fitted & met.isna() & (params.holdout > 0)
            ),
            f"Theta had not converged after {counted(params.max_iterations, 'iteration')}{{}}.": (
                ~summary["converged"]
            ),
            "With all drivers, 1 - sum of theta vanished{}; the fit fell back to one driver at a "
            "time and kept the best.": summary["sole_driver"].notna(),
            f"There is no intercept{{}}, since 1 - sum of theta vanishes{tried}. The forecast "
            "carries a drift instead.": drifts & ~blended,
            "The errors do not die away{}: theta has run to 1 or beyond, so the forecast continues "
            "the present course and the intercept means little.": (
                ~summary["stable"] & ~drifts & ~met.fillna(False) & ~blended
            ),
        },
    )


def _on_glitches(summary: pd.DataFrame) -> Iterator[str]:
    sentences = {
        "dropouts": ("reading", "Set aside as dropouts{}: COUNT."),
        "spikes": ("reading", "Set aside as spikes or brief dropouts{}: COUNT."),
        "level_shifts": (
            "time",
            "The level stepped{}, as after a repair (COUNT). The forecast goes on from the latest "
            "level.",
        ),
        "resets": (
            "time",
            "The counter was reset or wrapped{} (COUNT). The forecast counts on from its present "
            "value.",
        ),
    }
    for name, (unit, sentence) in sentences.items():
        total = counted(summary[name].sum(), unit)
        yield from where_true(summary, {sentence.replace("COUNT", total): summary[name] > 0})


def _on_data(summary: pd.DataFrame) -> Iterator[str]:
    left_out = summary["drivers_left_out"]
    names = listing(sorted(left_out.dropna().str.split(", ").explode().unique()))
    yield from where_true(
        summary,
        {
            f"Constant, blank or collinear drivers were left out{{}}: {names}.": left_out.notna(),
            "Readings that share a step were averaged{}.": summary["repeats"] > 0,
            "There are gaps in the readings{}; no lag reaches across one.": (
                summary["missing_steps"] > 0
            ),
        },
    )


def _on_alarms(summary: pd.DataFrame, log: pd.DataFrame) -> Iterator[str]:
    incidents, hits, misses, false = summary[["incidents", "hits", "misses", "false_alarms"]].sum()
    scores = f"{counted(hits, 'hit')}, {counted(misses, 'miss', 'misses')}"
    note = f"Replayed against the alarm log, the forecasts had {scores} and "
    note += counted(false, "false alarm")
    if hits:
        minutes = (summary["lead_minutes"] * summary["hits"]).sum() / hits
        note += f", with a mean lead time of {duration(minutes)}"
    if unjudged := incidents - hits - misses:
        note += f"; {counted(unjudged, 'incident')} came when there was no forecast to judge"
    yield f"{note}."
    if hits + misses < FEWEST_INCIDENTS:
        yield (
            f"With {counted(hits + misses, 'incident')} to go on, there are too few to say whether "
            f"faults can be forecast; it takes at least {FEWEST_INCIDENTS}."
        )
    keys, dated = summary[key_columns(summary)], log[log["start"].notna()]
    strangers = dated.iloc[np.setdiff1d(np.arange(len(dated)), match_rows(dated, keys).rows)]
    if len(strangers) and (shared := list(shared_keys(log, keys).values())):
        names = listing(map(format_value, as_text(strangers[shared[-1]]).unique()))
        yield f"Not matched to any device: {counted(len(strangers), 'alarm')}, of {names}."
    if undated := len(log) - len(dated):
        yield f"Not matched, for want of a start time: {counted(undated, 'alarm')}."
