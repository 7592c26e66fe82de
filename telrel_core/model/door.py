"""The one door through which the model reaches up.

``Run.write``, ``Chart.to_svg`` and the like are public conveniences whose work is done on higher
floors. They ask for it here, at the time of the call, so no import leads out of the model.
"""

from importlib import import_module
from types import ModuleType


def upstairs() -> ModuleType:
    return import_module("telrel_core.output.conveniences")
