"""Builds batches of rectangles, circles and polygons."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.polygon import (
    ROUNDING,
    Points,
    all_sides,
    as_ring,
    centroid,
    norm,
    side_vectors,
    signed_area,
    simplified,
)
from estribo.runtime.section.sections import DRAWN_CIRCLE_POINTS, Layouts, Outlines, Sections

MIRROR_TOLERANCE = 1e-9  # of the shape's size


def rectangles(hx: ArrayLike, hy: ArrayLike, nx: ArrayLike, ny: ArrayLike, d_edge: ArrayLike) -> Sections:
    """Equal bars round the sides; nx and ny include the corners. A count of 1 is a single, central line of bars."""
    width, height, along_x, along_y, inset = _columns(hx, hy, nx, ny, d_edge)
    stride = int(along_y.max(initial=0)) + 1
    keys, layout = np.unique(_counts(along_x) * stride + _counts(along_y), return_inverse=True)
    layouts = _grid_layouts(tuple(divmod(key, stride) for key in keys.tolist()))
    scale = np.stack([height, width])
    return Sections(_unit_square(), np.zeros_like(layout), scale, layouts, layout, scale - 2 * inset)


def circles(D: ArrayLike, n_bars: ArrayLike, d_edge: ArrayLike) -> Sections:
    """Equal bars on a ring, the first on +y."""
    diameter, count, inset = _columns(D, n_bars, d_edge)
    keys, layout = np.unique(_counts(count), return_inverse=True)
    scale = np.stack([diameter, diameter])
    layouts = _ring_layouts(tuple(keys.tolist()))
    return Sections(_unit_circle(), np.zeros_like(layout), scale, layouts, layout, scale - 2 * inset)


def polygons(outlines: Sequence[Points], holes: Sequence[Sequence[Points]], bars: Sequence[Points]) -> Sections:
    """Any outline with holes and bars, all from one origin. `polygon_fault` says whether they make sense."""
    distinct, shape = _distinct(zip(outlines, holes, bars, strict=True))
    shapes, layouts = [], []
    for outline, row_holes, row_bars in distinct:
        rings = [_wound(outline, 1), *(_wound(hole, -1) for hole in row_holes)]
        centre = centroid(rings)
        shapes.append(tuple(ring - centre for ring in rings))
        layouts.append(as_bars(row_bars) - [*centre, 0])
    ones = np.ones((2, len(shape)))
    return Sections(_outlines(shapes), shape, ones, _layouts(layouts), shape, ones)


def with_bars(sections: Sections, bars: Sequence[Points]) -> Sections:
    """The same concrete with other bars, measured from its centroid."""
    distinct, layout = _distinct((row,) for row in bars)
    if len(layout) != len(sections):
        raise ValueError(f"{len(layout)} bar layouts for {len(sections)} sections")
    layouts = _layouts([as_bars(row) for (row,) in distinct])
    return replace(sections, layouts=layouts, layout=layout, bar_scale=np.ones((2, len(layout))))


def as_bars(bars: Points) -> Floats:
    """A line of (x, y, weight) for each bar."""
    return np.array([(*bar, 1.0)[:3] for bar in bars], dtype=float).reshape(-1, 3)


def bars_along(outline: Points, d_edge: float, spacing: float) -> tuple[tuple[float, float], ...]:
    """Bars at d_edge inside the outline: one in each corner, and others evenly between, at most `spacing` apart.

    The bars of a wall that is too thin for d_edge may leave the concrete; `polygon_fault` says so.
    """
    if not spacing > 0:
        raise ValueError("the spacing of bars must be positive")
    ring = simplified(as_ring(outline))
    sides = side_vectors(ring)
    inward = np.sign(signed_area(ring)) * sides[:, ::-1] * [-1, 1] / norm(sides)[:, None]
    previous = np.roll(inward, 1, axis=0)
    inset = ring + d_edge * (inward + previous) / (1 + (inward * previous).sum(axis=1))[:, None]
    bars = []
    for start, side in zip(inset, side_vectors(inset), strict=True):
        gaps = max(int(np.ceil(norm(side) / spacing - ROUNDING)), 1)
        bars.extend((start + np.arange(gaps)[:, None] / gaps * side).tolist())
    return tuple((x, y) for x, y in bars)


def _columns(*values: ArrayLike) -> tuple[Floats, ...]:
    return np.broadcast_arrays(*(np.atleast_1d(np.asarray(value, dtype=float)) for value in values))


def _counts(values: Floats) -> Ints:
    if not np.all((values >= 1) & (values == np.rint(values)) & np.isfinite(values)):
        raise ValueError("a number of bars must be a whole number, 1 or more")
    return values.astype(np.intp)


def _distinct(rows: Iterable[tuple[Any, ...]]) -> tuple[list[tuple[Any, ...]], Ints]:
    """The distinct rows, and the place of each row among them. Repeated objects are not read twice."""
    by_identity: dict[tuple[int, ...], tuple[int, tuple[Any, ...]]] = {}
    by_value: dict[Hashable, int] = {}
    index = []
    for row in rows:
        identity = tuple(map(id, row))
        if identity not in by_identity:
            # Holding the row keeps its ids from being reused.
            by_identity[identity] = by_value.setdefault(_frozen(row), len(by_value)), row
        index.append(by_identity[identity][0])
    return list(by_value), np.array(index, dtype=np.intp)  # type: ignore[arg-type]


def _frozen(value: Any) -> Hashable:
    try:
        hash(value)
    except TypeError:
        return tuple(map(_frozen, value))
    return value


def _wound(points: Points, sign: int) -> Floats:
    ring = simplified(as_ring(points))
    return ring if signed_area(ring) * sign > 0 else ring[::-1]


def _mirrors(points: Floats, marks: Floats) -> list[bool]:
    """Whether reflecting y, and x, takes each point to one that has the same mark."""
    size = np.abs(points).max() or 1.0
    places = (points[:, 0] + 1j * points[:, 1]) / size
    unlike = np.abs(marks[:, None] - marks) / marks.max()
    return [
        bool((np.abs(image[:, None] - places) + unlike).min(axis=1).max() < MIRROR_TOLERANCE)
        for image in (places.conj(), -places.conj())
    ]


def _outlines(shapes: Sequence[tuple[Floats, ...]]) -> Outlines:
    count = np.array([sum(map(len, rings)) for rings in shapes], dtype=np.intp)
    edges = np.zeros((2, 2, count.max(initial=1), len(shapes)))
    mirror = np.zeros((2, len(shapes)), dtype=bool)
    for shape, rings in enumerate(shapes):
        start, end = all_sides(rings)
        edges[:, 0, :, shape] = start[0, ::-1, None]
        edges[:, 0, : len(start), shape] = start.T[::-1]
        edges[:, 1, : len(start), shape] = (end - start).T[::-1]
        # Two points on each edge fix its place and its direction.
        thirds = np.concatenate([2 * start + end, start + 2 * end])
        mirror[:, shape] = _mirrors(thirds, np.tile(np.hypot(*(end - start).T), 2))
    (y0, x0), (y1, x1) = edges[:, 0], edges.sum(axis=1)
    integrands = [
        np.full_like(x0, 1 / 2),
        (y0 * y0 + y0 * y1 + y1 * y1) / 12,
        (x0 * x0 + x0 * x1 + x1 * x1) / 12,
        (x0 * y1 + 2 * x0 * y0 + 2 * x1 * y1 + x1 * y0) / 24,
    ]
    moments = ((x0 * y1 - x1 * y0) * np.stack(integrands)).sum(axis=1)
    moments[3, mirror.any(axis=0)] = 0
    return Outlines(edges, count, tuple(shapes), moments, np.ptp(edges[:, 0], axis=1), mirror)


def _layouts(layouts: Sequence[Floats]) -> Layouts:
    count = np.array([len(bars) for bars in layouts], dtype=np.intp)
    points = np.zeros((2, count.max(initial=1), len(layouts)))
    share = np.zeros(points.shape[1:])
    mirror = np.ones((2, len(layouts)), dtype=bool)
    for layout, bars in enumerate(layouts):
        if len(bars):
            points[:, :, layout] = bars[0, 1::-1, None]
            points[:, : len(bars), layout] = bars.T[1::-1]
            share[: len(bars), layout] = bars[:, 2] / bars[:, 2].sum()
            mirror[:, layout] = _mirrors(bars[:, :2], bars[:, 2])
    centre = np.where(mirror, 0, (share * points).sum(axis=1))
    return Layouts(points, share, count, np.concatenate([centre, (share * points**2).sum(axis=1)]), mirror)


@cache
def _unit_square() -> Outlines:
    return _outlines([(np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]]),)])


@cache
def _unit_circle() -> Outlines:
    return Outlines(
        edges=np.zeros((2, 2, 0, 1)),
        count=np.zeros(1, dtype=np.intp),
        rings=((_on_circle(DRAWN_CIRCLE_POINTS),),),
        moments=np.array([[np.pi / 4], [np.pi / 64], [np.pi / 64], [0]]),
        extent=np.ones((2, 1)),
        mirror=np.ones((2, 1), dtype=bool),
        is_round=True,
    )


def _on_circle(count: int) -> Floats:
    angle = 2 * np.pi * np.arange(count) / count
    return np.column_stack([-np.sin(angle), np.cos(angle)]) / 2


def _on_square(nx: int, ny: int) -> Floats:
    x, y = np.meshgrid(*((np.arange(n) - (n - 1) / 2) / max(n - 1, 1) for n in (nx, ny)))
    on_side = np.ones_like(x, dtype=bool)
    on_side[1:-1, 1:-1] = False
    return np.column_stack([x[on_side], y[on_side]])


def _equal_bars(place: Callable[..., Floats], keys: Iterable[tuple[int, ...]]) -> Layouts:
    return _layouts([np.insert(place(*key), 2, 1.0, axis=1) for key in keys])


@lru_cache(maxsize=64)
def _grid_layouts(counts: tuple[tuple[int, int], ...]) -> Layouts:
    return _equal_bars(_on_square, counts)


@lru_cache(maxsize=64)
def _ring_layouts(counts: tuple[int, ...]) -> Layouts:
    return _equal_bars(_on_circle, zip(counts))
