"""telrel: reliability and compliance reports from an operator's spreadsheets.

The names in ``__init__.pyi``, and ``telrel_core.testing``, are the whole public API. They load on
first use, so that ``telrel --help`` does not wait for pandas.
"""

import re as _re
from importlib import import_module as _import_module
from pathlib import Path as _Path

_STUB = _Path(__file__).with_suffix(".pyi").read_text("utf-8")
_MODULES = {name: module for module, name in _re.findall(r"(?m)^from (\S+) import (\w+)", _STUB)}

__all__ = sorted(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'telrel_core' has no attribute {name!r}")
    return getattr(_import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
