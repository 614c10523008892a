"""Required steel and resistance for every row. A row with no answer gets a status, never a number."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.section.ellipse import GAPS_PER_QUARTER, arcs, worst_on_ellipse
from estribo.runtime.section.integrator import CHUNK_POINTS, chunks, columns
from estribo.runtime.section.materials import Materials
from estribo.runtime.section.ray import TOLERANCE, Intersection, Ray
from estribo.runtime.section.ray_intersection import intersect
from estribo.runtime.section.sections import Sections
from estribo.runtime.section.surface import JUST_SHORT, NO_STEEL_LIMIT, Surface

OK, CANNOT_RESIST, NOT_CONVERGED = 0, 1, 2
BLOCK_POINTS = 8 * CHUNK_POINTS  # the slow rows of this many chunks are finished together
ELLIPSE_POINTS = BLOCK_POINTS // GAPS_PER_QUARTER
DRAWN_TENSION = 0.01  # the strain reported for a plane that has no limit


@dataclass(frozen=True)
class Solution:
    """Arrays of rows, NaN wherever the status is not OK.

    The plane is the one at which the section fails; where no steel is needed, that is under a multiple of the load.
    Mx and My are the load's moments, those of an ellipse's worst point, or the resisting ones of `moment_resistance`.
    """

    value: Floats
    status: Ints
    e0: Floats
    kx: Floats
    ky: Floats
    Mx: Floats
    My: Floats


def required_steel(sections: Sections, materials: Materials, N: ArrayLike, Mx: ArrayLike, My: ArrayLike) -> Solution:
    """The least steel area that resists: 0 where plain concrete does, CANNOT_RESIST past the concrete's own area."""

    def solve(surface: Surface, given: Floats, _: Sections) -> Floats:
        return _steel_lines(surface, intersect(surface, Ray(surface.to_mapped(given[1:]))), given[2:])

    return _solve(solve, sections, materials, columns(sections, 0, N, Mx, My))


def load_factor(
    sections: Sections, materials: Materials, As: ArrayLike, N: ArrayLike, Mx: ArrayLike, My: ArrayLike
) -> Solution:
    """The multiple of the load that reaches the resistance: inf for no load, 0 where no part of it can be carried."""

    def solve(surface: Surface, given: Floats, _: Sections) -> Floats:
        intersection = intersect(surface, Ray(surface.to_mapped(given[1:]), given[0] * surface.area_scale))
        return _lines(surface, intersection, intersection.factor, given[2:])

    return _solve(solve, sections, materials, columns(sections, As, N, Mx, My))


def moment_resistance(
    sections: Sections, materials: Materials, As: ArrayLike, N: ArrayLike, Mx: ArrayLike, My: ArrayLike
) -> Solution:
    """The resisting moment at N in the direction of (Mx, My), or about +x where both are zero.

    CANNOT_RESIST where the section carries N neither centred nor with the given moments.
    """
    return _solve(_moment_lines, sections, materials, columns(sections, As, N, Mx, My))


def axial_limits(sections: Sections, materials: Materials, As: ArrayLike) -> tuple[Solution, Solution]:
    """The largest centred tension, which is negative, and the largest centred compression."""
    pull, push = (load_factor(sections, materials, As, sign, 0, 0) for sign in (-1, 1))
    np.subtract(0, pull.value, out=pull.value)
    return pull, push


def required_steel_ellipse(
    sections: Sections, materials: Materials, N: ArrayLike, ax: ArrayLike, ay: ArrayLike
) -> Solution:
    """The least steel area that resists N with every moment (ax cos t, ay sin t)."""

    def solve(surface: Surface, given: Floats, part: Sections) -> Floats:
        return _steel_lines(surface, *_worst_moments(surface, given, part, None))

    return _solve(solve, sections, materials, columns(sections, 0, N, ax, ay), points=ELLIPSE_POINTS)


def load_factor_ellipse(
    sections: Sections, materials: Materials, As: ArrayLike, N: ArrayLike, ax: ArrayLike, ay: ArrayLike
) -> Solution:
    """The least load factor of N with any moment (ax cos t, ay sin t)."""

    def solve(surface: Surface, given: Floats, part: Sections) -> Floats:
        intersection, moments = _worst_moments(surface, given, part, given[0] * surface.area_scale)
        return _lines(surface, intersection, intersection.factor, moments)

    return _solve(solve, sections, materials, columns(sections, As, N, ax, ay), points=ELLIPSE_POINTS)


def _solve(
    solve: Callable[[Surface, Floats, Sections], Floats],
    sections: Sections,
    materials: Materials,
    given: Floats,
    *,
    points: int = BLOCK_POINTS,
) -> Solution:
    """Runs a solver on blocks of rows. `given` holds As and the load; a row that makes no sense is NOT_CONVERGED."""
    lines = np.full((7, len(sections)), np.nan)
    lines[0] = NOT_CONVERGED
    with np.errstate(all="ignore"):
        sound = np.flatnonzero(sound_rows(sections, materials, given))
        for rows in chunks(sections, sound, points=points):
            part = sections.take(rows)
            lines[:, rows] = solve(Surface.of(part, materials.take(rows)), given.take(rows, axis=1), part)
    status = lines[0].astype(np.intp)
    lines[:, status != OK] = np.nan
    return Solution(lines[1], status, *lines[2:])


def sound_rows(sections: Sections, materials: Materials, given: Floats) -> Mask:
    """Rows with a size, strain limits, materials that have strength, and finite numbers in `given`."""
    strain = np.minimum(materials.eps_cu, materials.eps_c2) * JUST_SHORT
    positive = np.vstack([sections.scale, strain, materials.concrete(strain), -materials.steel(-strain)])
    finite = np.isfinite(given.sum(axis=0) + positive.sum(axis=0) + sections.bar_scale.sum(axis=0))
    return finite & (given[0] >= 0) & (positive.min(axis=0) > 0) & (materials.eps_su > 0) & ~_lacks_a_break(materials)


def _lacks_a_break(materials: Materials) -> Mask:
    curves = (materials.concrete, materials.steel, materials.reduction)
    return np.isnan(np.vstack([curve.breaks for curve in curves if curve is not None]).max(axis=0, initial=0))


def _lines(
    surface: Surface, intersection: Intersection, value: Floats, moments: Floats, resists: Mask | bool = True
) -> Floats:
    """The status, the value, the plane and the moments of a `Solution`, as the lines of one array."""
    plane = surface.real_plane(intersection.plane)
    plane[0, (plane[0] < -NO_STEEL_LIMIT / 2) & ~plane[1:].any(axis=0)] = -DRAWN_TENSION
    status = np.where(intersection.found & ~np.isnan(value), np.where(resists, OK, CANNOT_RESIST), NOT_CONVERGED)
    return np.concatenate([[status, value], plane, moments])


def _steel_lines(surface: Surface, intersection: Intersection, moments: Floats) -> Floats:
    As = intersection.steel_area / surface.area_scale
    return _lines(surface, intersection, As, moments, intersection.steel_area <= surface.area)


def _worst_moments(
    surface: Surface, given: Floats, sections: Sections, area: Floats | None
) -> tuple[Intersection, Floats]:
    axes = np.concatenate([given[1:2], np.abs(given[2:])])
    intersection, angle = worst_on_ellipse(surface, axes, area, arcs(sections, axes[1], axes[2]))
    return intersection, axes[1:] * np.stack([np.cos(angle), np.sin(angle)])


def _moment_lines(surface: Surface, given: Floats, _: Sections) -> Floats:
    """Follows a ray of growing moment from a load that the section is known to carry."""
    area, N, moment = given[0] * surface.area_scale, given[1], np.hypot(given[2], given[3])
    unit = np.where(moment > 0, given[1:] * [[0], [1], [1]] / moment, [[0], [1], [0]])
    origin, direction = surface.to_mapped(given[1:] * [[1], [0], [0]]), surface.to_mapped(unit)
    intersection, known = intersect(surface, Ray(origin, area)), np.zeros(len(N))
    rows = np.flatnonzero((intersection.factor < 1 - TOLERANCE) & (moment > 0) & surface.apexes[1, 1:].any(axis=0))
    if len(rows):
        known[rows] = moment[rows]
        origin += known * direction
        intersection.put(rows, intersect(surface.take(rows), Ray(origin[:, rows], area[rows])))
    carried = intersection.factor >= 1 - TOLERANCE
    # At an apex no moment is left.
    is_uniform = ~intersection.plane[1:].any(axis=0)
    at_apex = (is_uniform & (intersection.factor <= 1 + TOLERANCE)) | ((area == 0) & (N == 0))
    rows = np.flatnonzero(intersection.found & carried & ~at_apex)
    if len(rows):
        intersection.put(rows, intersect(surface.take(rows), Ray(direction, area, origin).take(rows)))
        known[rows] += intersection.factor[rows]
    return _lines(surface, intersection, known, known * unit[1:], carried)
