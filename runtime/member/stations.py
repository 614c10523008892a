"""Stations along a member, and the deflections that curvatures at them cause."""

from functools import cache

import numpy as np

from estribo.runtime.array_types import Floats, Mask

SEGMENTS = 12


def diagram(bottom: Floats, middle: Floats, top: Floats, pointed: Mask, segments: int = SEGMENTS) -> Floats:
    """Moments (axis, station, row) from the bottom up, on a parabola through three values or on two straight lines."""
    height = np.linspace(0, 1, segments + 1)[:, None]
    bottom, middle, top = bottom[:, None], middle[:, None], top[:, None]
    bulge = np.where(pointed[:, None], 1 - np.abs(2 * height - 1), 4 * height * (1 - height))
    return bottom + (top - bottom) * height + (middle - (bottom + top) / 2) * bulge


def influence(cantilever: Mask, segments: int = SEGMENTS) -> Floats:
    """Distance from the load's line per unit curvature and le², as (axis, station, curved station, row)."""
    fixed_foot, pinned = _numerov(segments, cantilever=True), _numerov(segments, cantilever=False)
    return np.where(cantilever[:, None, None], fixed_foot[..., None], pinned[..., None])


def peak(values: Floats) -> Floats:
    """The largest value along the first axis, found between stations by a parabola through each three."""
    before, here, after = values[:-2], values[1:-1], values[2:]
    slope, bend = (after - before) / 2, before - 2 * here + after
    # A crest belongs to its nearest inner station.
    reach = np.full((2, len(here), *[1] * (values.ndim - 1)), 0.5)
    reach[0, 0] = reach[1, -1] = 1
    place = np.clip(-slope / np.minimum(bend, -1e-30), -reach[0], reach[1])
    return np.maximum(values.max(axis=0), (here + place * (slope + bend * place / 2)).max(axis=0))


@cache
def _numerov(segments: int, *, cantilever: bool) -> Floats:
    """Takes the curvature as a parabola over each pair of segments. A cantilever is half of a pinned member."""
    size = segments + 1
    beside = np.eye(size, k=1) + np.eye(size, k=-1)
    beside[0, 1] = 2  # the mirror image below a fixed foot
    step = (0.5 if cantilever else 1) / segments
    differences, weights = 2 * np.eye(size) - beside, (10 * np.eye(size) + beside) * step**2 / 12
    free = slice(0 if cantilever else 1, -1)
    result = np.zeros((size, size))
    result[free] = np.linalg.solve(differences[free, free], weights[free])
    return result
