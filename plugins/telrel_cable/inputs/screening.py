"""Setting aside the rows that the model cannot use, each with its reason."""

import pandas as pd

from telrel_core import RowIssue


class Screen:
    """Rows, and which of them are still usable. A row is listed for the first test it fails."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.rows = rows
        self.usable = pd.Series(True, rows.index)
        self.issues: list[RowIssue] = []

    @property
    def kept(self) -> pd.DataFrame:
        return self.rows[self.usable]

    def leave_out(
        self,
        which: pd.Series | bool,
        reason: str,
        column: str | None = None,
        *,
        invalid: bool = False,
    ) -> None:
        if (dropped := which & self.usable).any():
            self.issues.append(RowIssue(self.rows.index[dropped], reason, column, invalid=invalid))
            self.usable &= ~dropped

    def require(self, *columns: str, among: pd.Series | bool = True) -> None:
        """Leave out the rows in which any of these is unknown."""
        for column in columns:
            self.leave_out(among & self.rows[column].isna(), f"{column} is unknown", column)

    def check_fill(self, among: pd.Series | bool = True) -> None:
        """Leave out the rows that are more than full."""
        overfull = self.rows["assigned_pairs"] > self.rows["available_pairs"]
        reason = "exceeds the available pairs"
        self.leave_out(among & overfull, reason, "assigned_pairs", invalid=True)
