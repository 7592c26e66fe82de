"""Writing reports so that each file is whole or absent."""

import errno
import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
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
    """Every file is written to a staging folder first. Then all are put in place, or none."""
    check_formats(formats, run._registry)
    in_order = sorted(
        dict.fromkeys(formats), key=lambda name: run._registry.formats[name].item.last
    )
    moves: dict[Path, Path] = {}
    failures: list[Failure] = []
    with ExitStack() as stack:
        for part, place in (
            (run, folder),
            *zip(run.parts, _part_folders(run, folder), strict=True),
        ):
            staging = stack.enter_context(_staging(place))
            failures += _stage(part, list(dict.fromkeys(formats)), in_order, staging)
            staged = (item for name in (*formats, STORED_FOLDER) for item in _staged(staging, name))
            moves |= {place / item.name: item for item in staged}
        _publish(moves, run._input_paths)
    return Written(list(moves), list(dict.fromkeys(failures)))


def check_formats(formats: Sequence[str], registry: Registry) -> None:
    known = registry.formats
    if faults := [registry.missing("report format", n, known) for n in formats if n not in known]:
        raise ConfigError(*(fault[0].upper() + fault[1:] for fault in faults))


def _stage(run: Run, formats: list[str], in_order: list[str], staging: Path) -> list[Failure]:
    """After a format fails, those before it are written again, so that they show the failure."""
    failures: list[Failure] = []
    while formats := [name for name in formats if name not in [each.name for each in failures]]:
        for stale in staging.iterdir():
            shutil.rmtree(stale)
        _stage_stored_tables(run, staging / _folder_of(STORED_FOLDER))
        report = run.report.model_copy(update={"formats": formats})
        shown = replace(run, failures=[*run.failures, *failures], report=report)
        for name in (name for name in in_order if name in formats):
            if run._registry.formats[name].item.last:
                shown = replace(shown, outputs=_hashes(staging))
            if failure := _write_format(shown, name, staging / _folder_of(name)):
                failures.append(failure)
                break
        else:
            return failures
    for stale in staging.iterdir():
        shutil.rmtree(stale)
    return failures


def _folder_of(name: str) -> str:
    return name.encode().hex()


def _staged(staging: Path, name: str) -> list[Path]:
    return sorted((staging / _folder_of(name)).glob("*"))


def _hashes(staging: Path) -> dict[str, str]:
    hashes = {}
    for path in filter(Path.is_file, staging.rglob("*")):
        with path.open("rb") as file:
            name = "/".join(path.relative_to(staging).parts[1:])
            hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
    return dict(sorted(hashes.items()))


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


def _publish(moves: dict[Path, Path], inputs: Sequence[Path]) -> None:
    """A report that is half of one run and half of another would contradict itself."""
    sources = [source.resolve() for source in inputs]
    for target, item in moves.items():
        resolved = target.resolve()
        for source in (source for source in sources if source.is_relative_to(resolved)):
            raise ConfigError(f"{target} would overwrite the input {source}. Change --out.")
        for path in filter(Path.is_file, (item, *item.rglob("*"))):
            with path.open("r+b") as file:
                os.fsync(file.fileno())
    with ExitStack() as undoing:
        for target, item in moves.items():
            try:
                _replace(target, item, undoing)
            except OSError as error:
                raise ConfigError(
                    f"{target}: cannot be replaced: {error.strerror}. If it is open in another "
                    "program, close it. The earlier report is left as it was."
                ) from None
        undoing.pop_all()


def _replace(target: Path, item: Path, undoing: ExitStack) -> None:
    earlier = item.with_name(f"{item.name}.earlier")
    if item.is_file() and target.is_file():
        # The earlier file stays in place until the moment at which it is replaced.
        try:
            os.link(target, earlier)
        except OSError:
            shutil.copy2(target, earlier)
        item.replace(target)
        undoing.callback(earlier.replace, target)
        return
    if item.is_dir() and target.exists():
        target.rename(earlier)
        undoing.callback(earlier.rename, target)
    item.replace(target)
    undoing.callback(target.replace, item)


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
