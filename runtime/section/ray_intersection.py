"""Intersects rays with the surface: a few Newton steps for every row, more for the rest, and brackets for the last."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.section.brackets import bracket_ray, find_root
from estribo.runtime.section.initial_guess import first_guess, solve_without_bending
from estribo.runtime.section.integrator import CHUNK_POINTS, POINTS_PER_EDGE
from estribo.runtime.section.newton import newton
from estribo.runtime.section.ray import ACCEPTED, NO_FORCE, TOLERANCE, Intersection, Ray
from estribo.runtime.section.surface import Surface, norm

EASY_SHARE = 0.5  # of the squash load: a load, or a force in the steel, that is easy to solve for
STAGE_RATIO, FEWEST_STAGES = 3.0, 5


def intersect(surface: Surface, ray: Ray, start: Intersection | None = None) -> Intersection:
    """Tries each of METHODS in turn, on the rows that are still unsolved."""
    if start is None:
        result = first_guess(surface, ray)
    else:
        result = Intersection(start.state.copy(), np.zeros_like(start.found))
    if ray.steel_area is not None:
        result.steel_area[:] = ray.steel_area
    solve_without_bending(surface, ray, result)
    for method in METHODS:
        for rows in _unsolved(surface, result):
            part = (surface, ray) if len(rows) == len(surface) else (surface.take(rows), ray.take(rows))
            result.put(rows, method(*part, result.take(rows)))
        if result.found.all():
            break
    return result


def _newton_long_steps(surface: Surface, ray: Ray, latest: Intersection) -> Intersection:
    return newton(surface, ray, latest, steps=9, max_turn=0.5, tolerance=TOLERANCE)


def _newton_medium_steps(surface: Surface, ray: Ray, latest: Intersection) -> Intersection:
    return newton(surface, ray, latest, steps=16, max_turn=0.25, tolerance=10 * TOLERANCE)


def _continuation(surface: Surface, ray: Ray, _: Intersection) -> Intersection:
    """Solves a section with plenty of steel, and follows the answer as the steel, or the load, shrinks to its own."""
    if ray.steel_area is None:
        own = norm(ray.load)
        easy = EASY_SHARE * surface.squash
    else:
        easy = EASY_SHARE * surface.squash / -surface.apexes[2, 0]
        own = np.where(ray.steel_area > 0, ray.steel_area, 1e-7 * easy)
    ratio = np.maximum(easy / own, 2)
    count = max(int(np.log(np.fmin(ratio, 1e13).max()) / np.log(STAGE_RATIO)), FEWEST_STAGES)
    latest = None
    for stage in range(count, 0, -1):
        scale = ratio ** (stage / count)
        eased = Ray(ray.load * scale) if ray.steel_area is None else replace(ray, steel_area=own * scale)
        latest = latest or first_guess(surface, eased)
        if eased.steel_area is not None:
            latest.steel_area[:] = eased.steel_area
        latest = newton(surface, eased, latest, steps=12, max_turn=0.25, tolerance=1e-3)
    assert latest is not None
    if ray.steel_area is not None:
        latest.steel_area[:] = ray.steel_area
    return newton(surface, ray, latest, steps=25, max_turn=0.25, tolerance=ACCEPTED)


def _newton_short_steps(surface: Surface, ray: Ray, _: Intersection) -> Intersection:
    return newton(surface, ray, first_guess(surface, ray), steps=40, max_turn=0.08, tolerance=ACCEPTED)


def _bracketing(surface: Surface, ray: Ray, _: Intersection) -> Intersection:
    return _bracket_steel(surface, ray) if ray.steel_area is None else bracket_ray(surface, ray)


METHODS = (_newton_long_steps, _newton_medium_steps, _continuation, _newton_short_steps, _bracketing)


def _unsolved(surface: Surface, intersection: Intersection) -> Iterator[Ints]:
    """The rows that have no answer yet, in chunks that fit the cache."""
    rows = np.flatnonzero(~intersection.found)
    points = surface.model.bars.shape[1] + POINTS_PER_EDGE * surface.model.outline.edge_count
    if len(rows):
        yield from np.array_split(rows, min(len(rows) * points // CHUNK_POINTS + 1, len(rows)))


def _bracket_steel(surface: Surface, ray: Ray) -> Intersection:
    """Searches between no steel and a section of solid steel, where the factor stays under 1 if nothing will do."""
    all_rows = np.arange(len(surface))
    latest = Intersection.blank(len(surface))

    def excess(root_of_ratio: Floats, rows: Ints) -> Floats:
        area = root_of_ratio**2 * surface.area[rows]
        latest.put(rows, intersect(surface.take(rows), Ray(ray.load[:, rows], area)))
        return np.sqrt(latest.factor[rows]) - 1

    none, solid = np.zeros(len(surface)), np.ones(len(surface))
    at_none, at_solid = excess(none, all_rows), excess(solid, all_rows)
    root = find_root(excess, none, solid, at_none, at_solid, tolerance=1e-10)
    error = excess(np.where(at_none >= 0, 0, np.where(at_solid < 0, 1, root)), all_rows)
    close = np.abs(error) <= ACCEPTED + 1e3 * NO_FORCE * surface.squash / norm(ray.load)
    latest.found[:] &= close | (at_none >= 0) | (at_solid < 0)
    latest.steel_area[(at_none < 0) & (at_solid < 0)] = np.inf
    return latest
