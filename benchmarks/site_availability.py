"""The whole command on a million alarms at 50,000 sites."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import TELREL, process_costs, show_times
from outage_history import ROWS, config_for
from outage_logs import outage_log

ROWS_A_SITE = 20
AVAILABILITY = """\
data:
  sites: sites.csv
  alarms:
    path: alarms.csv
    transforms: [{use: merge_outages}, {use: lookup, from: sites, key: element}]
steps:
  up: {use: availability, data: alarms, elements: sites, period: month, target: 99.95%}
"""


def estate_config(folder: Path, rows: int) -> Path:
    """A tenth of the rows continue another, as when a long alarm is cut in two."""
    folder.mkdir()
    random, sites = np.random.default_rng(2), rows // ROWS_A_SITE
    names = np.char.add("S", np.arange(sites).astype(str))
    log = outage_log(rows * 9 // 10)[["id", "start", "end", "cause"]]
    log["site"] = random.choice(names, len(log))
    rest = log.sample(rows - len(log), random_state=2)
    rest = rest.assign(start=rest["end"], end=rest["end"] + pd.Timedelta(minutes=20))
    pd.concat([log, rest]).sort_values("start").to_csv(folder / "alarms.csv", index=False)
    regions = random.choice(["North", "South", "East", "West"], sites)
    pd.DataFrame({"site": names, "region": regions}).to_csv(folder / "sites.csv", index=False)
    (folder / "telrel.yaml").write_text(AVAILABILITY)
    return folder / "telrel.yaml"


def main(folder: Path) -> None:
    estates = (estate_config(folder / str(rows), rows) for rows in (ROWS, ROWS // 10))
    configs = [*estates, config_for(folder, ROWS)]
    commands = ([TELREL, "run", each, "--format", "html", "--out", folder] for each in configs)
    ours, tenth, history = process_costs(*commands, repeats=3)
    show_times("a million alarms / a million outages", ours, history, at_most=2)
    show_times("ten times the rows and sites", ours, tenth, at_most=12)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
