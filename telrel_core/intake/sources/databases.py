"""Rows from a SQL query or from a plugin's source, with secrets kept out of every message."""

import json
import os
import re
from collections.abc import Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from telrel_core.config.layers import Places
from telrel_core.intake.cells import RawTable
from telrel_core.intake.request import Request
from telrel_core.intake.sources.typed_formats import read_frame
from telrel_core.model.errors import InputError, listing
from telrel_core.model.methods import SourceKind
from telrel_core.plugins.breakage import describe_exception
from telrel_core.plugins.registry import Provided

SQLITE_MARK = b"SQLite format 3\0"

_PLACEHOLDER = re.compile(r"\$\{(\w+)\}")
_READ_ONLY = {
    "sqlite": "PRAGMA query_only = ON",
    "postgresql": "SET TRANSACTION READ ONLY",
    "mysql": "SET TRANSACTION READ ONLY",
}
_QUOTED = re.compile(r"""'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/""", re.DOTALL)
# Ways of quoting on which databases disagree. Beside one, nothing is trusted to be inside quotes.
_DIALECT = re.compile(r"(?i)[\\$`#\[]|\r(?!\n)|--\S|/\*M?!|/\*(?:(?!\*/).)*/\*|\bn?q'", re.DOTALL)
_READS = re.compile(r"(?i)[\s(]*(select|with|values|table|from)\b")
_WRITES = re.compile(
    r"(?i)(?<![.\w])(into|delete\s+from|update\s+\S+(\s+\S+){0,2}\s+set|"
    r"(drop|alter|create|truncate)\s+(table|view|database|schema))\b"
)


class _Secrets:
    """Fills ``${NAME}`` from the environment, and remembers what to blot out."""

    def __init__(self, origin: str) -> None:
        self.origin = origin
        self.values: set[str] = set()

    def fill(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: self.fill(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self.fill(item) for item in value]
        return _PLACEHOLDER.sub(self.look_up, value) if isinstance(value, str) else value

    def look_up(self, match: re.Match[str]) -> str:
        if match[1] not in os.environ:
            raise InputError(f"{self.origin}: set {match[1]} in the environment.")
        self.values.add(os.environ[match[1]])
        return os.environ[match[1]]

    def refusal(self, what: str, error: object) -> InputError:
        message = str(getattr(error, "orig", None) or error)
        forms = {form for value in self.values if value for form in (value, quote(value, safe=""))}
        for form in sorted(forms, key=len, reverse=True):
            message = message.replace(form, "***")
        return InputError(f"{self.origin}: {what}: {' '.join(message.split())[:400]}")


def read_query(request: Request, places: Places) -> RawTable:
    """Run the query in a read-only transaction that is never committed."""
    try:
        import sqlalchemy
    except ImportError:
        raise InputError(
            f'{request.origin("url")}: a database needs the sql extra: pip install ".[sql]".'
        ) from None
    secrets, written = _Secrets(request.origin("url")), str(request.settings.url)
    _require_one_reading_statement(str(request.settings.query), request.origin("query"))
    try:
        url = sqlalchemy.make_url(_filled_url(written, secrets))
        secrets.values.add(url.password or "")
        if url.get_backend_name() == "sqlite" and url.database:
            database = url.database
            if "uri" not in url.query:
                if not (path := places.locate(database)).is_file():
                    raise FileNotFoundError(f'there is no file "{database}".')
                database = path.absolute().as_uri()
            elif not database.startswith("file:"):
                database = f"file:{quote(database)}"
            url = url.set(database=database).update_query_dict({"mode": "ro", "uri": "true"})
        engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
        with engine.connect().execution_options(no_parameters=True) as connection:
            if statement := _READ_ONLY.get(url.get_backend_name()):
                connection.exec_driver_sql(statement)
            secrets.origin = request.origin("query")
            found = connection.exec_driver_sql(str(request.settings.query))
            frame = pd.DataFrame(found.fetchall(), columns=list(found.keys()), dtype=object)
    except InputError:
        raise
    except ImportError as error:
        raise secrets.refusal("install this database's driver", error) from None
    except Exception as error:
        raise secrets.refusal("the database could not be read", error) from None
    return read_frame(frame, written, "SQL query")


def sqlite_tables(path: Path) -> list[str]:
    import sqlite3

    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as base,
    ):
        found = base.execute("select name from sqlite_master where type in ('table', 'view')")
        return [table for (table,) in found if not table.startswith("sqlite_")]
    return []


def sqlite_refusal(path: Path, name: str, request: Request) -> InputError:
    """For a database that was given as a file: the lines that would read it."""
    tables = sqlite_tables(path)
    query = json.dumps(f'select * from "{next(iter(tables), "TABLE")}"')
    return InputError(
        f"{name}: this is a SQLite database, with the tables: {listing(tables, 12) or 'none'}. "
        f"In a config, write in place of path: url: sqlite:///{name}, and query: {query}."
    )


def _require_one_reading_statement(query: str, origin: str) -> None:
    """A read-only transaction is no guard by itself, since a second statement can end it."""
    bare = _QUOTED.sub(lambda found: " " if found[0][0] in "-/" else "''", query)
    doubted = query if _DIALECT.search(query) else bare
    if ";" in doubted.rstrip("; \t\r\n") or not _READS.match(bare) or _WRITES.search(bare):
        raise InputError(
            f"{origin}: a query is one statement that only reads, such as select or with. Remove "
            "any other, and any semicolon within it."
        )


def read_source(provided: Provided[SourceKind], request: Request, places: Places) -> RawTable:
    kind, secrets = provided.item, _Secrets(request.origin("kind"))
    options = secrets.fill(request.settings.options)
    try:
        frame = kind.read(options, places.root)
        if not isinstance(frame, pd.DataFrame):
            raise TypeError(f"it returned {type(frame).__name__}, not a DataFrame")
    except Exception as error:
        # No traceback is kept, even for --debug: its messages may hold the secret.
        what = f'the source "{kind.name}" of the plugin "{provided.plugin}" could not be read'
        raise secrets.refusal(what, describe_exception(error)) from None
    return read_frame(frame, f"{kind.name}:{request.name}", kind.name)


def _filled_url(url: str, secrets: _Secrets) -> str:
    """A user name or password is escaped, since it may hold @ or /. A whole URL is not."""
    credentials = re.search(r"://[^/]*@", url)
    start, end = credentials.span() if credentials else (0, 0)

    def fill(match: re.Match[str]) -> str:
        escaped = start <= match.start() < end or "?" in url[: match.start()]
        return quote(secrets.look_up(match), safe="") if escaped else secrets.look_up(match)

    return _PLACEHOLDER.sub(fill, url)
