import json

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from telrel_core import Column, InputError
from telrel_core.intake.cells import Batch
from telrel_core.intake.dataset import read_dataset
from telrel_core.intake.request import Request
from telrel_core.intake.sources.batches import read_files
from telrel_core.intake.sources.files import DataFile, read_file

COLUMNS = [
    Column("id", "id", "Ticket"),
    Column("start", "time", "When it began", aliases=("opened",)),
    Column("users", "integer", "How many", minimum=0),
    Column("minutes", "duration", "How long", unit="minutes"),
]
HEADER = "id,start,users,minutes\n"
PLAIN = ["a,2025-01-10 08:00,100,5", "b,2025-02-11 09:30,,7.5", '"c, d",2025-03-01 00:10,7,1:30']
ODD = [
    "e,2025-01-10 08:00,-3,x",
    "f,Unknown,many,5",
    "g,13/01/2025 08:00,5,5",
    "h,01/13/2025 08:00,5,5",
    "i,03/04/2025 08:00,5,5",
    "j,2025-01-10,5,5",
    "k,2025-01-10 08:00,1.234,5",
    'l,2025-01-10 08:00,5,"1,5"',
    "m,2025-01-10 08:00,5,1.250",
    "Total,,107,12.5",
    ",,107,12.5",
    "# a comment",
    "Exported by the NOC",
    ",UTC,count,min",
    "n,2025-01-10 08:00",
    '"o\np",2025-01-10 08:00,5,5',
    '"q,2025-01-10 08:00,5,5',
    "",
    HEADER.strip(),
]


def saved(folder, texts, suffix="csv"):
    files = [DataFile(folder / f"{n}.{suffix}", f"{n}.{suffix}") for n in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        file.path.write_bytes(text.encode())
    return files


def outcome(tables, request):
    try:
        data = read_dataset(tables(), request)
    except InputError:
        return "refused"
    said = [data.problems, data.left_out, data.frame]
    unknown = {key: list(rows) for key, rows in data.unknown.items() if len(rows)}
    files = [(file.path, file.sha256, file.rows) for file in data.files]
    return [each.to_csv() for each in said], list(data.row_numbers), unknown, files


@settings(max_examples=120)
@given(
    st.lists(st.lists(st.sampled_from(6 * PLAIN + ODD), max_size=3), min_size=2, max_size=4),
    st.sampled_from(["\n", "\r\n"]),
    st.booleans(),
)
def test_files_read_together_give_what_they_give_apart(tmp_path_factory, rows, ending, ends):
    texts = [(HEADER + "\n".join(each) + "\n" * ends).replace("\n", ending) for each in rows]
    files, request = saved(tmp_path_factory.mktemp("log"), texts), Request("t", declared=COLUMNS)
    apart = outcome(lambda: [raw for file in files for raw in read_file(file, request)], request)
    assert outcome(lambda: read_files(files, request), request) == apart


def test_a_file_with_a_totals_row_stays_out_of_the_batch(tmp_path):
    texts = [HEADER + PLAIN[0]] * 5
    texts[2] += "\nTotal,,100,5"
    sources = list(read_files(saved(tmp_path, texts), Request("t", declared=COLUMNS)))
    assert [isinstance(each, Batch) for each in sources] == [True, False, True]


def test_one_file_does_not_settle_the_order_of_another_files_dates(tmp_path):
    files = saved(tmp_path, [HEADER + ODD[2], HEADER + ODD[4]])
    request = Request("t", declared=COLUMNS)
    with pytest.raises(InputError, match=r"1\.csv, row 2.*date_order"):
        read_dataset(read_files(files, request), request)


def test_a_record_in_each_file_is_a_row_whatever_lists_it_holds(tmp_path):
    updates = [{"id": "u", "body": "found"}, {"id": "v", "body": "mended"}]
    records = [
        {"id": "a", "start": "2025-01-01T10:00", "users": 5, "updates": updates},
        {"id": "b", "start": "2025-01-02T10:00", "users": "many", "site": {"name": "x"}},
    ]
    files, request = (
        saved(tmp_path, list(map(json.dumps, records)), "json"),
        Request("t", declared=COLUMNS),
    )
    data = read_dataset(read_files(files, request), request)
    assert data.frame["id"].tolist() == ["a", "b"]
    assert data.frame["site_name"].isna().tolist() == [True, False]
    assert data.problems[["file", "row", "value"]].values.tolist() == [["1.json", 1, "many"]]


def test_two_files_may_have_two_keys_for_one_column(tmp_path):
    texts = ['{"id": "a", "start": "2025-01-01"}', '{"id": "b", "opened": "2025-01-02"}']
    request = Request("t", declared=COLUMNS)
    data = read_dataset(read_files(saved(tmp_path, texts, "json"), request), request)
    assert data.frame["start"].tolist() == list(pd.date_range("2025-01-01", periods=2, tz="UTC"))
