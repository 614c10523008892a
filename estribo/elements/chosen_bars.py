"""What `estribo design` shows of a column's bars."""

import numpy as np

from estribo.runtime.trace import Cell
from estribo.trace.paths import Row

BESIDE = {"bars_chosen": "bars", "As_provided": "As_provided", "ties_chosen": "ties"}  # and their headings


def beside(row: Row) -> list[str]:
    """Those that the row has, worked out for its whole table at once."""
    keys = [key for key in BESIDE if "column" in row.table.kind.made_of and key in row.table.kind.places]
    for key in keys:
        _whole_column(row, key)
    return keys


def shown_keys(row: Row) -> list[str]:
    """The bars take the place of `As`. They follow `utilisation`, which is that of `As`."""
    extra = beside(row)
    return [key for key in row.table.kind.reports if not (extra and key == "As")] + extra


def _whole_column(row: Row, key: str) -> Cell:
    column = row.scenario.column(row.table.kind.path, key)
    if not column.done[row.row]:
        column.fetch(np.arange(len(row.table)))
    return Cell(column, row.row)
