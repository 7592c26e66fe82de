import re
import tempfile
from base64 import b64encode
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest

from telrel_core import Result
from telrel_reports.charts import layout
from telrel_reports.pages import view

ROOT = Path(__file__).parents[3]
EXTENDS = '{% extends "telrel/report.html" %}\n'
LOGO = b'<svg xmlns="http://www.w3.org/2000/svg"><script>logo()</script></svg>'


@pytest.fixture
def branded(make_run, tmp_path):
    """A run whose template folder holds the given files."""

    def run(files, **report):
        folder = tmp_path / "branding"
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
        steps = {"a": Result("First."), "b": Result("Second.")}
        return make_run(steps, report={"templates": str(folder), **report})

    return run


def refusal(run, folder):
    (failure,) = run.write(folder / "out", ["html"]).failures
    assert not (folder / "out" / "report.html").exists()
    return failure.message


def test_one_block_is_overridden_and_the_rest_stays(branded, html_of):
    block = "{% block footer %}{{ super() }}, for {{ report.operator }}{% endblock %}"
    html = html_of(branded({"report.html": EXTENDS + block}))
    assert "<footer>Confidential, for Example Telecom</footer>" in html
    assert "Second." in html


def test_a_method_can_have_a_section_of_its_own(branded, html_of):
    own = '{% extends "section.html" %}{% block headline %}[{{ section.headline }}]{% endblock %}'
    html = html_of(branded({"methods/fixed_b.html": own}))
    assert "[Second.]" in html
    assert "[First.]" not in html


def test_logo_colours_and_files_are_embedded(branded, html_of, tmp_path):
    (tmp_path / "logo.svg").write_bytes(LOGO)
    block = '{% block footer %}<img src="{{ embed("seal.svg") }}">{% endblock %}'
    files = {"report.html": EXTENDS + block, "seal.svg": "<svg/>"}
    html = html_of(branded(files, logo=str(tmp_path / "logo.svg"), colours={"primary": "#123456"}))
    assert f'src="data:image/svg+xml;base64,{b64encode(LOGO).decode()}"' in html
    assert f'src="data:image/svg+xml;base64,{b64encode(b"<svg/>").decode()}"' in html
    assert "logo()" not in html
    assert "--primary: #123456" in html


def test_a_logo_that_is_no_image_is_refused(make_run, tmp_path):
    (tmp_path / "logo.png").write_text("minutes of the last meeting")
    run = make_run({"a": Result("A.")}, report={"logo": str(tmp_path / "logo.png")})
    assert "is not a PNG, JPEG or SVG image" in refusal(run, tmp_path)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("{% if %}", "Expected an expression"),
        ("{{ report.titel }}", "titel"),
        ("{{ 1 / 0 }}", "division by zero"),
        ("{{ report.title | shout }}", "shout"),
        ("{{ run.write('x') }}", "'run' is undefined"),
        ("{{ report.__class__.__name__ }}", "unsafe"),
        ("{{ embed.__globals__ }}", "unsafe"),
        ("{{ report.sections.clear() }}", "unsafe"),
        ("{% include '../private.txt' %}", "no template"),
        ("{{ embed('../private.txt') }}", "no file"),
        ("{{ embed('link.txt') }}", "no file"),
    ],
)
def test_a_faulty_template_is_named_with_its_line(branded, tmp_path, line, expected):
    (tmp_path / "private.txt").write_text("private")
    run = branded({"report.html": f"{EXTENDS}{{% block verdict %}}\n{line}\n{{% endblock %}}"})
    (tmp_path / "branding" / "link.txt").symlink_to(tmp_path / "private.txt")
    message = refusal(run, tmp_path)
    assert "report.html:3: " in message
    assert expected in message


def test_a_template_that_extends_itself_is_told_the_mend(branded, tmp_path):
    run = branded({"report.html": '{% extends "report.html" %}'})
    assert '"telrel/report.html"' in refusal(run, tmp_path)


def test_templates_reach_only_plain_values(make_run, write, sites, monkeypatch):
    def types_in(value):
        if is_dataclass(value):
            assert type(value).__module__ in (view.__name__, layout.__name__)
            value = [getattr(value, field.name) for field in fields(value)]
        if isinstance(value, list | tuple):
            return {kind for item in value for kind in types_in(item)}
        return {type(value)}

    seen = []
    monkeypatch.setattr(
        "telrel_reports.pages.document.render", lambda report, _: seen.append(report) or ""
    )
    write(make_run({"a": sites}, rules={"r": {"data": "tickets", "when": "minutes > 9"}}), "html")
    assert types_in(seen) == {str, int, float, bool, type(None)}


def test_the_manual_names_every_template_block_and_field():
    manual = (ROOT / "docs" / "templates.md").read_text("utf-8")
    templates = [path for path in (ROOT / "templates").glob("*.*") if path.suffix != ".py"]
    names = {path.name for path in templates}
    names |= {
        n for path in templates for n in re.findall(r"{% block (\w+)", path.read_text("utf-8"))
    }
    records = [*filter(is_dataclass, vars(view).values()), layout.Caption]
    names |= {field.name for record in records for field in fields(record)}
    assert {name for name in names if f"`{name}`" not in manual} == set()


def test_a_run_does_not_depend_on_the_compiled_templates(make_run, html_of, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    run = make_run({"a": Result("A.")})
    first, kept = html_of(run), list(tmp_path.rglob("telrel-*.cache"))
    assert kept
    assert html_of(run) == first
    for path in kept:
        path.write_bytes(path.read_bytes()[:20])
    assert html_of(run) == first
