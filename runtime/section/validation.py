"""Whether an outline, its holes and its bars make a section."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from estribo.runtime.array_types import Floats
from estribo.runtime.polygon import (
    ROUNDING,
    Points,
    as_ring,
    encloses,
    norm,
    on_outline,
    sides_in_contact,
    signed_area,
    simplified,
    size_of,
)
from estribo.runtime.section.shapes import as_bars

SAME_PLACE = 1e-4  # metres between two bars


def polygon_fault(outline: Points, holes: Sequence[Points], bars: Points) -> str | None:
    """Why these do not make a section, or None if they do. Holes and bars are numbered from 1."""
    names = ["the outline", *(f"hole {number}" for number in range(1, len(holes) + 1))]
    rings = []
    for name, points in zip(names, [outline, *holes], strict=True):
        if any(len(point) != 2 for point in points) or not np.isfinite(as_ring(points)).all():
            return f"each point of {name} needs an x and a y"
        rings.append(simplified(as_ring(points)))
        if fault := _ring_fault(rings[-1]):
            return f"{name} {fault}"
    gap = ROUNDING * size_of(rings[0])
    for name, hole in zip(names[1:], rings[1:], strict=True):
        if sides_in_contact(hole, rings[0], tolerance=gap).any():
            return f"{name} touches or crosses the outline"
        if not encloses(rings[0], hole[:1])[0]:
            return f"{name} lies outside the outline"
    for (first, one), (second, other) in combinations(enumerate(rings[1:], 1), 2):
        is_nested = encloses(other, one[:1])[0] or encloses(one, other[:1])[0]
        if is_nested or sides_in_contact(one, other, tolerance=gap).any():
            return f"holes {first} and {second} touch or overlap"
    return _bar_fault(rings, bars, gap)


def _ring_fault(ring: Floats) -> str | None:
    if len(ring) < 3:
        return "needs at least three corners that are not in line"
    gap = ROUNDING * size_of(ring)
    apart = (np.arange(len(ring))[:, None] - np.arange(len(ring)) + 1) % len(ring) > 2
    crossings = np.argwhere(sides_in_contact(ring, ring, tolerance=gap) & apart)
    if len(crossings):
        first, second = (_place(ring[side]) for side in crossings[0])
        return f"crosses or touches itself, at the sides that start at {first} and {second}"
    if abs(signed_area(ring)) <= gap * size_of(ring):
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
        is_hole = number > 0
        misplaced = (encloses(ring, bars) == is_hole) | on_outline(ring, bars, tolerance=gap)
        if misplaced.any():
            bar = int(misplaced.argmax())
            where = f"in hole {number}" if is_hole else "outside the concrete"
            return f"bar {bar + 1}, at {_place(bars[bar])}, lies {where}"
    twins = np.argwhere(np.triu(norm(bars[:, None] - bars) < SAME_PLACE, 1))
    if len(twins):
        first, second = twins[0]
        return f"bars {first + 1} and {second + 1} are both at {_place(bars[first])}"
    return None


def _place(point: Floats) -> str:
    x, y = np.round(point * 100, 4) + 0.0
    return f"({x:g} cm, {y:g} cm)"
