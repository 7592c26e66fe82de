"""Where the time of `telrel run CONFIG --format html` goes. Prints seconds by phase, as JSON.

It does what the command does, but imports each library ahead of its use, to time it apart.
"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path

from telrel_core.tuning import tune_process

IMPORTS = {
    "import pandas": ["pandas"],
    "import the core, pydantic, Typer": ["telrel_core.cli.commands", "telrel_core.cli.running"],
    "import SciPy": ["scipy.special"],
}


def main(config: str, folder: str) -> None:
    tune_process()
    starts: dict[str, float] = {}

    def begin(phase: str) -> object:
        starts.setdefault(phase, time.perf_counter())
        return lambda share: None

    for phase, modules in IMPORTS.items():
        begin(phase)
        for module in modules:
            import_module(module)
    from telrel_core.cli.running import plan_for
    from telrel_core.engine.whole_run import Options, execute

    begin("load the plugins and the config")
    planned = plan_for(config, [], None)
    run = execute(*planned, Options({}, announce=lambda work: begin(work.split()[0].lower())))
    begin("writing")
    run.write(Path(folder), ["html"])
    ends = [*list(starts.values())[1:], time.perf_counter()]
    print(json.dumps({name: end - starts[name] for name, end in zip(starts, ends, strict=True)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
