import io
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import telrel_core
from telrel_core import ConfigError, Context, calc
from telrel_core.testing import check_transform
from telrel_outages.methods.merge_outages import MERGE_OUTAGES

TOWERS = Path(__file__).parents[4] / "shared/data/tower_outages.csv.gz"
MIDNIGHT = pd.Timestamp("2025-04-01", tz="UTC")


def table(text):
    """Rows that semicolons divide, in which @ is a date."""
    text = text.replace(";", "\n").replace("@", "2025-04-01 ")
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


def merge(text, columns=None, **parameters):
    transforms = [{"use": "merge_outages", **parameters}]
    step = calc("outage_index", table(text), transforms=transforms, columns=columns or {})
    return step.tables["rows"].frame, " ".join(step.caveats)


def test_an_outage_split_at_midnight_is_one():
    log = table(
        "id,site,start,duration;T1,A,2024-07-28 02:05,1314;T1,A,2024-07-29 00:00,1440;"
        "T1,A,2024-07-30 00:00,905"
    )
    rows = check_transform(MERGE_OUTAGES, log)
    assert rows[["duration_minutes", "rows"]].to_numpy().tolist() == [[3660, 3]]


def test_each_kind_of_column_is_combined_in_its_own_way():
    rows = check_transform(
        MERGE_OUTAGES,
        table(
            "id,site,start,end,users,e911,cause,notified,planned,ongoing;"
            "B,s 1,@10:10,@12:00,30,no,Cut,@10:40,no,no;A,S  1,@10:00,@10:10,50,yes,Flap,@11:00,,"
        ),
    )
    row = rows.iloc[0]
    assert row[["id", "users", "e911", "cause", "rows"]].tolist() == ["A", 50, True, "Cut", 2]
    assert [f"{row[n]:%H:%M}" for n in ("start", "end", "notified")] == ["10:00", "12:00", "10:40"]


def test_a_burst_sums_the_largest_size_of_each_element():
    rows, _ = merge("site,start,duration,users;A,@10:00,9,5;a,@10:05,9,7;B,@10:06,9,20", by=[])
    assert (rows["users"].item(), rows["element"].isna().item()) == (27, True)


@pytest.mark.parametrize(
    ("second", "users"), [("A,Unknown", None), ("A,", 5), ("B,", None), ("B,Unknown", None)]
)
def test_an_unknown_size_is_never_lost_into_a_known_one(second, users):
    rows, caveats = merge(f"start,duration,site,users;@10:00,9,A,5;@10:05,9,{second}", by=[])
    assert rows["users"].fillna(0).item() == (users or 0)
    assert ("size is unknown" in caveats) == (users is None)


@pytest.mark.parametrize(
    "second", ["A,,@10:30,", "A,@10:30,,", ",@10:30,@10:40,", "A,@10:30,@12:00,y"]
)
def test_a_row_that_cannot_be_placed_or_is_planned_stays_apart(second):
    rows, _ = merge(f"site,start,end,planned;A,@10:00,@11:00,;{second}")
    assert (len(rows), rows["duration_minutes"].iloc[0]) == (2, 60)


@pytest.mark.parametrize("is_open", [",yes", "ongoing,"])
def test_an_open_outage_stays_open_and_says_what_it_took_in(is_open):
    log = f"site,start,end,ongoing;A,@09:00,@10:00,;A,@10:00,{is_open};A,@15:00,@16:00,"
    rows, caveats = merge(log)
    assert rows[["end", "duration_minutes"]].isna().all(axis=None)
    assert (rows["ongoing"].item(), "takes in 1 later row" in caveats) == (True, True)
    assert len(merge(log, by=[])[0]) == 2


def test_superseded_reports_are_settled_first():
    rows, _ = merge("id,site,report_type,start,duration;1,A,initial,@10:00,600;1,A,final,@10:00,30")
    assert rows["duration_minutes"].tolist() == [30]


def test_a_log_without_elements_is_one_element_and_says_so():
    log = "Mast,start,duration;A,@10:00,20;B,@10:20,20"
    assert "does not say what was down" in merge(log)[1]
    assert len(merge(log, {"element": "Mast"}, by="Mast")[0]) == 2


def test_a_gap_needs_its_unit():
    with pytest.raises(ConfigError, match="such as 30s"):
        merge("site,start,duration;A,@10:00,20", gap=5)


def test_three_short_rows_are_one_reportable_hour():
    log = table(
        "site,start,duration,wireline_users;A,@10:00,20,20000;A,@10:20,20,20000;A,@10:40,20,20000"
    )

    def reportable(transforms):
        config = {"extends": "telrel:rules/fcc-part4", "data": {"outages": transforms}}
        return list(telrel_core.run(config, data={"outages": log}).findings)

    assert reportable({}) == []
    assert len(reportable({"transforms": [{"use": "merge_outages"}]})) == 1


ROW = st.tuples(st.sampled_from("aAb"), st.booleans(), *[st.integers(0, n) for n in (60, 15, 9)])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(ROW, min_size=1, unique=True), st.integers(0, 3))
def test_it_agrees_with_a_plain_loop(rows, gap):
    expected = []
    for site, planned, start, length, users in sorted((r[0].lower(), *r[1:]) for r in rows):
        last = expected[-1] if expected else None
        if last and last[:2] == [site, planned] and start <= last[3] + gap:
            last[3:] = max(last[3], start + length), max(last[4], users), last[5] + 1
        else:
            expected.append([site, planned, start, start + length, users, 1])
    log = pd.DataFrame(rows, columns=["element", "planned", "start", "duration_minutes", "users"])
    log = log.astype({"planned": "boolean", "duration_minutes": float, "users": float})
    log["start"] = (MIDNIGHT + pd.to_timedelta(log["start"], "min")).dt.as_unit("us")
    found = MERGE_OUTAGES.apply(log, MERGE_OUTAGES.parameters(gap=f"{gap}min"), Context()).frame
    for name in ("start", "end"):
        found[name] = (found[name] - MIDNIGHT) / pd.Timedelta(minutes=1)
    found["element"] = found["element"].str.lower()
    columns = ["element", "planned", "start", "end", "users", "rows"]
    assert sorted(found[columns].to_numpy().tolist()) == expected


@pytest.mark.skipif(not TOWERS.exists(), reason="the tower log is not here")
@pytest.mark.parametrize(("gap", "outages"), [("1min", 13_973), ("5min", 13_941)])
def test_a_real_tower_log(gap, outages):
    columns = {"element": "Airtel Site ID", "start": "Alarm Start Time"}
    transforms = [{"use": "merge_outages", "gap": gap}]
    rows = calc("outage_index", TOWERS, columns=columns, transforms=transforms).tables["rows"].frame
    assert (len(rows), rows["duration_minutes"].max()) == (outages, 3660)
