"""A rule's deadlines: as names for its expressions, and as a row for each duty of each row."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from telrel_core.config.keys import Deadline, Rule
from telrel_core.model.findings import DEADLINE_COLUMNS
from telrel_core.model.reporting_period import ReportingPeriod
from telrel_core.model.tables import plain_rows
from telrel_core.sql.expressions import Evaluator, Scope
from telrel_core.sql.queries import Term

_PARTS = ("owed", "due", "done", "state", "unmet")


def deadline_names(rule: Rule, at: str | None) -> dict[str, str]:
    """SQL for ``NAME.due``, ``NAME.state`` and their kin, and for ``deadlines.missed``."""
    names: dict[str, str] = {}
    for name, deadline in rule.deadlines.items():
        names |= {f"{name}.{part}": sql for part, sql in _names_of(name, deadline, at).items()}
    if not rule.deadlines:
        return names

    def first_missed(part: str) -> str:
        cases = (f'when "{name}.missed" then "{name}.{part}"' for name in rule.deadlines)
        return f"case {' '.join(cases)} end"

    said = (
        f"""case when "{name}.missed" is not false then {_text(each.title or name)} || ': ' """
        f"""|| coalesce("{name}.state", 'unknown') end"""
        for name, each in rule.deadlines.items()
    )
    return names | {
        "deadlines.missed": " or ".join(f'"{name}.missed"' for name in rule.deadlines),
        "deadlines.due": first_missed("due"),
        "deadlines.done": first_missed("done"),
        "deadlines.account": f"concat_ws('; ', {', '.join(said)})",
    }


def _names_of(name: str, deadline: Deadline, at: str | None) -> dict[str, str]:
    day, owed = f'"{at}"' if at else "as_of", [f'"{name}.when"']
    owed += [f"{day} >= '{deadline.from_}'::timestamptz"] if deadline.from_ else []
    if deadline.until:
        owed.append(f"{day} < '{deadline.until + timedelta(days=1)}'::timestamptz")
    recorded = f'deadline_state({deadline.done}\n, "{name}.due")'
    not_done = f"deadline_state({deadline.done or 'null'}\n, as_of) = 'not yet due'"
    return {
        "when": deadline.when,
        "waits": deadline.waits,
        "limit": deadline.due,
        "owed": " and ".join(owed),
        "due": f'case when "{name}.owed" is not false then "{name}.limit"::timestamptz end',
        "done": f"({deadline.done or 'null'}\n)::timestamptz",
        "recorded": recorded if deadline.done else "'not recorded'",
        "state": f"""case when not "{name}.owed" then 'not required'
            when "{name}.waits" and "{name}.recorded" is distinct from 'not recorded'
            then 'not yet due' else "{name}.recorded" end""",
        "unmet": f"""case when "{name}.state" is null then {not_done}
            else "{name}.state" in ('overdue', 'not yet due')
                 or "{name}.state" = 'not recorded' and "{name}.waits" end""",
        "missed": f""""{name}.owed" and ("{name}.state" = 'late' or "{name}.state" = 'overdue')""",
    }


def _text(words: str) -> str:
    return "'{}'".format(words.replace("'", "''"))


@dataclass(frozen=True)
class Duties:
    """A row for each deadline that a row of the table has, or may have."""

    table: pd.DataFrame
    rows: np.ndarray
    """The position of each one's row."""
    missed: pd.Series
    """True, false, or NA if it cannot be told."""

    def any_missed(self, length: int) -> pd.Series:
        """By row of the table, whether it missed a deadline."""
        surely = np.bincount(self.rows, self.missed.fillna(False), length) > 0
        maybe = np.bincount(self.rows, self.missed.isna(), length) > 0
        return pd.Series(pd.arrays.BooleanArray(surely, maybe & ~surely))


def duties_of(
    rule: Rule,
    evaluator: Evaluator,
    scope: Scope,
    items: Mapping[str, Term],
    verdict: pd.Series,
    is_history: np.ndarray,
    as_of: datetime,
    period: ReportingPeriod | None,
) -> Duties:
    """Of an earlier row, only a deadline that fell due in the period or is still unmet is kept."""
    table = _maybe_owed(rule, evaluator, scope, verdict)
    state, due = table["state"], table["due"]
    missed = table["owed"] & state.isin(["late", "overdue"]).astype("boolean").mask(state.isna())
    table = table.assign(
        # Where the log cannot say whether it was done, it is open only until it is due.
        open=table["unmet"].fillna(False).astype(bool) | (state == "not recorded") & (due >= as_of),
        # What may not be owed at all is not called late.
        state=state.mask(missed.isna()),
        missed=missed,
    )
    if period:
        bears = ~is_history[table["row"]] | period.holds(due) | table["open"].to_numpy()
        table = table[bears].reset_index(drop=True)
    filled = _filled(rule, table[table["open"]], evaluator, items)
    table["items"] = filled.reindex(table.index).where(table["open"], None)
    return Duties(table.reindex(columns=DEADLINE_COLUMNS), table["row"].to_numpy(), table["missed"])


def _maybe_owed(rule: Rule, evaluator: Evaluator, scope: Scope, verdict: pd.Series) -> pd.DataFrame:
    """Each deadline that a row is not cleared of, in the order of the rows."""
    rows = np.flatnonzero(verdict.to_numpy(bool, na_value=True))
    terms = [evaluator.named(f"{name}.{part}", scope) for name in rule.deadlines for part in _PARTS]
    values = iter(evaluator.evaluate(terms, rows))
    parts = []
    for name, deadline in rule.deadlines.items():
        found = pd.DataFrame({part: next(values).array for part in _PARTS} | {"row": rows})
        found["owed"] = found["owed"].astype("boolean") & verdict.array[rows]
        found = found[found["owed"].to_numpy(bool, na_value=True)]
        parts.append(
            found.astype({"state": "str"}).assign(
                deadline=name,
                title=deadline.title or name.replace("_", " ").capitalize(),
                citation=deadline.citation or rule.citation,
                severity=rule.severity if rule.findings == "missed" else deadline.missed,
            )
        )
    return pd.concat(parts).sort_values("row", kind="stable", ignore_index=True)


def _filled(
    rule: Rule, duties: pd.DataFrame, evaluator: Evaluator, terms: Mapping[str, Term]
) -> pd.Series:
    """What each duty's filing must hold. Filings share most items, so all go in one query."""
    asked = {name: rule.deadlines[name].items for name in duties["deadline"].unique()}
    texts = list(dict.fromkeys(sql for items in asked.values() for sql in items.values()))
    rows, places = np.unique(duties["row"], return_inverse=True)
    found = evaluator.evaluate([terms[sql] for sql in texts], rows)
    cells = pd.DataFrame({sql: each.array for sql, each in zip(texts, found, strict=True)})
    known = list(plain_rows(cells)) if texts else []
    filled = [
        {heading: known[place][sql] for heading, sql in asked[name].items()} or None
        for name, place in zip(duties["deadline"].tolist(), places, strict=True)
    ]
    return pd.Series(filled, duties.index, object)
