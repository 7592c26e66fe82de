import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from telrel_core import Context, InputError, calc
from telrel_core.testing import check_transform
from telrel_outages.methods.pair_events import PAIR_EVENTS

NOON = pd.Timestamp("2024-01-05 12:00", tz="UTC").as_unit("us")


def events(*rows, columns=("id", "time", "state")):
    frame = pd.DataFrame(rows, columns=list(columns))
    frame[columns[1]] = (NOON + pd.to_timedelta(frame[columns[1]], "min")).dt.as_unit("us")
    return frame


def pair(frame, **parameters):
    step = calc("outage_index", frame, transforms=[{"use": "pair_events", **parameters}])
    return step.tables["rows"].frame, " ".join(step.caveats)


def test_a_raise_and_its_clear_are_one_outage():
    log = events(("A1", 0, "raise"), ("A1", 60, "clear"))
    assert len(check_transform(PAIR_EVENTS, log)) == 1
    assert pair(log)[0]["duration_minutes"].tolist() == [60]


def test_polled_states_under_the_files_own_headers():
    polls = [("S", 5 * n, state) for n, state in enumerate([1, 0, 0, 1, 1, 0])]
    log = events(*polls, columns=("Node", "Polled at", "Reachable"))
    rows, _ = pair(log, key="Node", time="Polled at", state="Reachable", down=0, up=1)
    assert rows["duration_minutes"].fillna(-1).tolist() == [10, -1]
    assert rows["ongoing"].tolist() == [False, True]


def test_a_flap_within_one_minute_of_a_file_that_runs_backwards_is_closed():
    log = events(("A", 9, "up"), ("A", 9, "down"), ("A", 5, "up"), ("A", 0, "down"))
    assert sorted(pair(log)[0]["duration_minutes"]) == [0, 5]


def test_events_that_cannot_be_used_leave_a_doubt():
    log = events(("A", 0, "down"), ("A", 1, "ack"), ("A", None, "up"), (None, 2, "up"))
    _, caveats = pair(log)
    assert "1 event (ack)" in caveats
    assert "2 events could not be paired" in caveats


def test_one_unplanned_raise_makes_the_outage_unplanned():
    log = events(("A", 0, "down"), ("A", 1, "down"), ("A", 2, "up"))
    assert not pair(log.assign(planned=["yes", "no", "yes"]))[0]["planned"].item()
    assert pair(log.assign(planned=["yes", "yes", ""]))[0]["planned"].item()


def test_states_in_other_words_are_refused_with_those_words():
    with pytest.raises(InputError, match="mean down: kommt, geht"):
        pair(events(("A", 0, "kommt"), ("A", 1, "geht")))


def test_a_default_word_gives_way_to_a_stated_one():
    rows, _ = pair(events(("A", 0, "down"), ("A", 7, "Active")), up="active")
    assert rows["duration_minutes"].tolist() == [7]


EVENT = st.tuples(st.sampled_from("aAb"), st.integers(0, 99), st.sampled_from(["down", "UP"]))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(EVENT, min_size=1, unique_by=lambda event: event[1]))
def test_it_agrees_with_a_plain_loop(rows):
    since, expected, strays = {}, [], 0
    for key, minute, state in sorted(rows, key=lambda event: event[1]):
        if state == "down":
            since.setdefault(key.lower(), minute)
        elif key.lower() in since:
            expected.append([since.pop(key.lower()), minute])
        else:
            strays += 1
    expected += [[minute, -1] for minute in since.values()]
    found = PAIR_EVENTS.apply(events(*rows), PAIR_EVENTS.parameters(), Context())
    minutes = (found.frame[["start", "end"]] - NOON) / pd.Timedelta(minutes=1)
    assert sorted(minutes.fillna(-1).to_numpy().tolist()) == sorted(expected)
    assert sum(len(issue.rows) for issue in found.issues) == strays
