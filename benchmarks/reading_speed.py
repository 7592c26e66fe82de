"""A million rows with semicolons, decimal commas and day-first dates, beside the clean file."""

import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
from measure import best_time, show_ratio
from outage_logs import outage_log

from telrel_core.intake.dataset import read_dataset
from telrel_core.intake.request import Request
from telrel_core.intake.sources.files import DataFile, read_file
from telrel_core.plugins.registry import load_plugins

ROWS = 1_000_000


def load(path: Path) -> pd.DataFrame:
    request = Request("outages", declared=load_plugins().methods["outage_index"].item.columns)
    return read_dataset(read_file(DataFile(path, path.name), request), request).frame


def main() -> None:
    log = outage_log(ROWS)
    with tempfile.TemporaryDirectory() as folder:
        clean, messy = Path(folder, "clean.csv"), Path(folder, "messy.csv")
        log.to_csv(clean, index=False)
        log.to_csv(messy, index=False, sep=";", decimal=",", date_format="%d/%m/%Y %H:%M:%S")
        clean_seconds, from_clean = best_time(partial(load, clean))
        messy_seconds, from_messy = best_time(partial(load, messy))
        peer_seconds, _ = best_time(partial(pd.read_csv, clean, parse_dates=["start", "end"]))
    pd.testing.assert_frame_equal(from_messy, from_clean)
    detail = f"{messy_seconds:.2f} s, {clean_seconds:.2f} s; pandas, clean: {peer_seconds:.2f} s"
    show_ratio("messy / clean", messy_seconds / clean_seconds, detail, at_most=3)


if __name__ == "__main__":
    main()
