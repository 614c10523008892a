"""A pair of axes on a canvas."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from estribo.compiler.ir.types import measured
from estribo.drawing.canvas import FONT_SIZE, GRID, MUTED, Canvas, Lines, Pen, Text, text_width
from estribo.i18n.translator import Translator
from estribo.runtime.array_types import Floats

_TICKS = 6


class Axis(NamedTuple):
    name: Text
    unit: str = ""  # as a pack writes it


class Chart:
    """Takes points in SI. Its axes hold the origin and all of `extents`."""

    def __init__(self, say: Translator, across: Axis, up: Axis, extents: Iterable[ArrayLike]) -> None:
        self.canvas = canvas = Canvas()
        types = [measured(axis.unit) for axis in (across, up)]
        self._units = np.array([say.scaled(1.0, type) for type in types])
        points = np.vstack([np.zeros((1, 2)), *(np.reshape(part, (-1, 2)) for part in extents)]) * self._units
        points = points[np.isfinite(points).all(axis=1)]
        margin = 0.05 * np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1)
        low, high = points.min(axis=0), points.max(axis=0)
        self._low, self._high = low - margin * (low < 0), high + margin
        size, ticks = (
            FONT_SIZE - 1,
            [_ticks(low, high, _TICKS) for low, high in zip(self._low, self._high, strict=True)],
        )
        if (longest := max(len(say.number(tick)) for tick in ticks[0])) > _TICKS - 1:
            ticks[0] = _ticks(self._low[0], self._high[0], _TICKS - 2 - (longest > _TICKS))
        left = 28 + max(text_width(say.number(tick), size) for tick in ticks[1])
        right, top, bottom = canvas.width - 8, 8, canvas.height - 36
        self._corner, self._size = np.array([left, bottom]), np.array([right - left, top - bottom])

        xs = self.at([(tick / self._units[0], 0) for tick in ticks[0]])[:, 0]
        ys = self.at([(0, tick / self._units[1]) for tick in ticks[1]])[:, 1]
        canvas.lines([*([(x, top), (x, bottom)] for x in xs), *([(left, y), (right, y)] for y in ys)], Pen(GRID, 0.6))
        x0, y0 = self.at((0, 0))[0]
        canvas.lines([[(x0, top), (x0, bottom)], [(left, y0), (right, y0)]], Pen(MUTED, 0.7))
        for x, tick in zip(xs, ticks[0], strict=True):
            x = min(x, canvas.width - 1 - text_width(say.number(tick), size) / 2)
            canvas.label(x, bottom + 13, say.number(tick), colour=MUTED, size=size)
        for y, tick in zip(ys, ticks[1], strict=True):
            canvas.label(left - 5, y + 3.5, say.number(tick), "end", MUTED, size)
        canvas.label((left + right) / 2, bottom + 28, _with_unit(across.name, say.unit(types[0])))
        canvas.label(12, (top + bottom) / 2, _with_unit(up.name, say.unit(types[1])), upright=True)

    def at(self, points: ArrayLike) -> Floats:
        shares = (np.reshape(points, (-1, 2)) * self._units - self._low) / (self._high - self._low)
        return self._corner + shares * self._size

    def line(self, points: ArrayLike, pen: Pen) -> None:
        self.canvas.lines([self.at(points)], pen)

    def region(self, points: Floats, pen: Pen) -> None:
        """Its fill goes under the grid, and only if its whole boundary is known."""
        if np.isfinite(points).all():
            self.canvas.shapes.insert(0, Lines([self.at(points)], Pen(None, fill=pen.fill)))
        self.line(points, pen._replace(fill=None))

    def dots(self, points: ArrayLike, pen: Pen) -> None:
        assert pen.fill
        self.canvas.dots(self.at(points), 3 * pen.width, pen.fill)


def _ticks(low: float, high: float, most: int) -> list[float]:
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * factor for factor in (1, 2, 5, 10) if (high - low) / (power * factor) <= most + 0.5)
    return [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _with_unit(name: Text, unit: str) -> Text:
    parts = (name,) if isinstance(name, str) else name
    tail = f" ({unit})" if unit else ""
    return (*parts[:-1], parts[-1] + tail) if len(parts) % 2 else (*parts, tail)
