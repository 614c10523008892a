"""The rows that a compiled rule is running on, and why some of them have no value."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.quantity_column import Column
from estribo.runtime.reasons import Phrasing

Formula = Callable[[Any], Any]  # generated code, which takes a Cursor


class Selection:
    """Some rows of a table. An unknown value is NaN, with its reason in `why`; `notes` keeps one row's choices."""

    __slots__ = ("column", "rows", "links", "scenario", "table", "origins", "outer", "why", "notes")

    def __init__(self, column: Column, rows: Ints, links: tuple[Any, ...], notes: dict[int, Any] | None = None) -> None:
        self.column, self.rows, self.links, self.notes = column, rows, links, notes
        self.scenario, self.table = column.scenario, column.table
        self.origins = rows  # in the column's own table, which differs inside an `over`
        self.outer: tuple[Selection, Ints] | None = None
        self.why: Ints | None = None

    def part(self, at: Ints | slice) -> Self:
        part = object.__new__(type(self))
        part.column, part.rows, part.links, part.notes = self.column, self.rows[at], self.links, self.notes
        part.scenario, part.table, part.why = self.scenario, self.table, None
        part.origins = part.rows if self.origins is self.rows else self.origins[at]
        part.outer = self.outer and (self.outer[0], self.outer[1][at])
        return part

    def _among(self, at: Ints) -> Ints | slice:
        """An index for distinct places in order: a slice if they are all the rows, since that copies nothing."""
        return slice(None) if len(at) == len(self.rows) else at

    def evaluate(self, formula: Formula) -> Floats:
        return self.spread(formula(self))

    def spread(self, value: Any) -> Floats:
        """A value as an array of floats, with one for each row."""
        if type(value) is np.ndarray and value.dtype == float:
            return value
        return np.full(len(self.rows), value, dtype=float)

    def add_reason(self, why: Ints | None, at: Ints | Mask | slice = slice(None)) -> None:
        """Gives these rows a reason for having no value, unless they have a worse one."""
        if why is not None and why.any():
            if self.why is None:
                self.why = np.zeros(len(self.rows), dtype=np.int64)
            self.why[at] = np.maximum(self.why[at], why)

    def has_no_reason(self) -> Mask:
        return np.ones(len(self.rows), dtype=bool) if self.why is None else self.why == 0

    def refuse_where(self, wrong: Mask, status: str, text: str, *, phrasing: Phrasing = Phrasing.SENTENCE) -> None:
        if (wrong := wrong & self.has_no_reason()).any():
            self.add_reason(self.column.refusal(self.origins[wrong], status, text, phrasing=phrasing), wrong)

    def note(self, site: int, record: Any) -> None:
        if self.notes is not None:
            self.notes[site] = record
