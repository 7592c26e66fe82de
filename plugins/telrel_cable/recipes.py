"""A config for bare cable records: the plant today or year by year, and planned projects."""

from collections.abc import Sequence

import pandas as pd

from telrel_cable.inputs.columns import PLANT, PLANT_COLUMNS, PROJECT_COLUMNS
from telrel_core import Caveat, Draft, Proposal, Recipe, Sample, Words

_PAIRS = Words("pair* pares paires coppie doppelader* *paare пар пары")
_NUMBERS = {
    "cable_size": Words("size tamano tamanho taille calibre dimensione *grosse емкость"),
    "growth": Words("growth crecimiento crescimento croissance crescita zuwachs wachstum прирост"),
    "assigned_pairs": Words(
        "assigned working in_use used asignados ocupados occupe* occupate utilise* belegt* занят*"
    ),
    "available_pairs": Words(
        "available terminated installed total instalados terminados installe* installate "
        "raccorde* vorhanden* монтирован*"
    ),
    "year": Words("year ano annee anno jahr jaar год"),
}
_LABELS = {
    "route": Words("route feeder ruta rota artere strecke trasse tratta маршрут"),
    "entity": Words("area exchange district region zona zone central bezirk gebiet район"),
}
# Years, and routes: calibration needs years in which some routes were relieved.
_FEWEST_TO_CALIBRATE = [3, 20]
_PAST = "The past years can test the model."
_KIND = "cable records"


def propose(sample: Sample, others: Sequence[Sample]) -> Proposal | None:
    draft, plant = _read("plant", sample)
    if plant is None:
        return None
    if _is_history(plant):
        draft, _ = _read("plant_history", sample)
        if any(_read("plant", other)[1] is not None for other in others):
            # This goes first, and leaves the forecast to the table of the plant today.
            draft.step("cable_fit", "cable_calibration", _PAST)
            return draft.proposal(0.85, _KIND, "Cable plan")

    projects = _projects(others)
    checked: dict[str, object] = {"projects": projects[0].data} if projects else {}
    if projects and "year" in projects[0].spare("number") and not {"year", "period"} & set(plant):
        checked["first_year"] = year = projects[0].frame["year"].dropna().astype(int).min()
        doubt = f"The forecast is taken to begin in {year}, the first year of the projects."
        draft.reasons["steps.cable.first_year"] = Caveat(doubt)
    added = "The pairs to add in each coming year. Set years, first_year, growth or next_fill here."
    draft.step("cable", "cable_pairs", added, **checked)
    if _is_history(plant) and (plant[["year", "route"]].nunique() >= _FEWEST_TO_CALIBRATE).all():
        draft.step("cable_fit", "cable_calibration", _PAST)
    return draft.proposal(0.8, _KIND, "Cable plan", *projects)


def _read(data: str, sample: Sample) -> tuple[Draft, pd.DataFrame | None]:
    """A draft with the plant's columns, and the table as it is read if it is of this kind."""
    draft = Draft(data, sample, PLANT_COLUMNS)
    if (turned := draft.turned("available_pairs")) is not None:
        return draft, turned
    is_known = draft.known("assigned_pairs") and draft.known("available_pairs")
    if not (is_known or draft.named(_PAIRS, draft.spare("number")) or draft.taken):
        return draft, None
    for column, words in _NUMBERS.items():
        draft.pick(column, words, but=Words("change free spare libres frei*"))
    if not {"assigned_pairs", "available_pairs"} & draft.taken.keys():
        return draft, None
    for column, words in _LABELS.items():
        draft.pick(column, words, among=[*draft.spare("text"), *draft.known(column)], settle=True)
    for each in PLANT:
        if each.name not in (*draft.taken, *sample.stated.get("defaults", ())):
            draft.ask(each.name, f"No column gives {each.name}: {each.description}")
    read = draft.read()
    plant = read.frame if read else pd.DataFrame()
    if not draft.refusals and (plant["assigned_pairs"] > plant["available_pairs"]).mean() > 0.5:
        quoted = draft.quoted(draft.taken["available_pairs"])
        found = f"{quoted} is mostly under the pairs in use, so it is not all the pairs terminated."
        draft.ask("available_pairs", found)
    return draft, plant


def _is_history(plant: pd.DataFrame) -> bool:
    """Routes counted in several years. A table with a growth is a forecast, year by year."""
    return {"route", "year"} <= set(plant) and plant["year"].nunique() > 1 and "growth" not in plant


def _projects(others: Sequence[Sample]) -> list[Draft]:
    for sample in others:
        draft = Draft("projects", sample, PROJECT_COLUMNS)
        if draft.known("pairs") and (draft.known("project") or draft.known("year")):
            draft.reasons["data.projects"] = "Taken for the planned projects, which are checked."
            return [draft]
    return []


CABLE_RECORDS = Recipe(
    name="cable_records",
    description=f"{_KIND}, with assigned pairs, available pairs and a cable size",
    propose=propose,
)
