import subprocess
import sys

import pytest

import telrel_core

OVERRIDES = {
    "metro-wireline": {
        "steps.impact.service_weights.e911": (3, 5),
        "steps.impact.duration_weight.knee": (30, 15),
        "steps.impact.magnitude_weight.knee": (50_000, 75_000),
        "steps.frequency.alpha": ([0.025, 0.005], [0.01, 0.001]),
        "rules.availability-target.thresholds.target": (0.9999, 0.99993),
        "rules.severe-outage.thresholds.review_index": (5, 4),
        "data.outages.defaults.provider_type": (None, "wireline"),
    },
    "rural-cable": {
        "steps.impact.service_weights.general": (3, 2),
        "steps.impact.service_weights.e911": (3, 8),
        "steps.impact.duration_weight.points": (None, [[0, 0], [30, 0.5], [240, 2.5], [720, 4]]),
        "steps.impact.magnitude_weight.expression": (None, "least(x / 25000, 4)"),
        "steps.frequency.alpha": ([0.025, 0.005], [0.1, 0.05]),
        "rules.availability-target.thresholds.target": (0.9999, 0.9997),
        "rules.long-911-outage.thresholds.longest_minutes": (240, 150),
        "rules.severe-outage.thresholds.review_index": (5, 8),
        "data.outages.defaults.provider_type": (None, "cable"),
    },
}


@pytest.fixture(scope="module")
def runs(configs):
    return {name: telrel_core.run(configs / "operators" / f"{name}.yaml") for name in OVERRIDES}


@pytest.mark.parametrize("name", OVERRIDES)
def test_each_override_is_listed_with_its_default_file_and_line(runs, configs, name):
    lines = (configs / "operators" / f"{name}.yaml").read_text("utf-8").splitlines()
    own = [s for s in runs[name].settings if s.changed and s.origin.startswith(f"{name}.yaml:")]
    assert {setting.name: (setting.default, setting.value) for setting in own} == OVERRIDES[name]
    for setting in own:
        line = lines[int(setting.origin.partition(":")[2]) - 1]
        assert f"{setting.name.rpartition('.')[2]}:" in line


def test_what_is_not_overridden_comes_from_the_base_or_the_pack(runs):
    for run in runs.values():
        files = {setting.name: setting.origin.rpartition(":")[0] for setting in run.settings}
        assert files["steps.frequency.baseline.from"] == "base.yaml"
        assert files["thresholds.fcc_user_minutes"] == "telrel:rules/fcc-part4.yaml"


def test_the_rural_weights_and_curves_give_its_index(runs):
    rows = runs["rural-cable"].steps["impact"].tables["rows"].frame
    worst = rows.loc[rows["outage_index"].idxmax()]
    assert worst["e911"]
    duration_weight = 2.5 + (worst["duration_minutes"] - 240) * (4 - 2.5) / (720 - 240)
    expected = (2 + 8) * duration_weight * worst["users"] / 25_000
    assert worst["outage_index"] == pytest.approx(expected)


def test_the_diff_shows_parameters_figures_and_findings_gained_and_lost(runs, tmp_path):
    reports = [run.write(tmp_path / name, ["json"]).paths[0] for name, run in runs.items()]
    command = [sys.executable, "-m", "telrel_core", "diff", *reports]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", check=False).stdout
    before, _, lost = shown.partition("Findings lost")
    assert "service_weights.e911: 5 -> 8" in before
    assert "total_index" in before
    assert "long-911-outage" in before.partition("Findings gained")[2]
    assert "availability-target" in lost
