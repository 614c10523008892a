"""How each element stands, and which of them a report takes first."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.compiler.ir.code import STATUSES
from estribo.elements.reading import BUILT, is_a, known_cell, numbers, read
from estribo.grammar.diagnostics import EstriboError
from estribo.runtime.reasons import severity
from estribo.runtime.verdict import verdict
from estribo.trace.paths import NoRows, Row, UnknownPath, find_row, root


class Standing(NamedTuple):
    severity: int
    demand: float  # the steel that it needs, over its concrete; 0 where the steel was given
    utilisation: float | None  # with the chosen bars, where there are any

    @property
    def status(self) -> str:
        return STATUSES[self.severity]

    @property
    def used(self) -> float:
        return self.utilisation or 0.0

    @property
    def weight(self) -> tuple[float, ...]:
        return self.severity, self.demand, self.used


def standings(rows: list[Row]) -> list[Standing]:
    """Of elements of one kind."""
    if not rows:
        return []
    scenario, table, kind = rows[0].scenario, rows[0].table, rows[0].table.kind
    severities = severity(verdict(scenario, table, np.array([row.row for row in rows])))
    steel = np.nan_to_num(numbers(rows, kind.reports[0] if kind.reports else ""))
    demand = np.where(numbers(rows, "is_verified") == 1, 0, steel / np.nan_to_num(numbers(rows, "Ac"), nan=1))
    used = numbers(rows, "utilisation")
    if BUILT in kind.trials:
        chosen = np.flatnonzero(np.isfinite(numbers(rows, "As_provided")))
        built = scenario.enter(kind.path, BUILT)
        used[chosen] = numbers([rows[place]._replace(scenario=built) for place in chosen], "utilisation")
    return [
        Standing(int(worst), round(float(ratio), 9), None if np.isnan(share) else float(share))
        for worst, ratio, share in zip(severities, demand, used, strict=True)
    ]


class Elements:
    """Those of one result."""

    def __init__(self, result: Result) -> None:
        self.rows = leaves(result)
        self.standing: dict[Row, Standing] = {}
        for _, alike in groupby(sorted(self.rows, key=_kind), _kind):
            same = list(alike)
            self.standing |= zip(same, standings(same), strict=True)
        ranked = sorted(self.rows, key=lambda row: self.standing[row].weight, reverse=True)
        worst = {member_of(row): row for row in ranked[::-1]}
        self.leading = set(worst.values())  # the worst part of each member

    @property
    def severity(self) -> int:
        return max((standing.severity for standing in self.standing.values()), default=0)


def around(row: Row) -> list[Row]:
    """The blocks that hold it, outermost first."""
    parts = row.table.kind.path.split(".")
    return [row.up(".".join(parts[:depth])) for depth in range(1, len(parts))]


def member_of(row: Row) -> Row:
    """The whole column or beam that an element is a part of, or else the element itself."""
    return next((holder for holder in around(row) if not is_a(holder, "building")), row)


def _breaks_a_guard(row: Row) -> bool:
    return any(known_cell(row, key) is None for key in row.table.kind.guards)


def _kind(row: Row) -> str:
    return row.table.kind.path


def elements_named(results: Mapping[str, Result], paths: Sequence[str]) -> dict[str, list[Row]]:
    """For each code. A column or a beam stands for all its parts. A block need not be there under every code."""
    found: dict[str, list[Row]] = {code: [] for code in results}
    for path in paths:
        errors = []
        for code, result in results.items():
            try:
                row = find_row(root(result.run), path)
            except UnknownPath as error:
                errors.append(error)
                continue
            except NoRows:
                continue
            rows = [
                each for each in leaves(result) if each == row or (row in around(each) and not is_a(row, "building"))
            ]
            if not rows and row.table.kind.path != "building.storey":
                raise EstriboError.at(
                    None, f"`{path}` is not an element", "name a section, a column, a beam or a building"
                )
            found[code] += rows or [row]
        if len(errors) == len(results):
            raise errors[0]
    return {code: list(dict.fromkeys(rows)) for code, rows in found.items()}


def members_in(result: Result, row: Row) -> list[Row]:
    """The columns and spans of a building's storey; any other block stands for itself."""
    if row.table.kind.path != "building.storey":
        return [row]
    building, number = row.up("building"), read(row, "storey_number")
    return [
        row,
        *(each for each in leaves(result) if building in around(each) and read(each, "storey_number") == number),
    ]


def leaves(result: Result) -> list[Row]:
    """A column through storeys, or a building's beam, is known by its parts, unless it has a fault of its own."""
    rows = result.element_rows()
    holders = {holder for row in rows for holder in around(row)}
    return [row for row in rows if row not in holders or is_a(row, "building") or _breaks_a_guard(row)]
