"""A template written against release fe07c06 keeps working. No name here is ever taken out."""

import pandas as pd
import pytest

TEMPLATES = """report.html section.html findings.html problems.html parameters.html inputs.html
    references.html parts.html report.css print.css screen.css tables.js"""
BLOCKS = {
    "report.html": """style header footer masthead verdict figures actions commentary contents
        sections appendices sign_off""",
    "section.html": "headline commentary charts tables notes method",
}
TABLE, CHART = "report.sections[0].tables[0]", "report.sections[0].charts[0]"
FIELDS = {
    "report": """medium title operator period timezone scope created as_of created_iso paper primary
        accent confidentiality sign_off logo verdict figures actions commentary sections hidden
        failures rules quiet_rules notices shared_thresholds problems changed_parameters
        default_parameters versions inputs references""",
    "report.verdict": "status label reason assessed",
    "report.figures[0]": "label value unit period change judgement source anchor",
    "report.actions[0]": "level title detail anchor",
    "report.sections[0]": """name anchor number title headline concern commentary charts tables
        notes left_out method method_title method_note plugin basis error""",
    "report.rules[0]": """name anchor title severity citation data when thresholds in_force checked
        matched undetermined waived notes error findings""",
    "report.inputs[0]": "name rows span notes files",
    "report.inputs[0].files[0]": "path sha256 rows layout columns other_columns",
    "report.versions[0]": "label value",
    TABLE: "title headings rows parts note facts",
    f"{TABLE}.headings[0]": "text unit numeric",
    f"{TABLE}.rows[0][0]": "text sort whole",
    f"{TABLE}.parts[0]": "columns widths",
    CHART: "title description svg narrow_svg drawing",
    f"{CHART}.drawing": "width height marks captions",
    f"{CHART}.drawing.captions[0]": "text x y anchor",
}
EXPRESSIONS = {
    "1200 | number": "1,200",
    "2 | counted('row')": "2 rows",
    "embed('seal.svg')": "data:image/svg+xml;base64,PHN2Zy8+",
    f"parts.table({TABLE})": "Site 10",
    f"parts.chart({CHART})": "Users peak in March.",
    "parts.figure(report.figures[0])": "Up from 64",
    "parts.action(report.actions[0])": "Too long",
    "parts.badge('warn')": "Warning",
}


@pytest.fixture
def render(make_run, html_of, sites, tmp_path):
    def render_with(text, name="report.html"):
        (tmp_path / name).write_text(text)
        (tmp_path / "seal.svg").write_text("<svg/>")
        rules = {"r": {"data": "tickets", "when": "minutes > 9", "title": "Too long"}}
        tickets = pd.DataFrame({"id": ["T1"], "minutes": [10]})
        report = {"templates": str(tmp_path)}
        return html_of(make_run({"a": sites}, tickets, rules=rules, report=report))

    return render_with


def test_every_field_is_still_there(render):
    paths = [f"{record}.{name}" for record, names in FIELDS.items() for name in names.split()]
    assert render("".join(f"{{% if {p} is undefined %}}{p} {{% endif %}}" for p in paths)) == ""


@pytest.mark.parametrize("template", BLOCKS)
def test_every_block_can_still_be_overridden(render, template):
    names = BLOCKS[template].split()
    # Only the PDF has a running header, so the footer calls it.
    bodies = {name: f"[{name}]" + "{{ self.header() }}" * (name == "footer") for name in names}
    blocks = "".join(f"{{% block {n} %}}{body}{{% endblock %}}" for n, body in bodies.items())
    html = render(f'{{% extends "telrel/{template}" %}}{blocks}', template)
    assert [name for name in names if f"[{name}]" not in html] == []


def test_filters_functions_and_macros_give_what_they_gave(render):
    calls = "@@".join(f"{{{{ {expression} }}}}" for expression in EXPRESSIONS)
    given = render('{% import "parts.html" as parts %}' + calls).split("@@")
    for expected, text in zip(EXPRESSIONS.values(), given, strict=True):
        assert expected in text


def test_every_template_and_style_variable_is_still_there(render):
    includes = "".join(f'{{% include "telrel/{name}" %}}' for name in TEMPLATES.split())
    html = render("{% set section = report.sections[0] %}" + includes)
    for name in ("primary", "accent", "sans", "serif"):
        assert f"--{name}:" in html
        assert f"var(--{name})" in html


def test_a_users_own_parts_need_only_the_macros_of_the_release(render):
    macros = ["badge", "note", "figure", "action", "chart", "facts", "table", "term"]
    body = "{% if varargs or kwargs %}{% endif %}"
    html = render(
        "".join(f"{{% macro {name}() %}}[{name}]{body}{{% endmacro %}}" for name in macros),
        "parts.html",
    )
    assert "[figure]" in html
