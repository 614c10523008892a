"""The status of a block: the worst of its checks, of the results that it reports, and of the blocks inside it."""

from collections.abc import Iterator

import numpy as np

from estribo.runtime.array_types import Ints
from estribo.runtime.outliers import may_have_outliers, outliers
from estribo.runtime.quantity_column import ColumnSource
from estribo.runtime.reasons import NOT_COVERED, Phrasing
from estribo.runtime.tables import Table, rows_inside


def verdict(scenario: ColumnSource, table: Table, rows: Ints) -> Ints:
    """For each row, the reason that decides its status, or 0 if it passes."""
    worst = np.zeros(len(rows), dtype=np.int64)
    for owners, why in findings(scenario, table, rows):
        np.maximum.at(worst, owners, why)
    return worst


def findings(
    scenario: ColumnSource, table: Table, rows: Ints, with_reports: bool = True
) -> Iterator[tuple[Ints, Ints]]:
    """Every reason against these rows, with the place in `rows` of the one that it counts against.

    A block inside counts with its checks; only an element counts with its results too.
    """
    kind, run = table.kind, scenario.run
    for outlier in outliers(run, table, rows, is_far=True):
        refused = outlier.column.refusal(rows[outlier.places], NOT_COVERED, outlier.text, phrasing=Phrasing.PREDICATE)
        yield outlier.places, refused
    reports = kind.reports if with_reports else []
    for key in [*reports, *kind.guards]:
        _, why = scenario.column(kind.path, key).fetch(rows)
        if why is not None and why.any():
            yield np.flatnonzero(why), why[why != 0]
    for path in filter(lambda path: _affects_status(scenario, path), kind.children):
        child = run.table(path)
        if child.gaps is not None and child.gaps[rows].any():
            yield np.flatnonzero(child.gaps[rows]), child.gaps[rows][child.gaps[rows] != 0]
        inner, owners = rows_inside(child, rows)
        if len(inner):
            for places, why in findings(scenario, child, inner, with_reports="element" in child.kind.traits):
                yield owners[places], why


def _affects_status(scenario: ColumnSource, path: str) -> bool:
    kind = scenario.run.model.kinds[path]
    is_judged = bool(kind.guards) or "element" in kind.traits or may_have_outliers(scenario.run, kind)
    return is_judged or any(_affects_status(scenario, child) for child in kind.children)
