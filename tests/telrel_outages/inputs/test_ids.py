import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from telrel_outages.inputs.log.ids import sharing_an_id

IDS = st.builds(
    "{}{}".format, st.sampled_from(["", "é", "A-0000000", "B-0000000"]), st.integers(0, 11)
)


@given(st.lists(st.none() | IDS), st.integers(0, 3))
def test_the_rows_that_share_an_id_are_those_that_a_count_finds(ids, skipped):
    log, ids = pd.DataFrame({"id": pd.Series(ids, dtype="str")})[skipped:], ids[skipped:]
    assert list(sharing_an_id(log)) == [each is not None and ids.count(each) > 1 for each in ids]
