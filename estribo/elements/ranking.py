"""Which of several elements is the worst."""

from typing import NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.compiler.ir.code import STATUSES
from estribo.elements.members import leaves, member_of
from estribo.elements.reading import described, numbers, own_cell
from estribo.runtime.reasons import severity
from estribo.runtime.tables import Table
from estribo.runtime.verdict import verdict
from estribo.trace.paths import Row


class Rank(NamedTuple):
    """The greater is the worse: by status, then by the ratio of steel, then by utilisation."""

    severity: int
    steel_ratio: float  # the main result over the area of concrete; 0 where the steel was given
    utilisation: float  # 0 where it is not known

    @property
    def status(self) -> str:
        return STATUSES[self.severity]


def by_kind(rows: list[Row]) -> list[list[Row]]:
    """The blocks of each kind, apart for each code."""
    kinds: dict[Table, list[Row]] = {}
    for row in rows:
        kinds.setdefault(row.table, []).append(row)
    return list(kinds.values())


def ranks(rows: list[Row]) -> dict[Row, Rank]:
    found: dict[Row, Rank] = {}
    for alike in by_kind(rows):
        first, description = alike[0], described(alike[0])
        severities = severity(verdict(first.scenario, first.table, np.array([row.row for row in alike])))
        main = own_cell(first, next(iter(first.table.kind.reports), ""))
        steel = np.nan_to_num(numbers(alike, main.column.key)) if main and main.form == "number" else 0.0
        area = numbers(alike, description.concrete_area)
        is_given = numbers(alike, description.steel_is_given) == 1
        ratios = np.round(np.where(is_given, 0, steel / np.where(area > 0, area, 1)), 6)
        utilisations = np.nan_to_num(numbers(alike, description.utilisation))
        found |= zip(alike, map(Rank, severities.tolist(), ratios.tolist(), utilisations.tolist()), strict=True)
    return found


def worst_of_each_member(ranked: dict[Row, Rank]) -> dict[Row, Row]:
    """Each member with its worst part. Of equals, that is the first."""
    worst: dict[Row, Row] = {}
    for row, rank in ranked.items():
        member = member_of(row)
        if member not in worst or rank > ranked[worst[member]]:
            worst[member] = row
    return worst


class Ranking:
    """All the elements of one result."""

    def __init__(self, result: Result) -> None:
        self.rows = leaves(result)
        self.ranks = ranks(self.rows)
        self.leading = set(worst_of_each_member(self.ranks).values())

    @property
    def severity(self) -> int:
        return max((rank.severity for rank in self.ranks.values()), default=0)
