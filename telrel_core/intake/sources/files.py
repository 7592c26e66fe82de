"""Finding a data set's files, and telling their format by their content."""

import glob
import gzip
import hashlib
import io
import os
import re
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import unquote

from telrel_core.config.layers import Places
from telrel_core.encodings import Decoded, to_utf8
from telrel_core.intake.cells import RawTable, too_large
from telrel_core.intake.request import Request
from telrel_core.intake.sources.databases import SQLITE_MARK, sqlite_refusal
from telrel_core.intake.sources.delimited import read_delimited
from telrel_core.intake.sources.parquet import PARQUET_MARK, read_parquet
from telrel_core.intake.sources.typed_formats import read_json
from telrel_core.intake.sources.workbooks import XLS_MARK, ZIP_MARK, read_workbook
from telrel_core.model.errors import InputError, nearest

_GZIP_MARK = b"\x1f\x8b"
_JSON = re.compile(rb'\s*(\[\s*[{\]]|\{\s*["}])')


@dataclass(frozen=True)
class DataFile:
    path: Path
    name: str
    partition: dict[str, str] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """0 if it cannot be told. Reading the file will say why."""
        try:
            return self.path.stat().st_size
        except OSError:
            return 0


def find_files(request: Request, places: Places) -> list[DataFile]:
    found: dict[Path, DataFile] = {}
    for pattern in request.settings.path:
        target = places.locate(pattern)
        if os.path.isdir(target):
            paths = sorted(target.rglob("*.parquet"))
        elif os.path.exists(target):
            paths = [target]
        else:
            # The config's own folder is no pattern, whatever brackets its name has.
            fixed = Path(os.path.commonpath([target, places.root]))
            rest = os.path.relpath(target, fixed)
            paths = sorted(fixed / p for p in glob.glob(rest, root_dir=fixed, recursive=True))
            paths = [path for path in paths if path.is_file() and not path.name.startswith("~$")]
        if not paths:
            raise InputError(f"{request.origin('path')}: {_not_found(pattern, target)}")
        for path in paths:
            name = str(path) if Path(pattern).is_absolute() else places.name(path)
            found.setdefault(path.resolve(), DataFile(path, name, _partition(path, target)))
    return list(found.values())


def read_file(file: DataFile, request: Request) -> list[RawTable]:
    """The table in a file, or one for each sheet that the config names."""
    if file.path.suffix == ".parquet" and (table := _parquet_in_place(file, request)):
        return [table]
    return read_content(content_of(file), file, request)


def content_of(file: DataFile) -> bytes:
    with _opened(file) as stream:
        return stream.read()


@contextmanager
def _opened(file: DataFile) -> Iterator[io.BufferedReader]:
    try:
        with file.path.open("rb") as stream:
            yield stream
    except OSError as error:
        raise InputError(f"{file.name}: cannot be read: {error.strerror}.") from None


def _parquet_in_place(file: DataFile, request: Request) -> RawTable | None:
    """Without all of its bytes in memory. None if it is no Parquet after all."""
    with _opened(file) as stream, ThreadPoolExecutor(1) as beside:
        before = _stamp(os.fstat(stream.fileno()))
        if stream.read(len(PARQUET_MARK)) != PARQUET_MARK:
            return None
        hashing = beside.submit(_digest, file)
        table = read_parquet(stream, file.name, file.partition, request.limits)
        digest = hashing.result()
        if _stamp(file.path.stat()) != before:  # The hash must be that of the rows that were read.
            raise InputError(f"{file.name}: the file changed while it was read. Run again.")
    return replace(table, sha256=digest)


def _stamp(found: os.stat_result) -> tuple[int, ...]:
    return found.st_ino, found.st_size, found.st_mtime_ns


def _digest(file: DataFile) -> str:
    with _opened(file) as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def read_content(content: bytes, file: DataFile, request: Request) -> list[RawTable]:
    with ThreadPoolExecutor(1) as beside:
        hashing = beside.submit(hashlib.sha256, content) if len(content) > 2**20 else None
        tables = _tables(content, file, request)
    digest = (hashing.result() if hashing else hashlib.sha256(content)).hexdigest()
    return [replace(table, sha256=digest) for table in tables]


def text_in(content: bytes, file: DataFile, request: Request) -> Decoded | None:
    """None if it is of a binary format, or packed."""
    if content.startswith((_GZIP_MARK, ZIP_MARK, XLS_MARK, SQLITE_MARK)) or (
        content.startswith(PARQUET_MARK) and (b"\0" in content or file.path.suffix == ".parquet")
    ):
        return None
    decoded = to_utf8(content, file.name, request.settings.encoding)
    if not re.search(rb"\S", decoded.utf8):
        raise InputError(f"{file.name}: the file is empty. It needs at least a row of headers.")
    if re.match(rb"(?i)\s*<(\?xml|!doctype|html|table)", decoded.utf8):
        raise InputError(f"{file.name}: this is a web page or XML. Save it as CSV or xlsx.")
    return decoded


def is_json(file: DataFile, text: Decoded) -> bool:
    return bool({".json", ".jsonl", ".ndjson"} & {*file.path.suffixes} or _JSON.match(text.utf8))


def _tables(content: bytes, file: DataFile, request: Request) -> list[RawTable]:
    if content.startswith(_GZIP_MARK):
        content = _gunzip(content, file.name, request)
    if (text := text_in(content, file, request)) is None:
        return _binary_tables(content, file, request)
    table = (read_json if is_json(file, text) else read_delimited)(text, file.name, request)
    if text.guessed:
        table.notes.append(
            f"The file is not UTF-8, and is read as {text.encoding}. If names look wrong, "
            "set encoding."
        )
    return [table]


def _binary_tables(content: bytes, file: DataFile, request: Request) -> list[RawTable]:
    if content.startswith(_GZIP_MARK):
        raise InputError(f"{file.name}: the file is gzipped twice. Unpack it.")
    if content.startswith(SQLITE_MARK):
        raise sqlite_refusal(file.path, file.name, request)
    if content.startswith(PARQUET_MARK):
        return [read_parquet(io.BytesIO(content), file.name, file.partition, request.limits)]
    return read_workbook(content, file.name, request)


def _gunzip(content: bytes, name: str, request: Request) -> bytes:
    """Sized first, a piece at a time, so that a refusal costs no memory."""
    size = 0
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as packed:
            while piece := packed.read(2**24):
                if (size := size + len(piece)) > request.limits.unpacked_mb * 2**20:
                    raise too_large(name, request.limits)
        return gzip.decompress(content)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: the gzip file is damaged or cut short ({error}).") from None


def _partition(path: Path, target: Path) -> dict[str, str]:
    if path.suffix != ".parquet":
        return {}
    folders = path.parent.parts[len(Path(os.path.commonpath([path, target])).parts) :]
    pairs = (folder.split("=", 1) for folder in folders if "=" in folder)
    return {key: unquote(value).replace("__HIVE_DEFAULT_PARTITION__", "") for key, value in pairs}


def _not_found(pattern: str, target: Path) -> str:
    if os.path.isdir(target):
        return (
            f'the folder "{pattern}" holds no Parquet files. For others, write "{pattern}/*.csv".'
        )
    beside = os.listdir(target.parent) if os.path.isdir(target.parent) else []
    near = nearest(target.name, beside)
    mend = f'Did you mean "{near}"?' if near else "A path is relative to the file that names it."
    return f'there is no file "{pattern}". {mend}'
