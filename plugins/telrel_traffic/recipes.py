"""Configs for bare files of traffic: minutes or Erlangs by route and month, and call records."""

from collections.abc import Sequence

import pandas as pd

from telrel_core import Caveat, Draft, Proposal, Recipe, Sample, Words
from telrel_traffic.inputs.columns import LEAD_TIME, MONTH, RECORD_COLUMNS, TRAFFIC_COLUMNS

_ROUTES = Words(
    "route trunk_group destination relation carrier ruta rota destino faisceau fascio *bundel "
    "strecke направление маршрут *路由*"
)
_DIRECTIONS = Words("direction sentido sens direzione richtung")
_CIRCUITS = Words(
    "circuit* trunks channels canales canais canaux circuiti kanale leitungen troncales каналы"
)
_PAID = Words(
    "paid bill* charge* factur* fatur* fattur* tasad* tarifad* taxe* bezahlt* abgerechnet* тариф*"
)
_MINUTES = Words("minute* minuto* minuti minuten minuter minuty dakika минут* *分钟*")
_ERLANGS = Words("erlang* erl эрл*")
_NOT_TRAFFIC = Words("outage* down* lost repair mttr ausfall* caida* price cost rate amount per")
_PARTIES = Words(
    "calling called caller callee a_number b_number src dst msisdn call llamada "
    "llamante appel appelant anruf*"
)
_CALL_TIMES = Words("start* setup seiz* calldate inicio debut *beginn")
_LENGTHS = Words("duration duracion duracao duree durata *dauer длительн*")
_HOLDING = Words("holding occup* ocupa* beleg*")
_FEWEST_TO_FORECAST = 6
_LONGEST_USUAL_CALL = 30
_MONTHLY = "traffic by route and month"
_CALLS = "call records"


def _propose_for_routes(sample: Sample, others: Sequence[Sample]) -> Proposal | None:
    draft = Draft("traffic", sample, (MONTH, *TRAFFIC_COLUMNS, LEAD_TIME))
    if any(map(draft.has_time_of_day, draft.times())):
        return None
    draft.pick("route", _ROUTES, among=[*draft.spare("text"), *draft.known("route")], settle=True)
    draft.pick("direction", _DIRECTIONS, among=draft.spare("text"))
    draft.pick("circuits_installed", _CIRCUITS, but=Words("needed required id"))
    has_routes = bool({"route", "circuits_installed"} & draft.taken.keys())
    score = 0.65 if has_routes else 0.4

    if (turned := draft.turned("month")) is not None:
        if not has_routes or not {"paid_minutes", "erlangs"} & set(turned):
            return None
        periods = turned["month"]
        if not draft.named(_MINUTES | _ERLANGS, draft.spare("number")):
            doubt = "The figures under each period are taken as paid minutes."
            draft.set("periods_across", "paid_minutes", Caveat(doubt, "They may be erlangs."))
    else:
        erlangs = draft.pick("erlangs", _ERLANGS)
        numbers = draft.spare("number")
        paid = draft.named(_PAID, draft.named(_MINUTES, numbers)) or numbers
        paid += draft.known("paid_minutes")
        minutes = draft.pick("paid_minutes", _MINUTES, among=paid, but=_NOT_TRAFFIC)
        periods = draft.pick_period("month")
        if periods is not None and str(periods.dtype).startswith(("period[D", "period[W")):
            return None
        if not (minutes or erlangs):
            numbers = [n for n in draft.spare("number") if not _NOT_TRAFFIC.are_in(draft.label(n))]
            if periods is None or not numbers:
                return None
            draft.ask("paid_minutes", "No header says which column has the minutes.", numbers[-1])
            score = 0.2
        elif periods is None and not has_routes:
            return None
        if periods is not None:
            _tell_routes_apart(draft, periods)

    why = "Circuits are sized to lose 1% of calls. Set blocking for another share."
    draft.step("busy_hour", "busy_hour_traffic", why)
    if periods is not None and (count := periods.nunique()) >= _FEWEST_TO_FORECAST:
        why = f"{count} periods can be forecast. Set lead_time_months for when to order."
        draft.step("outlook", "traffic_forecast", why)
    return draft.proposal(score, _MONTHLY, "Traffic and circuits")


def _tell_routes_apart(draft: Draft, periods: pd.Series) -> None:
    """Where a period has several rows, the route is the text that has one row in each."""
    if "route" in draft.taken or not periods.duplicated().any():
        return
    for name in draft.spare("text"):
        if not pd.concat([periods, draft.frame[name]], axis=1).duplicated().any():
            reason = f"{draft.quoted(name)} is the route, as each has one row in a period."
            draft.take("route", name, reason)
            return


def _propose_for_calls(sample: Sample, others: Sequence[Sample]) -> Proposal | None:
    draft = Draft("calls", sample, RECORD_COLUMNS)
    frame = draft.frame
    times = list(filter(draft.has_time_of_day, draft.times()))
    has_parties = len(draft.named(_PARTIES, draft.spare())) > 1
    if not times and "start" not in draft.taken:
        return None
    clocks = [name for name in draft.spare("text") if frame[name].str.match(r"\d+:\d\d").any()]
    lengths = [*draft.spare("number"), *clocks, *draft.known("paid_minutes")]
    timed = [n for n in lengths if draft.time_unit(n) or n in (*clocks, "billsec")]
    timed += [*draft.named(_LENGTHS | Words("time"), lengths), *draft.known("paid_minutes")]
    if not draft.pick(
        "paid_minutes", _PAID, among=[n for n in dict.fromkeys(timed) if n not in times]
    ):
        if not has_parties or not (found := draft.named(_LENGTHS, lengths)):
            return None
        doubt = f"{draft.quoted(found[0])} is taken as the time paid for."
        draft.take("paid_minutes", found[0], Caveat(doubt, "It may include the ringing."))
    draft.pick("occupied_minutes", _HOLDING, _LENGTHS, among=lengths)
    if not draft.pick("start", _CALL_TIMES, among=times):
        first = min(times, key=lambda name: frame[name].median())
        draft.take("start", first, f"{draft.quoted(first)} is the start, being the earliest time.")
    draft.pick("route", _ROUTES, among=draft.known("route"))
    _settle_call_units(draft)
    if not has_parties and _last_too_long(draft):
        return None
    why = "The factors that turn minutes into circuits are measured. Set country for holidays."
    draft.step("factors", "traffic_factors", why)
    return draft.proposal(0.75, _CALLS, "Traffic factors")


def _last_too_long(draft: Draft) -> bool:
    """An outage may have billable minutes too. Totals by the hour are long, but start on it."""
    if (read := draft.read()) is None or "start" not in read.frame:
        return False
    is_hourly = (read.frame["start"].dropna().dt.minute == 0).all()
    return bool(read.frame["paid_minutes"].median() > _LONGEST_USUAL_CALL and not is_hourly)


def _settle_call_units(draft: Draft) -> None:
    """The reader would take bare numbers for minutes, but a switch writes seconds."""
    for column in ("paid_minutes", "occupied_minutes"):
        name = draft.taken.get(column)
        if not name or column in draft.sample.stated.get("units", ()):
            continue
        cells, quoted = draft.frame[name], draft.quoted(name)
        if unit := draft.time_unit(name):
            if name not in draft.known(column):
                draft.set(f"units.{column}", unit, f"{quoted} is in {unit}, as its header says.")
        elif cells.dtype.kind in "if":
            unit = "seconds" if cells[cells > 0].median() > 15 else "minutes"
            doubt = f"{quoted} states no unit, and is taken to be in {unit}, as calls go."
            draft.set(f"units.{column}", unit, Caveat(doubt))


ROUTE_TRAFFIC = Recipe(
    name="route_traffic",
    description=f"{_MONTHLY}, in paid minutes or Erlangs",
    propose=_propose_for_routes,
)
CALL_RECORDS = Recipe(
    name="call_records",
    description=f"{_CALLS}, with a start and the time paid for",
    propose=_propose_for_calls,
)
