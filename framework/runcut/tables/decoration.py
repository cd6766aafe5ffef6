"""Rows that belong to a table's presentation and not to its data."""

import re
from collections.abc import Sequence

from runcut.tables.record import Record
from runcut.tables.text import clean
from runcut.tables.values import fold

_DRAWN = re.compile(r"(?:```|~~~)\w*|[:+]?[-=]{3}[-=+: ]*")
_AMOUNT = re.compile(r"[-+\d\s.,:]*")
_TOTALS = frozenset(["total", "totals", "grandtotal", "totalgeral", "totalgeneral", "totais", "totales"])


def is_blank(cells: Sequence[str]) -> bool:
    """Whether the row holds nothing but a Markdown fence or a ruled line."""
    if cells and cells[0][:1].isalnum():  # nearly every row, so it is settled cheaply
        return False
    return all(_DRAWN.fullmatch(text) for text in map(clean, cells) if text)


def refuse_totals(records: Sequence[Record]) -> None:
    """A last row of sums would pass for one more item, but `Total` may also be a name."""
    filled = [(column, text) for column, text in records[-1].items() if text] if len(records) > 1 else []
    words = [(column, text) for column, text in filled if not _AMOUNT.fullmatch(text)]
    if len(words) == 1 and fold(words[0][1]) in _TOTALS:
        column, word = words[0]
        if records[-2][column] != word:
            raise records[-1].error(
                f"looks like a row of totals. Delete it or, if '{word}' is a name, move the row up"
            )
