"""A piecewise function of one variable with parameters for each row, such as a stress law."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from estribo.runtime.array_types import Floats, Ints


@dataclass(frozen=True)
class Piece:
    """One smooth stretch. Both functions take (x, *params), broadcast like numpy and may return a scalar."""

    value: Callable[..., Floats]
    slope: Callable[..., Floats]
    is_constant: bool = False
    is_zero: bool = False


@dataclass(frozen=True)
class Curve:
    """Piece i holds for breaks[i - 1] < x <= breaks[i]; the first and the last are unbounded.

    Rows run along the last axis of every array. Breaks ascend, and may coincide.
    """

    pieces: tuple[Piece, ...]
    breaks: Floats  # (len(pieces) - 1, rows)
    params: tuple[Floats, ...]  # each (rows,)

    def take(self, rows: Ints | slice) -> "Curve":
        breaks = self.breaks[:, rows] if isinstance(rows, slice) else self.breaks.take(rows, axis=1)
        return Curve(self.pieces, breaks, tuple(param[rows] for param in self.params))

    def __call__(self, x: Floats) -> Floats:
        return self._select([piece.value for piece in self.pieces], x)

    def slope(self, x: Floats) -> Floats:
        return self._select([piece.slope for piece in self.pieces], x)

    def _select(self, functions: list[Callable[..., Floats]], x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            result = functions[-1](x, *self.params) + np.zeros_like(x)
            for function, upper in zip(functions[-2::-1], self.breaks[::-1], strict=True):
                result = np.where(x <= upper, function(x, *self.params), result)
        return result
