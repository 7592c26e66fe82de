"""Which header is which column."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from telrel_core.intake.request import Request
from telrel_core.intake.values.units import split_unit
from telrel_core.model.columns import Column, column_key, squeezed
from telrel_core.model.errors import InputError, listing, nearest, suggest

PERIOD_PARTS = ("year", "quarter", "month")


@dataclass(frozen=True)
class Claim:
    position: int
    unit: str = ""
    """What the header states: a unit, a time's zone, or that it is a period's quarter or month."""


@dataclass
class Binding:
    claims: dict[str, list[Claim]] = field(default_factory=dict)
    """By declared column: one header, or the two that make a time or a period."""
    others: dict[str, int] = field(default_factory=dict)
    """The columns that pass through, by name."""
    notes: list[str] = field(default_factory=list)


def bind(
    headers: Sequence[str], request: Request, file: str, holds_times: Callable[[int], bool]
) -> Binding:
    binding = Binding()
    renamed, settled = _apply_mapping(headers, request, file, binding)
    taken = {c.position for claims in binding.claims.values() for c in claims} | renamed.keys()
    for position, header in enumerate(headers):
        found = None if position in taken else request.recognise(header)
        if found and found[0] not in settled:
            binding.claims.setdefault(found[0], []).append(Claim(position, found[1]))
    names = [renamed.get(position) or column_key(h) for position, h in enumerate(headers)]
    for key, column in request.columns.items():
        joined = column.type == "period" and _join_year_and_part(key, names, binding, settled)
        if len(binding.claims.get(key, ())) > 1 and key not in settled and not joined:
            _settle_rivals(column, headers, file, binding)
    _adopt_nameless_time(headers, request, binding, holds_times)

    claimed = {
        claim.position
        for key, claims in binding.claims.items()
        if request.columns[key].type != "period" or len(claims) == 1
        for claim in claims
    }
    for position, name in enumerate(names):
        if position not in claimed:
            name = stem = name or f"column_{position + 1}"
            count = 1
            while name in binding.others or name in request.columns:
                count += 1
                name = f"{stem}_{count}"
            binding.others[name] = position
    _check_missing(headers, request, file, binding)
    return binding


def _apply_mapping(
    headers: Sequence[str], request: Request, file: str, binding: Binding
) -> tuple[dict[int, str], set[str]]:
    """Follow ``columns``. Gives the headers that are merely renamed, and the settled columns."""
    renamed: dict[int, str] = {}
    settled: set[str] = set()
    for ours, theirs in request.settings.columns.items():
        origin = request.origin(f"columns.{ours}")
        positions = [_find(header, headers, f"{origin}: {file}") for header in theirs]
        key = request.spellings.get(squeezed(ours))
        if key is None:
            near = nearest(column_key(ours), request.columns, cutoff=0.8)
            if (near and ours not in PERIOD_PARTS) or len(positions) != 1:
                mend = suggest(ours, request.columns)
                raise InputError(f'{origin}: no method reads a column "{ours}". {mend}')
            renamed[positions[0]] = column_key(ours)
            continue
        claims = binding.claims.setdefault(key, [])
        claims += [Claim(position, split_unit(headers[position])[1]) for position in positions]
        kind = request.columns[key].type
        if not 1 <= len(claims) <= (2 if kind in ("time", "period") else 1):
            raise InputError(f'{origin}: "{key}" takes one header, or two for a time or a period.')
        # After start_date alone, the header of start_time is still looked for.
        if kind != "time" or len(claims) == 2 or not re.search(".(date|time)$", squeezed(ours)):
            settled.add(key)
    return renamed, settled


def _find(wanted: str, headers: Sequence[str], where: str) -> int:
    for spelt, spellings in (
        (wanted.strip(), list(headers)),
        (squeezed(wanted), [squeezed(header) for header in headers]),
        (squeezed(wanted), [squeezed(split_unit(header)[0]) for header in headers]),
    ):
        found = [position for position, spelling in enumerate(spellings) if spelling == spelt]
        if len(found) > 1:
            raise InputError(f'{where} has the header "{wanted}" twice. Rename one.')
        if found:
            return found[0]
    near = nearest(wanted, headers)
    mend = f' Did you mean "{near}"?' if near else ""
    raise InputError(
        f'{where} has no header "{wanted}".{mend} Its headers: {quoted_headers(headers)}.'
    )


def _join_year_and_part(key: str, names: list[str], binding: Binding, settled: set[str]) -> bool:
    """Make a period of a year and a quarter or month, unless a header of its own gives it."""
    parts = [names.index(name) for name in ("month", "quarter") if name in names]
    claimed = [claim.position for claim in binding.claims.get(key, [])]
    if "year" not in names or (key in settled and len(claimed) == 2):
        return False
    year = names.index("year")
    own = [position for position in claimed if position not in (year, *parts)]
    if own and not (key in settled and key in PERIOD_PARTS):
        binding.claims[key] = [Claim(position) for position in own]
        return False
    finer = [position for position in claimed if position != year] if key in settled else parts
    if finer:
        binding.claims[key] = [Claim(year), Claim(finer[0], names[finer[0]])]
    return bool(finer)


def _settle_rivals(column: Column, headers: Sequence[str], file: str, binding: Binding) -> None:
    key = column_key(column.name)
    claims = binding.claims[key]
    rivals = [headers[claim.position] for claim in claims]
    if len(claims) == 2 and column.type == "time":
        return  # Perhaps a date and a time of day. Their cells will tell.
    exact = [claim for claim in claims if squeezed(headers[claim.position]) == squeezed(key)]
    if len(exact) == 1 and column.type in ("id", "text"):
        binding.claims[key] = exact  # No figure comes from it, and the others pass through.
        return
    raise rivalry(file, rivals, column.name)


def rivalry(file: str, rivals: Sequence[str], name: str) -> InputError:
    return InputError(
        f'{file}: the headers {quoted_headers(rivals)} each claim the column "{name}". Rename '
        f'one, or choose with columns: {{{name}: "{rivals[0]}"}}.'
    )


def _adopt_nameless_time(
    headers: Sequence[str], request: Request, binding: Binding, holds_times: Callable[[int], bool]
) -> None:
    """A data frame's index is saved with no header, and is often the time."""
    times = [key for key, column in request.columns.items() if column.type == "time"]
    nameless = [n for n, header in enumerate(headers) if re.fullmatch(r"(Unnamed: \d+)?", header)]
    if times and times[0] not in binding.claims and nameless and holds_times(nameless[0]):
        binding.claims[times[0]] = [Claim(nameless[0])]
        binding.notes.append(
            f'Column {nameless[0] + 1} has no header, and is read as "{times[0]}".'
        )


def _check_missing(headers: Sequence[str], request: Request, file: str, binding: Binding) -> None:
    spare = [headers[position] for position in binding.others.values()]
    filled = {column_key(name) for name in request.settings.defaults}
    refusals = []
    for key, column in request.columns.items():
        if key in binding.claims or key in filled:
            continue
        if column.required:
            refusals.append(missing_column(file, column, headers, spare))
        elif near := _nearest_header(column, spare, cutoff=0.9):
            binding.notes.append(
                f'The header "{near}" is not read as "{column.name}". If it should be, add '
                f'columns: {{{column.name}: "{near}"}}.'
            )
    if refusals:
        raise InputError("\n".join(refusals))


def missing_column(file: str, column: Column, headers: Sequence[str], spare: Sequence[str]) -> str:
    near = _nearest_header(column, spare, cutoff=0.0)
    mend = f'The nearest is "{near}"; name the right one with' if near else "Name it with"
    # A mend gets pasted, so it names a header only if that is likely to be the right one.
    likely = _nearest_header(column, spare, cutoff=0.6) or "its header"
    return (
        f'{file}: no column "{column.name}" ({column.description.rstrip(".")}). Its headers: '
        f'{quoted_headers(headers)}. {mend} columns: {{{column.name}: "{likely}"}}.'
    )


def _nearest_header(column: Column, headers: Sequence[str], cutoff: float) -> str | None:
    keys = {column_key(header): header for header in headers[:200] if header}
    for threshold in dict.fromkeys((max(cutoff, 0.75), cutoff)):
        for name in (column.name, *column.aliases):
            if near := nearest(column_key(name), keys, threshold):
                return keys[near]
    return None


def quoted_headers(headers: Iterable[str]) -> str:
    return listing((f'"{header[:60]}"' for header in headers if header), 40) or "none"
