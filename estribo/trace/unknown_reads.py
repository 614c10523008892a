"""The unknown values that one rule reads, and those that it might read once its open choices can be made."""

from collections.abc import Callable
from functools import partial
from itertools import takewhile
from typing import Any, Self

import numpy as np

from estribo.compiler.ir.code import lineage
from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.cursor import Cursor
from estribo.runtime.quantity_column import Column
from estribo.runtime.selection import Formula
from estribo.runtime.trace import Cell

_ROWS_EACH = 8  # of the blocks that one `over` reads


def unknown_reads(cell: Cell) -> dict[Cell, bool]:
    """Each with whether it is surely read, and not only behind a condition that is itself unknown."""
    found: dict[Cell, bool] = {}
    cell.rerun(partial(_Explorer, found))
    return found


class _Explorer(Cursor):
    """Runs a rule as usual. Where a condition is unknown, it also runs whatever that condition could lead to."""

    __slots__ = ("found", "is_sure")

    def __init__(self, found: dict[Cell, bool], *arguments: Any) -> None:
        super().__init__(*arguments)
        self.found, self.is_sure = found, True

    def part(self, at: Ints | slice) -> Self:
        part = super().part(at)
        part.found, part.is_sure = self.found, self.is_sure
        return part

    def read(self, site: int) -> Floats:
        values = super().read(site)
        column, rows, _ = self._follow(self.links[site])
        self._record(column, rows[np.isnan(column.values[rows])])
        return values

    def _record(self, column: Column, rows: Ints) -> None:
        for row in rows[:_ROWS_EACH].tolist():
            cell = Cell(column, row)
            self.found[cell] = self.is_sure or self.found.get(cell, False)

    def known(self, site: int) -> Floats:
        """To ask whether a value is known is not to need it."""
        quiet = self.part(slice(None))
        quiet.found = {}
        return Cursor.known(quiet, site)

    def cases(self, site: int, *arms: Any) -> Floats:
        def onward(arm: int, guess: Self) -> None:
            arms[arm + 1](guess)
            guess.part(slice(None)).cases(site, *arms[arm + 2 :])

        watched = list(arms)
        for arm in range(0, len(arms), 2):
            watched[arm] = arms[arm] and _watched(arms[arm], partial(onward, arm))
        return super().cases(site, *watched)

    def _until(self, conditions: tuple[Formula, ...], decisive: bool) -> Any:
        def onward(place: int, guess: Self) -> None:
            guess._until(conditions[place + 1 :], decisive)

        watched = (_watched(condition, partial(onward, place)) for place, condition in enumerate(conditions))
        return super()._until(tuple(watched), decisive)

    def over(self, site: int, formula: Formula, condition: Formula | None = None) -> Any:
        """Where the blocks to run over cannot be listed, the rule that lists them counts as read."""
        reach = self.links[site]
        for path in takewhile(lambda path: path != reach.within, lineage(reach.kind)):
            table = self.scenario.run.table(path)
            if table.gaps is not None and table.parent:
                is_near = np.isin(table.parent.up(reach.within), self.table.up(reach.within)[self.rows])
                listing = self.scenario.column(table.parent.kind.path, table.kind.rows_key)
                self._record(listing, np.flatnonzero(is_near & (table.gaps != 0)))
        return super().over(site, formula, _watched(condition, formula) if condition else None)


def _watched(condition: Formula, onward: Callable[[Any], Any]) -> Formula:
    """The same condition, which also runs `onward` on the rows where it is unknown."""

    def run(cursor: _Explorer) -> Any:
        holds = condition(cursor)
        if len(undecided := np.flatnonzero(~cursor.has_no_reason())):
            guess = cursor.part(undecided)
            guess.is_sure = False
            onward(guess)
        return holds

    return run
