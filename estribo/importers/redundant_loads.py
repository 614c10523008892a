"""Leaves out the loads at a member's least compression that other loads make needless.

Between two axial forces, a section resists whatever it resists at both. A twin's moments already act with its
combination's greatest compression, so it adds nothing where a lighter twin has moments and shears as large.
This takes a section that is symmetric about both axes.
"""

import numpy as np

from estribo.importers.loads import SHEARS, Loads
from estribo.importers.names import (
    AXIAL,
    M_BOTTOM,
    M_MID,
    M_TOP,
)
from estribo.runtime.array_types import Floats, Ints, Mask

_LIGHTEST = 128  # of the twins, which the others are compared with
_FEW = 8


def needed(loads: Loads, which: Ints) -> Ints:
    """The loads to keep, among those of one member."""
    twins = which[loads.is_twin[which] & (loads.values[AXIAL][which] > 0)]
    if len(twins) <= _FEW:
        return which
    twins = twins[np.argsort(loads.values[AXIAL][twins], kind="stable")]
    values = {key: given[twins] for key, given in loads.values.items()}
    ends = [np.abs([values[f"{end}.x"], values[f"{end}.y"]]) for end in (M_BOTTOM, M_TOP)]
    slopes = [values[f"{M_TOP}.{axis}"] - values[f"{M_BOTTOM}.{axis}"] for axis in "xy"]
    shears = np.abs([values.get(key, slope) for key, slope in zip(SHEARS, slopes, strict=True)])
    # The concrete's share of a shear may fall as the moment grows, so one load must exceed both.
    shears = np.concatenate([shears, np.maximum(*ends)])

    is_needless = _is_dominated(shears, [shears]) & _is_dominated(ends[0], ends) & _is_dominated(ends[1], ends)
    for key in (key for key in values if key.startswith(M_MID)):
        is_needless &= np.isnan(values[key])
    return np.setdiff1d(which, twins[is_needless], assume_unique=True)


def _is_dominated(own: Floats, others: list[Floats]) -> Mask:
    """Whether an earlier load has a set of values that are all as large as its own."""
    order = np.arange(own.shape[1])
    is_earlier = order[:_LIGHTEST] < order[:, None]
    are_larger = [(other[:, None, :_LIGHTEST] >= own[:, :, None]).all(axis=0) for other in others]
    return np.any(is_earlier & np.any(are_larger, axis=0), axis=1)
