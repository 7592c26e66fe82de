"""The column that both methods share."""

import pandas as pd
from telrel_core import Column, InputError

MONTH = Column("month", "period", "The calendar month.", required=True)


def months_of(frame: pd.DataFrame) -> pd.Series:
    """The reader takes any kind of period, so quarters or days are refused here."""
    months = frame["month"]
    if months.isna().all():
        return pd.Series(pd.NaT, frame.index, dtype="period[M]", name="month")
    if months.dtype != "period[M]":
        first = months.dropna().index[:1]
        raise InputError("is not a month. Write it as 2025-12.", rows=first, column="month")
    return months
