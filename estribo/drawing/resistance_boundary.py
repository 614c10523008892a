"""The boundary of what a section resists, in a plane that holds the axis of N."""

import numpy as np

from estribo.runtime import section
from estribo.runtime.array_types import Floats
from estribo.runtime.section import Materials, Sections

_POINTS, _ROUNDS, _PARTS = 41, 6, 4
_LONGEST = 0.1  # side, as a share of the curve's extent


def axial_moment_curves(geometry: Sections, materials: Materials, As: float, along: Floats) -> list[Floats]:
    """(N, Mx, My) from tension to compression, for each unit moment of `along`.

    With steel on one side only, the origin lies on the boundary, and evenly spread rays miss a whole corner of it.
    So every long side is split by further rays.
    """
    each = np.zeros(len(along), dtype=np.intp)
    N, M = section.axial_moment_curve(
        geometry.take(each), materials.take(each), As, along[:, 0], along[:, 1], points=_POINTS
    )
    curves = []
    for direction, points in zip(along, np.stack([N, M], axis=-1), strict=True):
        if np.isfinite(points).all() and np.ptp(points, axis=0).all():
            points = _refined(geometry, materials, As, direction, points)
        curves.append(np.column_stack([points[:, 0], points[:, 1:] * direction]))
    return curves


def _refined(geometry: Sections, materials: Materials, As: float, direction: Floats, points: Floats) -> Floats:
    extent = np.ptp(points, axis=0)
    angles = np.arctan2(points[:, 1] / extent[1], -points[:, 0] / extent[0])
    angles[0] = 0.0
    for _ in range(_ROUNDS):
        long = np.flatnonzero(np.hypot(*(np.diff(points, axis=0) / extent).T) > _LONGEST)
        if not len(long):
            break
        more = np.linspace(angles[long], angles[long + 1], _PARTS + 1)[1:-1].ravel()
        rays, each = np.column_stack([-np.cos(more), np.sin(more)]) * extent, np.zeros(len(more), dtype=np.intp)
        moments = (rays[:, 1:] * direction).T
        factors = section.load_factor(geometry.take(each), materials.take(each), As, rays[:, 0], *moments).value
        angles, points = np.append(angles, more), np.vstack([points, rays * factors[:, None]])
        order = np.argsort(angles, kind="stable")
        angles, points = angles[order], points[order]
    return points


def capped(curve: Floats, cap: float) -> Floats:
    """Cut level where N passes the cap, and closed along it to the axis."""
    beyond = np.flatnonzero(curve[:, 0] > cap)
    if not len(beyond) or not beyond[0]:
        return curve
    last, first = curve[beyond[0] - 1 : beyond[0] + 1]
    cut = last + (first - last) * (cap - last[0]) / (first[0] - last[0])
    return np.vstack([curve[: beyond[0]], cut, [cap, 0, 0] if curve[-1, 0] > cap else curve[-1]])
