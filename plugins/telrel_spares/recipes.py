"""A config for a bare stock list."""

from collections.abc import Sequence

from telrel_core import Caveat, Draft, Proposal, Recipe, Sample, Words
from telrel_spares.inputs.columns import COLUMNS, HOLDINGS, INTERVALS, RATES

# In order, so that "in repair" is taken before "repair" could be read as the time that it takes.
_NUMBERS = {
    "mtbf_hours": Words("mtbf mttf tmef наработка"),
    "fit": Words("fit fits"),
    "in_repair": Words(
        "in_repair en_reparacion en_reparation in_reparatur em_reparo in_riparazione"
    ),
    "on_order": Words("on_order ordered pedidos en_commande bestellt encomendad* заказано"),
    "unit_cost": Words("cost price precio preco prix prezzo *preis coste costo custo cout цена"),
    "active_units": Words(
        "installed deployed in_service active population instalad* installe* installat* "
        "en_servicio en_service installiert verbaut im_betrieb im_einsatz установлено"
    ),
    "on_hand": Words(
        "on_hand stock spares existencia* repuestos estoque sobressalentes rechange* scorta "
        "giacenza *bestand lager voorraad запас* зип"
    ),
}
_LABELS = {
    "station": Words(
        "depot warehouse store location almacen deposito magazzino *lager standort склад"
    ),
    "part": Words(
        "part item sku card module model material pieza referencia peca piece article articolo "
        "artikel* baugruppe teil onderdeel плата"
    ),
}
_REPAIR = Words("repair* turnaround reparac* reparo reparation riparazione reparatur* ремонт*")
_LEAD = Words("lead_time plazo prazo delai lieferzeit levertijd поставк*")
_KIND = "a stock list"


def propose(sample: Sample, others: Sequence[Sample]) -> Proposal | None:
    draft = Draft("stock", sample, COLUMNS)

    def has(*columns: str) -> bool:
        given = (*draft.taken, *sample.stated.get("defaults", ()))
        return any(column in given or draft.known(column) for column in columns)

    for column, words in _NUMBERS.items():
        if not has(
            *{"mtbf_hours": RATES, "fit": RATES, "on_hand": ["spares_held"]}.get(column, ())
        ):
            draft.pick(column, words, but=Words("min minimum max total value required"))
    for column, words in (("repair_time", _REPAIR), ("lead_time", _LEAD)):
        if not has(*INTERVALS):
            draft.pick(column, words, among=draft.spare("number"))
    needs = {
        "active_units": (has("active_units"), "the units in service"),
        "fit": (has(*RATES), "a failure rate, such as fit, mtbf_hours or annual_failure_rate"),
        "repair_days": (has(*INTERVALS), "the time that a repair takes"),
    }
    if not has(*RATES) and not (has("active_units") and has("spares_held", *HOLDINGS, *INTERVALS)):
        return None
    if sum(found for found, _ in needs.values()) + has("part", "spares_held", "on_hand") < 2:
        return None
    for column, (found, what) in needs.items():
        if not found:
            draft.ask(column, f"No column gives {what}.")
            draft.refusals[-1] += f", or for all rows --set defaults.{column}=NUMBER"
    for column, words in _LABELS.items():
        draft.pick(column, words, among=[*draft.spare("text"), *draft.known(column)], settle=True)
    _settle_units(draft)

    why = "Spares are sized for a 2% risk of running out. Set max_risk for another."
    if has("spares_held", *HOLDINGS):
        draft.step("spares", "spares", why)
        why = "The stock is given, so there is a plan, by the same model. It can take a budget."
        draft.step("plan", "spares_plan", why, model="distributed")
    else:
        draft.step("spares", "spares", f"{why} To judge the stock, name its column as on_hand.")
    return draft.proposal(0.8, _KIND, "Spares")


def _settle_units(draft: Draft) -> None:
    """The reader knows units in English only, and an MTBF of 25 is not in hours."""
    for column in ("mtbf_hours", "repair_time", "lead_time"):
        name = draft.taken.get(column) or next(iter(draft.known(column)), None)
        if name is None or column in draft.sample.stated.get("units", ()):
            continue
        cells, quoted = draft.frame[name], draft.quoted(name)
        if unit := draft.time_unit(name):
            draft.set(f"units.{column}", unit, f"{quoted} is in {unit}, as its header says.")
        elif cells.dtype.kind not in "if" or ((read := draft.read()) and column in read.units):
            continue
        elif column != "mtbf_hours":
            found = f"{quoted} states no unit. It may be in days, weeks or months."
            draft.refuse(found, f"units.{column}=days")
        elif cells.median() < 1000:
            found = f"{quoted} states no unit, and {cells.median():g} is too little to be hours."
            draft.refuse(found, f"units.{column}=years")
        else:
            doubt = Caveat(f"{quoted} states no unit, and is taken to be in hours.")
            draft.set(f"units.{column}", "hours", doubt)


STOCK_LIST = Recipe(
    name="stock_list",
    description=f"{_KIND}, with units in service, a failure rate and a repair time",
    propose=propose,
)
