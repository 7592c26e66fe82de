"""What `merge_outages` and `pair_events` say of the rows."""

from collections.abc import Sequence

from telrel_core import Caveat, counted, listing

ONE_ELEMENT = Caveat(
    "The log does not say what was down, so all rows that overlap were taken as one outage.",
    'Name the site or link, as in columns: {element: "Site"}, or give merge_outages by: [].',
)


def merged(rows: int, outages: int, by: Sequence[str], gap: str) -> str:
    same = f" of one {' and '.join(by)}" if by else ""
    return (
        f"Rows{same} that overlap or lie within {gap} of each other count as one outage: "
        f"{rows:,} such rows make {outages:,}."
    )


def unplaced(rows: int, by: Sequence[str]) -> str:
    lacking = ", ".join([*by, "start"])
    return f"Never merged, for want of a known {lacking} or length: {counted(rows, 'row')}."


def taken_in(rows: int) -> Caveat:
    return Caveat(
        f"An outage that was never closed takes in {counted(rows, 'later row')} of its element. If "
        "it did end, there were more outages and less downtime.",
        "Give each outage that is over its end.",
    )


def sizes_lost(outages: int) -> Caveat:
    return Caveat(
        f"The size is unknown for {counted(outages, 'merged outage')}, as only some of the parts "
        "have one.",
        "Fill in the sizes that are unknown.",
    )


def paired(rows: int, outages: int, still_open: int) -> str:
    never = f", {still_open:,} of them never cleared and so still open" if still_open else ""
    return f"Raises are paired with clears: {counted(outages, 'outage')} from {rows:,} rows{never}."


def unraised(rows: int) -> str:
    return (
        f"No raise comes before {counted(rows, 'clear')}. An outage that began before the first "
        "row is not counted."
    )


def other_states(rows: int, words: Sequence[str]) -> Caveat:
    return Caveat(
        f"Neither down nor up, and so left out: {counted(rows, 'event')} ({listing(words)}).",
        "If any of these begins or ends an outage, add it to down or up in pair_events.",
    )


def unpairable(rows: int) -> Caveat:
    return Caveat(
        f"With no time or no key, {counted(rows, 'event')} could not be paired, so an outage may "
        "be missing or too long.",
        "Mend the rows that are listed as problems.",
    )
