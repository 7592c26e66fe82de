"""Writing reports so that each file is whole or absent."""

import errno
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from telrel_core.model.errors import ConfigError, TelrelError
from telrel_core.model.runs import Failure, Run, Written
from telrel_core.model.tables import StoredRows
from telrel_core.output.record import STORED_FOLDER, stored_path
from telrel_core.plugins.breakage import Breakage
from telrel_core.plugins.registry import Registry

_STAGING = ".telrel-writing-"


def write_reports(run: Run, folder: Path, formats: Sequence[str]) -> Written:
    """Every format is written to a staging folder first, and only then renamed into place."""
    check_formats(formats, run._registry)
    paths: list[Path] = []
    failures: list[Failure] = []
    for part, place in ((run, folder), *zip(run.parts, _part_folders(run, folder), strict=True)):
        with _staging(place) as staging:
            failures += _stage(part, list(dict.fromkeys(formats)), staging)
            paths += _publish(staging, place, run._input_paths)
    return Written(paths, list(dict.fromkeys(failures)))


def check_formats(formats: Sequence[str], registry: Registry) -> None:
    known = registry.formats
    if faults := [registry.missing("report format", n, known) for n in formats if n not in known]:
        raise ConfigError(*(fault[0].upper() + fault[1:] for fault in faults))


def _stage(run: Run, formats: list[str], staging: Path) -> list[Failure]:
    """After a format fails, those before it are written again, so that they show the failure."""
    failures: list[Failure] = []
    written: list[str] = []
    while pending := [name for name in formats if name not in written]:
        name, report = pending[0], run.report.model_copy(update={"formats": formats})
        shown = replace(run, failures=[*run.failures, *failures], report=report)
        if failure := _write_format(shown, name, staging / f"{formats.index(name):03}"):
            failures.append(failure)
            formats, written = [other for other in formats if other != name], []
            for stale in staging.iterdir():
                shutil.rmtree(stale)
        else:
            written.append(name)
    if formats:
        _stage_stored_tables(run, staging / STORED_FOLDER)
    return failures


def _write_format(run: Run, name: str, folder: Path) -> Failure | None:
    provided = run._registry.formats[name]
    folder.mkdir()
    try:
        provided.item.write(run, folder)
    except (Exception, SystemExit) as error:
        breakage = Breakage.of(provided.plugin, error)
        if isinstance(error, TelrelError):
            breakage = replace(breakage, message=str(error))
        elif isinstance(error, OSError) and error.errno in (
            errno.ENOSPC,
            errno.EDQUOT,
            errno.EFBIG,
        ):
            breakage = replace(breakage, message=str(error.strerror))
        return Failure(kind="format", name=name, **vars(breakage))
    others = {path.name for path in folder.parent.glob("*/*") if path.parent != folder}
    if taken := sorted(others & {path.name for path in folder.iterdir()}):
        message = f'The plugin "{provided.plugin}" wrote {taken[0]}, as another format did.'
        return Failure(kind="format", name=name, message=message)
    if not any(folder.iterdir()):
        message = f'The plugin "{provided.plugin}" wrote no file.'
        return Failure(kind="format", name=name, message=message)
    return None


def _stage_stored_tables(run: Run, folder: Path) -> None:
    for step in run.steps.values():
        for name, table in step.tables.items():
            if isinstance(table.data, StoredRows):
                target = folder / stored_path(step.name, name)
                target.mkdir(parents=True)
                for file in table.data.files:
                    shutil.copyfile(file, target / file.name)


def _publish(staging: Path, folder: Path, inputs: Sequence[Path]) -> list[Path]:
    moves = {folder / item.name: item for item in sorted(staging.glob("*/*"))}
    for target in moves:
        for source in inputs:
            if source.resolve().is_relative_to(target.resolve()):
                raise ConfigError(f"{target} would overwrite the input {source}. Change --out.")
    for item in staging.rglob("*"):
        if item.is_file():
            with item.open("r+b") as file:
                os.fsync(file.fileno())
    for number, (target, item) in enumerate(moves.items()):
        if item.is_dir() and target.exists():
            target.rename(staging / f"replaced-{number}")
        item.replace(target)
    return list(moves)


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _clear_abandoned(folder)
        with tempfile.TemporaryDirectory(prefix=f"{_STAGING}{os.getpid()}-", dir=folder) as name:
            yield Path(name)
    except OSError as error:
        raise ConfigError(f"{folder}: cannot be written to: {error.strerror}.") from None


def _clear_abandoned(folder: Path) -> None:
    """Remove what a killed run left behind, but not the work of one that is still going."""
    for staging in folder.glob(f"{_STAGING}[0-9]*-*") if os.name == "posix" else ():
        try:
            os.kill(int(staging.name.split("-")[2]), 0)
        except ProcessLookupError:
            shutil.rmtree(staging, ignore_errors=True)
        except (PermissionError, ValueError, OverflowError):
            continue


def _part_folders(run: Run, folder: Path) -> list[Path]:
    names: list[str] = []
    for part in run.parts:
        name = stem = re.sub(r"\W+", "-", " ".join(part.scope.values())).strip("-")[:60] or "blank"
        while name.lower() in map(str.lower, names) or name.lower().startswith("report"):
            name = f"{len(names) + 1}-{stem}"
            stem = name
        names.append(name)
    return [folder / name for name in names]
