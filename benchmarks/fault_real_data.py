"""The fault forecast on public telemetry, scored against the events that its publishers labelled.

Usage: fault_real_data.py FOLDER, with the files that docs/methods/fault_forecast_evidence.md lists.

Neither source states fault levels. Ours are round numbers chosen from the readings' ranges, and
nothing is tuned to the scores.
"""

import json
import sys
from pathlib import Path
from typing import Any

import pandas as pd

import telrel_core

NAB_LEVELS = {
    "machine_temperature_system_failure": {"fault_below": 50},
    "ec2_cpu_utilization_825cc2": {"fault_below": 50},
    "ec2_network_in_257a54": {"fault_above": 10_000_000},
}
NAB_SETTINGS = {
    "defaults": {},
    "hourly, a day ahead": {"resample": "1h", "horizon": 24, "max_order": 24},
}


def nab(folder: Path, name: str, **settings: Any) -> telrel_core.Step:
    """Each window is centred on a labelled anomaly, so its middle is taken as the alarm."""
    labels = json.loads((folder / "nab_combined_windows.json").read_text())
    (windows,) = (times for path, times in labels.items() if path.endswith(f"/{name}.csv"))
    opens, closes = (pd.to_datetime(list(times)) for times in zip(*windows, strict=True))
    alarms = pd.DataFrame({"start": opens + (closes - opens) / 2, "end": closes})
    path = folder / f"nab_{name}.csv"
    return telrel_core.calc("fault_forecast", path, alarms=alarms, **NAB_LEVELS[name], **settings)


def cisco(folder: Path, **settings: Any) -> telrel_core.Step:
    """The alarms are the shutdowns of an interface of leaf7."""
    events = pd.read_csv(folder / "cisco_events.csv.gz").query("device == 'leaf7'")
    start, end = (
        events.query("event == @event").reset_index()
        for event in ("shutdown_interface", "enable_interface")
    )
    alarms = {"start": start["timestamp"], "end": end["timestamp"], "device": start["interface"]}
    return telrel_core.calc(
        "fault_forecast",
        folder / "cisco_leaf7_data_rate.csv.gz",
        by="interface-name",
        target="input-data-rate",
        fault_below=1000,
        alarms=pd.DataFrame(alarms),
        **settings,
    )


def scores(step: telrel_core.Step) -> dict[str, Any]:
    summary = step.tables["summary"].frame
    skill, counts = summary["skill"].dropna(), ["incidents", "hits", "misses", "false_alarms"]
    return {
        "fitted": f"{summary['order'].count()} of {len(summary)}",
        "median skill": round(skill.median(), 2),
        "with skill": f"{(skill > 0).sum()} of {len(skill)}",
        **summary[counts].sum(),
        "lead (min)": step.tables["incidents"].frame["lead_minutes"].mean(),
    }


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    steps = {
        "cisco, defaults": cisco(folder),
        "cisco, output rate as driver": cisco(folder, drivers="output-data-rate"),
    }
    for name in NAB_LEVELS:
        for label, settings in NAB_SETTINGS.items():
            steps[f"{name}, {label}"] = nab(folder, name, **settings)
    rows = {name: scores(step) for name, step in steps.items()}
    print(pd.DataFrame.from_dict(rows, orient="index").to_string())


if __name__ == "__main__":
    main()
