import numpy as np
import pandas as pd
import pytest


def events(truth, down, up):
    rows = [truth.assign(at=truth["start"], state=down), truth.assign(at=truth["end"], state=up)]
    return pd.concat(rows).sort_values("at")


@pytest.mark.parametrize(
    ("headers", "down", "up"),
    [
        ("Time;Host;Status", "PROBLEM", "OK"),
        ("Zeitpunkt;Netzelement;Meldung", "kommt", "geht"),
        ("Event time;Node;Text", "Alarm raised", "Alarm cleared"),
        ("When;Link;Oper", "not OK", "OK"),
        ("Occurred;NE;Severity", "Critical", "Cleared"),
    ],
)
def test_raises_and_clears_are_paired(bare, truth, found, right, headers, down, up):
    table = events(truth, down, up)[["at", "site", "state"]].set_axis(headers.split(";"), axis=1)
    run = bare(table)
    assert (found(run), run.doubts) == (right, "")


def test_of_two_unknown_states_the_shorter_is_down_with_a_doubt(bare, truth, found, right):
    table = events(truth, "chini", "juu")[["state", "site", "at"]]
    run = bare(table.set_axis(["Hali", "Mnara", "Saa"], axis=1))
    assert found(run) == right
    assert '"chini" under "Hali" is taken to mean down' in run.doubts


def test_a_second_stamp_on_each_event_is_no_end(bare, truth, found, right):
    table = events(truth, "down", "up")[["at", "site", "state"]]
    assert found(bare(table.assign(seen=table["at"] + pd.Timedelta(seconds=2)))) == right


def test_two_alarms_of_one_site_at_once_are_one_outage(bare, truth, found, right):
    inner = truth.assign(start=truth["start"] + pd.Timedelta(minutes=1), alarm="Mains")
    inner["end"] -= pd.Timedelta(minutes=5)
    table = events(pd.concat([truth.assign(alarm="Cell"), inner]), "raise", "clear")
    assert found(bare(table[["at", "site", "alarm", "state"]])) == right


def test_a_tickets_changes_of_state_run_from_new_to_resolved(bare, truth, found, right):
    closed = truth.assign(at=truth["end"] + pd.Timedelta(days=1), state="Closed")
    assigned = truth.assign(at=truth["start"] + pd.Timedelta(minutes=3), state="Assigned")
    table = pd.concat([events(truth, "New", "Resolved"), assigned, closed]).sort_values("at")
    assert found(bare(table[["ticket", "site", "at", "state"]])) == right


def test_a_list_of_alarms_with_their_present_status_is_not_paired(bare, truth):
    status = np.where(np.arange(len(truth)) % 10, "Cleared", "Active")
    run = bare(truth[["ticket", "site", "start", "cause"]].assign(status=status))
    assert run.table("summary", "summary")["outages"].item() == len(truth)


@pytest.mark.parametrize(("header", "down", "up"), [("Estado", "caído", "OK"), ("Up", 0, 1)])
def test_polls_count_the_hosts_that_never_failed(bare, found, header, down, up):
    times = pd.date_range("2025-03-01", periods=288, freq="5min")
    polls = pd.merge(pd.Series(times, name="Hora"), pd.Series([*"abcd"], name="Host"), how="cross")
    failed = (polls["Host"] == "b") & polls["Hora"].between("2025-03-01 10:00", "2025-03-01 10:55")
    run = bare(polls.assign(**{header: np.where(failed, down, up), "RTT": np.arange(1152) % 17}))
    assert found(run) == (1, 60)
    assert run.table("availability", "summary")["availability"].item() == pytest.approx(
        1 - 60 / (4 * 1440), abs=1e-4
    )
