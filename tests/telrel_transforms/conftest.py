import io
from types import ModuleType

import pandas as pd
import pytest

import telrel_core
from telrel_core import Method, Result, Table


@pytest.fixture(scope="session")
def table():
    """A maker of tables of text, from rows that semicolons divide."""
    return lambda text: pd.read_csv(
        io.StringIO(text.replace(";", "\n")), dtype=str, keep_default_na=False
    )


@pytest.fixture(scope="session")
def transformed():
    """Gives the rows after one transform, and the data set's record."""
    shown = Method(
        name="shown",
        title="",
        description="",
        compute=lambda frame, *_: Result("The rows.", {"rows": Table(frame)}),
    )

    plugin = ModuleType("showing")
    plugin.telrel_analyses = telrel_core.hookimpl(lambda: [shown])

    def run(frame, transform, theirs=None, their_settings=None, **settings):
        data = {"log": {"transforms": [transform], **settings}}
        frames = {"log": frame}
        if theirs is not None:
            data["sites"], frames["sites"] = their_settings or {}, theirs
        config = {"data": data, "steps": {"shown": {"use": "shown", "data": "log"}}}
        done = telrel_core.run(config, data=frames, plugins=[plugin])
        return done.steps["shown"].tables["rows"].frame, done.inputs["log"]

    return run
