"""What `estribo design` prints: a table for each kind of element, then everything that does not pass."""

from collections.abc import Iterator

import numpy as np

from estribo.api.result import Result
from estribo.api.value import Value, citation
from estribo.cli.text.element_tables import element_tables
from estribo.cli.text.structure import structure_lines
from estribo.compiler.design.model import LET_MARK
from estribo.compiler.ir.keys import shown
from estribo.compiler.ir.words import code_of
from estribo.elements.members import is_structure, known_by_parts, structure_of
from estribo.elements.notes import listed_cell, note_lines, unchecked_line
from estribo.elements.reading import batched_cell, status_at
from estribo.elements.summary import added_keys
from estribo.runtime.reasons import MISSING, NOT_COVERED
from estribo.runtime.trace import Cell
from estribo.trace.missing_inputs import lines_to_paste, missing_inputs
from estribo.trace.paths import Row
from estribo.trace.remarks import LISTS

_PROBLEMS_EACH = 3
_SEARCHED = 10  # elements whose missing inputs are all listed


def all_pass(result: Result) -> bool:
    tables = map(result.run.table, result.element_kinds())
    statuses = (result.run.base.column(table.kind.path, "status").fetch(np.arange(len(table)))[0] for table in tables)
    return all((found == code_of("pass")).all() for found in statuses)


def main_values(result: Result) -> Iterator[Value]:
    """What each element reports, its `let`s, its governing load, its status, and what is said beside that."""
    for row in result.element_rows():
        kind, path = row.table.kind, row.path
        extras = [key for key in kind.places if key.endswith(LET_MARK) or key == kind.description.governing]
        for key in dict.fromkeys([*kind.reports, *added_keys(kind), *extras, "status"]):
            cell = (
                Cell(row.scenario.column(kind.path, key), row.row) if key.endswith(LET_MARK) else batched_cell(row, key)
            )
            if not key.endswith(LET_MARK) or cell.setting:
                yield Value(f"{path}.{shown(key)}", cell, result.display)
        for name in LISTS:
            if name + LET_MARK not in kind.places and name not in kind.reports:  # a user's own keeps its name
                yield Value(f"{path}.{name}", listed_cell(row, name), result.display)


def summary(result: Result) -> str:
    elements = [row for row in result.element_rows() if not structure_of(row)]
    implied = known_by_parts(elements)  # a column through several storeys is listed by its lengths
    rows = [row for row in elements if not is_structure(row) and row not in implied]
    parts = [result.code, *element_tables(result, rows), *problem_lines(result, rows)]
    parts += [line for row in filter(is_structure, elements) for line in structure_lines(result, row)]
    if not elements:
        parts.append("There is no section, column, beam or building to design.")
    return "\n".join([*parts, *note_lines(result), *override_lines(result), *unchecked_line(result)])


def problem_lines(result: Result, rows: list[Row]) -> Iterator[str]:
    incomplete = []
    for row in rows:
        if status_at(row) != "pass":
            found = result.problems(row)
            yield from (f"  {each.status.replace('_', ' ')}: {each}" for each in found[:_PROBLEMS_EACH])
            if len(found) > _PROBLEMS_EACH:
                yield f"  and {len(found) - _PROBLEMS_EACH} more: explain {row.path}.status lists them"
            if found[0].status in (MISSING, NOT_COVERED):
                incomplete.append(row)
    yield from _inputs_to_give(result, incomplete[:_SEARCHED])


def _inputs_to_give(result: Result, rows: list[Row]) -> Iterator[str]:
    """One list for all the elements that lack the same. A single missing value is named by the status."""
    lacking: dict[tuple[str, ...], list[str]] = {}
    for row in rows:
        if len(needs := missing_inputs(row)) > 1:
            lacking.setdefault(tuple(lines_to_paste(needs, result.display)), []).append(row.path)
    for lines, paths in lacking.items():
        yield f"  Add these lines for {', '.join(paths)}, with a value in place of each ?"
        yield from (f"    {line}" for line in lines)


def override_lines(result: Result) -> Iterator[str]:
    yield from dict.fromkeys(
        f"  override: {cell.setting.span.text if cell.setting else cell.name}, {citation(cell)}"
        for cell in result.overrides()
    )
