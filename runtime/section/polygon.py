"""Plane geometry of one polygon: whether it makes a section, and where bars go along it."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from estribo.runtime.array_types import Floats, Mask

Points = Sequence[Sequence[float]] | Floats

TOLERANCE = 1e-9  # of the outline's size
SAME_PLACE = 1e-4  # metres between two bars


def as_ring(points: Points) -> Floats:
    return np.array(points, dtype=float).reshape(-1, 2)


def as_bars(bars: Points) -> Floats:
    """A line of (x, y, weight) for each bar."""
    return np.array([(*bar, 1.0)[:3] for bar in bars], dtype=float).reshape(-1, 3)


def signed_area(ring: Floats) -> float:
    local = ring - ring[:1]
    return float(_cross(local[:-1], local[1:]).sum() / 2)


def corners(ring: Floats) -> Floats:
    """The ring without its repeated points, nor those on a straight side."""
    if len(ring) < 3:
        return ring
    ring = ring[_length(_steps(ring)) > TOLERANCE * np.ptp(ring, axis=0).max()]
    after = _steps(ring)
    before = np.roll(after, 1, axis=0)
    in_line = np.abs(_cross(before, after)) <= TOLERANCE * _length(before) * _length(after)
    return ring[~(in_line & ((before * after).sum(axis=1) > 0))]


def polygon_fault(outline: Points, holes: Sequence[Points], bars: Points) -> str | None:
    """Why these do not make a section, or None if they do. Holes and bars are numbered from 1."""
    names = ["the outline", *(f"hole {number}" for number in range(1, len(holes) + 1))]
    rings = []
    for name, points in zip(names, [outline, *holes], strict=True):
        if any(len(point) != 2 for point in points) or not np.isfinite(as_ring(points)).all():
            return f"each point of {name} needs an x and a y"
        rings.append(corners(as_ring(points)))
        if fault := _ring_fault(rings[-1]):
            return f"{name} {fault}"
    gap = TOLERANCE * np.ptp(rings[0], axis=0).max()
    for name, hole in zip(names[1:], rings[1:], strict=True):
        if _meetings(hole, rings[0], gap).any():
            return f"{name} touches or crosses the outline"
        if not _inside(hole[:1], rings[0])[0]:
            return f"{name} lies outside the outline"
    for (first, one), (second, other) in combinations(enumerate(rings[1:], 1), 2):
        if _meetings(one, other, gap).any() or _inside(one[:1], other)[0] or _inside(other[:1], one)[0]:
            return f"holes {first} and {second} touch or overlap"
    return _bar_fault(rings, bars, gap)


def bars_along(outline: Points, d_edge: float, spacing: float) -> tuple[tuple[float, float], ...]:
    """Bars at d_edge inside the outline: one in each corner, and others evenly between, at most `spacing` apart.

    The bars of a wall that is too thin for d_edge may leave the concrete; `polygon_fault` says so.
    """
    if not spacing > 0:
        raise ValueError("the spacing of bars must be positive")
    ring = corners(as_ring(outline))
    steps = _steps(ring)
    inward = np.sign(signed_area(ring)) * steps[:, ::-1] * [-1, 1] / _length(steps)[:, None]
    previous = np.roll(inward, 1, axis=0)
    inset = ring + d_edge * (inward + previous) / (1 + (inward * previous).sum(axis=1))[:, None]
    bars = []
    for start, step in zip(inset, _steps(inset), strict=True):
        gaps = max(int(np.ceil(_length(step) / spacing - TOLERANCE)), 1)
        bars.extend((start + np.arange(gaps)[:, None] / gaps * step).tolist())
    return tuple((x, y) for x, y in bars)


def _ring_fault(ring: Floats) -> str | None:
    if len(ring) < 3:
        return "needs at least three corners that are not in line"
    gap = TOLERANCE * np.ptp(ring, axis=0).max()
    apart = (np.arange(len(ring))[:, None] - np.arange(len(ring)) + 1) % len(ring) > 2
    crossings = np.argwhere(_meetings(ring, ring, gap) & apart)
    if len(crossings):
        first, second = (_place(ring[side]) for side in crossings[0])
        return f"crosses or touches itself, at the sides that start at {first} and {second}"
    if abs(signed_area(ring)) <= gap * np.ptp(ring, axis=0).max():
        return "encloses no area"
    return None


def _bar_fault(rings: list[Floats], given: Points, gap: float) -> str | None:
    for number, bar in enumerate(given, 1):
        if len(bar) not in (2, 3) or not np.isfinite(bar).all():
            return f"bar {number} needs an x and a y"
        if len(bar) == 3 and bar[2] <= 0:
            return f"bar {number} needs a size above zero"
    bars = as_bars(given)[:, :2]
    for number, ring in enumerate(rings):
        misplaced = (_inside(bars, ring) == bool(number)) | (_distances(bars, ring).min(axis=1) <= gap)
        if misplaced.any():
            bar = int(misplaced.argmax())
            where = f"in hole {number}" if number else "outside the concrete"
            return f"bar {bar + 1}, at {_place(bars[bar])}, lies {where}"
    twins = np.argwhere(np.triu(_length(bars[:, None] - bars) < SAME_PLACE, 1))
    if len(twins):
        first, second = twins[0]
        return f"bars {first + 1} and {second + 1} are both at {_place(bars[first])}"
    return None


def _place(point: Floats) -> str:
    x, y = np.round(point * 100, 4) + 0.0
    return f"({x:g} cm, {y:g} cm)"


def _steps(ring: Floats) -> Floats:
    return np.roll(ring, -1, axis=0) - ring


def _length(vectors: Floats) -> Floats:
    return np.hypot(vectors[..., 0], vectors[..., 1])


def _cross(one: Floats, other: Floats) -> Floats:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _distances(points: Floats, ring: Floats) -> Floats:
    """From each point to each side."""
    steps, offsets = _steps(ring), points[:, None] - ring
    along = np.clip((offsets * steps).sum(axis=2) / (steps * steps).sum(axis=1), 0, 1)
    return _length(offsets - along[..., None] * steps)


def _meetings(one: Floats, other: Floats, gap: float) -> Mask:
    """Whether each side of one ring crosses or touches each side of the other."""

    def straddles_and_touches(ring: Floats, fence: Floats) -> tuple[Mask, Mask]:
        offset = _cross(_steps(fence), ring[:, None] - fence) / _length(_steps(fence))
        side = np.sign(offset) * (np.abs(offset) > gap)
        near = _distances(ring, fence) <= gap
        return side * np.roll(side, -1, axis=0) < 0, near | np.roll(near, -1, axis=0)

    straddles, touches = straddles_and_touches(one, other)
    is_straddled, is_touched = straddles_and_touches(other, one)
    return (straddles & is_straddled.T) | touches | is_touched.T


def _inside(points: Floats, ring: Floats) -> Mask:
    steps, offsets = _steps(ring), points[:, None] - ring
    above = offsets[..., 1] >= 0
    spans = above != np.roll(above, -1, axis=1)
    return (spans & (_cross(steps, offsets) * steps[:, 1] > 0)).sum(axis=1) % 2 == 1
