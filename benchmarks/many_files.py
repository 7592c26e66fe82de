"""A log in many small files, beside the same rows in one."""

import json
import tempfile
from pathlib import Path

import pandas as pd
from measure import TELREL, process_costs, show_times
from outage_logs import outage_log

CONFIG = """\
data: {{outages: "{path}"}}
steps:
  impact: {{use: outage_index}}
  frequency: {{use: control_chart, period: quarter}}
"""


def nested(row: dict[str, object]) -> dict[str, object]:
    """An incident as a status page serves it."""
    details = {f"field_{n}": {"code": n, "text": f"note {n}"} for n in range(15)}
    updates = [{"status": state, "body": f"Now {state}."} for state in ("found", "mended")]
    return {**row, "details": details, "updates": updates}


def write_csv(folder: Path, files: int) -> tuple[str, str]:
    log = outage_log(15 * files)
    log.to_csv(folder / "whole.csv", index=False)
    for number, part in log.groupby(log.index // 15):
        part.to_csv(folder / f"part-{number:05}.csv", index=False)
    return "whole.csv", "part-*.csv"


def write_json(folder: Path, files: int) -> tuple[str, str]:
    log: pd.DataFrame = outage_log(files)
    records = list(map(nested, json.loads(log.to_json(orient="records", date_format="iso"))))
    (folder / "whole.json").write_text(json.dumps(records))
    for number, record in enumerate(records):
        (folder / f"part-{number:05}.json").write_text(json.dumps(record))
    return "whole.json", "part-*.json"


def commands(folder: Path, paths: tuple[str, str]) -> list[list[object]]:
    configs = [folder / "whole.yaml", folder / "parts.yaml"]
    for config, path in zip(configs, paths, strict=True):
        config.write_text(CONFIG.format(path=path))
    return [
        [TELREL, "run", each, "--format", "html,json", "--out", folder / "out"] for each in configs
    ]


def main(scratch: Path) -> None:
    for form, write in (("CSV", write_csv), ("nested JSON", write_json)):
        few, many = scratch / f"{form} 1", scratch / f"{form} 10"
        few.mkdir()
        many.mkdir()
        one, parts, more = process_costs(
            *commands(few, write(few, 1000)), commands(many, write(many, 10_000))[1], repeats=3
        )
        show_times(f"1,000 {form} files / one", parts, one, at_most=2)
        show_times("ten times the files", more, parts, at_most=12)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
