from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def log(truth):
    return truth[["site", "start", "end"]].set_axis(["Mnara", "Start", "End"], axis=1)


@pytest.fixture
def sites():
    codes = [f"s{n:02}" for n in range(20)]
    return pd.DataFrame({"Site ID": range(20), "Kodi": codes, "Región": ["Norte", "Sur"] * 10})


@pytest.mark.parametrize("order", [1, -1])
def test_the_inventory_is_found_by_its_values(bare, log, sites, found, right, order):
    run = bare(*[log, sites][::order])
    assert found(run) == right
    assert run.table("availability", "summary")["elements"].tolist() == [10, 10]


def test_an_inventorys_subscribers_size_the_outages_with_a_doubt(bare, truth, log, sites):
    run = bare(log, sites.assign(Abonados=100))
    assert run.table("summary", "summary")["user_minutes"].item() == 100 * truth["minutes"].sum()
    assert '"Abonados"' in run.doubts


def test_a_site_counts_from_the_day_that_it_went_on_air(bare, log, sites):
    dates = ["2020-01-01"] * 19 + ["2026-01-01"]
    run = bare(log, sites.assign(Inbetriebnahme=dates))
    assert run.table("availability", "summary")["elements"].sum() == 19


def test_an_inventory_that_lists_other_sites_is_not_passed_over(bare, log, sites):
    run = bare(log, sites.assign(Kodi=sites["Kodi"] + "x"))
    assert (run.exit_code, "t1.csv: It may be an inventory" in run.output) == (2, True)


def test_an_inventory_alone_asks_for_its_log(bare, sites):
    assert "give it with the log" in bare(sites).output


def test_maintenance_windows_excuse_downtime(bare, truth, log, sites, found):
    windows = truth.loc[:9, ["site", "start", "end"]]
    windows.to_csv("maintenance.csv", index=False)
    run = bare(Path("maintenance.csv"), log, sites)
    assert found(run)[1] == truth["minutes"][10:].sum()
    assert "maintenance.csv excuses" in run.doubts


def test_the_networks_size_is_the_exposure(bare, log):
    sizes = pd.DataFrame(
        {"Mes": pd.period_range("2024-01", periods=13, freq="M"), "Clientes": 5000}
    )
    assert set(bare(log, sizes).table("frequency", "periods")["exposure"]) == {5000}


def test_a_list_of_regions_does_not_make_regions_the_elements(bare, truth):
    log = truth[["site", "start", "end"]].assign(zone=["North", "South"] * 60)
    run = bare(log, "Zone,Manager\nNorth,A\nSouth,B\n")
    assert (run.exit_code, run.output.startswith("t1.csv: ")) == (2, True)
