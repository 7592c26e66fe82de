import numpy as np
import pandas as pd
import pytest

MONTHS = pd.period_range("2024-01", periods=14, freq="M")
PLAIN = pd.DataFrame(
    {
        "route": np.repeat(["Lima", "Quito"], 14),
        "month": [*MONTHS, *MONTHS],
        "paid_minutes": 400_000 + 9_000 * np.arange(28),
        "circuits_installed": 60,
    }
)


def sized(run):
    return run.table("busy_hour", "summary")


@pytest.mark.parametrize(
    "headers", ["Ruta;Mes;Minutos facturados;Circuitos", "Njia;Mwezi;Minuten;Leitungen"]
)
def test_foreign_minutes_are_sized_as_the_same_in_our_names(bare, headers):
    run = bare(PLAIN.set_axis(headers.split(";"), axis=1))
    assert run.methods == ["busy_hour_traffic", "traffic_forecast"]
    assert sized(run).equals(sized(bare(PLAIN)))


def test_a_year_and_a_month_make_the_period(bare):
    parts = {"Année": PLAIN["month"].dt.year, "Mois": PLAIN["month"].dt.month}
    assert sized(bare(PLAIN.drop(columns="month").assign(**parts))).equals(sized(bare(PLAIN)))


def test_months_across_the_columns_are_minutes_with_a_doubt(bare):
    keys = ["route", "circuits_installed"]
    run = bare(PLAIN.pivot(index=keys, columns="month", values="paid_minutes").reset_index())
    assert sized(run).equals(sized(bare(PLAIN)))
    assert "taken as paid minutes" in run.doubts


def test_one_month_of_erlangs_is_sized_and_not_forecast(bare):
    run = bare("Bündel,Monat,Verkehr (Erl),Kanäle\nA,2025-12,20,24\n")
    # The Erlang B tables give 30 circuits for 20 Erlangs at 1%.
    assert (run.methods, sized(run)["shortfall"].item()) == (["busy_hour_traffic"], 6)


def test_minutes_of_outage_are_no_traffic(bare):
    assert bare(PLAIN.set_axis(["Route", "Month", "Outage minutes", "x"], axis=1)).exit_code == 2


@pytest.mark.parametrize(
    ("headers", "is_doubted"),
    [("calldate;billsec;duration", True), ("Inicio;Segundos tasados;Ocupación (seg)", False)],
)
def test_call_records_give_their_efficiency(bare, headers, is_doubted):
    starts = pd.date_range("2025-03-03 00:03:11", "2025-03-09 23:59", freq="433s")
    calls = pd.DataFrame({"a": starts, "b": 90, "c": 120})
    run = bare(calls.set_axis(headers.split(";"), axis=1))
    assert run.table("factors", "summary")["efficiency"].item() == pytest.approx(0.75, abs=0.02)
    assert ("taken to be in seconds" in run.doubts) == is_doubted
