"""The parameters of `cable_pairs` and `cable_calibration`."""

from typing import Annotated, Literal

from pydantic import Field

from telrel_cable.formulas.pair_model import PAPER_IMPEDANCE
from telrel_core import OneOrMore, Parameters, or_percent

Fill = Annotated[float, *or_percent(gt=0, le=1)]
Chance = Annotated[float, *or_percent(gt=0, lt=1)]
Percentage = Annotated[str, Field(pattern=r"^[-+]?\d*\.?\d+ ?%$")]
Pairs = Annotated[float, Field(ge=0)]


class Project(Parameters):
    """One planned relief project."""

    pairs: Pairs
    """Pairs that it adds at the main frame."""
    year: int | None = None
    """The year in which its cable is terminated."""
    entity: str | None = None
    """The entity, where the data holds several."""
    project: str | None = None
    """Its name."""


class CablePairsParameters(Parameters):
    impedance: float = Field(PAPER_IMPEDANCE, ge=0, le=1)
    """Theta: the share of a change in fill at relief that does not take effect within a year."""
    years: int | None = Field(None, ge=1)
    """Years to forecast. By default, as many as are given year by year, or else 5."""
    first_year: int | None = Field(None, ge=0, le=9999)
    """What to call the first year. By default, the data's first `year`, or else 1."""
    confidence: Chance = 0.9
    """The chance that the pairs really added fall inside the bounds."""
    relief_probability: Chance | None = None
    """Lambda: the share of routes relieved in a year. By default, dP / (N S)."""
    scaled_error: float | None = Field(None, gt=0)
    """Your own error at 200 routes and this confidence, from `cable_calibration`."""
    growth: OneOrMore[float | Percentage] | None = Field(None, min_length=1)
    """Each entity's G, in place of the column: pairs or a percentage, or a list of them by year."""
    growth_from: Literal["auto", "history", "pairs"] = "auto"
    """`history`: always the trend of past counts. `pairs`: only a `growth` in pairs."""
    history_years: float = Field(5, gt=0)
    """How far back that trend looks."""
    next_fill: OneOrMore[Fill] | None = Field(None, min_length=1)
    """Each entity's F, in place of the column: one value, or a list by year."""
    size_change: OneOrMore[float] | None = Field(None, min_length=1)
    """Each entity's dS, in place of the column: one value, or a list by year."""
    projects: str | list[Project | Pairs] | None = None
    """Planned projects to check: a data set's name, or a list of projects or of their pairs."""


class CalibrationParameters(Parameters):
    min_growth: float = Field(0.01, ge=0, le=1)
    """A route counts in a year when its assigned pairs grew by at least this share."""
