"""A run as one HTML document, for the screen or for WeasyPrint."""

from typing import Literal
from zoneinfo import ZoneInfo

from telrel_core import Run
from telrel_reports.pages import appendices, first_page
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
    rules = appendices.rules(pages)
    quiet = [rule for rule in rules if not (rule.findings or rule.error)]
    references = (text for step in run.steps.values() for text in step.method.references)
    report = Report(
        medium=medium,
        title=run.title,
        operator=run.operator,
        period=run.period,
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
        verdict=first_page.verdict(run),
        figures=first_page.key_figures(run, shown),
        actions=first_page.actions(run, shown, rules),
        commentary=paragraphs(settings.commentary),
        sections=shown,
        hidden=[title_of(run, step) for step in run.steps.values() if is_hidden(run, step.name)],
        failures=[str(failure) for failure in run.failures],
        notices=[Fact(label=heading, value=text) for heading, text in run.notices.items()],
        shared_thresholds=appendices.shared_thresholds(run),
        rules=[rule for rule in rules if rule not in quiet],
        quiet_rules=quiet,
        problems=appendices.problems(pages),
        changed_parameters=appendices.changed_parameters(pages),
        default_parameters=appendices.default_parameters(run),
        inputs=[appendices.data_set(pages, data) for data in run.inputs.values()],
        versions=[Fact(label=name, value=version) for name, version in run.versions.items()],
        references=list(dict.fromkeys(references)),
        sign_off=list(settings.sign_off),
    )
    return render(report, run.template_folders)
