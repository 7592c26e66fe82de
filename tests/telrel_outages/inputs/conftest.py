import pandas as pd
import pytest

from telrel_core import run


@pytest.fixture
def read():
    def read(columns, **config):
        steps = {"impact": {"use": "outage_index", "data": "outages"}}
        done = run({"steps": steps} | config, data={"outages": pd.DataFrame(columns)})
        return done.steps["impact"], done.inputs["outages"]

    return read


@pytest.fixture
def durations():
    def durations(step):
        return step.tables["rows"].frame["duration_minutes"].to_numpy()

    return durations


@pytest.fixture
def verdicts():
    def verdicts(log, when, **config):
        config |= {
            "data": {"outages": {"read_as": ["outage_index"]}},
            "rules": {"r": {"data": "outages", "when": when}},
        }
        rule = run(config, data={"outages": pd.DataFrame(log)}).rules["r"]
        return {finding.id: finding.outcome for finding in rule.findings()}

    return verdicts


@pytest.fixture
def reports(read):
    def reports(rows):
        table = pd.DataFrame(rows, columns=["id", "report_type", "start"])
        return read(table.assign(duration=range(1, len(rows) + 1)))[0]

    return reports
