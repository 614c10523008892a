"""Bars gathered beside the corners and cross-ties, for rule packs. `side` stands for the fields of `Side`."""

from typing import Any

import numpy as np

from estribo.runtime.array_types import Floats
from estribo.runtime.detailing.gathered_bars import Side, holds_all, layout
from estribo.runtime.detailing.restrained_bars import ROUNDING


def side(legs: Floats, outside: Floats, **side: Floats) -> dict[str, Any]:
    """The held bars of each side, counted from 1, with its widest gap and bay and its flexibility."""
    sides = _sides(side)
    found = [layout(each, round(count)) for each, count in zip(sides, legs.tolist(), strict=True)]
    return {
        "held": [[bar + 1.0 for bar in each.held] for each in found],
        "holds_all": list(map(holds_all, sides, found)),
        "gap": [each.widest_gap() for each in found],
        "bay": [each.widest_bay(extra) for each, extra in zip(found, outside.tolist(), strict=True)],
        "flexibility": [each.flexibility() for each in found],
    }


def places(legs: Floats, **side: Floats) -> list[Any]:
    """The places of a side's bars, from its middle."""
    rows = zip(_sides(side), legs.tolist(), strict=True)
    return [np.array(layout(each, round(count)).places) - each.width / 2 for each, count in rows]


def fewest_legs(least: Floats, gap: Floats, bay: Floats, outside: Floats, most: Floats, **side: Floats) -> list[int]:
    """The fewest legs that hold all the bars within the `gap`, `bay` and `most` flexibility, or one at each bar."""

    def fewest(each: Side, start: float, gap: float, bay: float, outside: float, most: float) -> int:
        for count in range(round(start), each.bars):
            found = layout(each, count)
            is_close = max(found.widest_gap() / gap, found.widest_bay(outside) / bay) <= 1 + ROUNDING
            if is_close and holds_all(each, found) and found.flexibility() <= most:
                return count
        return max(each.bars, round(start))

    return list(map(fewest, _sides(side), *(column.tolist() for column in (least, gap, bay, outside, most))))


def bars(along_x: Any, along_y: Any) -> list[Any]:
    return [
        [(x, y) for x in xs for y in (ys[0], ys[-1])] + [(x, y) for x in (xs[0], xs[-1]) for y in ys[1:-1]]
        for xs, ys in zip(along_x, along_y, strict=True)
    ]


def cross_tie_lines(along_x: Any, along_y: Any, held_bars_x: Any, held_bars_y: Any) -> list[Any]:
    def inner(places: Any, held: Any) -> list[float]:
        return [places[round(bar) - 1] for bar in held[1:-1]]

    return [
        [((x, ys[0]), (x, ys[-1])) for x in inner(xs, held_x)] + [((xs[0], y), (xs[-1], y)) for y in inner(ys, held_y)]
        for xs, ys, held_x, held_y in zip(along_x, along_y, held_bars_x, held_bars_y, strict=True)
    ]


def _sides(fields: dict[str, Floats]) -> list[Side]:
    count = np.round(fields["number"]).astype(int).tolist()
    return list(map(Side, count, *(fields[name].tolist() for name in ("width", "pitch", "corner", "cross", "loose"))))
