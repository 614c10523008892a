"""A column's first-order moments, and the situations that imperfections and minimum moments make of them."""

from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cache
from itertools import product

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask

ELLIPSE_STEPS = 6  # in a quarter


class Arrangement(IntEnum):
    """How the imperfection and the minimum moment act."""

    ONE_AXIS = 0
    BOTH_AXES = 1
    ELLIPSE = 2  # the minimum acts alone, in any direction


class Cause(IntEnum):
    """What a situation adds to the given moments, or puts in their place."""

    GIVEN = 0
    IMPERFECTION_X = 1
    IMPERFECTION_Y = 2
    IMPERFECTIONS = 3
    MINIMUM_X = 4
    MINIMUM_Y = 5
    MINIMUM_BOTH = 6


@dataclass(frozen=True)
class Loading:
    """The actions on columns. `N` and `arrangement` are by row; the rest are (axis, row), in the order (Mx, My)."""

    N: Floats
    le: Floats
    bottom: Floats
    middle: Floats
    top: Floats
    equivalent: Floats  # the first-order moment of the model column
    pointed: Mask  # the diagram is two straight lines, and not a parabola
    cantilever: Mask  # fixed at the bottom, and le / 2 tall
    imperfection: Floats  # a uniform moment, added
    creep: Floats  # the same, but present in every situation
    minimum: Floats  # a uniform moment, in place of the given ones
    floor: Floats  # the least total moment that a section must resist
    arrangement: Ints

    def take(self, rows: Ints) -> "Loading":
        return Loading(*(getattr(self, field.name)[..., rows] for field in fields(self)))


@dataclass(frozen=True)
class Situations:
    owner: Ints  # ascending
    cause: Ints
    given: Floats  # (axis, situation): 1 where the given moments act, else 0
    added: Floats  # a uniform moment
    floor: Floats


def situations(loading: Loading, mirror: Mask) -> Situations:
    """Every distinct situation of each row. `mirror` (axis, row) says where a moment's sign cannot matter."""
    diagram = np.stack([loading.bottom, loading.middle, loading.top, loading.equivalent])
    leaning = np.where(diagram.min(axis=0) + diagram.max(axis=0) < 0, -1.0, 1.0)
    reverses = (diagram.min(axis=0) < 0) & (diagram.max(axis=0) > 0)
    found = []
    for arrangement in Arrangement:
        rows = np.flatnonzero(loading.arrangement == arrangement)
        if not len(rows):
            continue
        part = loading.take(rows)
        given, imperfect, least, creeping, sign = _patterns(arrangement)[..., None]  # each (pattern, axis, 1)
        size = imperfect * part.imperfection + least * part.minimum + creeping * part.creep
        floor = imperfect * part.floor
        either_way = ~mirror[:, rows] | ((given > 0) & reverses[:, rows])
        needless = ((sign < 0) & ~either_way) | ((least > 0) & (part.minimum == 0))
        pattern, row = np.nonzero(~needless.any(axis=1))
        bits = np.array([1, 2])[:, None]
        raised = ((least > 0) * bits).sum(axis=1)
        moved = (((imperfect > 0) & (part.imperfection + part.floor > 0)) * bits).sum(axis=1)
        cause = np.where(raised > 0, Cause.IMPERFECTIONS + raised, moved)
        added = size * sign * leaning[:, rows] + 0.0
        lines = [rows[row], cause[pattern, row], given[pattern, :, 0], added[pattern, :, row], floor[pattern, :, row]]
        found.append(np.column_stack(lines))
    table = np.unique(np.concatenate(found), axis=0).T
    return Situations(table[0].astype(np.intp), table[1].astype(np.intp), table[2:4], table[4:6], table[6:8])


@cache
def _patterns(arrangement: Arrangement) -> Floats:
    """Multipliers of (given moments, imperfection, minimum, creep) and a sign, as (multiplier, pattern, axis)."""
    plain, imperfect, least = (1.0, 0.0, 0.0, 1.0), (1.0, 1.0, 0.0, 1.0), (0.0, 0.0, 1.0, 1.0)
    pairs = [(imperfect, plain), (plain, imperfect)]
    if arrangement is Arrangement.BOTH_AXES:
        pairs = [(x, y) for x in (imperfect, least) for y in (imperfect, least)]
    elif arrangement is Arrangement.ONE_AXIS:
        pairs += [(least, plain), (plain, least)]
    else:
        sines = np.sin(np.linspace(0, np.pi / 2, ELLIPSE_STEPS + 1))
        pairs += [((0, 0, x, x), (0, 0, y, y)) for x, y in zip(sines[::-1], sines, strict=True)]
    signed = [((*x, x_sign), (*y, y_sign)) for x, y in pairs for x_sign, y_sign in product((1, -1), repeat=2)]
    return np.array(signed, dtype=float).transpose(2, 0, 1)
