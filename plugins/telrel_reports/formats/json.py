"""The run as JSON. Its layout belongs to the core, which also reads it back."""

from pathlib import Path

from telrel_core import Run


def write(run: Run, folder: Path) -> None:
    with (folder / "report.json").open("wb") as file:
        file.writelines(run.json_chunks())
