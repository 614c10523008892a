"""One result, with its unit and its clause."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.units import parse_unit
from estribo.output.numbers import Display, convert
from estribo.runtime.object_store import BATCHED
from estribo.runtime.reasons import status_of
from estribo.runtime.trace import Cell
from estribo.runtime.verdict import verdict
from estribo.trace.conditions import is_convention
from estribo.trace.problems import problem
from estribo.trace.remarks import RemarkList
from estribo.trace.working import shown_value, type_of


class Value:
    """One result of a design.

    Where it is not known, `si`, `value` and `to` give None, and `status` and `reason` say why.
    """

    def __init__(self, path: str, cell: Cell, display: Display) -> None:
        self.path, self._cell, self._display = path, cell, display

    @property
    def si(self) -> Any:
        """The value: a float in SI, a word, true or false, or a tuple."""
        cell = self._cell
        if cell.why:
            return None
        if cell.form in (*BATCHED, "link"):
            return shown_value(cell, self._display)
        return cell.column.run.store.decode_one(cell.value, cell.form)

    @property
    def unit(self) -> str:
        return self._display.unit(type_of(self._cell))

    @property
    def value(self) -> Any:
        """The value, in `unit`."""
        value = convert(self.si, self.unit)
        return round(value) if isinstance(value, float) and type_of(self._cell).whole else value

    def to(self, unit: str) -> Any:
        if unit == self.unit:
            return convert(self.si, unit)
        type = type_of(self._cell)
        try:
            wanted = parse_unit(unit).dimension
            own = type.dimension if type.form == "number" else parse_unit(self.unit).dimension
        except ValueError as error:
            raise EstriboError.at(None, str(error), "write a unit such as cm2 or kN.m") from None
        if wanted != own:
            raise EstriboError.at(None, f"{self.path} is {own}, and {unit} measures {wanted}", f"try {self.unit!r}")
        return convert(self.si, unit)

    @property
    def status(self) -> str | None:
        """fail, not_covered or missing_input; None if the value is known."""
        return status_of(self._cell.why) if self._cell.why else None

    @cached_property
    def reason(self) -> str | None:
        """Why it is not known or, for a block's `status`, why that is not `pass`."""
        column, why = self._cell.column, self._cell.why
        if column.key == "status" and not why:
            why = int(verdict(column.scenario, column.table, np.array([self._cell.row]))[0])
        return str(problem(column.run, why, self._display)) if why else None

    @property
    def clause(self) -> str | None:
        """The clause whose rule gives it, or where the user did. A choice of Estribo's own cites what it chose."""
        cited = (cell for cell in self._cell.winners() if cell.clause and not cell.clause.is_convention)
        return citation(next(cited, self._cell) if is_convention(self._cell) else self._cell)

    @cached_property
    def governed_by(self) -> str | None:
        """The first clause, following the winners down, in which something is computed and not just chosen."""
        return None if self._cell.why else citation(self._cell.governor())

    def _json(self) -> dict[str, Any]:
        if isinstance(self._cell.column, RemarkList):
            return {"value": self.value}
        value, is_number = self.value, type_of(self._cell).form in ("number", "list", "point")
        entry = {"value": value, "unit": self.unit} if is_number else {"value": value}
        if isinstance(value, float) and math.isinf(value):
            entry |= {"value": None, "status": "not_covered", "reason": "the code sets no limit"}
        if self.status:
            return entry | {"status": self.status, "reason": self.reason}
        if self._cell.column.key == "status":
            return entry | ({"reason": self.reason} if self.reason else {})
        return entry | {"clause": self.clause, "governed_by": self.governed_by}

    def _lines(self) -> list[str]:
        """The lines that `get` prints."""
        is_list = isinstance(self._cell.column, RemarkList)
        return (self.value or ["none"]) if is_list else [self.status or shown_value(self._cell, self._display)]

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def __repr__(self) -> str:
        return f"<{self.path} = {self}>"


def citation(cell: Cell) -> str | None:
    if cell.given_at:
        return f"{'set' if cell.is_override else 'given'} by the user in {cell.given_at}"
    return str(cell.clause) if cell.clause else None
