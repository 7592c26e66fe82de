"""An exception out of a plugin's code, kept so that the run can go on and say what happened."""

import traceback
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Breakage:
    message: str
    traceback: str = ""

    @classmethod
    def of(cls, plugin: str, error: BaseException) -> "Breakage":
        message = f'The plugin "{plugin}" raised {describe_exception(error)}'
        return cls(message, "".join(traceback.format_exception(error)))


def describe_exception(error: BaseException) -> str:
    """The exception, and the line of the plugin at which it arose."""
    core = str(Path(__file__).parents[1])
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [f for f in frames if not f.filename.startswith((core, "<")) and f.name != "load"]
    theirs = [
        f for f in theirs if "importlib" not in f.filename and "distributed" not in f.filename
    ]
    # The last frame in the plugin's own package, rather than deep in a library that it called.
    own = [f for f in theirs if _package(f.filename) == _package(theirs[0].filename)]
    where = f" ({Path(own[-1].filename).name}:{own[-1].lineno})" if own else ""
    notes = "".join(f", {note}" for note in getattr(error, "__notes__", ()))
    return f"{type(error).__name__}: {error}".rstrip(": ") + where + notes


def _package(file: str) -> Path:
    folders = Path(file).parents
    return next((each for each in folders[::-1] if (each / "__init__.py").is_file()), folders[0])
