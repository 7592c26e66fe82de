"""Many small files of one layout as one table, since each table has a fixed cost.

A batch must give what its files give one by one. A file that may hold anything but rows of data
stays out of it, and the batch is given up if its cells need evidence from their own file.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

import numpy as np

from telrel_core.encodings import Decoded
from telrel_core.intake.cells import Batch, RawTable
from telrel_core.intake.layout.data_rows import plainly_data
from telrel_core.intake.request import Request
from telrel_core.intake.sources.delimited import read_like
from telrel_core.intake.sources.files import (
    DataFile,
    content_of,
    is_json,
    read_content,
    read_file,
    text_in,
)
from telrel_core.intake.sources.typed_formats import json_records, records_table
from telrel_core.model.errors import InputError

_SMALL_BYTES = 2**18


@dataclass(frozen=True)
class _File:
    file: DataFile
    content: bytes
    """Empty unless it is small, and has company."""
    text: Decoded | None
    """None unless it is small, and text in a certain encoding."""

    @property
    def likeness(self) -> object:
        """What the files of a batch share."""
        if self.text is None:
            return self.file.path
        if is_json(self.file, self.text):
            return self.text.encoding
        return self.text.encoding, self.text.utf8.partition(b"\n")[0]


def read_files(files: Sequence[DataFile], request: Request) -> Iterator[RawTable | Batch]:
    opened = (_opened(file, request, len(files) > 1) for file in files)
    for _, alike in groupby(opened, lambda each: each.likeness):
        yield from _together(list(alike), request)


def _opened(file: DataFile, request: Request, has_company: bool) -> _File:
    if not has_company or file.size >= _SMALL_BYTES:
        return _File(file, b"", None)
    content = content_of(file)
    text = text_in(content, file, request)
    return _File(file, content, None if text is None or text.guessed else text)


def _alone(files: Iterable[_File], request: Request) -> Iterator[RawTable]:
    for each in files:
        if each.content:
            yield from read_content(each.content, each.file, request)
        else:
            yield from read_file(each.file, request)


def _together(files: list[_File], request: Request) -> Iterator[RawTable | Batch]:
    texts, joined = [each.text for each in files if each.text], None
    if len(texts) > 1:
        join: Callable[..., _Joined | None] = _json if is_json(files[0].file, texts[0]) else _csv
        with suppress(InputError):  # Read alone, the file at fault is named.
            joined = join(files, texts, request)
    if joined is None:
        yield from _alone(files, request)
    elif joined.is_plain.all():
        names = [each.file.name for each in files]
        hashes = [hashlib.sha256(each.content).hexdigest() for each in files]
        table = replace(joined.table, name=f"{names[0]} to {names[-1]}")
        yield Batch(table, names, hashes, joined.counts, partial(_alone, files, request))
    else:
        for is_plain, run in groupby(zip(joined.is_plain, files, strict=True), lambda p: p[0]):
            yield from (_together if is_plain else _alone)([file for _, file in run], request)


@dataclass(frozen=True)
class _Joined:
    table: RawTable
    """Each row has the number that it has in its own file."""
    counts: np.ndarray
    is_plain: np.ndarray
    """By file, whether all of its rows are data beyond doubt."""


def _csv(files: list[_File], texts: list[Decoded], request: Request) -> _Joined | None:
    (first,) = _alone(files[:1], request)
    bodies = [text.utf8.partition(b"\n")[2].rstrip(b"\r\n") for text in texts]
    lines = np.array([body.count(b"\n") + bool(body) for body in bodies])
    table = read_like(first, texts[0].utf8, b"\n".join(filter(None, bodies)) + b"\n")
    # A line is a row, unless a quoted cell spans lines or a line ends in a bare return.
    has_return = any(body.count(b"\r") != body.count(b"\r\n") for body in bodies)
    if table is None or has_return or len(table.rows) != lines.sum():
        return None
    owners, ends = np.repeat(np.arange(len(files)), lines), np.cumsum(lines)
    is_edge = np.isin(np.arange(len(owners)), [*(ends - lines), *(ends - 1)])
    is_odd = ~plainly_data(table, is_edge) | np.isin(table.rows, [p.row for p in table.problems])
    table = replace(table, rows=table.rows - (ends - lines)[owners])
    return _Joined(table, lines, np.bincount(owners, is_odd, len(files)) == 0)


def _json(files: list[_File], texts: list[Decoded], request: Request) -> _Joined | None:
    found = [json_records(t, f.file.name, request) for f, t in zip(files, texts, strict=True)]
    records = [record for each in found for record in each.records]
    rows = [row for each in found for row in each.rows]
    size = sum(len(text.utf8) for text in texts)
    table = records_table(replace(found[0], records=records, rows=rows), "", size)
    # Two keys for one column may be two files' words for it.
    meant = {c.header: known[0] for c in table.columns if (known := request.recognise(c.header))}
    rivals = {key for key, column in meant.items() if list(meant.values()).count(column) > 1}
    if any(not rivals <= record.keys() for record in records):
        return None
    return _Joined(table, np.array([len(each.rows) for each in found]), np.ones(len(files), bool))
