"""An element's line in a summary, for the screen, a spreadsheet and the report alike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estribo.api.result import Result
from estribo.api.value import citation
from estribo.compiler.ir.code import Kind
from estribo.elements.reading import described, numbers, own_cell, read, status_at
from estribo.runtime.array_types import Floats
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row
from estribo.trace.problems import Problem


@dataclass(frozen=True)
class Summary:
    result: Result
    row: Row

    @cached_property
    def status(self) -> str:
        return status_at(self.row)

    @property
    def case(self) -> str | None:
        """The name of the load that governs."""
        key = described(self.row).governing
        return read(self.row, key) if key else None

    @cached_property
    def problem(self) -> Problem | None:
        """The worst reason why the element does not pass."""
        return None if self.status == "pass" else self.result.problems(self.row)[0]

    @property
    def governor(self) -> Cell | None:
        """The value whose clause governs the main result."""
        main = own_cell(self.row, next(iter(self.row.table.kind.reports), ""))
        return main and main.governor()

    @property
    def clause(self) -> str | None:
        """The citation of the worst problem, or else of what governs."""
        if self.problem:
            return self.problem.clause and str(self.problem.clause)
        return citation(governor) if (governor := self.governor) else None


def added_keys(kind: Kind) -> list[str]:
    """What a summary shows beside the kind's reports. The status does not rest on these."""
    return [column.name for column in kind.description.summary if column.name not in kind.reports]


def built_utilisations(rows: list[Row]) -> Floats:
    """The utilisations of elements of one kind, with the chosen bars where there are any. NaN is not known."""
    description = described(rows[0])
    found = numbers(rows, description.utilisation)
    if description.built.trial:
        chosen = np.flatnonzero(np.isfinite(numbers(rows, description.built.known)))
        built = rows[0].scenario.enter(rows[0].table.kind.path, description.built.trial)
        found[chosen] = numbers([rows[place]._replace(scenario=built) for place in chosen], description.utilisation)
    return found
