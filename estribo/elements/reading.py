"""Reads what a report needs from blocks. A value that a code lacks, or that is not known, is None."""

from itertools import groupby
from typing import Any

import numpy as np

from estribo.runtime.array_types import Floats
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row

BUILT = "built"  # the trial of an element with the bars that were chosen for it


def own_cell(row: Row, key: str) -> Cell | None:
    kind = row.table.kind
    return Cell(row.scenario.column(kind.path, key), row.row) if key in kind.places or key == "status" else None


def known_cell(row: Row, key: str) -> Cell | None:
    cell = row.cell(key)
    return cell if cell and not cell.why else None


def read(row: Row, key: str) -> Any:
    cell = known_cell(row, key)
    return cell and cell.column.run.store.decode_one(cell.value, cell.form)


def numbers(rows: list[Row], key: str) -> Floats:
    """All at once, and NaN where they are not known."""
    found = [np.empty(0)]
    for (scenario, table), alike in groupby(rows, lambda row: row[:2]):
        places = np.array([row.row for row in alike])
        has_key = key in table.kind.places
        found.append(scenario.column(table.kind.path, key).fetch(places)[0] if has_key else places * np.nan)
    return np.concatenate(found)


def is_a(row: Row, kind: str) -> bool:
    return kind in row.table.kind.made_of


def name_of(row: Row) -> str:
    return row.table.name(row.row)


def inside(row: Row, kind: str) -> list[Row]:
    """`kind` is a path from the block's own, such as `load.situation`."""
    path = f"{row.table.kind.path}.{kind}"
    return row.children(path) if path in row.scenario.run.model.kinds else []


def governing(row: Row, kind: str) -> Row | None:
    """The load or the situation that governs; where none is known to, the one that keeps it from being known."""
    blocks, cell = inside(row, kind), own_cell(row, f"governing_{kind}")
    if cell is None or not blocks:
        return None
    if not cell.why:
        name = read(row, cell.name)
        return next((block for block in blocks if name_of(block) == name), None)
    reason, origin = row.scenario.run.reasons.unpack(cell.why)
    path, table = blocks[0].table.kind.path, reason.column.table
    culprit = table.up(path)[origin] if f"{table.kind.path}.".startswith(f"{path}.") else -1
    return next((block for block in blocks if block.row == culprit), blocks[0])


def as_built(row: Row) -> Row:
    """The element with its chosen bars, if it has any."""
    kind = row.table.kind
    if BUILT in kind.trials and known_cell(row, "As_provided"):
        return row._replace(scenario=row.scenario.enter(kind.path, BUILT))
    return row
