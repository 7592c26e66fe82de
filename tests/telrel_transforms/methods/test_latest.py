from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from telrel_core import Context, InputError, calc
from telrel_core.testing import check_transform
from telrel_transforms.methods.latest import LATEST

SERVICENOW = Path(__file__).parents[4] / "shared/data/servicenow_events.csv.gz"
HISTORY = (
    "id,state,start,end;I1,New,2024-01-05 10:00,2024-01-05 20:00;"
    "I1,Active,2024-01-05 10:00,2024-01-05 20:00;I1,Closed,2024-01-05 10:00,2024-01-05 20:00;"
    "I2,Closed,2024-01-06 10:00,2024-01-06 11:00"
)
NEWEST_FIRST = "id,state,Updated;a,closed,2024-01-05 12:00;a,new,2024-01-05 10:00"


def test_a_ticket_history_is_one_outage_a_ticket(table):
    step = calc("outage_summary", table(HISTORY), transforms=[{"use": "latest"}])
    assert step.tables["summary"].frame["outages"].item() == 2


def test_it_keeps_the_contract(table):
    rows = check_transform(LATEST, table(HISTORY), order="start")
    assert rows["state"].tolist() == ["Closed", "Closed"]
    assert rows["source_rows"].str.count(",").tolist() == [2, 0]


def test_rows_with_no_key_are_not_one_ticket(table, transformed):
    rows, _ = transformed(table("id,n;,1;,2;N/A,3;N/A,4;a b,5;A  B,6"), {"use": "latest"})
    assert rows["n"].tolist() == [1, 2, 3, 4, 6]


def test_a_file_that_runs_backwards_gets_a_caveat_that_its_order_settles(table, transformed):
    _, record = transformed(table(NEWEST_FIRST), {"use": "latest"})
    assert 'order: "Updated"' in record.caveats[0].mend
    rows, record = transformed(table(NEWEST_FIRST), {"use": "latest", "order": "Updated"})
    assert (rows["state"].item(), list(record.caveats)) == ("closed", [])


def test_a_row_with_no_order_leaves_a_doubt(table, transformed):
    rows, record = transformed(table("id,n;a,1;a,"), {"use": "latest", "order": "n"})
    assert rows["n"].item() == 1
    assert "in doubt" in record.caveats[0]


def test_text_gives_no_order(table, transformed):
    with pytest.raises(InputError, match="gives no order"):
        transformed(table(HISTORY), {"use": "latest", "order": "state"})


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.sampled_from(["a", "A ", "b", None]), *[st.integers(0, 2)] * 2)))
def test_it_agrees_with_a_plain_loop(rows):
    best = {}
    for number, (key, *order) in enumerate(rows):
        name = key.strip().lower() if key else number
        best[name] = max(best.get(name, ()), (*order, number))
    frame = pd.DataFrame(rows, columns=["id", "x", "y"]).astype({"id": "str", "x": int, "y": int})
    found = LATEST.apply(frame, LATEST.parameters(order=["x", "y"]), Context())
    assert found.frame.index.tolist() == sorted(each[-1] for each in best.values())


@pytest.mark.skipif(not SERVICENOW.exists(), reason="the ServiceNow export is not here")
def test_a_real_ticket_history():
    columns = {"id": "number", "start": "opened_at", "end": "resolved_at"}
    step = calc("outage_index", SERVICENOW, columns=columns, transforms=[{"use": "latest"}])
    minutes = step.tables["rows"].frame["duration_minutes"]
    assert (len(minutes), minutes.count(), minutes.median()) == (890, 861, 3268)
