import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import telrel_core
from telrel_core.model.parameters import Limits
from telrel_core.sql.expressions import Evaluator, Language, Scope

FRAME = pd.DataFrame({"n": range(5000), "word": "aaaa"})
TENFOLD = "replace({}, 'a', 'aaaaaaaaaa')"


def evaluated(text, frame=FRAME, **definitions):
    evaluator = Evaluator(frame, Language(limits=Limits(expression_mb=32)))
    return evaluator.evaluate([evaluator.expression(text, Scope({}, definitions))])[0]


@pytest.mark.parametrize(
    "text",
    [
        "length(printf('%1000000000d', n))",
        "length(printf('%.900000000f', 1.0))",
        "length(format('{:>1000000000}', n))",
        "printf('%10000d', n)",
        "length("
        + TENFOLD.format(TENFOLD.format(TENFOLD.format(TENFOLD.format(TENFOLD.format("word")))))
        + ")",
        "string_agg(word, word) over ()",
        "length(d30)",
    ],
)
def test_text_that_would_outgrow_the_limit_is_refused(text):
    doubling = {"d0": "word"} | {f"d{n + 1}": f"d{n} || d{n}" for n in range(30)}
    with pytest.raises(ValueError, match=r"limits\.expression_mb"):
        evaluated(text, **doubling)


@pytest.mark.parametrize(
    "text",
    [
        "printf('%*d', n, n)",
        "printf('%' || n || 'd', n)",
        "format('{:{}}', n, n)",
        "list_reduce(string_split(word, ''), lambda a, b: a || a)",
    ],
)
def test_text_of_no_known_size_is_refused(text):
    with pytest.raises(ValueError, match=r"written out|fill the memory"):
        evaluated(text)


def test_one_long_cell_does_not_stop_a_rule_on_many_rows():
    frame = FRAME.assign(word=FRAME["word"].mask(FRAME["n"] == 0, "a" * 7000))
    assert evaluated("word || printf('%05d', n)", frame).iloc[-1] == "aaaa04999"


TEXTS = st.recursive(
    st.sampled_from(["word", "'ab'", "n::varchar", "printf('%50d', n)"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            ["{} || {}", "replace({}, 'a', {})", "concat_ws({}, 'a', 'b', {})", "hex({})"]
        ),
        inner,
        inner,
    ),
    max_leaves=4,
)


@given(TEXTS)
def test_no_text_is_longer_than_its_bound(text):
    evaluator = Evaluator(FRAME.tail(1), Language())
    term = evaluator.expression(text)
    bound = evaluator._queries.largest_value(term.with_all_it_uses())
    assert len(evaluator.evaluate([term])[0].item()) <= bound


def refusal(when, cell, **thresholds):
    rule = {"data": "t", "when": when, "thresholds": thresholds}
    with pytest.raises(telrel_core.ConfigError) as caught:
        telrel_core.run({"rules": {"r": rule}}, {"t": pd.DataFrame({"x": [cell]})})
    return str(caught.value)


def test_a_threshold_that_is_text_is_named_as_such():
    assert 'threshold least is the text "900,000"' in refusal("x >= least", 5, least="900,000")


@pytest.mark.parametrize("when", ["x < 99.95", "least > x", "x between 0 and 99.95"])
def test_percentages_are_not_set_against_a_whole_number(when):
    thresholds = {"least": 99.95} if "least" in when else {}
    assert "For 99.95%, write 0.9995" in refusal(when, "99.9%", **thresholds)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("cause = 'dc  power'", [True, False, False]),
        ("'DC POWER' <> cause", [False, True, True]),
        ("cause not in ('x', 'y', 'dc power')", [False, True, True]),
        ("cause is not distinct from sought", [True, False, False]),
        ("lower(cause) = 'dc power'", [True, False, False]),
        ("cause = 'cut'", [False, True, False]),
        ("cause = 'CUT'", [False, False, False]),
    ],
)
def test_a_text_finds_the_columns_only_spelling_of_it(text, expected):
    evaluator = Evaluator(pd.DataFrame({"cause": ["DC Power", "cut", "Cut"]}), Language())
    term = evaluator.expression(text, Scope({"sought": "dc power"}))
    assert evaluator.evaluate([term])[0].tolist() == expected
