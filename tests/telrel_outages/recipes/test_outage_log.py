"""Each export is made from the same outages, and must lead back to their count and downtime."""

import pandas as pd
import pytest

DAY = pd.Timedelta(days=1)


def export(truth, **headers):
    return truth[list(headers)].rename(columns=headers)


@pytest.mark.parametrize(
    "headers",
    [
        "Störungsnummer;Standort;Störungsbeginn;Störungsende;Betroffene Kunden;Ursache",
        "Incidencia;Emplazamiento;Fecha de inicio;Fecha de fin;Clientes afectados;Causa",
        "N° ticket;Site;Début;Rétablissement;Abonnés touchés;Motif",
        "Номер заявки;Объект;Время начала;Время окончания;Абонентов;Причина",
        "工单号;基站名称;故障开始时间;故障恢复时间;影响用户数;故障原因",
        "Ref;Mast;Went down;Back up;Subs hit;Reason",
    ],
)
def test_columns_are_known_by_their_headers_in_other_languages(bare, truth, found, right, headers):
    run = bare(truth.drop(columns="minutes").set_axis(headers.split(";"), axis=1))
    assert (found(run), run.doubts) == (right, "")
    assert run.methods == [
        "availability",
        "outage_summary",
        "outage_index",
        "control_chart",
        "trend",
    ]
    lost = run.table("summary", "summary")["user_minutes"].item()
    assert lost == (truth["users"] * truth["minutes"]).sum()
    assert set(run.table("summary", "pareto")["category"]) == {"Power", "Fibre", "Radio"}


def test_in_an_unknown_language_the_later_time_is_the_end(bare, truth, found, right):
    run = bare(export(truth, end="Mwisho", site="Mnara", start="Mwanzo", cause="Sababu"))
    assert found(run) == right
    assert '"Mnara" is taken as what was down' in run.doubts
    assert "outage_index" not in run.methods


def test_a_doubt_stands_beside_the_headline_until_it_is_removed(bare, truth):
    run = bare(export(truth, site="Site", start="Start", minutes="Duration"))
    (caveat,) = run.record["inputs"]["outages"]["caveats"]
    assert caveat == '"Duration" states no unit, and is taken to be in minutes.'
    assert f"# CHECK: {caveat}" in run.text
    assert f"Check: {caveat}" in run.output


def test_of_two_possible_ends_neither_is_guessed(bare, truth, found, right):
    log = export(truth, site="Site", start="Mwanzo", end="Mwisho").assign(
        Kufunga=truth["end"] + DAY
    )
    run = bare(log)
    assert (run.exit_code, run.text) == (2, "")
    assert "--set columns.end=Mwisho" in run.output
    assert found(bare(log, sets=["columns.end=Mwisho"])) == right


def test_restored_beats_closed_and_what_was_only_expected(bare, truth, found, right):
    log = export(truth, site="Site", start="Opened").assign(
        **{"Expected end": truth["end"] + DAY, "Closed": truth["end"] + 2 * DAY},
        Resolved=truth["end"],
    )
    assert found(bare(log)) == right


@pytest.mark.parametrize("header", ["Last updated", "Acknowledged", "Regulator notified"])
def test_a_clerks_time_is_no_end(bare, truth, header):
    run = bare(export(truth, site="Site", start="Start", end=header))
    assert "availability" not in run.methods
    assert "no column gives lengths" in run.output


def test_a_bad_cell_does_not_hide_a_column_of_times(bare, truth, found):
    log = export(truth, site="Sitio", start="Inicio", end="Fin").astype(str)
    log.loc[5, "Fin"] = "ver nota"
    assert found(bare(log))[1] == truth["minutes"].drop(5).sum()


def test_dates_and_clock_times_are_joined(bare, truth, found, right):
    log = export(truth, site="Sitio")
    for name, word in (("start", "inicio"), ("end", "fin")):
        log[f"Fecha {word}"] = truth[name].dt.strftime("%d/%m/%Y")
        log[f"Hora {word}"] = truth[name].dt.strftime("%H:%M")
    assert found(bare(log)) == right


def test_an_end_with_no_date_of_its_own_may_be_on_the_next_day(bare, truth, found, right):
    assert (truth["end"].dt.day != truth["start"].dt.day).any()
    log = export(truth, site="Standort").assign(
        Datum=truth["start"].dt.strftime("%d.%m.%Y"),
        Von=truth["start"].dt.strftime("%H:%M"),
        Bis=truth["end"].dt.strftime("%H:%M"),
    )
    assert found(bare(log)) == right


def test_seconds_since_1970_are_times(bare, truth, found, right):
    seconds = {
        f"{n}_ts": truth[n].astype("datetime64[s]").astype("int64") for n in ("start", "end")
    }
    assert found(bare(export(truth, site="host").assign(**seconds))) == right


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("Dauer (Std)", lambda minutes: minutes / 60),
        ("Duración en segundos", lambda minutes: minutes * 60),
        ("Minutes", lambda minutes: minutes),
        ("Durée", lambda minutes: minutes.map(lambda m: f"{m // 60}:{m % 60:02}")),
    ],
)
def test_a_duration_is_read_in_the_unit_that_it_shows(bare, truth, found, right, header, written):
    run = bare(export(truth, site="Site", start="Start").assign(**{header: written(truth.minutes)}))
    assert (found(run), run.doubts) == (right, "")


def test_a_duration_beside_an_end_shows_its_own_unit(bare, truth, found, right):
    log = export(truth, site="Site", start="Start", end="End").assign(Duration=truth.minutes * 60)
    assert found(bare(log)) == right


@pytest.mark.parametrize(("unit", "factor"), [("seconds", 60), ("hours", 1 / 60)])
def test_numbers_unlike_minutes_are_asked_about(bare, truth, found, right, unit, factor):
    log = export(truth, site="Site", start="Start").assign(Duration=truth["minutes"] * factor)
    assert f"--set units.duration_minutes={unit}" in bare(log).output
    assert found(bare(log, sets=[f"units.duration_minutes={unit}"])) == right


def test_rows_split_at_midnight_are_merged(bare, truth, found, right):
    midnight = truth["end"].dt.normalize()
    split = midnight > truth["start"]
    parts = [
        truth.assign(end=truth["end"].mask(split, midnight)),
        truth.assign(start=midnight)[split],
    ]
    assert found(bare(export(pd.concat(parts), site="Site", start="Start", end="End"))) == right


def test_outages_at_once_are_not_merged_where_no_element_is_named(bare, truth):
    log = pd.concat([truth, truth.assign(start=truth["start"] + pd.Timedelta(minutes=5))])
    run = bare(export(log, start="Start", end="End"))
    assert run.table("summary", "summary")["outages"].item() == 2 * len(truth)


@pytest.mark.parametrize("newest_first", [False, True])
def test_a_ticket_history_counts_each_ticket_once(bare, truth, found, right, newest_first):
    states = [
        truth.assign(state="Nuevo", end=pd.NaT, at=truth["start"]),
        truth.assign(state="Resuelto", end=truth["end"] + DAY, at=truth["end"] + DAY),
        truth.assign(state="Corregido", at=truth["end"] + 2 * DAY),
    ]
    history = pd.concat(states).sort_values("at", ascending=not newest_first)
    headers = {"ticket": "Xa", "site": "Sitio", "state": "Estado", "at": "Actualizado"}
    assert found(bare(export(history, **headers, start="Apertura", end="Resolución"))) == right


def test_one_ticket_for_several_sites_is_no_history(bare, truth, found, right):
    log = pd.concat([truth, truth.assign(site=truth["site"] + "b")])
    run = bare(export(log, ticket="Ticket", site="Site", start="Start", end="End"))
    assert found(run) == (2 * right[0], 2 * right[1])


@pytest.mark.parametrize(
    ("header", "no", "yes"), [("Geplant", "nein", "ja"), ("Tipo", "No programado", "Programado")]
)
def test_planned_work_is_not_downtime(bare, truth, found, header, no, yes):
    log = export(truth, site="Site", start="Start", end="End")
    log[header] = [yes] * 20 + [no] * 100
    assert found(bare(log))[1] == truth["minutes"][20:].sum()


def test_a_cause_excuses_nothing_but_the_line_that_would_is_given(bare, truth, found, right):
    log = export(truth, site="Site", start="Start", end="End", cause="Cause")
    log.loc[:9, "Cause"] = "Planned work"
    run = bare(log)
    assert found(run) == right
    line = run.output.split("begin the transforms with ")[1].splitlines()[0].rstrip(".")
    assert found(bare(log, sets=[f"transforms=[{line}]"]))[1] == truth["minutes"][10:].sum()


def test_a_status_says_which_outage_is_still_going_on(bare, truth):
    log = export(truth, site="Site", start="Start", end="End").assign(Status="Closed")
    log.loc[119, ["End", "Status"]] = [pd.NaT, "Open"]
    elements = bare(log).table("availability", "elements")
    assert elements["downtime_minutes"].sum() > truth["minutes"][:119].sum()


@pytest.mark.parametrize(
    ("stretch", "period", "has_chart"),
    [(0.05, "month", False), (0.25, "week", True), (1, "month", True), (5, "quarter", True)],
)
def test_the_period_suits_the_length_of_the_log(bare, truth, stretch, period, has_chart):
    start = truth["start"][0] + (truth["start"] - truth["start"][0]) * stretch
    run = bare(pd.DataFrame({"Start": start.dt.floor("min"), "Duration (min)": 5}))
    assert run.config["steps"]["summary"]["period"] == period
    assert ("control_chart" in run.methods) == has_chart


def test_contracts_are_no_outages(bare, truth):
    run = bare(export(truth, ticket="Contract", start="Start").assign(End=truth.start + 700 * DAY))
    assert (run.exit_code, "cannot tell what this table is" in run.output) == (2, True)


def test_the_tower_log_with_its_inventory(bare, real_data):
    run = bare(real_data / "tower_outages.csv.gz", real_data / "tower_sites.csv")
    assert run.table("summary", "summary")["outages"].item() == 13_973
    assert len(run.record["inputs"]["outages"]["problems"]) == 341
    regions = run.table("availability", "summary").set_index("region")["elements"]
    assert (regions["Abuja"], regions["Kano"], run.doubts) == (951, 997, "")


def test_the_servicenow_history(bare, real_data):
    summary = bare(real_data / "servicenow_events.csv.gz").table("summary", "summary")
    assert summary.loc[0, ["outages", "median_minutes"]].tolist() == [890, 3268]


@pytest.mark.parametrize("decoy", ["Week ending", "End user notified", "Contract end"])
def test_not_every_end_is_that_of_the_outage(bare, truth, found, right, decoy):
    log = export(truth, site="Site", start="Fault time", end="Fixed")
    assert found(bare(log.assign(**{decoy: truth["end"] + DAY}))) == right


@pytest.mark.parametrize("decoy", ["Kunden Nr", "Total subscribers", "Sites", "Billable minutes"])
def test_not_every_number_is_a_size_or_a_site(bare, truth, decoy):
    run = bare(export(truth, start="Start", end="End", minutes=decoy))
    assert run.methods == ["outage_summary", "control_chart", "trend"]
