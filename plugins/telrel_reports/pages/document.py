"""A run as one HTML document, for the screen or for WeasyPrint."""

from typing import Literal
from zoneinfo import ZoneInfo

from telrel_core import Run
from telrel_reports.pages import appendices, filings, row_accounts
from telrel_reports.pages.first_page.page import first_page
from telrel_reports.pages.sections import is_hidden, paragraphs, sections, title_of
from telrel_reports.pages.tables import Pages
from telrel_reports.pages.templating import logo_uri, render
from telrel_reports.pages.view import Fact, Report

FONTS_PLACE = "/* <fonts> */"
"""Where in report.css each format puts its rules for the fonts. No escaped text can spell it."""


def document(run: Run, medium: Literal["html", "pdf"]) -> str:
    """The run, rendered by the user's templates and the built-in ones."""
    pages, settings = Pages(run, medium), run.report
    zone = ZoneInfo(run.timezone)
    shown = sections(pages)
    deadlines = filings.deadlines(run)
    owed = filings.outstanding(deadlines)
    rules = appendices.rules(pages, deadlines)
    quiet = [rule for rule in rules if not (rule.findings or rule.error)]
    front = first_page(run, shown, rules, deadlines)
    references = (text for step in run.steps.values() for text in step.method.references)
    report = Report(
        medium=medium,
        title=run.title,
        operator=run.operator,
        period=run.period,
        reporting_period=run.reporting_period.label if run.reporting_period else "",
        proposed=run.proposed,
        scope=", ".join(f"{column}: {value}" for column, value in run.scope.items()),
        timezone=run.timezone,
        created=f"{run.created.astimezone(zone):%Y-%m-%d %H:%M}",
        created_iso=run.created.isoformat(timespec="seconds"),
        as_of=f"{run.as_of.astimezone(zone):%Y-%m-%d %H:%M}",
        paper=settings.paper,
        logo=logo_uri(settings.logo) if settings.logo else "",
        primary=settings.colours.primary,
        accent=settings.colours.accent,
        confidentiality=settings.confidentiality,
        verdict=front.verdict,
        figures=front.figures,
        caveats=front.caveats,
        actions=front.actions,
        remarks=front.remarks,
        calendar=filings.calendar(pages, owed),
        worksheets=list(filings.worksheets(pages, owed)),
        worksheets_note=filings.worksheets_note(pages, owed),
        commentary=paragraphs(settings.commentary),
        sections=shown,
        hidden=[title_of(run, step) for step in run.steps.values() if is_hidden(run, step.name)],
        failures=[str(failure) for failure in run.failures],
        notices=[Fact(label=heading, value=text) for heading, text in run.notices.items()],
        shared_thresholds=appendices.shared_thresholds(run),
        rules=[rule for rule in rules if rule not in quiet],
        quiet_rules=[rule for rule in quiet if not rule.untested],
        untested_rules=[rule for rule in quiet if rule.untested],
        caveat_table=row_accounts.caveats(pages),
        flows=row_accounts.flows(pages),
        problems=row_accounts.problems(pages),
        changed_parameters=appendices.changed_parameters(pages),
        default_parameters=appendices.default_parameters(run),
        inputs=[appendices.data_set(pages, data) for data in run.inputs.values()],
        versions=[Fact(label=name, value=version) for name, version in run.versions.items()],
        references=list(dict.fromkeys(references)),
        sign_off=list(settings.sign_off),
    )
    return render(report, run.template_folders)
