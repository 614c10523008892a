"""What `estribo design` prints: a table for each kind of element, then everything that does not pass."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from estribo.api.result import Result
from estribo.api.value import Value, citation
from estribo.cli.text.building import building_lines
from estribo.compiler.design.model import LET_MARK
from estribo.compiler.ir.terms import shown
from estribo.compiler.ir.words import code_of
from estribo.elements.chosen_bars import BESIDE, beside, shown_keys
from estribo.elements.notes import listed_cell, note_lines, unchecked_line
from estribo.output.numbers import aligned, convert
from estribo.runtime.reasons import MISSING
from estribo.runtime.trace import Cell
from estribo.trace.missing_inputs import missing_inputs
from estribo.trace.paths import Row
from estribo.trace.remarks import LISTS
from estribo.trace.working import shown_value, type_of

_PROBLEMS_EACH = 3
_SEARCHED = 10  # elements whose missing inputs are all listed


def status(row: Row, result: Result) -> str:
    return shown_value(Cell(row.scenario.column(row.table.kind.path, "status"), row.row), result.display)


def all_pass(result: Result) -> bool:
    tables = map(result.run.table, result.element_kinds())
    statuses = (result.run.base.column(table.kind.path, "status").fetch(np.arange(len(table)))[0] for table in tables)
    return all((found == code_of("pass")).all() for found in statuses)


def main_values(result: Result) -> Iterator[Value]:
    """What each element reports, its `let`s, its governing load, its status, and what is said beside that."""
    for row in result.element_rows():
        kind, path = row.table.kind, row.path
        extras = [key for key in kind.places if key.endswith(LET_MARK) or key == "governing_load"]
        for key in dict.fromkeys([*kind.reports, *beside(row), *extras, "status"]):
            cell = Cell(row.scenario.column(kind.path, key), row.row)
            if not key.endswith(LET_MARK) or cell.setting:
                yield Value(f"{path}.{shown(key)}", cell, result.display)
        for name in LISTS:
            if name + LET_MARK not in kind.places and name not in kind.reports:  # a user's own keeps its name
                yield Value(f"{path}.{name}", listed_cell(row, name), result.display)


def summary(result: Result) -> str:
    elements = [row for row in result.element_rows() if not row.table.kind.path.startswith("building.")]
    buildings = [row for row in elements if row.table.kind.path == "building"]
    rows = [row for row in elements if row not in buildings and not _is_group(result, row)]
    parts = [result.code, *element_tables(result, rows), *problem_lines(result, rows)]
    parts += [line for row in buildings for line in building_lines(result, row, element_tables)]
    if not elements:
        parts.append("There is no section, column, beam or building to design.")
    return "\n".join([*parts, *note_lines(result), *override_lines(result), *unchecked_line(result)])


def element_tables(result: Result, rows: list[Row]) -> Iterator[str]:
    """Kinds that report the same quantities share a table."""
    headings = {tuple(shown_keys(row)): None for row in rows}
    in_order = sorted(rows, key=lambda row: list(headings).index(tuple(shown_keys(row))))
    for keys, alike in groupby(in_order, shown_keys):
        lines = [
            [row.path, *(_figure(result, row, key) for key in keys), status(row, result), *_governing(result, row)]
            for row in alike
        ]
        heading = ["element", *(BESIDE.get(key, key) for key in keys), "status", "governing load", "governing clause"]
        yield aligned([heading, *lines], right=frozenset(range(1, len(keys) + 1)))


def problem_lines(result: Result, rows: list[Row]) -> Iterator[str]:
    searches = 0
    for row in rows:
        if status(row, result) != "pass":
            found = result.problems(row)
            yield from (f"  {each.status.replace('_', ' ')}: {each}" for each in found[:_PROBLEMS_EACH])
            if len(found) > _PROBLEMS_EACH:
                yield f"  and {len(found) - _PROBLEMS_EACH} more: explain {row.path}.status lists them"
            is_searched = found[0].status == MISSING and (searches := searches + 1) <= _SEARCHED
            if is_searched and len(names := missing_inputs(row)) > 1:
                yield f"    {row.path} lacks at least {', '.join(names)}"


def override_lines(result: Result) -> Iterator[str]:
    yield from dict.fromkeys(
        f"  override: {cell.setting.span.text if cell.setting else cell.name}, {citation(cell)}"
        for cell in result.overrides()
    )


def _is_group(result: Result, row: Row) -> bool:
    """A column through several storeys is listed by its lengths."""
    return any("element" in result.model.kinds[path].traits and row.children(path) for path in row.table.kind.children)


def _figure(result: Result, row: Row, key: str) -> str:
    cell = Cell(row.scenario.column(row.table.kind.path, key), row.row)
    if cell.why or cell.form != "number" or type_of(cell).whole:
        return "-" if cell.why else shown_value(cell, result.display)
    unit = result.display.unit(type_of(cell))
    return f"{convert(cell.value, unit):.2f} {unit}" if unit else f"{cell.value:.3f}"


def _governing(result: Result, row: Row) -> list[str]:
    load, steel = row.cell("governing_load"), row.cell(next(iter(row.table.kind.reports), "status"))
    name = shown_value(load, result.display) if load and not load.why else "-"
    if status(row, result) != "pass":
        clause = result.problems(row)[0].clause
        return [name, str(clause) if clause else "-"]
    return [name, citation(steel.governor()) or "-" if steel else "-"]
