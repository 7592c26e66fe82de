from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from telrel_core import Context, InputError
from telrel_core.testing import check_transform
from telrel_transforms.methods.lookup import LOOKUP

DATA = Path(__file__).parents[4] / "shared/data"
BY_SITE = {"use": "lookup", "from": "sites", "key": "site"}


def test_it_keeps_the_contract(table):
    theirs = {"from": table("site,region;A,North;B,South")}
    rows = check_transform(LOOKUP, table("site,n;b,1; a,2;B,3"), key="site", **theirs)
    assert rows["region"].tolist() == ["South", "North", "South"]


def test_an_unmatched_row_is_kept_and_listed(table, transformed):
    rows, record = transformed(table("site,n;A,1;Z,2;,3"), BY_SITE, table("site,x;A,5;,6"))
    assert rows["x"].fillna(0).tolist() == [5, 0, 0]
    reasons = record.problems.frame["reason"].tolist()
    assert reasons == ["is not in sites", "is no key to look up in sites"]


def test_numbers_match_their_text(table, transformed):
    ours = pd.DataFrame({"site": [7.0, 12.0, None, 3.0]})
    rows, _ = transformed(ours.assign(n=1), BY_SITE, table("site,x;007,a;12,b;X,c;03,d;003,e"))
    assert rows["x"].fillna("").tolist() == ["a", "b", "", ""]


def test_a_key_listed_twice_never_multiplies_rows_nor_picks_a_side(table, transformed):
    theirs = table("site,region,users;A,North,10;a,North,20")
    rows, record = transformed(table("site,n;A,1"), BY_SITE, theirs)
    assert (rows["region"].item(), rows["users"].isna().item()) == ("North", True)
    assert "disagree about A" in record.caveats[0]


def test_our_columns_are_never_overwritten(table, transformed):
    rows, _ = transformed(table("site,region;A,ours"), BY_SITE, table("site,region;A,theirs"))
    assert rows[["region", "sites_region"]].to_numpy().tolist() == [["ours", "theirs"]]


@pytest.mark.parametrize("key", ["element", {"element": "Code"}, {"Mast": "Code"}])
def test_a_key_may_be_named_by_either_header(table, transformed, key):
    rows, _ = transformed(
        table("Mast,n;A,1"),
        BY_SITE | {"key": key, "columns": "x"},
        table("Code,x,y;A,5,6"),
        {"columns": {"element": "Code"}},
        columns={"element": "Mast"},
    )
    assert rows.to_dict("records") == [{"element": "A", "n": 1, "x": 5}]


def test_a_key_that_their_table_lacks_is_refused(table, transformed):
    with pytest.raises(InputError, match='in sites, there is no column "site"'):
        transformed(table("site,n;A,1"), BY_SITE, table("mast,x;A,5"))


KEYS = st.tuples(st.sampled_from(["a", " A", "b", "7", None]), st.sampled_from(["x", "y"]))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(KEYS), st.lists(st.tuples(KEYS, st.integers(1, 2))))
def test_it_agrees_with_a_plain_loop(ours, theirs):
    expected = []
    for site, port in ours:
        same = {
            x
            for (other, its_port), x in theirs
            if site and other and (site.strip().lower(), port) == (other.strip().lower(), its_port)
        }
        expected.append(same.pop() if len(same) == 1 else 0)
    key = ["site", "port"]
    side = pd.DataFrame([k for k, _ in theirs], columns=key, dtype="str")
    context = Context(inputs={"source": side.assign(x=[float(x) for _, x in theirs])})
    frame = pd.DataFrame(ours, columns=key, dtype="str")
    found = LOOKUP.apply(frame, LOOKUP.parameters(source="sites", key=key), context)
    assert found.frame["x"].fillna(0).tolist() == expected


@pytest.mark.skipif(not DATA.exists(), reason="the tower files are not here")
def test_a_real_inventory(transformed):
    log = pd.read_csv(DATA / "tower_outages.csv.gz", usecols=["Airtel Site ID"])
    lookup = BY_SITE | {"key": {"Airtel Site ID": "atc_id"}}
    rows, record = transformed(log, lookup, pd.read_csv(DATA / "tower_sites.csv"))
    assert len(rows) == 15_095
    assert any("341 rows, with 68 keys" in note for note in record.notes)
