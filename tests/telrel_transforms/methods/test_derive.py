import pytest

from telrel_core import InputError, calc
from telrel_core.testing import check_transform
from telrel_transforms.methods.derive import DERIVE


def derive(**columns):
    return {"use": "derive", "columns": columns}


def test_each_column_may_use_those_before_it(table):
    columns = {"Twice": "2 * n", "more": "twice + 0.5", "fixed": 1.5, "yes": True}
    rows = check_transform(DERIVE, table("n,site;1,a;2,b"), columns=columns)
    assert rows.iloc[1, 2:].tolist() == [4, 4.5, 1.5, True]


def test_a_method_reads_what_is_derived(table):
    log = table("start,duration,users,subs;2025-01-01 10:00,10,,7;2025-01-02 10:00,10,3,9")
    step = calc("outage_index", log, transforms=[derive(users="coalesce(users, subs)")])
    assert step.tables["rows"].frame["users"].tolist() == [7, 3]


def test_a_derived_value_is_checked_as_a_files_would_be(table, transformed):
    rows, record = transformed(table("n,m;1,a;5,b"), derive(users="n - 2"), read_as="outage_index")
    assert rows["users"].fillna(0).tolist() == [0, 3]
    assert record.problems.frame["reason"].tolist() == ["is negative"]


def test_a_column_that_comes_to_nothing_gets_a_caveat(table, transformed):
    _, record = transformed(table("n,m;1,a"), derive(x="nullif(n, 1)"))
    assert "x is unknown in every row" in record.caveats[0]


@pytest.mark.parametrize(
    ("sql", "said"), [("nn + 1", 'Did you mean "n"'), ("[n, n]", "must give a number")]
)
def test_bad_sql_is_refused_by_its_key(table, transformed, sql, said):
    with pytest.raises(InputError, match=f"columns.x: .*{said}"):
        transformed(table("n,m;1,a"), derive(x=sql))
