"""How far a tie's leg gives way when all the bars along it push with a unit force. Its EI is 1."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np


def flexibility(span: float, bars: Sequence[float], cross_ties: Sequence[float], alternate: bool) -> float:
    """The deflection of the leg at the bar that moves most. Corners and cross-ties clamp the leg.

    With cross-ties at every second tie, it is that of the mean of the stiffnesses with and without them.
    """
    held = max(_clamped(start, end, bars) for start, end in pairwise(sorted({0.0, *cross_ties, span})))
    return 2 / (1 / held + 1 / _clamped(0, span, bars)) if alternate and held else held


@lru_cache(maxsize=4096)
def side_flexibility(held: tuple[int, ...], alternate: bool) -> float:
    """The flexibility of a side whose bars stand at a unit pitch. `held` numbers them from 0."""
    return flexibility(held[-1], range(held[-1]), held, alternate)


def _clamped(start: float, end: float, bars: Sequence[float]) -> float:
    length = end - start
    places = (np.array(bars, dtype=float) - start) / length
    places = places[(places > 1e-9) & (places < 1 - 1e-9)]
    near, far = np.minimum.outer(places, places), 1 - np.maximum.outer(places, places)
    influence = near**2 * far**2 * (3 * (1 - far) - near * (3 - 2 * far)) / 6
    return float(influence.sum(axis=1).max(initial=0)) * length**3
