"""The only way from a drawing to a design: the inputs that rules/base/descriptions/drawings.est states for it."""

from typing import Any

import numpy as np

from estribo.compiler.ir.code import lineage
from estribo.compiler.ir.description import Figure
from estribo.elements import reading
from estribo.runtime.array_types import Floats
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row


class Inputs:
    """Reads a block's own value, or that of the nearest block around it. A name that is not stated is a KeyError."""

    def __init__(self, figure: Figure) -> None:
        self._figure, self._names = figure, dict(figure.inputs)
        self.replaced = tuple((stated, own) for stated, own in figure.inputs if stated != own)

    def cell(self, row: Row, name: str) -> Cell | None:
        return row.cell(self._key(name))

    def read(self, row: Row, name: str) -> Any:
        """None where it is not known."""
        return reading.read(row, self._key(name))

    def numbers(self, rows: list[Row], name: str) -> Floats:
        """The values of blocks of one kind, and NaN where they are not known."""
        if not rows:
            return np.empty(0)
        key, kinds = self._key(name), rows[0].scenario.run.model.kinds
        owner = next((path for path in lineage(rows[0].table.kind.path) if key in kinds[path].places), None)
        return reading.numbers(rows if owner is None else [row.up(owner) for row in rows], key)

    def inside(self, row: Row, kind: str) -> list[Row]:
        """`kind` is a path from the block's own kind, such as `column.storey`."""
        if kind not in self._figure.blocks:
            raise KeyError(f"the drawing {self._figure.drawing} does not state the blocks {kind}")
        path = f"{row.table.kind.path}.{kind}"
        return row.children(path) if path in row.scenario.run.model.kinds else []

    def _key(self, name: str) -> str:
        stated, dot, axis = name.partition(".")
        if stated not in self._names:
            raise KeyError(f"the drawing {self._figure.drawing} does not state the input {stated}")
        return self._names[stated] + dot + axis
