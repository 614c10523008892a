"""Every input that a block is seen to lack. Its status names only the first."""

from collections.abc import Iterator

import numpy as np

from estribo.compiler.ir.terms import Read
from estribo.runtime.aggregates import Survey
from estribo.runtime.reasons import MISSING, status_of
from estribo.runtime.trace import Cell, Notes
from estribo.trace.paths import Row

_MOST_CELLS = 300


def missing_inputs(row: Row) -> list[str]:
    """The inputs that a block lacks. More may show once they are given: an open choice hides what its arms need."""
    kind = row.table.kind
    waiting = [Cell(row.scenario.column(kind.path, key), row.row) for key in (*kind.reports, *kind.guards)]
    seen: set[Cell] = set()
    names: dict[str, None] = {}
    while waiting and len(seen) < _MOST_CELLS:
        cell = waiting.pop(0)
        if cell not in seen and cell.why and status_of(cell.why) == MISSING:
            seen.add(cell)
            reason, _ = cell.column.run.reasons.unpack(cell.why)
            if reason.column.place.is_input:
                names[reason.column.key.partition(".")[0]] = None
            waiting += [*map(cell.beside, cell.column.place.gates), *_operands(cell, cell.rerun())]
    return list(names)


def _operands(cell: Cell, notes: Notes) -> Iterator[Cell]:
    for part in cell.term.walk() if cell.term else ():
        record = notes.get(part.site)
        if isinstance(record, Survey):
            for place in np.flatnonzero(np.isnan(record.values))[:1].tolist():
                yield from _operands(cell, cell.member(record, place))
        elif record and isinstance(part, Read):
            yield Cell(*record)
