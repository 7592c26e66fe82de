"""Draws the README's picture: two pages of the demo's PDF. It needs Poppler's pdftoppm."""

import os
import shutil
import subprocess
import sys
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageOps
from pypdf import PdfReader

import telrel_core

PICTURE = Path(__file__).parent / "images" / "report.png"
SECOND_PAGE = "Outage frequency"
AS_OF = "1768485600"  # The demo's own, so that the picture does not change with the day.
GAP = 16


def page(pdf: Path, number: int) -> Image.Image:
    command = ["pdftoppm", "-r", "90", "-f", str(number), "-l", str(number), str(pdf)]
    return ImageOps.expand(Image.open(BytesIO(subprocess.check_output(command))), 1, "#c3cad1")


def main() -> None:
    os.environ["SOURCE_DATE_EPOCH"] = AS_OF
    with TemporaryDirectory() as folder:
        (pdf,) = telrel_core.run("telrel:examples/demo/demo.yaml").write(folder, ["pdf"]).paths
        reader = PdfReader(pdf)
        mark = next(m for m in reader.outline if "/Title" in m and m.title.endswith(SECOND_PAGE))
        left, right = page(pdf, 1), page(pdf, reader.get_destination_page_number(mark) + 1)
    whole = Image.new("RGB", (2 * left.width + 3 * GAP, left.height + 2 * GAP), "#eceff2")
    whole.paste(left, (GAP, GAP))
    whole.paste(right, (left.width + 2 * GAP, GAP))
    whole.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(PICTURE)


if __name__ == "__main__":
    if shutil.which("pdftoppm") is None:
        print(f"{PICTURE.name} is left as it is: pdftoppm is not installed.", file=sys.stderr)
    else:
        main()
