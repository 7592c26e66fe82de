import pandas as pd
import pytest

from telrel_core import TelrelError, calc


def table(step, name="years"):
    return step.tables[name].frame


@pytest.mark.parametrize("by", [[], ["entity"]])
@pytest.mark.parametrize("inline", [False, True])
def test_projects_are_matched_by_entity_and_year(areas, by, inline):
    projects = [
        {"entity": "North", "year": 2026, "pairs": 60_000},
        {"entity": "North", "year": 2026, "pairs": 45_000},
        {"entity": "South", "year": 2027, "pairs": 170_000},
        {"entity": "South", "year": 2040, "pairs": 900},
        {"entity": "Suoth", "year": 2026, "pairs": 160_000},
    ]
    given = projects if inline else pd.DataFrame(projects)
    step = calc("cable_pairs", areas, first_year=2026, projects=given, by=by)
    plan = table(step, "plan")[["entity", "year", "planned_pairs", "outside_bounds"]]
    assert sorted(plan.to_numpy().tolist()) == [
        ["North", 2026, 105_000, False],
        ["South", 2026, 0, True],
        ["South", 2027, 170_000, False],
    ]
    assert "1 project outside the years" in step.result.caveats[0]
    assert "Not checked: 1 project in Suoth," in step.result.caveats[-1]


@pytest.mark.parametrize(("known", "outside"), [(10_000, pd.NA), (100_000, pd.NA), (200_000, True)])
@pytest.mark.parametrize("doubtful", [{"year": 1, "pairs": None}, {"year": None, "pairs": 50_000}])
def test_a_project_in_doubt_leaves_the_year_undecided(area, doubtful, known, outside):
    projects = pd.DataFrame([{"year": 1, "pairs": known}, doubtful])
    plan = table(calc("cable_pairs", area, projects=projects), "plan")
    assert plan["outside_bounds"].tolist()[0] is outside
    assert plan["projects_unknown"].tolist() == [1]


def test_a_project_that_falls_in_no_group_is_counted(areas):
    projects = pd.DataFrame({"entity": ["North", None], "pairs": 900})
    step = calc("cable_pairs", areas, projects=projects, by=["entity"])
    assert "Not checked: 1 project with no entity." in step.result.caveats


@pytest.mark.parametrize("by", [[], ["entity"]])
def test_projects_must_say_whose_they_are(areas, by):
    with pytest.raises(TelrelError, match="whose each project is"):
        calc("cable_pairs", areas, projects=[900], by=by)
