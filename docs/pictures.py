"""Draws the picture on each method's page, from the demo. Run it with `make docs`."""

from pathlib import Path

import telrel_core

IMAGES = Path(__file__).parent / "images"
CONFIG = {
    "extends": ["telrel:examples/demo/demo.yaml"],
    "methods": {"outage_index": {"contours": True}},
}

if __name__ == "__main__":
    steps = list(telrel_core.run(CONFIG).steps.values())
    for step in steps[::-1]:  # Of two steps of one method, the first is shown.
        for chart in step.result.charts[:1]:
            (IMAGES / f"{step.method.name}.svg").write_text(chart.to_svg() + "\n", "utf-8")
