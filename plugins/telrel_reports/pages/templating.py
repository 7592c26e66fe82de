"""Rendering templates in Jinja's sandbox, with errors that name a template's file and line."""

import traceback
from base64 import b64encode
from collections.abc import Sequence
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from pickle import UnpicklingError

import jinja2
from jinja2 import (
    BaseLoader,
    Environment,
    FileSystemBytecodeCache,
    StrictUndefined,
    TemplateNotFound,
    TemplateSyntaxError,
)
from jinja2.bccache import Bucket
from jinja2.sandbox import ImmutableSandboxedEnvironment

from telrel_core import TelrelError, counted, format_value
from telrel_reports.charts.fonts import printable
from telrel_reports.pages.own_files import MEDIA_TYPES, is_within
from telrel_reports.pages.view import Report

_BUILT_IN = "telrel/"


class _Templates(BaseLoader):
    """Finds a name in the user's folders and then among ours; ``telrel/NAME`` only among ours."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.folders = folders
        self.own_files: set[str] = set()
        """The user's and plugins' templates that have been read."""

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, None]:
        if not template.startswith(_BUILT_IN) and (path := _find(template, self.folders)):
            self.own_files.add(str(path))
            try:
                return path.read_text("utf-8-sig"), str(path), None
            except UnicodeDecodeError as error:
                line = error.object.count(b"\n", 0, error.start) + 1
                raise TelrelError(f"{path}:{line}: save this template as UTF-8.") from None
        name = template.removeprefix(_BUILT_IN)
        for resource in files("telrel_templates").iterdir():
            if resource.name == name and resource.is_file():
                return resource.read_text("utf-8"), _BUILT_IN + name, None
        raise TemplateNotFound(template)


class _Compiled(FileSystemBytecodeCache):
    """Keeps our templates compiled between runs, in Jinja's private temporary folder.

    An entry is used only for the very source from which it was made. A run does not depend on it.
    """

    def get_bucket(
        self, environment: Environment, name: str, filename: str | None, source: str
    ) -> Bucket:
        if filename and filename.startswith(_BUILT_IN):
            with suppress(OSError, EOFError, UnpicklingError):
                return super().get_bucket(environment, name, filename, source)
        return Bucket(environment, key="", checksum="")

    def dump_bytecode(self, bucket: Bucket) -> None:
        if bucket.key:
            with suppress(OSError):
                super().dump_bytecode(bucket)


def _compiled() -> _Compiled | None:
    try:
        return _Compiled(pattern=f"telrel-{jinja2.__version__}-%s.cache")
    except (OSError, RuntimeError):
        return None


def render(report: Report, folders: Sequence[Path]) -> str:
    """The template ``report.html``, filled in."""

    def embed(name: str) -> str:
        path = _find(name, folders)
        if path is None:
            raise ValueError(f'there is no file "{name}" in the template folders')
        return _data_uri(path, MEDIA_TYPES.get(path.suffix.lower(), "application/octet-stream"))

    loader = _Templates(folders)
    environment = ImmutableSandboxedEnvironment(
        loader=loader,
        bytecode_cache=_compiled(),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(report=report, embed=embed)
    environment.filters.update(number=format_value, counted=counted)
    try:
        return printable(environment.get_template("report.html").render())
    except TelrelError:
        raise
    except TemplateSyntaxError as error:
        raise TelrelError(f"{error.filename}:{error.lineno}: {error.message}") from None
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if frame.filename in loader.own_files]
        if not theirs:
            raise
        raise TelrelError(f"{theirs[-1].filename}:{theirs[-1].lineno}: {_explain(error)}") from None


def logo_uri(path: Path) -> str:
    """A logo as a data URI. As an image, an SVG file can run no script and fetch nothing."""
    try:
        start = path.read_bytes()[:4096]
    except OSError as error:
        raise TelrelError(f"report.logo: cannot read {path}: {error.strerror}.") from None
    if start.startswith(b"\x89PNG"):
        return _data_uri(path, "image/png")
    if start.startswith(b"\xff\xd8"):
        return _data_uri(path, "image/jpeg")
    if b"<svg" in start:
        return _data_uri(path, "image/svg+xml")
    raise TelrelError(f"report.logo: {path} is not a PNG, JPEG or SVG image.")


def _find(name: str, folders: Sequence[Path]) -> Path | None:
    paths = (folder / name for folder in folders)
    return next((path for path in paths if is_within(path, folders) and path.is_file()), None)


def _data_uri(path: Path, media_type: str) -> str:
    return f"data:{media_type};base64,{b64encode(path.read_bytes()).decode()}"


def _explain(error: Exception) -> str:
    if isinstance(error, TemplateNotFound):
        return f'there is no template "{error.name}" in the template folders.'
    if isinstance(error, RecursionError):
        return f'the template uses itself. Name the built-in one as "{_BUILT_IN}report.html".'
    return f"{error}.".replace(f"{Report.__module__}.", "")
