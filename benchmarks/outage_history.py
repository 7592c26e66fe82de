"""The whole command on a million outages: beside pandas and a script, recorded, and verified."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import TELREL, best_time, process_costs, show_memory, show_ratio, show_times
from outage_logs import write_log

import telrel_core
from telrel_core import format_value

ROWS = 1_000_000
PEER = Path(__file__).with_name("plain_outage_report.py")
PHASES = Path(__file__).with_name("outage_phases.py")
READING = "import pandas; pandas.read_csv({log!r}, parse_dates=['start', 'end'])"
CONFIG = """\
data: {{outages: {log}}}
steps:
  impact: {{use: outage_index}}
  frequency: {{use: control_chart, period: quarter}}
  trend: {{use: trend, period: quarter}}
"""


def config_for(folder: Path, rows: int) -> Path:
    log = write_log(folder / f"{rows}.csv", rows)
    log.with_suffix(".yaml").write_text(CONFIG.format(log=log.name))
    return log.with_suffix(".yaml")


def show_phases(config: Path, folder: Path) -> None:
    command = [sys.executable, PHASES, config, folder]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(7)]
    for phase in runs[0]:
        print(f"    {phase}: {min(run[phase] for run in runs):.2f} s")


def main(folder: Path) -> None:
    config, tenth = config_for(folder, ROWS), config_for(folder, ROWS // 10)
    log, html = config.with_suffix(".csv"), ["--format", "html", "--out", folder]
    small, ours, reading, script, recorded, verified = process_costs(
        [TELREL, "run", tenth, *html],
        [TELREL, "run", config, *html],
        [sys.executable, "-c", READING.format(log=str(log))],
        [sys.executable, PEER, log, folder / "plain.html"],
        [TELREL, "run", config, "--format", "html,json", "--out", folder / "kept"],
        [TELREL, "verify", folder / "kept" / "report.json"],
        repeats=5,
    )
    total = float((folder / "plain.html").read_text()[3:].partition("<")[0])
    assert format_value(total) in (folder / "report.html").read_text(), "the total index differs"

    show_times("telrel / pandas reading the file and its dates", ours, reading, at_most=2.5)
    show_times("telrel / plain script", ours, script, at_most=1)
    show_phases(config, folder)
    show_memory("peak memory / plain script", ours, script, at_most=2)
    show_times("ten times the rows", ours, small, at_most=12)
    show_times("with report.json / HTML alone", recorded, ours, at_most=2)
    show_times("verify / the run", verified, recorded, at_most=2)
    show_memory("verify's memory / the run's", verified, recorded, at_most=2)

    runs = telrel_core.run(config), telrel_core.run("telrel:examples/demo/demo.yaml")
    large, demo = (best_time(partial(run.write, folder, ["pdf"]), 2)[0] for run in runs)
    show_ratio("PDF / the demo's PDF", large / demo, f"{large:.2f} s, {demo:.2f} s", at_most=2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
