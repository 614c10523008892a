"""The results of a design as one table: a row for each element and code."""

from collections.abc import Iterable

from estribo.api.result import Result
from estribo.api.value import Value
from estribo.compiler.design.model import LET_MARK
from estribo.compiler.ir.keys import shown
from estribo.elements.notes import listed_cell
from estribo.elements.summary import Summary
from estribo.output.spreadsheets import Value as Written
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row
from estribo.trace.remarks import LISTS

_FIRST = ("code", "element", "kind")
_LAST = ("status", "governing load", "governing clause", "reason", *LISTS)


def results_table(results: Iterable[Result]) -> tuple[list[str], list[list[Written]]]:
    """The header and the rows. Numbers are not rounded, and what is not known is empty."""
    records = [_record(result, row) for result in results for row in result.element_rows()]
    quantities = dict.fromkeys(key for record in records for key in record if key not in (*_FIRST, *_LAST))
    header = [*_FIRST, *quantities, *_LAST]
    return header, [[record.get(key) for key in header] for record in records]


def _record(result: Result, row: Row) -> dict[str, Written]:
    kind, summary = row.table.kind, Summary(result, row)
    record: dict[str, Written] = {}
    for key in [*kind.reports, *(key for key in kind.places if key.endswith(LET_MARK))]:
        cell = Cell(row.scenario.column(kind.path, key), row.row)
        if key in kind.reports or cell.setting:
            found = Value(key, cell, result.display)
            record[_heading(key, found.unit)] = str(found) if isinstance(found.value, list) else found.value
    reason = str(summary.problem) if summary.problem else None
    lists = ("\n".join(Value(name, listed_cell(row, name), result.display).value) or None for name in LISTS)
    parts = (result.code, _name(row), kind.word, summary.status, summary.case, summary.clause, reason, *lists)
    return record | dict(zip((*_FIRST, *_LAST), parts, strict=True))


def _heading(key: str, unit: str | None) -> str:
    heading = f"{shown(key)} ({unit})" if unit else shown(key)
    return f"{heading} (let)" if heading in (*_FIRST, *_LAST) else heading


def _name(row: Row) -> str:
    """The block's path, without the quotes."""
    own = row.table.name(row.row)
    return f"{_name(row.up(row.table.kind.parent))}.{own}" if row.table.kind.parent else own
