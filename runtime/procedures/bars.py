"""Diameters of bars, and the words for bars and ties, for rule packs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from estribo.runtime.array_types import Floats, Mask
from estribo.runtime.detailing import notation
from estribo.runtime.detailing.restrained_bars import ROUNDING
from estribo.runtime.procedures import Refusal


def next_size(sizes: Any, least: Floats) -> dict[str, Any]:
    """The smallest size that is at least `least`, or else the largest."""
    size = np.full(len(least), np.nan)
    for listed, rows in _alike(sizes):
        if len(ordered := np.sort(listed)):
            size[rows] = ordered[np.searchsorted(ordered[:-1], least[rows] * (1 - ROUNDING))]
    return {"size": size, "refusals": [bad_sizes(sizes)]}


def largest_size(sizes: Any, most: Floats) -> dict[str, Any]:
    """The largest size that is at most `most`, or else the smallest."""
    size = np.full(len(most), np.nan)
    for listed, rows in _alike(sizes):
        if len(ordered := np.sort(listed)):
            size[rows] = ordered[np.searchsorted(ordered[1:], most[rows] * (1 + ROUNDING))]
    return {"size": size, "refusals": [bad_sizes(sizes)]}


def size_names(sizes: Any) -> dict[str, Any]:
    """A block's name for each diameter, such as d12_5 for 12.5 mm."""
    names = {row: [f"d{size * 1000:.6g}".replace(".", "_") for size in row] for row in set(sizes)}
    twice = [row for row, listed in enumerate(sizes) if len(set(names[listed])) < len(listed)]
    refusals = [bad_sizes(sizes), Refusal(twice, "invalid", "a diameter is listed twice; keep one")]
    return {"names": [names[row] for row in sizes], "refusals": refusals}


def thickest(bars: Any) -> list[float]:
    """The largest diameter among each row's bars, or zero where they have none."""
    return [max((point[2] for point in points if len(point) == 3), default=0.0) for points in bars]


def bars_text(number: Floats, diameter: Floats, inches: Mask) -> list[str]:
    rows = zip(number.tolist(), diameter.tolist(), inches.tolist(), strict=True)
    return [notation.bars_text(count, size, inches=us) for count, size, us in rows]


def ties_text(diameter: Floats, spacing: Floats, at_ends: Floats, cross_ties: Floats, inches: Mask) -> list[str]:
    """As in `6 mm at 24/14 cm +2`: the second spacing holds at the ends, and there are two cross-ties."""
    rows = zip(*(each.tolist() for each in (diameter, spacing, at_ends, cross_ties, inches)), strict=True)
    return [
        notation.ties_text(size, (middle, ends), cross_ties=extra, inches=us) for size, middle, ends, extra, us in rows
    ]


def bad_sizes(sizes: Any) -> Refusal:
    wrong = np.zeros(len(sizes), dtype=bool)
    for listed, rows in _alike(sizes):
        wrong[rows] = min(listed, default=0) <= 0
    return Refusal(wrong, "invalid", "a list of diameters is empty or holds one that is not positive; check it")


def _alike(lists: Any) -> Iterator[tuple[Any, Mask]]:
    """Each distinct list, and its rows. The runtime hands the same object to all the rows that share one."""
    identity = np.fromiter(map(id, lists), dtype=np.int64, count=len(lists))
    for each, first in zip(*np.unique(identity, return_index=True), strict=True):
        yield lists[first], identity == each
