import pandas as pd
import pytest

from telrel_core import calc


@pytest.fixture
def full_routes():
    return pd.DataFrame(
        [
            ("Elm", 1750, 1800, 600, 60),
            ("Oak", 2300, 2400, 900, 80),
            ("Ash", 700, 2400, 600, -120),
            ("Fir", 900, 3000, 900, -150),
            ("Yew", 2100, 2400, 600, -40),
        ],
        columns=["route", "assigned_pairs", "available_pairs", "cable_size", "growth"],
    ).assign(next_fill=0.85)


def table(step, name):
    return step.tables[name].frame


def test_growing_routes_past_their_fill_are_named_though_the_total_is_no_cable(full_routes):
    step = calc("cable_pairs", full_routes)
    assert step.headline == (
        "The totals call for no cable in year 1. 2 growing routes are already past the relief "
        "fill: Elm (97% full), Oak (96% full)."
    )
    assert "Elm (97% full), Oak (96% full) takes about 1,500 pairs" in step.result.caveats[0]
    assert table(step, "overdue")["years_to_full"].tolist() == pytest.approx([50 / 60, 100 / 80])
    assert table(step, "actions")["action"][0].startswith("Relieve 2 routes now, with 1,500 pairs")
    assert step.result.concern > 0
    assert [figure.value for figure in step.result.figures] == [2]


def test_a_route_that_is_left_out_of_the_sums_is_still_named(full_routes):
    step = calc("cable_pairs", full_routes.assign(cable_size=[None, 900, 600, 900, 600]))
    assert table(step, "overdue")["route"].tolist() == ["Elm", "Oak"]


def test_a_route_that_reaches_its_fill_within_the_year_is_due_but_not_overdue(routes):
    """Elm has 100 pairs to go, and grows by 120."""
    step = calc("cable_pairs", routes)
    assert table(step, "relief")[["route", "overdue"]].to_numpy().tolist() == [["Elm", False]]
    assert "past the relief fill" not in step.headline


def test_a_route_gets_as_many_cables_as_bring_it_under_its_fill(full_routes):
    """1,810 pairs at 85% take 2,130, which is 330 more."""
    step = calc("cable_pairs", full_routes.assign(cable_size=100))
    assert table(step, "overdue")["relief_pairs"][0] == 400


def test_an_area_without_routes_is_told_what_to_provide(area):
    step = calc("cable_pairs", area, relief_probability=0.2)
    assert list(step.tables)[-1] == "actions"
    assert table(step, "actions")["action"].tolist() == [
        "Provide for about 100,000 pairs in all in year 1, and be ready for 124,042."
    ]


def test_what_to_provide_is_never_less_than_the_cables_of_the_routes_that_are_due(full_routes):
    step = calc("cable_pairs", full_routes[:2])
    assert 0 < table(step, "summary")["pairs_added"][0] < 600 + 900
    assert table(step, "actions")["action"][1].startswith("Provide for about 1,500 pairs in all")
