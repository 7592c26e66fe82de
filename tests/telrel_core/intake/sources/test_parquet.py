import hashlib
import io

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from telrel_core import Column, InputError
from telrel_core.intake.sources import files


def packed(table, **options):
    parquet.write_table(table, out := io.BytesIO(), **options)
    return out.getvalue()


@pytest.mark.parametrize("name", ["t.parquet", "t.bin"])
@pytest.mark.parametrize("rows", [0, 1, 7])
def test_columns_of_every_shape_keep_their_order_and_their_rows(read, name, rows):
    columns = {
        "site": [None if n == 3 else f"s{n % 3}" for n in range(7)],
        "place": [{"x": n, "y": "up"} for n in range(7)],
        "level": [n / 2 for n in range(7)],
        "tags": [["a"] * n for n in range(7)],
        "users": list(range(7)),
    }
    content = packed(pa.table(columns)[:rows], row_group_size=3)
    found = read(content, name=name)
    assert list(found.frame) == list(columns)
    for key in ("site", "level", "users"):
        assert [None if pd.isna(v) else v for v in found.frame[key]] == columns[key][:rows]
    assert found.row_numbers.tolist() == list(range(1, rows + 1))
    assert found.files[0].sha256 == hashlib.sha256(content).hexdigest()


def test_a_file_that_changes_while_it_is_read_is_refused(read, tmp_path, monkeypatch):
    def read_and_overwrite(*given, reader=files.read_parquet):
        table = reader(*given)
        (tmp_path / "t.parquet").write_bytes(packed(pa.table({"users": [1, 2, 3]})))
        return table

    monkeypatch.setattr(files, "read_parquet", read_and_overwrite)
    with pytest.raises(InputError, match="changed while it was read"):
        read(packed(pa.table({"users": [1]})), name="t.parquet")


def test_a_file_that_is_cut_short_is_refused(read):
    with pytest.raises(InputError, match="not a readable Parquet file"):
        read(packed(pa.table({"users": [1]}))[:-20], name="t.parquet")


def test_text_under_the_name_of_parquet_is_read_as_text(read):
    assert read("users\n5\n", name="t.parquet").frame["users"].tolist() == [5]


def test_a_time_that_is_set_aside_is_quoted_as_the_file_has_it(read):
    start, end = pd.Timestamp("2025-03-02 10:00"), pd.Timestamp("2025-03-01 09:30")
    columns = Column("start", "time", ""), Column("end", "time", "", not_before="start")
    found = read(packed(pa.table({"start": [start], "end": [end]})), *columns, name="t.parquet")
    assert found.frame["end"].isna().all()
    assert found.problems["value"][0].startswith("2025-03-01 09:30")
