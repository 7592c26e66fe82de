import pandas as pd
import pyarrow as pa
import pytest

from telrel_core.intake.dataset import read_dataset
from telrel_core.intake.request import Request
from telrel_core.intake.sources.typed_formats import from_arrow, read_frame


@pytest.mark.parametrize("index", [pa.int8(), pa.int32()])
def test_chunks_with_dictionaries_of_their_own_are_read_whole(index):
    chunks = [[f"{chunk}-{n}" for n in range(100)] + [None] for chunk in range(3)]
    values = pa.chunked_array(chunks, pa.dictionary(index, pa.string()))
    assert from_arrow("site", values).text.to_pylist() == [x for chunk in chunks for x in chunk]


@pytest.mark.parametrize("values", [[1, 2], [0.5, 1.5], pd.to_datetime(["2025", "2026"], utc=True)])
def test_rows_that_were_read_and_the_callers_frame_change_apart(values):
    given = pd.DataFrame({"value": values})
    read = read_dataset([read_frame(given, "t")], Request("t")).frame
    given.loc[0, "value"] = values[1]
    read.loc[1, "value"] = values[0]
    assert given["value"].tolist() == [values[1], values[1]]
    assert read["value"].tolist() == [values[0], values[0]]
