"""Each doubt of a run once, with what it bears on."""

from collections.abc import Sequence
from dataclasses import dataclass

from telrel_core import Caveat, Input, RuleOutcome, Run, Step
from telrel_reports.pages.sections import title_of


@dataclass(frozen=True)
class Doubt:
    caveat: Caveat
    data: Sequence[str]
    """The data sets that raised it."""
    titles: Sequence[str]
    """Those of the steps that raised it."""


def doubts(run: Run) -> list[Doubt]:
    """Those of the data first, since they bear on the most."""
    sources: list[Input | Step] = [*run.inputs.values(), *run.steps.values()]
    return [
        Doubt(
            Caveat(caveat),
            [name for name, data in run.inputs.items() if caveat in data.caveats],
            [title_of(run, step) for step in run.steps.values() if caveat in step.result.caveats],
        )
        for caveat in dict.fromkeys(caveat for source in sources for caveat in source.caveats)
    ]


def behind(run: Run, rule: RuleOutcome) -> Sequence[str]:
    """The caveats of the data set or step that a rule tests."""
    for name in (rule.data, rule.data.rpartition(".")[0]):
        if source := run.inputs.get(name) or run.steps.get(name):
            return source.caveats
    return ()
