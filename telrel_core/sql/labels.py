"""The label that a text in an expression means, where the column spells it another way."""

import pandas as pd


class Labels:
    """A log's labels are given one spelling, which need not be the one that a config wrote."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame
        self._distinct: dict[str, pd.Series] = {}

    def meant(self, column: str, text: str) -> str | None:
        """None if the column holds the text itself, or not just one label that is like it.

        >>> Labels(pd.DataFrame({"cause": ["DC  Power", "Fibre"]})).meant("cause", "dc power")
        'DC  Power'
        """
        if self._frame[column].dtype != "str":
            return None
        if column not in self._distinct:
            self._distinct[column] = self._frame[column].drop_duplicates()
        labels = self._distinct[column]
        if (labels == text).any():
            return None
        alike = labels[folded(labels) == folded(pd.Series([text]))[0]]
        return alike.iloc[0] if len(alike) == 1 else None


def folded(text: pd.Series) -> pd.Series:
    """Text in which case and spacing make no difference."""
    return text.str.lower().str.replace("[ \t\r\n\u00a0]+", " ", regex=True).str.strip()


def spelt_as_in(labels: pd.Series, known: pd.Series) -> pd.Series:
    """Each label as ``known`` spells it, if that has it only in another case or spacing.

    >>> spelt_as_in(pd.Series(["north", "East"]), pd.Series(["NORTH"])).tolist()
    ['NORTH', 'East']
    """
    if labels.dtype != "str" or known.dtype != "str":
        return labels
    known = known.dropna().drop_duplicates()
    spellings = known.set_axis(folded(known))
    found = folded(labels).map(spellings[~spellings.index.duplicated()]).astype("str")
    return labels.where(labels.isin(known) | found.isna(), found)
