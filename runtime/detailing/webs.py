"""The web of any outline with bars at any places, for a shear along x or y."""

from typing import NamedTuple

import numpy as np

from estribo.runtime.array_types import Floats
from estribo.runtime.polygon import all_sides

_SLACK = 1e-9


class Web(NamedTuple):
    width: float  # the least, of all the concrete that a cut between the outer bars meets
    depth: float  # from a face to the furthest bar, the lesser of the two ways
    share: float  # of the steel in an outer third of the height, the lesser of the two
    reach: float  # from the centroid to the furthest face


def web(rings: list[Floats], bars: Floats, along: int) -> Web:
    """The web for a shear that acts along coordinate `along`. Rings have the concrete on their left."""
    start, end = all_sides(rings)
    levels, places = start[:, along], bars[:, along]
    low, high = levels.min(), levels.max()
    stops = np.unique(np.clip(levels, places.min() - _SLACK, places.max() + _SLACK))
    cuts = ((stops[:-1] + stops[1:]) / 2)[:, None]
    sense = (end[:, along] > cuts).astype(float) - (levels > cuts)
    rise = np.where(sense != 0, end[:, along] - levels, 1)
    crossing = start[:, 1 - along] + (cuts - levels) / rise * (end - start)[:, 1 - along]
    third = (high - low) / 3 + _SLACK
    return Web(
        width=np.abs((sense * crossing).sum(axis=1)).min(),
        depth=min(high - places.min(), places.max() - low),
        share=min(bars[places <= low + third, 2].sum(), bars[places >= high - third, 2].sum()),
        reach=max(high, -low),
    )


def is_square_cut(rings: list[Floats]) -> bool:
    start, end = all_sides(rings)
    return bool((np.abs(end - start).min(axis=1) < _SLACK).all())
