import os
import re
import shutil
import subprocess
import sys
import threading
import unicodedata
import warnings
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader

from telrel_core import Chart, Result, Series, Table, TelrelWarning
from telrel_reports.formats import typesetter
from telrel_reports.formats.typesetting import Job, typeset

NAMES = ["東京都港区", "Москва", "الرياض"]
LONG_NAME = "Q" * 300
MARK = 'Staff only "; } </style>'


@pytest.fixture(scope="module", autouse=True)
def pango():
    try:
        import weasyprint  # noqa: F401
    except OSError:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Pango is not installed")


@pytest.fixture(scope="module")
def pdf(make_run, write, sites):
    columns = {f"measure_{n}": [7_000_000 + n, 8_000_000 + n] for n in range(29)}
    wide = Table(pd.DataFrame({"name": [LONG_NAME, "short"], **columns}), "Wide")
    long = Table(pd.DataFrame({"serial": [f"unit{n:03}" for n in range(200)]}), "Long")
    chart = Chart("Cities", [Series("bars", "", NAMES, [1, 2, 3])], x_label="City", y_label="Cuts")
    steps = {
        "sites": sites,
        "wide": Result("Wide.", {"wide": wide}),
        "long": Result("Long.", {"long": long}),
        "names": Result("Names.", {"names": Table(pd.DataFrame({"city": NAMES}))}, [chart]),
    }
    report = {"pdf_rows": 70, "confidentiality": MARK, "sign_off": ["Checked by"]}
    run = make_run(steps, operator="Example Telecom " + "W" * 150, report=report)
    with warnings.catch_warnings():
        # This machine may have no font for some of the names.
        warnings.simplefilter("ignore", TelrelWarning)
        return write(run, "pdf") / "report.pdf"


@pytest.fixture(scope="module")
def pages(pdf, pdftotext):
    return [" ".join(page.split()) for page in pdftotext(pdf, "-layout").split("\f")[:-1]]


def size_of(path):
    box = PdfReader(path).pages[0].mediabox
    return round(box.width), round(box.height)


def test_paper_is_a4_or_letter(pdf, make_run, write):
    letter = write(make_run({"a": Result("A.")}, report={"paper": "Letter"}), "pdf")
    assert (size_of(pdf), size_of(letter / "report.pdf")) == ((595, 842), (612, 792))


def test_a_wide_logo_does_not_cover_a_long_name(make_run, write, pdftotext, tmp_path):
    Image.new("RGB", (1000, 150), "red").save(tmp_path / "wide.png")
    report = {"logo": str(tmp_path / "wide.png")}
    run = make_run({"a": Result("A.")}, operator="Longname " * 12, report=report)
    boxes = pdftotext(write(run, "pdf") / "report.pdf", "-bbox").partition("</page>")[0]
    lefts = [float(x) for x in re.findall(r'xMin="([\d.]+)"[^>]*>Longname<', boxes)]
    margin = min(float(x) for x in re.findall(r'xMin="([\d.]+)"', boxes))
    assert len(lefts) == 12
    assert min(lefts) > margin + 140  # The logo is 16 em wide, of 9 points or more.


def test_contents_and_bookmarks_give_the_page_of_each_heading(pdf, pages):
    reader = PdfReader(pdf)
    marks = {
        m.title: reader.get_destination_page_number(m) for m in reader.outline if "/Title" in m
    }
    for title in ("1 About sites", "4 About names", "A Findings", "D Inputs", "Sign-off"):
        assert title in pages[marks[title]]
        assert re.search(rf"{title}[ .]+{marks[title] + 1}\b", " ".join(pages[:2]))


def test_every_page_is_marked_and_numbered_and_later_ones_are_headed(pages):
    for number, page in enumerate(pages, 1):
        assert page.endswith(f"{MARK} Page {number} of {len(pages)}")
        assert page.startswith("Example Telecom")
        assert "Quarterly review" in page


def test_a_table_repeats_its_head_and_says_that_it_was_cut(pages):
    spanned = [page for page in pages if re.search(r"unit\d{3}", page)]
    assert len(spanned) > 1
    assert all("Serial" in page for page in spanned)
    assert "unit069 Shows 70 of 200 rows" in spanned[-1]


def test_a_wide_table_and_a_long_name_print_whole_within_the_margins(pdf, pages, pdftotext):
    text = " ".join(pages)
    assert all(f"{7_000_000 + n:,}" in text.split() for n in range(29))
    parts = int(re.findall(r"part 1 of (\d+)", text)[0])
    assert sum(map(len, re.findall(r"\bQ+\b", text))) == parts * len(LONG_NAME)
    edges = [float(x) for x in re.findall(r'xM(?:in|ax)="([^"]+)"', pdftotext(pdf, "-bbox"))]
    assert min(edges) > 48
    assert max(edges) < 595 - 48


@pytest.mark.parametrize(("name", "language"), list(zip(NAMES, ["ja", "ru", "ar"], strict=True)))
def test_non_latin_names_print_in_tables_and_charts(pages, name, language):
    if not subprocess.check_output(["fc-list", f":lang={language}"]):
        pytest.skip(f"no font for {language} is installed")
    assert unicodedata.normalize("NFKC", " ".join(pages)).count(name) == 2


def test_a_character_that_no_font_has_is_named_in_a_warning(make_run, write):
    run = make_run({"a": Result("Site \U0010fffd is down.")})
    with pytest.warns(TelrelWarning, match=r"No installed font has . \(U\+10FFFD\), so the PDF"):
        write(run, "pdf")


def test_a_crowded_first_page_still_holds_the_actions_and_the_commentary(
    make_run, write, sites, pdftotext
):
    figures = [replace(sites.figures[0], value=n) for n in range(9)]
    steps = {name: Result("Rising.", figures=figures, concern=1) for name in "abcde"}
    rules = {f"r{n}": {"data": "tickets", "when": "minutes > 60"} for n in range(12)}
    report = {"paper": "Letter", "commentary": "Storms were to blame. " * 8 + "The end."}
    path = write(make_run(steps, rules=rules, report=report), "pdf") / "report.pdf"
    assert "The end." in " ".join(pdftotext(path, "-l", "1").split())


def test_the_last_page_is_for_signing(pages):
    assert "Checked by Name Signature Date" in pages[-1]


def test_only_the_logo_and_the_template_folder_are_read(make_run, write, tmp_path, caplog):
    requests = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    folder = tmp_path / "branding"
    folder.mkdir()
    Image.new("RGB", (11, 11)).save(folder / "inside.png")
    Image.new("RGB", (22, 22)).save(tmp_path / "outside.png")
    (folder / "link.png").symlink_to(tmp_path / "outside.png")
    outside = (tmp_path / "outside.png").as_uri()
    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        sources = ["inside.png", "../outside.png", "link.png", outside, f"{url}/picture.png"]
        (folder / "report.html").write_text(
            f'<link rel="stylesheet" href="{url}/a.css"><link rel="attachment" href="{outside}">'
            + "".join(f'<img src="{source}">' for source in [*sources, "{{ report.logo }}"])
        )
        (tmp_path / "logo.svg").write_text(
            '<svg xmlns="http://www.w3.org/2000/svg" width="99" height="30">'
            '<text y="20">Logo</text>'
            f'<image href="{url}/b.png" width="9" height="9"/>'
            f'<image href="{outside}" width="9" height="9"/></svg>'
        )
        report = {"templates": str(folder), "logo": str(tmp_path / "logo.svg")}
        reader = PdfReader(
            write(make_run({"a": Result("A.")}, report=report), "pdf") / "report.pdf"
        )
        server.shutdown()
    assert requests == []
    assert [picture.image.size for picture in reader.pages[0].images] == [(11, 11)]
    assert "Logo" in "".join(reader.pages[0].extract_text().split())
    assert not reader.attachments
    assert f"The PDF leaves out {url}/picture.png" in caplog.text


SCRIPT = """
import sys, telrel_core
written = telrel_core.run(sys.argv[1]).write(sys.argv[2], sys.argv[3:])
print(*(failure.message for failure in written.failures), end="")
"""
WITHOUT_PANGO = """
import cffi
def dlopen(self, name, flags=0):
    raise OSError(f"cannot load library {name!r}")
cffi.FFI.dlopen = dlopen
"""


@pytest.fixture
def config(tmp_path):
    rows = [f"2025-{month:02}-03 10:00,{month * 9},{month}000,Köln" for month in range(1, 13)]
    (tmp_path / "log.csv").write_text("\n".join(["start,minutes,users,region", *rows]), "utf-8")
    (tmp_path / "telrel.yaml").write_text(
        "data: {log: {path: log.csv, columns: {duration_minutes: minutes}}}\n"
        "steps: {count: {use: control_chart, period: month}}\n"
        "rules: {big: {data: log, when: users > 9000}}\n"
    )
    return tmp_path / "telrel.yaml"


def test_without_pango_the_rest_is_written_and_the_mend_is_all_that_is_said(config, tmp_path):
    command = [
        sys.executable,
        "-c",
        WITHOUT_PANGO + SCRIPT,
        config,
        tmp_path / "out",
        "pdf",
        "html",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("The PDF needs the Pango library")
    assert all(tool in done.stdout for tool in ("apt install", "brew install", "pacman -S"))
    assert done.stderr == ""
    assert [path.name for path in (tmp_path / "out").glob("report*")] == ["report.html"]


def test_two_processes_write_the_same_bytes_to_different_folders(config, tmp_path):
    formats = ["html", "pdf", "json", "xlsx", "ics"]
    for seed in "12":
        environment = {**os.environ, "SOURCE_DATE_EPOCH": "1767225600", "PYTHONHASHSEED": seed}
        command = [sys.executable, "-c", SCRIPT, config, tmp_path / seed, *formats]
        assert subprocess.check_output(command, env=environment) == b""
    for name in (f"report.{suffix}" for suffix in formats):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes(), name


def test_the_pdf_is_the_same_with_no_font_installed(config, tmp_path):
    with config.open("a", encoding="utf-8") as file:
        file.write("title: Łódź, Αθήνα, Київ ≥ −1\noperator: Huế → Київ ≤ 2\n")
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    for name, fonts in [("all", {}), ("none", {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")})]:
        environment = {**os.environ, "SOURCE_DATE_EPOCH": "1767225600", **fonts}
        command = [sys.executable, "-c", SCRIPT, config, tmp_path / name, "pdf"]
        assert subprocess.check_output(command, env=environment) == b""
    assert (tmp_path / "all/report.pdf").read_bytes() == (tmp_path / "none/report.pdf").read_bytes()


def tags_under(element):
    kids = [kid.get_object() for kid in element.get("/K", [])]
    return [element, *(tag for kid in kids if isinstance(kid, dict) for tag in tags_under(kid))]


def test_the_pdf_is_tagged_and_a_chart_has_its_text_alternative(pdf):
    reader = PdfReader(pdf)
    tags = tags_under(reader.root_object["/StructTreeRoot"])
    assert reader.root_object["/MarkInfo"]["/Marked"].value is True
    assert {"/H1", "/H2", "/Table", "/TH", "/TD", "/L"} <= {tag.get("/S") for tag in tags}
    assert "Users peak in March." in [tag["/Alt"] for tag in tags if tag.get("/S") == "/Figure"]
    assert "/OutputIntents" not in reader.root_object


def test_pdf_a_is_declared_with_its_colour_profile(make_run, write):
    run = make_run({"a": Result("A.")}, report={"pdf_a": True})
    root = PdfReader(write(run, "pdf") / "report.pdf").root_object
    metadata = root["/Metadata"].get_data().decode()
    assert re.findall(r'pdfaid:(?:part|conformance)="(\w)"', metadata) == ["2", "A"]
    assert root["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"


@pytest.mark.parametrize("pdf_a", [False, True])
def test_a_translucent_logo_is_as_wide_as_a_solid_one(make_run, write, tmp_path, pdf_a):
    if not shutil.which("pdftoppm"):
        pytest.skip("pdftoppm (Poppler) is not installed")

    def red_columns(opacity):
        (tmp_path / "logo.svg").write_text(
            '<svg xmlns="http://www.w3.org/2000/svg" width="300" height="60" viewBox="0 0 300 60">'
            f'<text x="150" y="30" text-anchor="middle" font-size="22" opacity="{opacity}" '
            'fill="red">Example Telecom</text></svg>'
        )
        report = {"logo": str(tmp_path / "logo.svg"), "pdf_a": pdf_a}
        path = write(make_run({"a": Result("A.")}, report=report), "pdf") / "report.pdf"
        picture = subprocess.check_output(["pdftoppm", "-l", "1", "-H", "250", path])
        pixels = np.asarray(Image.open(BytesIO(picture)), int)
        return np.flatnonzero((pixels[..., 0] - pixels[..., 1] > 60).any(axis=0))[[0, -1]]

    assert red_columns(0.5) == pytest.approx(red_columns(1), abs=2)


@pytest.fixture
def second_process(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    typesetter.start()
    yield typesetter._process
    typesetter.stop()


def test_the_second_process_sets_the_same_bytes_again_and_again(second_process):
    for text in ("One", "Two"):
        job = Job(f"<html lang=en><p>{text} \U0010fffd<img alt=x src='file:///absent.png'>")
        assert typesetter.ask(job) == typeset(job)


def test_a_job_sent_ahead_is_never_the_answer_to_another(second_process):
    one, two = (Job(f"<html lang=en><p>{text}") for text in ("One", "Two"))
    typesetter.send(one)
    assert typesetter.ask(two) == typeset(two)
    typesetter.send(one)
    assert typesetter.ask(one) == typeset(one)


def test_the_pdf_begun_beside_the_html_shows_that_the_html_failed(
    second_process, make_run, tmp_path, monkeypatch
):
    monkeypatch.setattr("telrel_reports.formats.html.embedded", lambda *_: 1 / 0)
    make_run({"a": Result("A.")}).write(tmp_path / "out", ["html", "pdf"])
    assert "Incomplete" in PdfReader(tmp_path / "out" / "report.pdf").pages[0].extract_text()


def test_the_pdf_is_written_though_the_second_process_has_died(second_process, make_run, write):
    second_process.kill()
    assert PdfReader(write(make_run({"a": Result("A.")}), "pdf") / "report.pdf").pages


def test_the_second_process_ends_with_its_input(second_process):
    second_process.stdin.close()
    assert second_process.wait() == 0


@pytest.mark.parametrize("ending", ["typeset(job)", "typesetter.start(); typesetter.ask(job)"])
def test_no_temporary_file_is_left(tmp_path, ending):
    program = (
        "from telrel_core.tuning import tune_process; tune_process()\n"
        "from telrel_reports.formats import typesetter\n"
        "from telrel_reports.formats.typesetting import Job, font_rules, typeset\n"
        "job = Job(f'<style>{font_rules(every=False)}</style><p>One')\n"
    )
    env = os.environ | {"TMPDIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", program + ending], env=env, check=True)
    assert not list(tmp_path.iterdir())


def test_the_second_process_does_not_load_pandas():
    program = "import sys, telrel_reports.formats.typesetter; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
