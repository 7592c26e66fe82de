import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import telrel_core
from telrel_core import Column
from telrel_core.rules.reach import lacking_columns
from telrel_core.sql.expressions import Evaluator, Language

DECLARED = {
    "e911": {"type": "flag"},
    "users": {"type": "number"},
    "ds3s": {"type": "number", "blank": 0},
}


@pytest.mark.parametrize(
    ("when", "lacks"),
    [
        ("e911 and minutes >= 240", ["e911"]),
        ("users * minutes >= 900000", ["users"]),
        ("round(ds3s * minutes, 6) >= 667", ["ds3s"]),
        ("e911 is true or users between 1 and 5", ["e911", "users"]),
        ("case when has_column('e911') then minutes > 1 else false end", ["e911"]),
        ("trim(lower(users::text)) = 'a'", ["users"]),
        ("(e911 or users > 1) and ds3s > 1", ["users", "ds3s"]),
        ("e911 or minutes >= 240", []),
        ("not e911 and minutes >= 240", []),
        ("coalesce(users, minutes) > 100", []),
        ("minutes >= 240 and false", []),
    ],
)
def test_a_rule_that_could_not_match_for_want_of_a_column_is_not_tested(when, lacks):
    config = {"data": {"log": {"declare": DECLARED}}, "rules": {"r": {"data": "log", "when": when}}}
    rule = telrel_core.run(config, {"log": pd.DataFrame({"minutes": [5]})}).to_dict()["rules"]["r"]
    assert (rule["tested"], rule["lacks"]) == (not lacks, lacks)


@pytest.mark.parametrize(
    ("when", "kinds", "lacks"),
    [
        ("case kind when 'a' then users > 1 else minutes > 9 end", ["a", "a"], ["users"]),
        ("case kind when 'a' then users > 1 else minutes > 9 end", ["a", "b"], []),
        ("kind = 'b' or e911", ["a", "a"], []),
    ],
)
def test_a_branch_that_no_row_takes_does_not_make_a_rule_tested(when, kinds, lacks):
    config = {"data": {"log": {"declare": DECLARED}}, "rules": {"r": {"data": "log", "when": when}}}
    run = telrel_core.run(config, {"log": pd.DataFrame({"minutes": 5, "kind": kinds})})
    assert list(run.rules["r"].lacks) == lacks


NUMBERS = st.recursive(
    st.sampled_from(["a", "b", "users", "ds3s", "0", "1", "null"]),
    lambda n: st.builds(
        str.format, st.sampled_from(["({} * {})", "({} + {})", "coalesce({}, {})"]), n, n
    ),
    max_leaves=3,
)
TESTS = st.sampled_from(["{} > {}", "{} = {}", "{} is distinct from {}", "{} in (1, {})"])
CONDITIONS = st.recursive(
    st.builds(str.format, TESTS, NUMBERS, NUMBERS) | st.just("e911"),
    lambda c: st.builds(
        str.format,
        st.sampled_from(["({0}) and ({1})", "({0}) or ({1})", "not ({0})", "({0}) is null"]),
        c,
        c,
    ),
    max_leaves=4,
)
VALUES = [-1, 0, 1, 2, None]
GRID = pd.DataFrame([(a, b) for a in VALUES for b in VALUES], columns=["a", "b"])
COLUMNS = [Column(name, description="", **keys) for name, keys in DECLARED.items()]


@given(CONDITIONS)
def test_no_rule_that_some_row_would_match_is_called_not_tested(when):
    evaluator = Evaluator(GRID, Language(), COLUMNS)
    term = evaluator.expression(when)
    assert not (lacking_columns([term]) and evaluator.verdicts([term])[0].any())
