"""The slow and sure way to intersect a ray with the surface: one bracketed search inside another."""

from collections.abc import Callable

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.section.ray import ACCEPTED, NO_FORCE, Intersection, Ray
from estribo.runtime.section.surface import Surface, dot, norm

MOST_STEPS = 120


def find_root(
    function: Callable[[Floats, Ints], Floats],
    low: Floats,
    high: Floats,
    at_low: Floats,
    at_high: Floats,
    *,
    tolerance: float,
) -> Floats:
    """Chandrupatla's method on all rows at once. The function takes trial values and the rows that they are for."""
    root = np.where(np.abs(at_low) <= np.abs(at_high), low, high)
    rows = np.flatnonzero((at_low * at_high < 0) & (np.minimum(np.abs(at_low), np.abs(at_high)) > tolerance))
    a, b, fa, fb = low[rows], high[rows], at_low[rows], at_high[rows]
    t = np.full(len(rows), 0.5)
    for _ in range(MOST_STEPS):
        if not len(rows):
            break
        x = a + t * (b - a)
        fx = function(x, rows)
        same = (fx > 0) == (fa > 0)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        a, fa, b, fb = x, fx, np.where(same, b, a), np.where(same, fb, fa)
        root[rows] = np.where(np.abs(fa) <= np.abs(fb), a, b)
        least = 4e-16 * np.maximum(np.abs(a), np.abs(b)) / np.abs(b - a)
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        curved = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        t = np.clip(np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), curved, 0.5), least, 1 - least)
        going = (np.abs(fx) > tolerance) & (least < 0.5)
        rows, a, b, fa, fb, t = (values[going] for values in (rows, a, b, fa, fb, t))
    return root


def bracket_ray(surface: Surface, ray: Ray) -> Intersection:
    """Turns the neutral axis until the moment about its normal is right, with its depth right at every turn.

    Half a turn changes the sign of that moment's error, so half a turn always brackets the answer.
    """
    assert ray.steel_area is not None
    area, load = ray.steel_area, ray.load / norm(ray.load)
    origin = np.zeros_like(load) if ray.origin is None else ray.origin

    def sideways(angle: Floats, rows: Ints) -> Floats:
        part = surface.take(rows)
        offset = part.at(_depth(part, area[rows], origin[:, rows], load[:, rows], angle)).forces(area[rows])
        offset -= origin[:, rows]
        return dot(offset[1:] / norm(offset) - load[1:, rows], np.stack([-np.sin(angle), np.cos(angle)]))

    first = np.arctan2(load[2], load[1]) - np.pi / 2 + 1e-3
    error = sideways(first, np.arange(len(first)))
    angle = find_root(sideways, first, first + np.pi, error, -error, tolerance=1e-11)
    point = surface.at(_depth(surface, area, origin, load, angle))
    forces = point.forces(area)
    intersection = Intersection.blank(len(surface))
    intersection.plane[:], intersection.steel_area[:] = point.plane, area
    reach = np.maximum(dot(forces - origin, load), 0)
    intersection.factor[:] = reach / norm(ray.load)
    intersection.found[:] = (
        norm(forces - origin - reach * load) <= ACCEPTED * norm(forces) + 1e3 * NO_FORCE * surface.squash
    )
    return intersection


def _depth(surface: Surface, area: Floats, origin: Floats, load: Floats, angle: Floats) -> Floats:
    """The plane, sloping at this angle or against it, whose N and moment along that slope are on the ray."""
    along = np.stack([np.cos(angle), np.sin(angle)])
    push, pull = surface.compressed(area) - origin, surface.stretched(area) - origin

    def polar_angle(forces: Floats, along: Floats) -> Floats:
        """The angle of forces in the N-M plane: 0 in compression, a right angle in bending, and two in tension."""
        return np.arctan2(-forces[0], dot(forces[1:], along)) + np.pi / 2

    target = polar_angle(load, along)
    is_reversed = (target < polar_angle(push, along)) | (target > _or_straight(polar_angle(pull, along), pull))
    along = np.where(is_reversed, -along, along)
    target = polar_angle(load, along)

    def plane(tilt: Floats, along: Floats) -> Floats:
        return np.concatenate([np.cos(tilt)[None], np.sin(tilt) * along])

    def error(tilt: Floats, rows: Ints) -> Floats:
        offset = surface.take(rows).at(plane(tilt, along[:, rows])).forces(area[rows]) - origin[:, rows]
        return _or_straight(polar_angle(offset, along[:, rows]), offset) - target[rows]

    ends = polar_angle(push, along) - target, _or_straight(polar_angle(pull, along), pull) - target
    tilt = find_root(error, np.zeros(len(area)), np.full(len(area), np.pi), *ends, tolerance=1e-13)
    return plane(tilt, along)


def _or_straight(polar_angle: Floats, forces: Floats) -> Floats:
    """The angle, or a straight one where there is no force, as in plain concrete under tension."""
    return np.where(forces.any(axis=0), polar_angle, np.pi)
