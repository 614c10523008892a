"""Where the notes and the unchecked requirements of the packs apply."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from estribo.compiler.ir.code import NOTE, UNCHECKED
from estribo.runtime.array_types import Ints
from estribo.runtime.outliers import Outlier, may_have_outliers, outliers
from estribo.runtime.quantity_column import Column, ColumnSource
from estribo.runtime.tables import Table, rows_inside


class RemarkRows(NamedTuple):
    column: Column  # of the statement
    rows: Ints  # of that column
    owners: Ints  # for each, the place among the rows that were asked about
    unusual: Outlier | None = None  # for a value outside its usual range; the column is then that value's


def remark_rows(
    scenario: ColumnSource, table: Table, rows: Ints, role: str, own_only: bool = False
) -> Iterator[RemarkRows]:
    """The remarks on the file, on these rows and on the blocks inside them. `own_only` leaves out inner elements."""
    if table.parent:
        for found in _stated(scenario, scenario.run.table(""), np.zeros(1, dtype=np.intp), role):
            yield RemarkRows(found.column, np.zeros_like(rows), np.arange(len(rows)))
    yield from _within(scenario, table, rows, role, own_only)


def _within(scenario: ColumnSource, table: Table, rows: Ints, role: str, own_only: bool) -> Iterator[RemarkRows]:
    yield from _stated(scenario, table, rows, role)
    for path in table.kind.children:
        is_left_out = own_only and "element" in scenario.run.model.kinds[path].traits
        if is_left_out or not _has_remarks(scenario, path):
            continue
        child = scenario.run.table(path)
        inner, owners = rows_inside(child, rows)
        if len(inner):
            for found in _within(scenario, child, inner, role, own_only):
                yield found._replace(owners=owners[found.owners])


def _stated(scenario: ColumnSource, table: Table, rows: Ints, role: str) -> Iterator[RemarkRows]:
    """The remarks of the rows' own kind. A note needs a true condition; `unchecked` one not known to be false."""
    if role == NOTE:
        for outlier in outliers(scenario.run, table, rows, is_far=False):
            yield RemarkRows(outlier.column, rows[outlier.places], outlier.places, outlier)
    for key in table.kind.remarks:
        column = scenario.column(table.kind.path, key)
        if column.rule and column.rule.role == role:
            values, _ = column.fetch(rows)
            places = np.flatnonzero(np.nan_to_num(values, nan=role == UNCHECKED))
            if len(places):
                yield RemarkRows(column, rows[places], places)


def _has_remarks(scenario: ColumnSource, path: str) -> bool:
    kind = scenario.run.model.kinds[path]
    is_own = bool(kind.remarks) or may_have_outliers(scenario.run, kind)
    return is_own or any(_has_remarks(scenario, child) for child in kind.children)
