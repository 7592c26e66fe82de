import math
import re
from dataclasses import replace
from html import unescape

import pandas as pd
import pytest

from telrel_core import Chart, ConfigError, KeyFigure, Label, Result, RowIssue, Series, Table

LONG = {"data": "tickets", "when": "minutes >= limit_minutes", "thresholds": {"limit_minutes": 240}}


def words(html, start="<body", end="</body>"):
    """The text that a reader sees between two pieces of markup."""
    part = html[html.index(start) :].partition(end)[0].partition(">")[2]
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", part)).split())


def first_page(html):
    return words(html, "<header", "</header>")


def test_first_page_gives_operator_period_zone_and_change(make_run, html_of, sites):
    page = first_page(html_of(make_run({"a": sites}, period="2025 Q4", timezone="Europe/Rome")))
    assert "Example Telecom Quarterly review Period 2025 Q4" in page
    assert "Times are in Europe/Rome" in page
    assert "72 Up from 64 in 2025 Q3" in page


def test_a_run_without_rules_does_not_claim_to_pass(make_run, html_of):
    page = first_page(html_of(make_run({"a": Result("Fine.")})))
    assert "Not assessed No rules were configured" in page
    assert "Pass" not in page


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({"when": "id = 'none'"}, "Pass Testing against 1 rule gave no findings."),
        ({"when": "id = 'T1'"}, "Warning Testing against 1 rule gave 1 warning."),
        ({"when": "id < 'T3'", "severity": "fail"}, "Fail Testing against 1 rule gave 2 breaches."),
        ({"when": "minutes > 999", "severity": "fail"}, "Incomplete Testing against 1 rule"),
        ({"when": "minutes > 999", "severity": "info"}, "1 case could not be decided"),
        ({"when": "id = 'T1'", "waive": {"T1": "Storm"}}, "no open findings. 1 finding was waived"),
    ],
)
def test_status_comes_with_its_reason(make_run, html_of, rule, expected):
    run = make_run({"a": Result("Fine.")}, rules={"r": {"data": "tickets", **rule}})
    assert expected in first_page(html_of(run))


def test_actions_run_from_worst_to_least(make_run, html_of):
    rules = {
        severity: {"data": "tickets", "when": "id = 'T1'", "severity": severity, "title": title}
        for severity, title in [("info", "Noted"), ("warn", "Odd"), ("fail", "Wrong")]
    }
    steps = {"calm": Result("Calm."), "worry": Result("Rising.", concern=1), "broken": KeyError(1)}
    tickets = pd.DataFrame({"id": ["T1", "T2"], "minutes": ["5", "soon"]})
    page = words(html_of(make_run(steps, tickets, rules=rules)), '<ul class="actions', "</ul>")
    places = [page.index(text) for text in ("broken", "Wrong", "Odd", "Rising", "1 problem")]
    assert places == sorted(places)
    assert "Calm" not in page
    assert "Noted" not in page


def test_actions_that_do_not_fit_are_counted(make_run, html_of):
    rules = {f"r{n}": {"data": "tickets", "when": "id = 'T1'"} for n in range(40)}
    html = html_of(make_run({"a": Result("Rising.", concern=1)}, rules=rules))
    listed = html.partition("</header>")[0].count('href="#rule-')
    assert f"{40 - listed} more rules with findings" in first_page(html)
    assert "Rising." in first_page(html)


def test_every_step_gets_a_figure_before_any_gets_two(make_run, html_of):
    steps = {
        name: Result("Fine.", figures=[KeyFigure(Label(f"{name}{n}"), n) for n in range(3)])
        for name in "wxyz"
    }
    shown = re.findall(r"\b[w-z]\d\b", first_page(html_of(make_run(steps))))
    assert shown == ["w0", "w1", "x0", "x1", "y0", "z0"]


def test_config_orders_titles_hides_and_comments(make_run, html_of, sites):
    report = {
        "order": ["c"],
        "commentary": "One.\n\nTwo.",
        "sections": {"a": {"title": "Renamed", "commentary": "My view."}, "b": {"hide": True}},
    }
    html = html_of(make_run({"a": Result("A."), "b": sites, "c": Result("C.")}, report=report))
    assert words(html, "<nav").startswith("Contents Summary 1 About c 2 Renamed A Findings")
    assert "Renamed A. My view." in words(html)
    assert "<p>One.</p><p>Two.</p>" in html
    assert sites.headline not in html
    assert "hides their sections: About b." in words(html)


def test_config_picks_tables_and_is_told_of_a_misspelt_one(make_run, html_of):
    detail = Table(pd.DataFrame({"x": ["kept back"]}), in_pages=False)
    steps = {"a": Result("A.", {"detail": detail})}
    assert "kept back" not in html_of(make_run(steps))
    assert "kept back" in html_of(make_run(steps, report={"sections": {"a": {"tables": "detail"}}}))
    with pytest.raises(ConfigError, match='Did you mean "detail"'):
        make_run(steps, report={"sections": {"a": {"tables": "detial"}}})


def test_a_failed_step_leaves_a_gap_that_names_its_plugin(make_run, html_of):
    html = html_of(make_run({"a": ZeroDivisionError("no lines")}))
    section = words(html, '<section class="step"', "</section>")
    assert "This section is missing" in section
    assert "fixed_answers" in section
    assert "no lines" in section
    assert "Incomplete" in first_page(html)


def test_a_cut_table_keeps_its_highest_rows_and_says_where_the_rest_are(make_run, write):
    table = Table(pd.DataFrame({"risk": range(5000)}), rank_by="risk")
    run = make_run({"a": Result("A.", {"ports": table})}, report={"html_rows": 3})
    html = (write(run, "html", "csv") / "report.html").read_text("utf-8")
    assert "Risk 4,999 4,998 4,997 Shows 3 of 5,000 rows" in words(html)
    assert "All are in report-csv/ (a.ports)." in words(html)


def test_a_cut_table_names_no_file_that_was_not_written(make_run, html_of):
    table = Table(pd.DataFrame({"risk": range(500)}))
    assert "report.json" not in words(html_of(make_run({"a": Result("A.", {"t": table})})))


def test_a_rule_shows_its_basis_and_the_values_behind_a_finding(make_run, html_of):
    rule = {**LONG, "citation": "Policy 7", "message": "{id} lasted {minutes}", "show": "minutes"}
    text = words(html_of(make_run({"a": Result("A.")}, rules={"r": rule})), '<div class="rule"')
    assert "1 matched , 1 undetermined and 0 waived, of 4 checked" in text
    assert "Policy 7" in text
    assert "minutes >= limit_minutes" in text
    assert "limit_minutes = 240" in text
    assert "Matched ID Message Minutes T2 T2 lasted 300 300" in text
    assert "Undetermined ID Message Minutes T3 Cannot be decided." in text


def test_a_shared_threshold_stands_once_and_a_rules_own_with_the_rule(make_run, html_of):
    rule = {"data": "tickets", "when": "minutes > most"}
    rules = {"a": rule, "b": rule, "c": {**rule, "thresholds": {"most": 7}}}
    run = make_run({"a": Result("A.")}, rules=rules, thresholds={"most": 240})
    text = words(html_of(run), 'id="findings"', "</section>")
    assert re.findall(r"\w*hresholds most = \d+", text) == [
        "thresholds most = 240",
        "Thresholds most = 7",
    ]


def test_waived_and_undetermined_cases_survive_the_cut_of_a_long_list(make_run, html_of):
    rule = {"data": "tickets", "when": "minutes > 0", "waive": {"T4": "Planned work"}}
    run = make_run({"a": Result("A.")}, rules={"r": rule}, report={"html_rows": 1})
    text = words(html_of(run), '<div class="rule"')
    assert "Shows 1 of 2 rows" in text
    assert "T3" in text
    assert "Planned work" in text


def test_rows_left_out_are_counted_once_and_listed(make_run, html_of):
    def result(frame):
        issues = [RowIssue(frame.index[:2], "too short"), RowIssue(frame.index[:1], "no end")]
        return Result("A.", issues=issues)

    html = html_of(make_run({"a": result}))
    assert "2 rows were left out" in words(html)
    assert words(html, 'id="problems"', "</section>").count("too short") == 2


def test_a_changed_threshold_is_shown_unrounded_with_its_file_and_line(make_run, html_of, tmp_path):
    base, ours = tmp_path / "base.yaml", tmp_path / "ours.yaml"
    base.write_text("rules:\n  r: {data: tickets, when: minutes > t, thresholds: {t: 240}}\n")
    ours.write_text("rules:\n  r:\n    thresholds: {t: 123456.789}\n")
    html = html_of(make_run({"a": Result("A.")}, extends=[str(base), str(ours)]))
    assert re.search(r"123456\.789 240 \S*ours\.yaml:3", words(html, 'id="parameters"'))


def test_inputs_and_references_are_traceable(make_run, html_of):
    run = make_run({"a": Result("A."), "b": Result("B.")})
    text = words(html_of(run))
    assert run.inputs["tickets"].files[0].sha256 in text
    assert text.count("A Manual of Fixed Answers") == 1


def test_each_part_of_for_each_names_its_scope(make_run, write):
    folder = write(make_run({"a": Result("A.")}, report={"for_each": "region"}), "html")
    pages = [first_page(path.read_text("utf-8")) for path in sorted(folder.glob("*/**/*.html"))]
    assert [re.findall(r"region: \w", page, re.IGNORECASE)[0][-1] for page in pages] == ["N", "S"]


def test_markup_and_template_syntax_in_text_stay_text(make_run, html_of):
    text = "</style><i>{{ 6 * 7 }}"
    chart = Chart(text, [Series("bars", text, [text], [1])], x_label=text, y_label="y")
    table = Table(pd.DataFrame({"x": [text]}), text, {"x": Label(text, text)})
    result = Result(text, {"t": table}, [chart], [text], figures=[KeyFigure(Label(text), 1)])
    report = {"confidentiality": text, "commentary": text, "sign_off": text}
    html = html_of(make_run({"a": result}, title=text, operator=text, report=report))
    assert "<i>" not in html
    assert html.count("</style>") == 1
    assert "&gt;42" not in html
    assert text in first_page(html)


def test_ids_are_unique_and_links_lead_somewhere(make_run, html_of, sites):
    twice = replace(sites, charts=[*sites.charts] * 2)
    html = html_of(make_run({"a b": twice, "a-b": twice}, rules={"r": LONG}))
    ids = re.findall(r'\sid="([^"]*)"', html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#([^"]*)"', html)) <= set(ids)


def test_a_data_sets_notes_stand_in_the_first_section_that_has_them(make_run, read):
    notes = ["Repeats were dropped.", "Labels were tidied."]
    run = make_run({name: Result("Fine.", notes=[f"Of {name}.", *notes]) for name in "ab"})
    page = read(replace(run, inputs={"tickets": replace(run.inputs["tickets"], notes=notes)}))
    assert " ".join(["Of a.", *notes]) in page("#step-a")
    assert "Of b. The data was prepared as the notes of section 1 say. Method" in page("#step-b")


def test_infinite_values_and_repeated_headings_are_all_shown(make_run, read):
    frame = pd.DataFrame({"low": [-math.inf, -24.5], "high": [math.inf, 1.0]})
    same = Label("Power", "dBm", ".1f")
    chart = Chart("Power", [Series("line", "", [1, 2], frame["low"])], x_label="X", y_label="Y")
    figure = KeyFigure(same, -math.inf, previous=-20.0, better="higher")
    table = Table(frame, labels={"low": same, "high": same}, rank_by="low")
    page = read(make_run({"a": Result("A.", {"t": table}, [chart], figures=[figure])}))
    assert page("#step-a table") == "Power (dBm) Power (dBm) -24.5 1.0 -∞ ∞"
    assert page(".figure").startswith("Power -∞ dBm Down from -20.0")


def test_of_many_files_a_few_are_listed_and_each_layout_among_them(make_run, read):
    run = make_run({"a": Result("A.")}, report={"html_rows": 3})
    data = run.inputs["tickets"]
    files = [replace(data.files[0], path=f"f{n}.csv") for n in range(10_000)]
    files[7000] = replace(files[7000], layout={"separator": "semicolon"})
    text = read(replace(run, inputs={"tickets": replace(data, files=files)}))("#inputs")
    assert re.findall(r"f\d+\.csv", text) == ["f0.csv", "f1.csv", "f7000.csv"]
    assert "Shows 3 of 10,000 files." in text
