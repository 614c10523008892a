"""The rows of each kind of block. Rows are grouped by parent, in the order in which they were written."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from estribo.compiler.ir.code import Kind
from estribo.compiler.ir.words import code_of, word_of
from estribo.runtime.array_types import Floats, Ints


@dataclass(eq=False)
class Table:
    kind: Kind
    parent: "Table | None"
    parent_rows: Ints
    names: Floats  # as codes
    scopes: Ints
    imported: Mapping[str, Floats] = field(default_factory=dict)  # NaN where a row has no such value
    origin: Callable[[str, int], str] = lambda key, row: "given"
    gaps: Ints | None = None  # for each row of the parent, why its rows here are not known
    _ups: dict[str, Ints] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.parent_rows)

    def up(self, kind: str) -> Ints:
        """For each row, the row of an enclosing kind."""
        if kind not in self._ups:
            if kind == self.kind.path or not self.parent:
                self._ups[kind] = np.arange(len(self))
            else:
                self._ups[kind] = self.parent.up(kind)[self.parent_rows]
        return self._ups[kind]

    def inside(self, kind: str, row: int) -> range:
        """The rows that lie in one row of an enclosing kind."""
        return range(*np.searchsorted(self.up(kind), [row, row + 1]))

    def name(self, row: int) -> str:
        return word_of(self.names[row])


def single_table(kind: Kind, parent: Table) -> Table:
    return Table(kind, parent, np.arange(len(parent)), np.full(len(parent), code_of(kind.name)), parent.scopes)


def rows_inside(child: Table, rows: Ints) -> tuple[Ints, Ints]:
    """The rows of `child` in these rows of its parent, and for each the place of its parent among them."""
    starts = np.searchsorted(child.parent_rows, rows)
    counts = np.searchsorted(child.parent_rows, rows + 1) - starts
    return ranges(starts, counts), np.repeat(np.arange(len(rows)), counts)


def ranges(starts: Ints, counts: Ints) -> Ints:
    """start, start + 1, ... for each start, as many as its count."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
