"""What `estribo design` prints of a building: wind, stability, the worst length of each column, every failure."""

from collections.abc import Callable, Iterator
from itertools import groupby

import numpy as np

from estribo.api.result import Result
from estribo.compiler.ir.code import is_within
from estribo.output.numbers import aligned
from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.reasons import severity, without_row
from estribo.runtime.tables import Table
from estribo.runtime.trace import Cell
from estribo.runtime.verdict import findings, verdict
from estribo.trace.paths import Row
from estribo.trace.problems import problem
from estribo.trace.working import shown_value

LENGTHS, SPANS = "building.column.storey", "building.beam.storey.span"
_BY_AXIS = {
    "V_wind": "base shear",
    "lateral": "wind or imperfection",
    "alpha": "",
    "gamma_z": "",
    "F_V_limit": "",
    "sway_factor": "global second order",
    "drift": "roof, in service",
}
_LIMITS = {"alpha": "alpha_limit", "F_V_limit": "F_V", "drift": "drift_limit"}
_PLACES = 40


def building_lines(
    result: Result, building: Row, tables: Callable[[Result, list[Row]], Iterator[str]]
) -> Iterator[str]:
    storeys = _text(result, building, "storeys", "{} storeys")
    figures = ["1 storey" if storeys == "1 storeys" else storeys, _text(result, building, "H", "{} high")]
    if combinations := _has_members(building) and building.children("building.combination"):
        figures.append(f"{len(combinations)} combinations")
    yield f"building {building.path}: {', '.join(filter(None, [*figures, _text(result, building, 'status')]))}"
    if lines := list(_axis_lines(result, building)):
        yield aligned([["", "along x", "along y", ""], *lines], right=frozenset({1, 2}))
    if _has_members(building):
        yield "The worst storey of each column:"
        yield from tables(result, _worst_lengths(building))
        if spans := _worst_span(building):
            yield f"The worst of {len(building.children(SPANS))} spans of beams:"
            yield from tables(result, spans)
    yield from _problem_lines(result, building)


def _has_members(building: Row) -> bool:
    return bool(building.children("building.column"))


def _text(result: Result, row: Row, key: str, form: str = "{}") -> str:
    cell = row.cell(key)
    return form.format(shown_value(cell, result.display)) if cell and not cell.why else ""


def _axis_lines(result: Result, building: Row) -> Iterator[list[str]]:
    for name, meaning in _BY_AXIS.items():
        values = [_text(result, building, f"{name}.{axis}") for axis in "xy"]
        if any(values):
            limit = _text(result, building, _LIMITS[name], _LIMITS[name] + " = {}") if name in _LIMITS else ""
            yield [name, *(value or "-" for value in values), "; ".join(filter(None, [meaning, limit]))]


def _rows(building: Row, kind: str) -> tuple[Table, Ints]:
    table = building.scenario.run.table(kind)
    return table, np.array(table.inside("building", building.row), dtype=np.intp)


def _values(building: Row, kind: str, key: str) -> Floats:
    return np.nan_to_num(building.scenario.column(kind, key).fetch(_rows(building, kind)[1])[0])


def _worst_lengths(building: Row) -> list[Row]:
    """By status; then by the ratio of steel, unless the steel was given; then by utilisation."""
    table, rows = _rows(building, LENGTHS)
    utilisation, steel, area, is_verified = (
        _values(building, LENGTHS, key) for key in ("utilisation", "As_req", "Ac", "is_verified")
    )
    ratio = np.round(np.where(is_verified, 0, steel / np.where(area > 0, area, 1)), 6)
    column = table.parent_rows[rows]
    order = np.lexsort((-utilisation, -ratio, -severity(verdict(building.scenario, table, rows)), column))
    first = order[np.diff(column[order], prepend=-1) > 0]
    return [Row(building.scenario, table, int(row)) for row in rows[first]]


def _worst_span(building: Row) -> list[Row]:
    table, rows = _rows(building, SPANS)
    if not table.kind.reports or not len(rows):
        return []
    steel = _values(building, SPANS, table.kind.reports[0])
    worst = np.lexsort((-steel, -severity(verdict(building.scenario, table, rows))))[0]
    return [Row(building.scenario, table, int(rows[worst]))]


def _problem_lines(result: Result, building: Row) -> Iterator[str]:
    """One case of each problem in full, and the other places that have it."""
    found = [why for _, why in findings(building.scenario, building.table, np.array([building.row]))]
    whys = np.unique(np.concatenate([np.empty(0, dtype=np.int64), *found]))
    alike: dict[tuple[int, str, str], tuple[int, set[tuple[str, int]]]] = {}
    for same in reversed(np.split(whys, np.flatnonzero(np.diff(without_row(whys))) + 1) if len(whys) else []):
        reason, first = result.run.reasons.unpack(int(same[0]))
        rows = same - same[0] + first
        cause = reason.column.table.kind.path + Cell(reason.column, first).name.partition(".")[0]
        key = int(severity(same[:1])[0]), reason.text, cause
        alike.setdefault(key, (int(same[0]), set()))[1].update(_storeys(result, reason.column.table, rows))
    for why, places in alike.values():
        first_case = problem(result.run, why, result.display)
        yield f"  {first_case.status.replace('_', ' ')}: {first_case}"
        if len(places) > 1:
            yield f"    in {len(places)} places: {_listed(result, places)}"


def _storeys(result: Result, table: Table, rows: Ints) -> Iterator[tuple[str, int]]:
    """The kind and the row of the storey, of a member or of the building, that each row lies in."""
    for kind in (f"building.{member}storey" for member in ("", "column.", "beam.", "slab.", "load.")):
        if is_within(table.kind.path, kind):
            yield from ((kind, row) for row in np.unique(table.up(kind)[rows]).tolist())


def _listed(result: Result, places: set[tuple[str, int]]) -> str:
    """As "P3.1-2, P8.5"."""
    runs = []
    for (kind, parent, _), run in groupby(
        enumerate(sorted(places)), lambda each: (each[1][0], _parent(result, *each[1]), each[1][1] - each[0])
    ):
        table, rows = result.run.table(kind), [row for _, (_, row) in run]
        member = "storey " if kind == "building.storey" else f"{result.run.table(table.kind.parent).name(parent)}."
        runs.append(member + "-".join(dict.fromkeys([table.name(rows[0]), table.name(rows[-1])])))
    return ", ".join(runs[:_PLACES]) + (", ...; --json lists all" if len(runs) > _PLACES else "")


def _parent(result: Result, kind: str, row: int) -> int:
    return int(result.run.table(kind).parent_rows[row])
