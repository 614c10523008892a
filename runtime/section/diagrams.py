"""Interaction diagrams. Each is shaped (row, point...), and is NaN where the section has no such point."""

import numpy as np
from numpy.typing import ArrayLike

from estribo.runtime.array_types import Floats
from estribo.runtime.section.integrator import columns
from estribo.runtime.section.materials import Materials
from estribo.runtime.section.sections import Sections
from estribo.runtime.section.solvers import axial_limits, load_factor, moment_resistance


def axial_moment_curve(
    sections: Sections, materials: Materials, As: ArrayLike, Mx: ArrayLike = 1, My: ArrayLike = 0, *, points: int = 61
) -> tuple[Floats, Floats]:
    """N and M, from centred tension to centred compression, with M in the direction of (Mx, My), or else about +x."""
    area, along_x, along_y = columns(sections, As, Mx, My)
    size = np.hypot(along_x, along_y)
    along_x, along_y = (np.where(size > 0, part, default) for part, default in ((along_x, 1.0), (along_y, 0.0)))
    along = np.stack([along_x, along_y]) / np.hypot(along_x, along_y)
    N, M = _meridians(sections, materials, area, along[..., None], points)
    return N[:, 0], M[:, 0]


def moment_contour(
    sections: Sections, materials: Materials, As: ArrayLike, N: ArrayLike, *, points: int = 73
) -> tuple[Floats, Floats]:
    """The resisting Mx and My at N, as a closed curve that starts about +x and turns towards +y."""
    area, axial = columns(sections, As, N)
    rows = np.repeat(np.arange(len(sections)), points)
    along = _directions(sections, points).reshape(2, -1)
    # With a tiny moment, a section that cannot carry N centred has no contour, and not a part of one.
    found = moment_resistance(sections.take(rows), materials.take(rows), area[rows], axial[rows], *along * 1e-30)
    return found.Mx.reshape(-1, points), found.My.reshape(-1, points)


def interaction_surface(
    sections: Sections, materials: Materials, As: ArrayLike, *, directions: int = 37, points: int = 31
) -> tuple[Floats, Floats, Floats]:
    """N, Mx and My, shaped (row, direction, point): an N-M curve for each direction of the moment."""
    along = _directions(sections, directions)
    N, M = _meridians(sections, materials, columns(sections, As)[0], along, points)
    return N, M * along[0, ..., None], M * along[1, ..., None]


def _directions(sections: Sections, count: int) -> Floats:
    """Unit moments, shaped (x or y, row, direction), spread as the section's own resistance is."""
    angle = np.linspace(0, 2 * np.pi, count)
    along = np.stack([np.sqrt(sections.Ix)[:, None] * np.cos(angle), np.sqrt(sections.Iy)[:, None] * np.sin(angle)])
    return along / np.hypot(*along)


def _meridians(
    sections: Sections, materials: Materials, As: Floats, along: Floats, points: int
) -> tuple[Floats, Floats]:
    """N and M of the surface in each direction of the moment.

    The loads that are scaled to the surface lie on a parabola of about its size, so that the points fall evenly.
    """
    pull, push = (limit.value[:, None, None] for limit in axial_limits(sections, materials, As))
    Ix, Iy, area = (values[:, None] for values in (sections.Ix, sections.Iy, sections.area))
    radius = (area * (along[0] ** 2 / Ix + along[1] ** 2 / Iy))[..., None] ** -0.5
    share = np.linspace(0, 1, points)
    N, M = np.broadcast_arrays(pull + share * (push - pull), 1.8 * radius * (push - pull) * share * (1 - share))
    rows = np.repeat(np.arange(len(sections)), along.shape[2] * points)
    moments = (M * along[..., None]).reshape(2, -1)
    factor = load_factor(sections.take(rows), materials.take(rows), As[rows], N.ravel(), *moments).value
    factor = np.where(np.isinf(factor), 0.0, factor).reshape(N.shape)
    return factor * N, factor * M
