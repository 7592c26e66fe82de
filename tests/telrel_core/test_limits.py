"""Each limit is tried in a process that is capped in memory and in processor time."""

import gzip
import io
import os
import resource
import subprocess
import sys
import zipfile

import openpyxl
import pytest

MEMORY_BYTES, PROCESSOR_SECONDS = 1500 * 2**20, 40
STEP = "steps: {p: {use: price}}\n"


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))


def refusal(project, config, **files):
    for name, content in {"c.yaml": config, **files}.items():
        project.write(name, content)
    command = [sys.executable, "-m", "telrel_core", "check", "c.yaml", "--plugin", project.toy]
    # Each thread reserves memory, so the cap would otherwise depend on the number of cores.
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, preexec_fn=cap, env=environment, capture_output=True, text=True)
    assert done.returncode == 2, done.stderr
    return done.stderr


def aliases(form):
    levels = [f"a{n}: &a{n} " + form.format(", ".join([f"*a{n - 1}"] * 9)) for n in range(1, 12)]
    return "\n".join(["a0: &a0 {x: 1}", *levels])


@pytest.mark.parametrize(
    ("config", "limit"),
    [
        ("# padding\n" * 200_000, "TELREL_CONFIG_BYTES"),
        ("a: " + "[" * 50_000, "TELREL_CONFIG_DEPTH"),
        (aliases("[{}]"), "TELREL_CONFIG_VALUES"),
        (aliases("{{<<: [{}]}}"), "TELREL_CONFIG_VALUES"),
    ],
    ids=["size", "nesting", "aliases", "merges"],
)
def test_a_config_past_a_limit_is_refused(project, config, limit):
    assert limit in refusal(project, config)


def test_a_config_limit_can_be_changed(project, monkeypatch):
    monkeypatch.setenv("TELREL_CONFIG_BYTES", "10")
    assert "over 10 bytes" in project.refusal("title: more than ten bytes")


def test_a_gzip_file_that_unpacks_to_gigabytes_is_refused(project):
    content = gzip.compress(b"1\n" * 2**23) * 250
    assert "limits.unpacked_mb" in refusal(project, STEP + "data: {log: big}", big=content)


def test_a_workbook_that_unpacks_past_the_limit_is_refused(project):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 20 * 2**20)
    config = STEP + "data: {log: big}\nlimits: {unpacked_mb: 10}"
    assert "limits.unpacked_mb" in refusal(project, config, big=content.getvalue())


def test_a_sheet_with_one_far_off_cell_is_refused(project):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "minutes", 1
    book.save(content)
    assert "limits.sheet_cells" in refusal(
        project, STEP + "data: {log: far}", far=content.getvalue()
    )


def test_an_ods_sheet_of_repeated_cells_is_refused(project):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
            'xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0">'
            '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
            'table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
            "</table:table-row></table:table>",
        )
    assert "limits.sheet_cells" in refusal(
        project, STEP + "data: {log: far}", far=content.getvalue()
    )


def test_a_mistyped_year_does_not_make_thousands_of_periods(project):
    config = "data: {log: log}\nsteps: {c: {use: control_chart, period: week}}"
    said = refusal(project, config, log="start\n2025-01-01\n2025-02-01\n2125-03-01\n")
    assert "limits.periods" in said
    assert "row 4" in said


def test_a_horizon_past_the_limit_is_refused(project):
    config = "data: {log: log.csv}\nsteps: {c: {use: trend, period: month, horizon: 1000000000}}"
    assert "limits.horizon" in refusal(project, config)


@pytest.mark.parametrize(
    ("when", "limits"),
    [
        ("levenshtein(site || minutes, reverse(site)) > 0", "expression_seconds: 0.3"),
        ("len(string_agg(site) over (order by minutes)) > 0", "expression_mb: 64"),
    ],
)
def test_a_rule_past_its_time_or_memory_is_refused(project, when, limits):
    log = "minutes,site\n" + "".join(f"{n},{'ab' * 150}\n" for n in range(100_000))
    config = (
        f'data: {{log: log}}\nrules: {{r: {{data: log, when: "{when}"}}}}\nlimits: {{{limits}}}'
    )
    assert f"limits.{limits.partition(':')[0]}" in refusal(project, config, log=log)
