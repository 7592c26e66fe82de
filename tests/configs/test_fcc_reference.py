"""The FCC pack beside a second reading of Part 4, in plain Python and exact fractions.

The reading knows nothing of unknown values. For those, the pack must agree with it on every way
of filling them in, or else say that it cannot decide.
"""

from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from itertools import product

import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import telrel_core

AS_OF = datetime(2025, 9, 1, tzinfo=UTC)
MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
PARAGRAPHS = {
    "cable": "4.9(a)",
    "tandem": "4.9(b)",
    "satellite": "4.9(c)",
    "ss7": "4.9(d)",
    "wireless": "4.9(e)",
    "wireline": "4.9(f)",
    "voip": "4.9(g)",
    "submarine": "4.15",
}
CALLS = {"real_time": 90_000, "historic": 30_000}
MESSAGES = {"real_time": 500_000, "historic": 167_000}
FLAGS = [
    "e911",
    "e988",
    "selective_router",
    "special_office",
    "airport",
    "msc",
    "satellite_failure",
    "stp_isolated",
    "no_load_data",
    "blocked_calls_one_way",
    "complete_loss",
    "reported_in_dirs",
    "failure_at_psap",
    "e911_rerouted",
]
NOT_IN_DIRS = ("satellite", "submarine", "ss7")
STAGES = ["notification", "initial", "final"]


@dataclass(frozen=True)
class Outage:
    provider_type: str
    start: datetime
    discovered: datetime | None
    duration_minutes: int
    users: int
    macro_sites_down: int
    users_per_site: int
    ds3s: int
    oc3s: int
    blocked_calls: int
    blocked_calls_basis: str
    lost_mtp_messages: int
    lost_mtp_basis: str
    submarine_part: str
    announced_minutes: int
    flags: frozenset[str]
    filed: tuple[datetime | None, ...]

    def row(self):
        cells = asdict(self)
        flags, filed = cells.pop("flags"), cells.pop("filed")
        cells |= {flag: "yes" if flag in flags else "no" for flag in FLAGS}
        cells |= {f"{stage}_filed": time for stage, time in zip(STAGES, filed, strict=True)}
        return {k: v.isoformat() if isinstance(v, datetime) else v for k, v in cells.items()}

    def having(self, column, value):
        if column not in FLAGS:
            return replace(self, **{column: value})
        return replace(self, flags=self.flags | {column} if value else self.flags - {column})


def is_large(outage):
    users = outage.users
    if outage.provider_type == "wireless" and outage.macro_sites_down:
        users = outage.macro_sites_down * outage.users_per_site
    return users * outage.duration_minutes >= 900_000


def affects_911(outage):
    cut_off = "e911" in outage.flags and outage.flags.isdisjoint(
        ["failure_at_psap", "e911_rerouted"]
    )
    return "selective_router" in outage.flags or (cut_off and is_large(outage))


def is_excused(outage):
    return "reported_in_dirs" in outage.flags and outage.provider_type not in NOT_IN_DIRS


def is_reportable(outage):
    minutes, kind = outage.duration_minutes, outage.provider_type

    def has(*flags):
        return not outage.flags.isdisjoint(flags)

    if minutes < 30 or is_excused(outage):
        return False
    large = is_large(outage)
    circuits = (outage.oc3s + Fraction(outage.ds3s, 3)) * minutes >= 667
    common = affects_911(outage) or (
        has("special_office") and kind not in ("satellite", "wireless")
    )
    enough_calls = CALLS[outage.blocked_calls_basis]
    match kind:
        case "cable" | "wireline":
            return common or large or circuits or has("airport")
        case "wireless":
            return common or large or circuits or has("msc")
        case "satellite":
            return common or large or has("satellite_failure")
        case "voip":
            return common or has("airport") or (large and has("complete_loss", "e988"))
        case "tandem":
            calls = outage.blocked_calls * (2 if has("blocked_calls_one_way") else 1)
            return calls >= enough_calls or circuits or has("no_load_data")
        case "ss7" if outage.blocked_calls:
            return has("stp_isolated", "no_load_data") or outage.blocked_calls >= enough_calls
        case "ss7":
            enough_messages = MESSAGES[outage.lost_mtp_basis]
            return (
                has("stp_isolated", "no_load_data") or outage.lost_mtp_messages >= enough_messages
            )
    return minutes - outage.announced_minutes >= (
        30 if outage.submarine_part == "terminals" else 240
    )


def deadlines(outage):
    known = outage.discovered or outage.start
    if outage.provider_type == "submarine":
        known = max(known, outage.start + outage.announced_minutes * MINUTE)
        return known + 4 * HOUR, None, outage.start + outage.duration_minutes * MINUTE + 7 * DAY
    if outage.provider_type == "voip":
        urgent = affects_911(outage) or ("e988" in outage.flags and is_large(outage))
        return known + (4 * HOUR if urgent else DAY), None, known + 30 * DAY
    return known + 2 * HOUR, known + 3 * DAY, known + 30 * DAY


def status(due, filed):
    if due is None:
        return "not required"
    if filed and filed <= AS_OF:
        return "on time" if filed <= due else "late"
    return "overdue" if due < AS_OF else "not yet due"


def near(*edges):
    return st.sampled_from([max(edge + step, 0) for edge in edges for step in (-1, 0, 1)])


@st.composite
def outages(draw):
    minutes = draw(near(30, 87, 240, 667, 2001))
    edges = [120, 240, 1440, 4320, 43_200, 10_080 + minutes]
    known = AS_OF - draw(near(*edges, 100_000)) * MINUTE
    delay = draw(st.sampled_from([None, 0, 7]))
    filings = st.none() | near(*edges).map(lambda after: known + after * MINUTE)
    enough_users = -(-900_000 // minutes)
    return Outage(
        provider_type=draw(st.sampled_from(list(PARAGRAPHS))),
        start=known - (delay or 0) * MINUTE,
        discovered=None if delay is None else known,
        duration_minutes=minutes,
        users=draw(near(0, enough_users)),
        macro_sites_down=draw(st.sampled_from([0, 0, 1, 10])),
        users_per_site=draw(near(enough_users // 10)),
        ds3s=draw(st.just(0) | near(2001 // minutes)),
        oc3s=draw(st.just(0) | near(667 // minutes)),
        blocked_calls=draw(st.just(0) | near(15_000, 30_000, 45_000, 90_000)),
        blocked_calls_basis=draw(st.sampled_from(list(CALLS))),
        lost_mtp_messages=draw(near(0, *MESSAGES.values())),
        lost_mtp_basis=draw(st.sampled_from(list(MESSAGES))),
        submarine_part=draw(st.sampled_from(["terminals", "fiber_pair"])),
        announced_minutes=draw(st.just(0) | near(minutes - 30, minutes - 240)),
        flags=draw(st.frozensets(st.sampled_from(FLAGS), max_size=3)),
        filed=draw(st.tuples(filings, filings, filings)),
    )


def collected(strategy, count):
    """Many examples at once, since a run costs the same for one row as for a thousand."""
    found = []

    @settings(max_examples=count, phases=[Phase.generate])
    @given(strategy)
    def collect(example):
        found.append(example)

    collect()
    return found


def findings_by_row(rows):
    config = {"extends": ["telrel:rules/fcc-part4"], "as_of": AS_OF.isoformat()}
    frame = pd.DataFrame(rows, dtype=object).assign(id=[str(n) for n in range(len(rows))])
    run = telrel_core.run(config, data={"outages": frame}, strict=True)
    found = [{} for _ in rows]
    for finding in run.findings:
        found[int(finding.id)][finding.rule] = finding
    return found


@pytest.fixture(scope="module")
def sample():
    """Each drawn outage, as it would be for every type of provider."""
    drawn = collected(outages(), 300)
    typed = [replace(outage, provider_type=kind) for outage in drawn for kind in PARAGRAPHS]
    # The text does not say whether DIRS excuses an SS7 provider.
    return [o.having("reported_in_dirs", False) if o.provider_type == "ss7" else o for o in typed]


def test_known_outages_get_the_verdict_and_deadlines_of_the_plain_reading(sample):
    seen = set()
    for outage, found in zip(sample, findings_by_row([o.row() for o in sample]), strict=True):
        assert all(finding.outcome == "matched" for finding in found.values()), outage
        assert ("fcc-reportable" in found) == is_reportable(outage), outage
        otherwise = is_reportable(outage.having("reported_in_dirs", False))
        assert ("fcc-dirs" in found) == (is_excused(outage) and otherwise), outage
        statuses = list(map(status, deadlines(outage), outage.filed))
        missed = is_reportable(outage) and not {"late", "overdue"}.isdisjoint(statuses)
        assert ("fcc-filing-missed" in found) == missed, outage
        seen.add((outage.provider_type, is_reportable(outage)))
        if is_reportable(outage):
            values = found["fcc-reportable"].values
            assert values["paragraph"] == PARAGRAPHS[outage.provider_type]
            assert values["trigger"], outage
            assert tuple(values[f"{stage}_due"] for stage in STAGES) == deadlines(outage), outage
            assert [values[stage] for stage in STAGES] == statuses, outage
    assert seen == set(product(PARAGRAPHS, (True, False)))


POSSIBLE = {
    "provider_type": list(PARAGRAPHS),
    "duration_minutes": [0, 30, 10**6],
    "users": [0, 10**7],
    "macro_sites_down": [0, 1, 10**7],
    "users_per_site": [0, 10**7],
    "ds3s": [0, 10**4],
    "oc3s": [0, 10**4],
    "blocked_calls_basis": list(CALLS),
    "lost_mtp_messages": [0, 10**7],
    "lost_mtp_basis": list(MESSAGES),
    "submarine_part": ["terminals", "fiber_pair"],
    "announced_minutes": [0, 10**6],
    **{flag: [False, True] for flag in FLAGS},
}


def test_an_outage_with_unknown_cells_is_decided_only_if_they_cannot_matter(sample):
    pairs = list(product(POSSIBLE, repeat=2))
    hidden = [set(pairs[7 * number % len(pairs)]) for number in range(len(sample))]
    rows = [
        outage.row() | {c: None if isinstance(POSSIBLE[c][0], str) else "Unknown" for c in columns}
        for outage, columns in zip(sample, hidden, strict=True)
    ]
    outcomes = set()
    for outage, columns, found in zip(sample, hidden, findings_by_row(rows), strict=True):
        completions = [outage]
        for column in columns:
            completions = [o.having(column, v) for o in completions for v in POSSIBLE[column]]
        possible = set(map(is_reportable, completions))
        outcome = found["fcc-reportable"].outcome if "fcc-reportable" in found else "cleared"
        allowed = {"matched": {True}, "cleared": {False}, "undetermined": possible}[outcome]
        assert possible == allowed, (columns, outage)
        outcomes.add(outcome)
    assert outcomes == {"matched", "cleared", "undetermined"}
