import os
import sys
import time
import zoneinfo
from functools import partial

import cloudpickle
import pytest

from telrel_core.engine.helper_processes import Helpers

cloudpickle.register_pickle_by_value(sys.modules[__name__])


def shared(work, items, count=1):
    with Helpers() as helpers:
        return list(helpers.map(work, cloudpickle.dumps(work), items, count))


def with_a_helper(trace, home, work, item):
    """At home, it waits until a helper has had an item."""
    if os.getpid() != home and not trace.exists():  # Once, lest it be stopped as it writes.
        trace.write_text(str(os.getpid()))
    deadline = time.monotonic() + 120
    while not trace.exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return work(item, os.getpid() != home)


@pytest.fixture
def helped(tmp_path):
    """Maps ``work(item, is_away)`` over twelve items. The helper must be gone afterwards."""
    trace = tmp_path / "trace"
    yield lambda work: shared(partial(with_a_helper, trace, os.getpid(), work), range(12))
    with pytest.raises(ProcessLookupError):
        os.kill(int(trace.read_text()), 0)


def test_answers_keep_their_order_whatever_a_helper_prints(helped):
    squares, away = zip(*helped(lambda n, away: (print(n) or n * n, away)), strict=True)
    assert squares == tuple(n * n for n in range(12))
    assert set(away) == {True, False}


def test_a_helper_takes_time_zones_from_the_package_alone(helped):
    assert {path for path, away in helped(lambda _, away: (zoneinfo.TZPATH, away)) if away} == {()}


class Unreadable:
    def __reduce__(self):
        return int, ("no number",)


@pytest.mark.parametrize("mishap", [lambda: os._exit(1), lambda: 1 / 0, Unreadable])
def test_what_a_helper_fails_at_is_done_at_home(helped, mishap):
    assert helped(lambda n, away: mishap() if away else n) == list(range(12))


def test_the_first_error_in_the_data_is_the_one_raised(helped):
    def refuse(n, away):
        if n:
            raise ValueError(f"item {n}")

    with pytest.raises(ValueError, match=r"^item 1$"):
        helped(refuse)


def test_the_work_is_done_though_no_helper_can_start(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/absent/python")
    assert shared(abs, range(0, -9, -1), count=3) == list(range(9))


def test_a_helper_started_in_vain_is_stopped():
    with Helpers() as helpers:
        helpers.start(1)
        helpers.start(1)
        [process] = helpers._unused
    assert process.returncode is not None
