"""Reads blocks as their descriptions direct. A value that a code lacks, or that is not known, is None."""

from itertools import groupby
from typing import Any

import numpy as np

from estribo.compiler.ir.code import is_within
from estribo.compiler.ir.description import Condition, Description
from estribo.compiler.ir.words import word_of
from estribo.runtime.array_types import Floats
from estribo.runtime.quantity_column import Column, ColumnSource
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row


def described(row: Row) -> Description:
    return row.table.kind.description


def name_of(row: Row) -> str:
    return row.table.name(row.row)


def own_cell(row: Row, key: str) -> Cell | None:
    """The block's own value, and never that of a block around it."""
    kind = row.table.kind
    return Cell(row.scenario.column(kind.path, key), row.row) if key in kind.places or key == "status" else None


def batched_cell(row: Row, key: str) -> Cell:
    return batched(row.scenario.column(row.table.kind.path, key), row)


def batched(column: Column, row: Row) -> Cell:
    """Worked out for the block's whole table at once, as the next block will be asked for it too."""
    if not column.done[row.row]:
        column.fetch(np.arange(len(row.table)))
    return Cell(column, row.row)


def status_at(row: Row) -> str:
    return word_of(batched_cell(row, "status").value)


def known_cell(row: Row, key: str) -> Cell | None:
    cell = row.cell(key)
    return cell if cell and not cell.why else None


def read(row: Row, key: str) -> Any:
    cell = known_cell(row, key)
    return cell and cell.column.run.store.decode_one(cell.value, cell.form)


def numbers(rows: list[Row], key: str) -> Floats:
    """The blocks' own values, all at once, and NaN where they are not known."""
    found = [np.empty(0)]
    for (scenario, table), alike in groupby(rows, lambda row: row[:2]):
        places = np.array([row.row for row in alike])
        has_key = key in table.kind.places
        found.append(scenario.column(table.kind.path, key).fetch(places)[0] if has_key else places * np.nan)
    return np.concatenate(found)


def holds(row: Row, condition: Condition) -> bool:
    return not condition.key or read(row, condition.key) == (condition.word or True)


def is_steel_given(row: Row) -> bool | None:
    """None where the element has no steel that could be either given or designed."""
    return read(row, described(row).steel_is_given)


def cases_of(row: Row) -> list[Row]:
    """An element's loads, or a load's situations."""
    return row.children(described(row).cases) if described(row).cases else []


def applying(cases: list[Row]) -> list[Row]:
    """Without the cases that are known not to apply."""
    flags = numbers(cases, described(cases[0]).applies) if cases else ()
    return [case for case, applies in zip(cases, flags, strict=True) if applies != 0]


def governing(row: Row) -> Row | None:
    """The case that governs; where none is known to, the one that keeps it from being known."""
    cell = own_cell(row, described(row).governing)
    if cell is None or not (cases := cases_of(row)):
        return None
    if not cell.why:
        name = read(row, cell.column.key)
        return next((case for case in cases if name_of(case) == name), None)
    reason, origin = row.scenario.run.reasons.unpack(cell.why)
    path, table = cases[0].table.kind.path, reason.column.table
    culprit = table.up(path)[origin] if is_within(table.kind.path, path) else -1
    return next((case for case in cases if case.row == culprit), cases[0])


def as_built(row: Row) -> Row:
    """The element with its chosen bars, if it has any."""
    built = described(row).built
    if built.trial and known_cell(row, built.known):
        return row._replace(scenario=row.scenario.enter(row.table.kind.path, built.trial))
    return row


def is_as_built(scenario: ColumnSource) -> bool:
    """Whether this is the trial of an element with its chosen bars."""
    return bool(scenario.trial) and scenario.trial == scenario.run.model.kinds[scenario.kind].description.built.trial
