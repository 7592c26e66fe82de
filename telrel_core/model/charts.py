"""Charts described as data. A report plugin decides how they look."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, get_args

from telrel_core.model.door import upstairs

SeriesKind = Literal["line", "step", "bars", "points", "band", "level", "mark"]
SeriesRole = Literal["data", "model", "reference", "good", "warning", "alert"]


@dataclass(frozen=True)
class Series:
    """One layer of a chart.

    ``x`` holds numbers, times or labels (text or periods, placed in order of appearance), and
    ``y`` numbers, with NaN for a gap. A ``step`` is level across each x. A ``band`` fills from
    ``y`` to ``upper``. A ``level`` is a rule across the chart at each ``y``, and a ``mark`` an
    upright one at each ``x``. An empty ``label`` keeps the layer out of the legend.
    """

    kind: SeriesKind
    label: str
    x: Any = ()
    y: Any = ()
    _: KW_ONLY
    upper: Any = ()
    role: SeriesRole = "data"
    """What the layer means, from which its colour and dash follow."""

    def __post_init__(self) -> None:
        for value, allowed in ((self.kind, SeriesKind), (self.role, SeriesRole)):
            if value not in get_args(allowed):
                raise ValueError(f"{value!r} is not one of {', '.join(get_args(allowed))}")
        paired = {"level": [], "mark": [], "band": [self.y, self.upper]}.get(self.kind, [self.y])
        if any(len(values) != len(self.x) for values in paired):
            raise ValueError(f"series {self.label!r} needs one value for each x")


@dataclass(frozen=True)
class Chart:
    """A titled set of series on one pair of axes. Axis labels carry the units."""

    title: str
    series: Sequence[Series]
    _: KW_ONLY
    x_label: str
    y_label: str
    description: str = ""
    """What the chart shows, in a sentence, for a reader who cannot see it."""
    log_x: bool = False
    log_y: bool = False
    horizontal: bool = False
    """Put the x axis down the side, which suits bars with long labels."""
    concern: float | None = None
    """Of a grouped step's charts, only those of the highest concern are kept."""

    def to_svg(self) -> str:
        """The chart as an ``<svg>`` element, drawn by the installed report plugin."""
        return upstairs().chart_svg(self)

    def _repr_svg_(self) -> str:
        return self.to_svg()
