"""Runs every speed benchmark, each in a process of its own. `make bench` calls this."""

import os
import platform
import subprocess
import sys
from pathlib import Path

SCRIPTS = [
    "start_up",
    "reading_speed",
    "rules_speed",
    "outage_history",
    "site_availability",
    "many_groups",
    "many_files",
    "fleet",
    "fault_fit",
    "spare_levels",
    "spare_plan",
    "traffic_circuits",
]


def main() -> None:
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in SCRIPTS:
        print(f"\n{name}", flush=True)
        subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py")], check=True)


if __name__ == "__main__":
    main()
