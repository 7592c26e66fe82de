"""What a small run costs: `--help`, the starter beside the first release, and a workbook."""

import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import TELREL, process_costs, show_times
from outage_logs import write_log

ROOT = Path(__file__).parents[1]
RELEASE = "fe07c06"
STARTER = "configs/examples/starter/telrel.yaml"
LAUNCH = "import sys; sys.path.insert(0, sys.argv.pop(1)); from telrel_core.cli import main; main()"
ROWS = 100_000


def install_release(folder: Path) -> bool:
    """Unpack the release into source/ and install it into site/, on this Python's libraries."""
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True)
    if archive.returncode:
        return False
    with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(folder / "source", filter="data")
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps"]
    subprocess.run([*install, "--target", folder / "site", folder / "source"], check=True)
    return True


def starter(folder: Path) -> None:
    if not install_release(folder):
        print(f"The starter is not measured: this is no git clone that has {RELEASE}.")
        return
    release = [sys.executable, "-c", LAUNCH, folder / "site", "run", folder / "source" / STARTER]
    ours = [TELREL, "run", ROOT / STARTER]
    out = ["--out", folder / "out"]
    costs = process_costs([*ours, *out], [*release, *out], repeats=6)
    show_times(f"The starter to HTML, PDF and JSON / {RELEASE}", *costs, at_most=0.75)


def workbook(folder: Path) -> None:
    write_log(folder / "log.csv", ROWS)
    config = folder / "telrel.yaml"
    config.write_text("data: {log: {path: log.csv}}\nsteps: {impact: {use: outage_index}}\n")
    command = [TELREL, "run", config, "--out", folder / "out", "--format"]
    xlsx, csv = process_costs([*command, "xlsx"], [*command, "csv"], repeats=3)
    print(f"{ROWS:,} indexed outages to xlsx: {xlsx.seconds:.2f} s; to CSV: {csv.seconds:.2f} s")


def main() -> None:
    costs = process_costs([TELREL, "--help"], [sys.executable, "-c", "import pandas"], repeats=7)
    show_times("--help / import pandas", *costs, at_most=1)
    with TemporaryDirectory() as folder:
        starter(Path(folder))
        workbook(Path(folder))


if __name__ == "__main__":
    main()
