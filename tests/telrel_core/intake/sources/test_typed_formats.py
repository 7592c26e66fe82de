import pyarrow as pa
import pytest

from telrel_core.intake.sources.typed_formats import from_arrow


@pytest.mark.parametrize("index", [pa.int8(), pa.int32()])
def test_chunks_with_dictionaries_of_their_own_are_read_whole(index):
    chunks = [[f"{chunk}-{n}" for n in range(100)] + [None] for chunk in range(3)]
    values = pa.chunked_array(chunks, pa.dictionary(index, pa.string()))
    assert from_arrow("site", values).text.to_pylist() == [x for chunk in chunks for x in chunk]
