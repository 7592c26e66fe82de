"""Rewrites the docs' reference tables from the declarations. Run it with `make docs`.

A table stands between `<!-- reference: WHAT -->` and `<!-- /reference -->`.
"""

import inspect
import re
from pathlib import Path

import typer

import telrel_core
from telrel_core.audit.rule_tests import ExpectedDeadline, ExpectedFinding, RuleTest
from telrel_core.cli.commands import app
from telrel_core.cli.reference_tables import (
    COLUMN_HEADINGS,
    PARAMETER_HEADINGS,
    column_rows,
    parameter_rows,
)
from telrel_core.config import keys
from telrel_core.model.methods import StepSettings
from telrel_core.model.parameters import Limits
from telrel_core.model.report_settings import ReportSettings
from telrel_core.plugins import hookspecs
from telrel_core.plugins.registry import HOOKS, load_plugins

PAGES = sorted(Path(__file__).parent.rglob("*.md"))
SETTINGS = {
    "config": keys.Config,
    "data": keys.DataSet,
    "declare": keys.DeclaredColumn,
    "step": StepSettings,
    "rule": keys.Rule,
    "deadline": keys.Deadline,
    "report": ReportSettings,
    "limits": Limits,
    "test": RuleTest,
    "finding": ExpectedFinding,
    "expected-deadline": ExpectedDeadline,
}
BLOCK = re.compile(r"(<!-- reference: (.+?) -->\n).*?(<!-- /reference -->)", re.DOTALL)


def table(headings, rows, code=(0,)):
    def cell(position, text):
        text = text.replace("|", "\\|").replace("``", "`")
        return f"`{text}`" if position in code and text else text

    lines = [headings, ["---"] * len(headings)]
    lines += [[cell(*each) for each in enumerate(row)] for row in rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def first_line(thing):
    return inspect.getdoc(thing).splitlines()[0]


def method(name):
    registry = load_plugins()
    declared = (registry.transforms | registry.methods)[name].item
    parts = [table(COLUMN_HEADINGS, column_rows(declared.columns))] if declared.columns else []
    parts.append(table(PARAMETER_HEADINGS, parameter_rows(declared.parameters), (0, 1)))
    for parameter, columns in declared.side_inputs.items() if name in registry.methods else ():
        parts += [
            f"The data set that `{parameter}` names:\n",
            table(COLUMN_HEADINGS, column_rows(columns)),
        ]
    return "\n".join(parts)


def parameters(name):
    rows = parameter_rows(load_plugins().transforms[name].item.parameters)
    return table(PARAMETER_HEADINGS, rows, (0, 1))


def settings(name):
    # A nested group of settings has a table of its own.
    rows = [
        (key, shown * (len(shown) < 50), text)
        for key, shown, text in parameter_rows(SETTINGS[name])
    ]
    return table(PARAMETER_HEADINGS, rows, (0, 1))


def hooks():
    specs = (getattr(hookspecs, name) for name in HOOKS)
    rows = ((spec.__name__, spec.__annotations__["return"], first_line(spec)) for spec in specs)
    return table(("Hook", "Returns", "What for"), rows, (0, 1))


def api():
    undocumented = {
        "hookimpl": "Marks a function as a hook.",
        "OneOrMore": "A list that, with one item, needs no brackets: `OneOrMore[str]`.",
    }
    rows = [
        (name, undocumented.get(name) or first_line(getattr(telrel_core, name)))
        for name in telrel_core.__all__
    ]
    return table(("Name", "What it is"), rows)


def commands():
    def usage(option):
        if option.param_type_name == "argument":
            return option.metavar
        return f"[{' '.join(filter(None, [option.opts[0], option.metavar]))}]"

    def words(command):
        return [
            usage(each) for each in command.params if each.name not in ("plugins", "debug", "more")
        ]

    found = typer.main.get_command(app).commands.items()
    rows = ((" ".join(["telrel", name, *words(each)]), each.help) for name, each in found)
    return table(("Command", "Does"), rows)


def regenerated(text):
    def fill(match):
        kind, *arguments = match[2].split()
        makers = {
            each.__name__: each for each in (method, parameters, settings, hooks, api, commands)
        }
        return match[1] + makers[kind](*arguments) + match[3]

    return BLOCK.sub(fill, text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(regenerated(page.read_text()))
