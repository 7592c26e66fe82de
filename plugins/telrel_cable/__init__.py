"""Cable pairs to add at the main frames of a large entity, after Bell and Blum."""

from typing import Any

from telrel_cable.formulas.error_bounds import anticipated_bound, ideal_bound
from telrel_cable.formulas.pair_model import last_fill, pairs_added, project_pairs, relief_chance
from telrel_cable.methods.cable_calibration import CABLE_CALIBRATION
from telrel_cable.methods.cable_pairs import CABLE_PAIRS
from telrel_cable.recipes import CABLE_RECORDS
from telrel_core import Method, Recipe, hookimpl

__all__ = [
    "anticipated_bound",
    "ideal_bound",
    "last_fill",
    "pairs_added",
    "project_pairs",
    "relief_chance",
]


@hookimpl
def telrel_analyses() -> list[Method[Any]]:
    return [CABLE_PAIRS, CABLE_CALIBRATION]


@hookimpl
def telrel_recipes() -> list[Recipe]:
    return [CABLE_RECORDS]
