import json

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from telrel_core.model.tables import plain_rows
from telrel_core.output.json_rows import encoded, json_lines

SECONDS = st.none() | st.integers(0, 2 * 10**9) | st.integers(0, 10**9).map(lambda n: n + 0.25)
ROWS = st.tuples(st.floats(), st.none() | st.text(), st.none() | st.booleans(), SECONDS)


@given(st.lists(ROWS, min_size=1, max_size=5), st.sampled_from(["UTC", "America/St_Johns"]))
def test_rows_spelt_by_column_are_those_spelt_one_by_one(rows, zone):
    numbers, texts, flags, seconds = zip(*rows * 500, strict=True)
    times = pd.to_datetime(pd.Series(seconds, dtype=float), unit="s", utc=True).dt.as_unit("us")
    frame = pd.DataFrame(
        {
            "number": numbers,
            'a "text"': pd.array(texts, "str"),
            "kind": pd.Categorical(texts),
            "flag": pd.array(flags, "boolean"),
            "count": pd.array(flags, "boolean").astype("Int64"),
            "time": times.dt.tz_convert(zone),
            "period": times.dt.tz_localize(None).dt.to_period("Q"),
        }
    )
    found = [json.loads(line) for line in json_lines(frame, b"\n").split(b"\n")[1:]]
    expected = [json.loads(encoded(row)) for row in plain_rows(frame)]
    assert found == expected
    assert [type(row["number"]) for row in found] == [type(row["number"]) for row in expected]
