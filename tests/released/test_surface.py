"""A program written against a release keeps working. No stored surface is ever rewritten."""

import json
import runpy
from pathlib import Path

import pytest

from telrel_core.plugins import hookspecs
from telrel_core.plugins.registry import load_plugins

HERE = Path(__file__).parent
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(scope="module")
def today():
    return runpy.run_path(str(HERE / "surface.py"))["surface"](load_plugins(), hookspecs)


@pytest.fixture(params=sorted(HERE.glob("*/surface.json")), ids=lambda path: path.parent.name)
def released(request):
    return json.loads(request.param.read_text())


@pytest.mark.parametrize("kind", ["names", "flags", "keys", "columns", "formats"])
def test_nothing_that_was_released_is_gone(released, today, kind):
    assert sorted(set(released[kind]) - set(today[kind])) == []


def test_every_released_call_still_fits(released, today):
    def fits(old, new):
        by_position = [each for each in old if each[1] in POSITIONAL]
        added = [each for each in new if each not in old]
        return (
            new[: len(by_position)] == by_position
            and all(each in new for each in old)
            and all(default is not None or kind.startswith("VAR") for _, kind, default in added)
        )

    now = today["names"]
    assert [name for name, old in released["names"].items() if not fits(old, now[name])] == []
