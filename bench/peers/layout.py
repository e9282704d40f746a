"""What a bill is to a spreadsheet engine."""

from typing import NamedTuple

Column = list[float] | list[str]


class Sheet(NamedTuple):
    columns: list[Column]
    edited: int
    """The column that takes the edits, from 1."""
    total: tuple[int, int]
    """The row and the column of the total, from 1."""
