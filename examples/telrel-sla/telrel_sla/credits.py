"""The metric `sla_credit`: what each circuit's downtime costs in credits."""

from typing import Self

import pandas as pd
from pydantic import Field, model_validator
from telrel_core import (
    Column,
    Context,
    KeyFigure,
    Label,
    Method,
    Parameters,
    Result,
    RowIssue,
    Table,
    counted,
)

from telrel_sla.months import MONTH, months_of

MINUTES_IN_A_DAY = 1440


class Tier(Parameters):
    below: float = Field(gt=0, le=1)
    """The availability under which this tier applies, as a fraction."""
    credit: float = Field(gt=0, le=1)
    """The share of the monthly fee that is given back."""


class CreditParameters(Parameters):
    tiers: list[Tier] = Field(
        default=[Tier(below=0.999, credit=0.1), Tier(below=0.99, credit=0.25)], min_length=1
    )
    """The contract's schedule. A month earns the credit of the lowest tier that it is below."""
    currency: str = "USD"
    """The currency of the fees."""

    @model_validator(mode="after")
    def _tiers_differ(self) -> Self:
        if len({tier.below for tier in self.tiers}) < len(self.tiers):
            raise ValueError("two tiers have the same availability. Remove one")
        return self


COLUMNS = [
    Column("circuit", "id", "The circuit or service.", required=True, aliases=["circuit id"]),
    MONTH,
    Column("monthly_fee", "number", "Its fee for the month.", required=True, minimum=0),
    Column(
        "downtime_minutes",
        "duration",
        "Its downtime in the month, less whatever the contract excludes.",
        required=True,
        unit="minutes",
        aliases=["downtime"],
        minimum=0,
    ),
]


def credit_rate(availability: pd.Series, tiers: list[Tier]) -> pd.Series:
    """The share of the fee that is owed; unknown where the availability is."""
    rate = pd.Series(0.0, availability.index)
    for tier in sorted(tiers, key=lambda tier: -tier.below):
        # Rounded, so that a month exactly on a tier does not fall under it by 1e-16.
        rate = rate.mask(availability.round(12) < tier.below, tier.credit)
    return rate.where(availability.notna())


def compute(frame: pd.DataFrame, parameters: CreditParameters, context: Context) -> Result:
    month = months_of(frame)
    minutes = (month.dt.days_in_month * MINUTES_IN_A_DAY).where(month.notna())
    too_long = frame["downtime_minutes"] > minutes
    named = frame["circuit"].notna() & month.notna()
    repeated = named & frame.duplicated(["circuit", "month"], keep=False)

    availability = (1 - frame["downtime_minutes"] / minutes).mask(too_long | repeated)
    rate = credit_rate(availability, parameters.tiers)
    rows = frame.assign(
        month=month, availability=availability, credit_rate=rate, credit=rate * frame["monthly_fee"]
    )
    unknown = rows["credit"].isna() & ~too_long & ~repeated
    issues = [
        RowIssue(frame.index[too_long], "longer than the month", "downtime_minutes", invalid=True),
        RowIssue(frame.index[repeated], "listed twice for this month", "circuit", invalid=True),
        RowIssue(frame.index[unknown], "its month, fee or downtime is unknown"),
    ]
    return _result(rows, issues, parameters.currency)


def _result(rows: pd.DataFrame, issues: list[RowIssue], currency: str) -> Result:
    labels = {
        "monthly_fee": Label("Fee", currency, ",.2f"),
        "downtime_minutes": Label("Downtime", "min", ",.1f"),
        "availability": Label("Availability", format=".3%"),
        "credit_rate": Label("Credit rate", format=".0%"),
        "credit": Label("Credit", currency, ",.2f"),
        "fees": Label("Fees", currency, ",.2f"),
        "credit_share": Label("Share of fees", format=".1%"),
        "unknown_credits": Label("Credits unknown"),
    }
    shown = ["circuit", "month", "downtime_minutes", "availability", "credit_rate", "credit"]
    months = _by_month(rows)
    return Result(
        _headline(rows["credit"], currency),
        tables={
            "rows": Table(rows, "Credits by circuit", labels, show=shown, rank_by="credit"),
            "months": Table(months, "Credits by month", labels, rank_by="month"),
        },
        figures=[KeyFigure(Label("SLA credits", currency, ",.0f"), _total(rows["credit"]))],
        issues=issues,
    )


def _by_month(rows: pd.DataFrame) -> pd.DataFrame:
    """Fees and credits of the rows whose credit is known, and a count of the others."""
    known = rows["credit"].notna()
    parts = pd.DataFrame({"fees": rows["monthly_fee"].where(known), "credit": rows["credit"]})
    parts["unknown_credits"] = ~known
    months = parts.groupby(rows["month"]).sum(min_count=1).reset_index()
    return months.assign(credit_share=months["credit"] / months["fees"])


def _total(credit: pd.Series) -> float | None:
    return float(credit.sum()) if credit.count() else None


def _headline(credit: pd.Series, currency: str) -> str:
    if not credit.count():
        return "No credit can be worked out."
    owed = f"{(credit > 0).sum():,} of {counted(credit.count(), 'circuit-month')}"
    unknown = f" The credit is unknown for {credit.isna().sum():,} more." if credit.hasnans else ""
    return f"{currency} {credit.sum():,.2f} is owed in credits, for {owed}.{unknown}"


SLA_CREDIT = Method(
    name="sla_credit",
    title="SLA credits",
    description=(
        "A circuit's availability is the share of the month's minutes for which it was not down. "
        "Under a tier of the contract, it earns that tier's share of its monthly fee."
    ),
    columns=COLUMNS,
    parameters=CreditParameters,
    compute=compute,
)
