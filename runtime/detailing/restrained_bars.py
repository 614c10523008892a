"""Which of the evenly spaced bars on one side of a column the corners and cross-ties must hold."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from estribo.runtime.array_types import Floats

ROUNDING = 1e-9


class Runs(NamedTuple):
    """The most bars that may stand in a row between two held ones."""

    whole: Floats  # from corner to corner
    end: Floats  # from a corner to a cross-tie
    inner: Floats  # between cross-ties


def runs(pitch: Floats, corner_reach: Floats, cross_reach: Floats, loose_most: Floats) -> Runs:
    by_corner, by_cross = (
        np.clip(np.floor(reach / pitch + ROUNDING), 0, np.ceil(loose_most / 2)) for reach in (corner_reach, cross_reach)
    )
    return Runs(*(np.minimum(run, loose_most) for run in (2 * by_corner, by_corner + by_cross, 2 * by_cross)))


def fewest_legs(bars: Floats, allowed: Runs) -> Floats:
    """The two legs of the closed tie, and the cross-ties."""
    between = bars - 2
    cross_ties = np.maximum(1, np.ceil((between - 2 * allowed.end + allowed.inner) / (1 + allowed.inner)))
    return 2 + np.where(between <= allowed.whole, 0, cross_ties)


@lru_cache(maxsize=4096)
def held_places(bars: int, legs: int, end_run: float, inner_run: float) -> tuple[int, ...]:
    """The bars that are held, from 0. The others are spread evenly, past the runs only if the legs are too few."""
    spans = min(legs, bars) - 1
    limits = [end_run if span in (0, spans - 1) else inner_run for span in range(spans)]
    loose = [0] * spans
    for left in range(bars - spans - 1, 0, -1):
        # The last bar takes a middle span, and the others go in from both ends, which keeps the side symmetrical.
        wants_middle = left == 1 and loose == loose[::-1]
        ranks = []
        for span in range(spans):
            is_full, is_middle = loose[span] >= limits[span], 2 * span == spans - 1
            from_an_end = min(span, spans - 1 - span)
            ranks.append((is_full, loose[span], not (wants_middle and is_middle), from_an_end))
        loose[ranks.index(min(ranks))] += 1
    return (0, *np.cumsum(np.add(loose, 1)).tolist())


@lru_cache(maxsize=4096)
def closely_spaced_legs(bars: int, widest: float, outside: float, end_run: float, inner_run: float) -> int:
    """The fewest legs at most `widest` pitches apart; one more than the bars if a leg at each is not enough."""
    for legs in range(2, bars + 1):
        first, *inner, last = held_places(bars, legs, end_run, inner_run)
        if np.diff([first - outside, *inner, last + outside]).max() <= widest * (1 + ROUNDING):
            return legs
    return bars + 1
