"""Write a table in any mix of forms, read it, and get the same table."""

import contextlib
import csv
import gzip
import io
import json
from datetime import UTC, datetime, timedelta, timezone

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from telrel_core import Column, TelrelError

COLUMNS = (
    Column("id", "id", "A name", required=True),
    Column("start", "time", "When"),
    Column("duration", "duration", "How long", unit="minutes"),
    Column("users", "integer", "How many"),
    Column("load", "number", "How much"),
    Column("urgent", "flag", "Whether"),
    Column("quarter", "period", "Which"),
    Column("site", "text", "Where"),
)
# One row that settles the date order and the decimal mark, as any real log would.
ANCHOR = ("000", datetime(2025, 1, 25, 13, 5), 90, 900, 2.5, True, "north")
ROWS = st.lists(
    st.tuples(
        st.from_regex(r"0[0-9]{1,4}", fullmatch=True),
        st.integers(0, 3_000_000).map(lambda n: datetime(2020, 1, 1) + timedelta(minutes=n)),
        st.none() | st.integers(0, 6000),
        st.none() | st.integers(0, 10**8),
        st.none() | st.integers(-(10**8), 10**8).map(lambda n: n / 1000),
        st.booleans(),
        st.sampled_from(["NA", "Malmö", 'the "old" yard', "a, b; c|d", "two\nlines", "#4 west"]),
    ),
    max_size=6,
).map(lambda rows: [*rows, ANCHOR])


def as_utc(moment):
    return moment.replace(tzinfo=UTC)


TIMES = st.sampled_from(
    [
        *(
            lambda t, form=form: t.strftime(form)
            for form in (
                "%Y-%m-%d %H:%M",
                "%d/%m/%Y %H:%M",
                "%m/%d/%Y %I:%M %p",
                "%d.%m.%Y %H:%M:%S",
                "%d %b %Y %H:%M",
                "%B %d, %Y %I:%M%p",
            )
        ),
        lambda t: as_utc(t).astimezone(timezone(timedelta(hours=t.month - 6))).isoformat(),
        lambda t: str(int(as_utc(t).timestamp())),
        lambda t: str(int(as_utc(t).timestamp()) * 1000),
        lambda t: repr((t - datetime(1899, 12, 30)) / timedelta(days=1)),
    ]
)
DURATIONS = st.sampled_from(
    [
        str,
        lambda m: f"{m // 60}:{m % 60:02}",
        lambda m: f"{m // 60}:{m % 60:02}:00",
        lambda m: f"{m // 60}h {m % 60}m",
        lambda m: f"PT{m}M",
    ]
)
FORMS = st.fixed_dictionaries(
    {
        "time": TIMES,
        "split": st.booleans(),
        "duration": DURATIONS,
        "marks": st.sampled_from([("", "."), (",", "."), (".", ","), (" ", ","), ("", ",")]),
        "flag": st.sampled_from(
            [("yes", "no"), ("Y", "N"), ("TRUE", "FALSE"), ("1", "0"), ("x", "")]
        ),
        "quarter": st.sampled_from(["{0}Q{1}", "Q{1} {0}", "{0}-Q{1}"]),
        "unknown": st.sampled_from(["", "Unknown", "N/A", "TBD", "-"]),
        "header": st.sampled_from(
            [str, str.upper, str.title, lambda h: f" {h.replace('_', '.')} "]
        ),
        "title": st.booleans(),
        "described": st.booleans(),
        "footer": st.booleans(),
        "format": st.sampled_from([",", ";", "\t", "|", "xlsx", "ods", "parquet", "json", "jsonl"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "newline": st.sampled_from(["\n", "\r\n", "\r"]),
        "gzip": st.booleans(),
    }
)


def spelt(row, form):
    name, start, minutes, users, load, urgent, site = row
    marks = str.maketrans({",": form["marks"][0], ".": form["marks"][1]})
    split = {"start_date": f"{start:%d/%m/%Y}", "start_time": f"{start:%I:%M %p}"}
    cells = {
        "id": name,
        **(split if form["split"] else {"start": form["time"](start)}),
        "duration": form["unknown"] if minutes is None else form["duration"](minutes),
        "users": form["unknown"] if users is None else f"{users:,}".translate(marks),
        "load": form["unknown"] if load is None else f"{load:,}".translate(marks),
        "urgent": form["flag"][not urgent],
        "quarter": form["quarter"].format(start.year, (start.month + 2) // 3),
        "site": site,
    }
    return {form["header"](header): cell for header, cell in cells.items()}


def written(rows, form):
    records, kind, out = [spelt(row, form) for row in rows], form["format"], io.BytesIO()
    grid = [list(records[0]), *(list(record.values()) for record in records)]
    if form["described"]:
        words = {"id": "Name", "duration": "mins", "users": "How many", "load": "How much"}
        grid.insert(1, [words.get(header.strip().lower(), "") for header in grid[0]])
    grid = [["Outage log"], [""]] * form["title"] + grid
    grid += [["Total", "", "", "12"], [""], ["Figures are provisional"]] * form["footer"]
    if kind == "parquet":
        pd.DataFrame(records).to_parquet(out)
    elif kind in ("xlsx", "ods"):
        engine = {"xlsx": "openpyxl", "ods": "odf"}[kind]
        grid = [row + [""] * (10 - len(row)) for row in grid]
        pd.DataFrame(grid).to_excel(out, header=False, index=False, engine=engine)
    elif kind in ("json", "jsonl"):
        text = json.dumps(records) if kind == "json" else "\n".join(map(json.dumps, records))
        out.write(text.encode(form["encoding"]))
    else:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=kind, lineterminator="\r\n")
        writer.writerows(grid)
        out.write(text.getvalue().replace("\r\n", form["newline"]).encode(form["encoding"]))
    return gzip.compress(out.getvalue()) if form["gzip"] else out.getvalue()


@settings(max_examples=200)
@given(ROWS, FORMS)
def test_a_table_in_any_mix_of_forms_is_read_back_the_same(read, rows, form):
    # A description is known by the values below it, so most of those must be there.
    form["described"] &= all(None not in row for row in rows)
    try:
        data = read(written(rows, form), *COLUMNS, name="table")
    except TelrelError as refusal:
        # Between commas, one 2,5 does not prove that several such as 1,001 are fractions.
        assert (form["format"], form["marks"][1], "Set decimal" in str(refusal)) == (",", ",", True)
        data = read(written(rows, form), *COLUMNS, name="table", decimal=",")
    frame = data.frame.astype(object).where(data.frame.notna(), None)
    expected = [
        [name, as_utc(start), minutes, users, load, urgent, pd.Period(start, "Q"), site]
        for name, start, minutes, users, load, urgent, site in rows
    ]
    assert frame.to_numpy().tolist() == expected
    assert data.problems.empty


def ends_in_a_table_or_a_refusal(read, content):
    with contextlib.suppress(TelrelError):
        data = read(content, *COLUMNS, name="table")
        assert len(data.frame) == len(data.row_numbers)


@settings(max_examples=150)
@given(
    st.sampled_from([b"", b"PK\3\4", b"\xd0\xcf\x11\xe0", b"PAR1", b"\x1f\x8b", b"[{"]), st.binary()
)
def test_no_bytes_end_in_a_traceback(read, mark, content):
    ends_in_a_table_or_a_refusal(read, mark + content)


@settings(max_examples=150)
@given(ROWS, FORMS, st.lists(st.tuples(st.floats(0, 1), st.binary(max_size=3)), max_size=4))
def test_no_damage_to_a_good_file_ends_in_a_traceback(read, rows, form, edits):
    content = bytearray(written(rows, form))
    for place, noise in edits:
        at = int(place * len(content))
        content[at : at + 2] = noise
    ends_in_a_table_or_a_refusal(read, bytes(content))


NEAR_MISSES = st.text("0123456789:/-.,TZ+ eEQhmP%()²٣", max_size=22) | st.text(max_size=8)


@settings(max_examples=200)
@given(
    st.lists(NEAR_MISSES, min_size=1, max_size=3),
    st.sampled_from([*COLUMNS[1:], None]),
    st.booleans(),
)
def test_no_cell_ends_in_a_traceback(read, cells, column, in_two):
    name = column.name if column else "other"
    halves = {"start": ["start_date", "start_time"], "quarter": ["year", "quarter"]}
    headers = halves.get(name, [name]) if in_two else [name]
    records = [{"id": "a"} | dict(zip(headers, (cell, cells[0]), strict=False)) for cell in cells]
    ends_in_a_table_or_a_refusal(read, json.dumps(records).encode())
