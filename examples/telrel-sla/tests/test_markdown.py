import random
import string
from html import escape as escape_html
from pathlib import Path
from typing import Any

import pandas as pd
import pytest
from markdown_it import MarkdownIt
from telrel_core import run

from telrel_sla.markdown import escape

RENDERER = MarkdownIt("commonmark").enable(["table", "strikethrough"])
MARKUP = "a | b\n# *c* <b>d</b> [e](f) `g` &amp; \\"


def as_html(text: str) -> str:
    """What a renderer gives for text that it takes literally."""
    return escape_html(" ".join(text.split()), quote=False).replace('"', "&quot;")


def page(folder: Path, circuits: list[str], **config: Any) -> str:
    rows = {"circuit": circuits, "month": "2025-04", "monthly_fee": 100, "downtime": 3000}
    frame = pd.DataFrame(rows).assign(outages=1)
    finished = run({"extends": ["sla:rules/credits"], **config}, {"circuits": frame})
    assert not finished.write(folder, ["markdown"]).failures
    return str(RENDERER.render((folder / "report.md").read_text("utf-8")))


@pytest.mark.parametrize("text", [MARKUP, "1. a", "2)", "- a", "---", "> a", "    a", "~~a~~"])
def test_markup_is_rendered_as_the_text_that_it_is(text: str) -> None:
    assert RENDERER.render(escape(text)) == f"<p>{as_html(text)}</p>\n"


def test_so_is_any_run_of_punctuation() -> None:
    choose = random.Random(3).choices
    for _ in range(3000):
        text = "".join(choose(string.punctuation + "a1 \n", k=5)) + "x"
        assert RENDERER.render(escape(text)) == f"<p>{as_html(text)}</p>\n"


def test_a_title_and_a_cell_stay_text(tmp_path: Path) -> None:
    html = page(tmp_path, [MARKUP], title=MARKUP)
    assert f"<h1>{as_html(MARKUP)}</h1>" in html
    assert f"<td>{as_html(MARKUP)}</td>" in html
    assert "<b>" not in html


def test_a_cut_table_says_how_long_it_is(tmp_path: Path) -> None:
    html = page(tmp_path, [f"C{number}" for number in range(30)])
    assert html.count("25 of 30 rows are shown.") == 2  # The findings, and the credits.


def test_sections_follow_the_config(tmp_path: Path) -> None:
    sections = {"credits": {"hide": True}, "outage_rate": {"title": "Rate", "commentary": "Calm."}}
    html = page(tmp_path, ["A"], report={"sections": sections})
    assert "SLA credits" not in html
    assert "<h2>Rate</h2>" in html
    assert "<p>Calm.</p>" in html
