"""Where the iteration starts, and the answers that need none."""

import numpy as np

from estribo.runtime.array_types import Floats
from estribo.runtime.curve import Curve
from estribo.runtime.section.ray import NO_FORCE, TOLERANCE, Intersection, Ray
from estribo.runtime.section.surface import Surface, dot, norm

DEPTH = 4.0  # of a typical mapped section
BLOCK = 0.8  # the stress block's share of the neutral axis depth


def solve_without_bending(surface: Surface, ray: Ray, intersection: Intersection) -> None:
    """Answers the rays that meet an apex, where the plane is uniform, and those that plain concrete cannot take."""
    load, size = ray.load, norm(ray.load)
    pushes = load[0] > 0
    concrete, steel = surface.apexes[0] * pushes, np.where(pushes, surface.apexes[1], surface.apexes[2])
    area = np.maximum((load[0] - concrete[0]) / steel[0], 0) if ray.steel_area is None else ray.steel_area
    apex = concrete + area * steel
    offset = apex if ray.origin is None else apex - ray.origin
    factor = dot(offset, load) / size**2
    done = (norm(offset - factor * load) <= 10 * TOLERANCE * norm(apex)) & (factor > 0)
    if ray.steel_area is None:
        nothing = size <= NO_FORCE / TOLERANCE**0.25 * surface.squash
        area, factor = np.where(nothing, 0.0, area), np.where(nothing, np.inf, factor)
    else:
        nothing = (area == 0) & (ray.origin is None)
        if nothing.any():
            nothing &= ~(pushes & surface.model.outline.surrounds(load[1:] / load[0]))
        factor = np.where(size == 0, np.inf, np.where(nothing, 0.0, factor))
        nothing |= size == 0
    rows = np.flatnonzero(done | nothing)
    if len(rows):
        intersection.state[:, rows] = 0
        intersection.plane[0, rows] = (np.where(pushes, surface.limits[1], surface.limits[2]) * ~nothing)[rows]
        intersection.steel_area[rows], intersection.factor[rows], intersection.found[rows] = (
            area[rows],
            factor[rows],
            True,
        )


def first_guess(surface: Surface, ray: Ray) -> Intersection:
    """Solves a simpler section, whose N-M diagram is a parabola, for the share of it that is compressed."""
    concrete, push, pull = surface.squash, surface.apexes[1], surface.apexes[2]
    strength = (push[0] - pull[0]) / 2
    load = ray.load
    N, m = load[0], norm(load[1:]) / DEPTH
    if ray.steel_area is None:
        half = np.maximum(2 * m + np.hypot(2 * m, N - concrete / 2), concrete / 2)
        area = (half - concrete / 2) / strength
    else:
        area = ray.steel_area
    tension, span = -area * pull[0], concrete + 2 * area * strength
    # The factor at which (N + tension) (span - tension - N) / (2 span) = m.
    start = 0.0 if ray.origin is None else ray.origin[0]
    low, high = np.maximum(start + tension, 1e-6 * tension), np.maximum(span - tension - start, 1e-6 * span)
    b = 2 * span * m - N * (high - low)
    root = np.sqrt(b * b + 4 * N * N * low * high)
    factor = np.where(b > 0, 2 * low * high / (b + root), (root - b) / (2 * N * N))
    share = np.clip((low + factor * N) / span, 1e-9, 1 - 1e-9)

    moment = factor * load[1:] - area * (share * push[1:] + (1 - share) * pull[1:])
    if ray.origin is not None:
        moment += ray.origin[1:]
    moment[0] += (moment[0] == 0) * 1e-30
    along = moment / norm(moment)
    top, bottom = (dot(point, along) for point in surface.model.outline.extremes(along))
    intersection = Intersection.blank(len(surface))
    fall = _fall(share, tension / span, _flat_fall(surface, area, along, top, bottom)) / (top - bottom)
    intersection.plane[0], intersection.plane[1:] = 1 - fall * top, fall * along
    intersection.steel_area[:] = area
    return intersection


def _fall(share: Floats, steel_share: Floats, flat: Floats) -> Floats:
    """The fall in strain across the section, as a multiple of the strain at its top."""
    cracked = BLOCK / np.maximum(share, np.minimum(0.4 * steel_share, np.sqrt(share)))
    exponent = np.where(flat > 0, 0.75, 0.5)
    uncracked = flat + (1 - flat) * ((1 - share) / (1 - BLOCK)) ** exponent
    return np.where(share < BLOCK, cracked, uncracked)


def _flat_fall(surface: Surface, area: Floats, along: Floats, top: Floats, bottom: Floats) -> Floats:
    """How far the plane can tilt from uniform compression before any stress changes."""
    model, uniform = surface.model, surface.limits[1]

    def spare(law: Curve) -> Floats:
        return 1 - np.where(law.breaks < uniform, law.breaks, 0).max(axis=0, initial=0) / uniform

    if (model.concrete.curve.slope(uniform * (1 - 1e-6)) != 0).all():
        return np.zeros(len(model))
    lowest = (model.bars[0] * along[0] + model.bars[1] * along[1]).min(axis=0)
    steel = spare(model.steel.steel) * (model.steel.steel.slope(uniform) == 0) * (top - bottom) / (top - lowest)
    concrete = spare(model.concrete.curve) * (model.concrete.curve.slope(uniform * (1 - 1e-6)) == 0)
    return np.where(area > 0, np.minimum(concrete, steel), concrete)
