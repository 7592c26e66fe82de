import os
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from telrel_core import Result, Table

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SITES = "#step-sites table"


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="module")
def address(make_run, write, sites):
    wide = pd.DataFrame({"name": ["N" * 300], **{f"measure_{n}": [n] for n in range(30)}})
    steps = {"sites": sites, "wide": Result("H" * 200, {"wide": Table(wide)}, concern=1)}
    rules = {"long": {"data": "tickets", "when": "minutes > 60", "title": "T" * 200}}
    run = make_run(steps, rules=rules, operator="O" * 200, timezone="America/New_York")
    return (write(run, "html") / "report.html").as_uri()


@pytest.fixture
def visit(browser, address):
    """Opens the report. It may make no request but for itself, and log no error."""
    events = []

    def open_page(**options):
        page = browser.new_page(**options)
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", events.append)
        page.goto(address)
        return page

    yield open_page
    for context in browser.contexts:
        context.close()
    assert events == [address]


def site_numbers(page):
    cells = page.locator(f"{SITES} tbody tr:visible td:first-child").all_inner_texts()
    return [int(cell.split()[1]) for cell in cells]


def test_numbers_sort_by_value_with_the_unknown_last_both_ways(visit):
    page = visit()
    button = page.locator(SITES).get_by_role("button", name="Users")
    button.click()
    assert site_numbers(page) == [7, 10, 6, 9, 4, 1, 5, 2, 8, 3]
    button.click()
    assert site_numbers(page) == [8, 2, 5, 1, 4, 9, 6, 10, 7, 3]
    assert page.locator(f"{SITES} th[aria-sort=descending]").count() == 1


def test_periods_times_and_numbered_names_sort_in_their_natural_order(visit):
    page = visit()
    rising = list(range(1, 11))
    for name, expected in [("Month", rising[::-1]), ("Began", rising), ("Site", rising)]:
        page.locator(SITES).get_by_role("button", name=name).click()
        assert site_numbers(page) == expected, name


def test_a_filter_keeps_matching_rows_and_counts_them(visit):
    page = visit()
    page.get_by_label("Filter: Sites").fill("SITE 2025-03")
    assert site_numbers(page) == [8]
    assert page.locator("#step-sites output").inner_text().startswith("1 of the 10 rows")
    page.get_by_label("Filter: Sites").fill("")
    assert len(site_numbers(page)) == 10


def test_the_keyboard_alone_reaches_a_section_and_sorts_its_table(visit, address):
    page = visit()
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#contents")).to_be_focused()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page).to_have_url(f"{address}#step-sites")
    # Past the filter, the table's scrolling frame and the first heading.
    for key in ("Tab", "Tab", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert site_numbers(page)[0] == 7


@pytest.mark.parametrize("width", [360, 768, 1280])
def test_the_page_never_scrolls_sideways_and_chart_text_stays_legible(visit, width):
    page = visit(viewport={"width": width, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    chart = page.get_by_role("img", name="Users peak in March.")
    scale = chart.bounding_box()["width"] / float(chart.get_attribute("width"))
    assert scale * float(chart.locator("[font-size]").get_attribute("font-size")) >= 10


def test_without_javascript_all_is_there_and_no_control_is_dead(visit, address):
    page = visit(java_script_enabled=False)
    assert site_numbers(page) == list(range(1, 11))
    assert page.locator("button, input").count() == 0
    page.locator("nav").get_by_role("link", name="Findings").click()
    expect(page).to_have_url(f"{address}#findings")


def test_the_page_is_set_in_the_fonts_that_it_carries(visit):
    page = visit()
    session = page.context.new_cdp_session(page)
    page.evaluate("document.fonts.ready.then(() => null)")
    root = session.send("DOM.getDocument")["root"]["nodeId"]
    session.send("CSS.enable")
    for selector in ("h1", ".headline", "figcaption", "code", ".wide text", "th button"):
        node = session.send("DOM.querySelector", {"nodeId": root, "selector": selector})
        fonts = session.send("CSS.getPlatformFontsForNode", node)["fonts"]
        assert {font["isCustomFont"] for font in fonts} == {True}, selector


@pytest.mark.parametrize("width", [360, 1280])
def test_pointing_at_a_mark_shows_its_value(visit, width):
    page = visit(viewport={"width": width, "height": 2000})
    page.locator("#step-sites svg:visible circle").nth(1).hover(force=True)
    expect(page.locator(".tip")).to_be_visible()
    assert page.locator(".tip").inner_text() == "2025-09\nUsers: 12,000"
    page.locator("h1").hover()
    expect(page.locator(".tip")).to_be_hidden()
