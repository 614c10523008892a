"""One side of a column whose loose bars are gathered beside the corners and cross-ties."""

import math
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from estribo.runtime.detailing import legs
from estribo.runtime.detailing.restrained_bars import ROUNDING, held_places


class Side(NamedTuple):
    """What is given of one side. Lengths run between the centres of bars."""

    bars: int
    width: float
    pitch: float  # within a group
    corner_reach: float
    cross_reach: float
    loose_most: float  # in a row between two held bars

    def bars_within(self, reach: float) -> float:
        """How many bars one corner or cross-tie holds on each side of it."""
        return min(math.floor(reach / self.pitch + ROUNDING), self.most_beside)

    @property
    def most_beside(self) -> int:
        return math.ceil(min(self.loose_most, 2 * self.bars) / 2)


class Layout(NamedTuple):
    places: tuple[float, ...]  # from one corner bar
    held: tuple[int, ...]  # from 0

    def widest_gap(self) -> float:
        return max(second - first for first, second in pairwise(self.places))

    def widest_bay(self, outside: float) -> float:
        """The greatest distance between legs. The outer two lie `outside` the corner bars."""
        first, *inner, last = (self.places[bar] for bar in self.held)
        return max(end - start for start, end in pairwise([first - outside, *inner, last + outside]))

    def flexibility(self) -> float:
        return legs.flexibility(self.places[-1], self.places, [self.places[bar] for bar in self.held], alternate=False)


@lru_cache(maxsize=4096)
def layout(side: Side, leg_count: int) -> Layout:
    """The bars always mirror about the middle, and the gaps between groups are equal.

    An odd bar stands in the middle. Where a cross-tie is there instead, all the bars are evenly spaced.
    """
    bays = min(leg_count, side.bars) - 1
    loose = side.bars - bays - 1
    even_pitch = side.width / (side.bars - 1)
    if loose % 2 and not bays % 2:
        by_corner, by_cross = side.bars_within(side.corner_reach), side.bars_within(side.cross_reach)
        held = held_places(side.bars, bays + 1, by_corner + by_cross, 2 * by_cross)
        return Layout(tuple(bar * even_pitch for bar in range(side.bars)), held)

    pitch = min(side.pitch, even_pitch)
    gap = (side.width - pitch * (loose - loose % 2)) / (bays + loose % 2)
    groups = _groups(side, bays, loose)
    steps: list[float] = []
    ends = [0]
    for bay in range(bays):
        gaps = 2 if loose % 2 and bay == bays // 2 else 1
        steps += [pitch] * groups[2 * bay] + [gap] * gaps + [pitch] * groups[2 * bay + 1]
        ends.append(len(steps))
    return Layout(tuple(accumulate(steps, initial=0.0)), tuple(ends))


def holds_all(side: Side, found: Layout) -> bool:
    """Whether each loose bar is within the reach of a corner or a cross-tie."""

    def is_held(bar: int, support: int) -> bool:
        reach = side.corner_reach if support in (0, side.bars - 1) else side.cross_reach
        is_near = abs(found.places[bar] - found.places[support]) <= reach * (1 + ROUNDING)
        return is_near and abs(bar - support) <= side.most_beside

    return all(
        end - start - 1 <= side.loose_most and (is_held(bar, start) or is_held(bar, end))
        for start, end in pairwise(found.held)
        for bar in range(start + 1, end)
    )


def _groups(side: Side, bays: int, loose: int) -> list[int]:
    """The bars at the start and at the end of each bay. They go in pairs, first to where the code holds them."""
    groups = [0] * (2 * bays)

    def rank(place: int) -> tuple[bool, int, int]:
        bay = place // 2
        is_middle = 2 * bay == bays - 1
        run = groups[2 * bay] + groups[2 * bay + 1] + (2 + loose % 2 if is_middle else 1)
        within_reach = side.bars_within(side.cross_reach if place else side.corner_reach)
        return groups[place] >= within_reach or run > side.loose_most, groups[place], run

    for _ in range(loose // 2):
        place = min(range(bays), key=rank)
        groups[place] += 1
        groups[-1 - place] += 1
    return groups
