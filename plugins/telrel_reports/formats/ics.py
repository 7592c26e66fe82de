"""The open deadlines as an iCalendar file (RFC 5545)."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd

from telrel_core import Run, format_value
from telrel_reports.charts.fonts import printable
from telrel_reports.pages import filings
from telrel_reports.pages.caveats import behind

_LINE_BYTES = 75
_ESCAPES = str.maketrans({"\\": r"\\", ";": r"\;", ",": r"\,", "\n": r"\n", "\r": ""})
# A calendar must hold something, even when nothing is owed.
_NOTHING = """BEGIN:VTIMEZONE TZID:UTC BEGIN:STANDARD DTSTART:19700101T000000 TZOFFSETFROM:+0000
    TZOFFSETTO:+0000 END:STANDARD END:VTIMEZONE"""


def write(run: Run, folder: Path) -> None:
    owed = filings.outstanding(filings.deadlines(run))
    seen: Counter[tuple[str, ...]] = Counter()
    entries: list[str] = []
    for duty in owed[owed["open"].astype(bool)].itertuples():
        key = (run.operator, duty.rule, duty.deadline, duty.id)
        seen[key] += 1
        uid = sha256(json.dumps([*key, seen[key]]).encode()).hexdigest()[:32]
        entries += _entry(run, duty, f"{uid}@telrel")
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//telrel//Filing calendar//EN"]
    lines += [*(entries or _NOTHING.split()), "END:VCALENDAR"]
    (folder / "report.ics").write_bytes(b"".join(map(_folded, lines)))


def _entry(run: Run, duty: Any, uid: str) -> Iterator[str]:
    """An event at the due time. Without one, a task."""
    kind = "VTODO" if pd.isna(duty.due) else "VEVENT"
    summary = _text(filings.named(duty) + ", if it is owed" * pd.isna(duty.owed))
    yield from (f"BEGIN:{kind}", f"UID:{uid}", f"DTSTAMP:{_utc(run.created)}")
    # A calendar replaces its copy only with one of a higher number.
    yield f"SEQUENCE:{int(run.created.timestamp()) // 60}"
    yield f"SUMMARY:{summary}"
    yield f"DESCRIPTION:{_text(_description(run, duty))}"
    if kind == "VEVENT":
        yield from (f"DTSTART:{_utc(duty.due)}", "TRANSP:TRANSPARENT")
        yield from ("BEGIN:VALARM", "ACTION:DISPLAY", f"DESCRIPTION:{summary}")
        yield from ("TRIGGER:-P1D", "END:VALARM")
    yield f"END:{kind}"


def _description(run: Run, duty: Any) -> str:
    state = f"As of {format_value(run.as_of)} ({run.timezone}): {filings.remark(duty, run.as_of)}."
    caveats = (f"Caveat: {caveat}" for caveat in behind(run, run.rules[duty.rule]))
    lines = [state, duty.citation, *caveats]
    if isinstance(duty.items, dict):
        lines += [f"{k}: {filings.item_text(v) or '[to fill in]'}" for k, v in duty.items.items()]
    return "\n".join(filter(None, lines))


def _utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y%m%dT%H%M%SZ}"


def _text(words: str) -> str:
    return printable(words).translate(_ESCAPES)


def _folded(line: str) -> bytes:
    """A long line goes on after a space on the next, and never within a character."""
    rest, parts = line.encode(), []
    while len(rest) > _LINE_BYTES:
        head = rest[:_LINE_BYTES].decode(errors="ignore").encode()
        parts.append(head)
        rest = b" " + rest[len(head) :]
    return b"\r\n".join([*parts, rest, b""])
