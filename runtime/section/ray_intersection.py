"""Meets rays with the surface: a few Newton steps for every row, more for the rest, and brackets for the last."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.section.brackets import bracket_ray, find_root
from estribo.runtime.section.initial_guess import first_guess, settle_without_bending
from estribo.runtime.section.integrator import CHUNK_POINTS, POINTS_PER_EDGE
from estribo.runtime.section.newton import newton
from estribo.runtime.section.ray import ACCEPTED, NO_FORCE, TOLERANCE, Meeting, Ray
from estribo.runtime.section.surface import Surface, norm

EASY_SHARE = 0.5  # of the squash load: a load, or a force in the steel, that is easy to solve for
STAGE_RATIO, FEWEST_STAGES = 3.0, 5


def meet(surface: Surface, ray: Ray, start: Meeting | None = None) -> Meeting:
    meeting = first_guess(surface, ray) if start is None else Meeting(start.state.copy(), np.zeros_like(start.found))
    if ray.steel_area is not None:
        meeting.steel_area[:] = ray.steel_area
    settle_without_bending(surface, ray, meeting)
    for attempt in ATTEMPTS:
        for rows in _unsolved(surface, meeting):
            part = (surface, ray) if len(rows) == len(surface) else (surface.take(rows), ray.take(rows))
            meeting.put(rows, attempt(*part, meeting.take(rows)))
        if meeting.found.all():
            break
    return meeting


def _briskly(surface: Surface, ray: Ray, latest: Meeting) -> Meeting:
    return newton(surface, ray, latest, 9, 0.5, TOLERANCE)


def _patiently(surface: Surface, ray: Ray, latest: Meeting) -> Meeting:
    return newton(surface, ray, latest, 16, 0.25, 10 * TOLERANCE)


def _in_stages(surface: Surface, ray: Ray, _: Meeting) -> Meeting:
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
    for stage in range(count, -1, -1):
        scale = ratio ** (stage / count)
        eased = Ray(ray.load * scale) if ray.steel_area is None else replace(ray, steel_area=own * scale)
        eased = eased if stage else ray
        latest = latest or first_guess(surface, eased)
        if eased.steel_area is not None:
            latest.steel_area[:] = eased.steel_area
        latest = newton(surface, eased, latest, 12 if stage else 25, 0.25, 1e-3 if stage else ACCEPTED)
    assert latest is not None
    return latest


def _in_short_steps(surface: Surface, ray: Ray, _: Meeting) -> Meeting:
    return newton(surface, ray, first_guess(surface, ray), 40, 0.08, ACCEPTED)


def _in_brackets(surface: Surface, ray: Ray, _: Meeting) -> Meeting:
    return _bracket_steel(surface, ray) if ray.steel_area is None else bracket_ray(surface, ray)


ATTEMPTS = (_briskly, _patiently, _in_stages, _in_short_steps, _in_brackets)


def _unsolved(surface: Surface, meeting: Meeting) -> Iterator[Ints]:
    rows = np.flatnonzero(~meeting.found)
    points = surface.model.bars.shape[1] + POINTS_PER_EDGE * surface.model.outline.edge_count
    if len(rows):
        yield from np.array_split(rows, min(len(rows) * points // CHUNK_POINTS + 1, len(rows)))


def _bracket_steel(surface: Surface, ray: Ray) -> Meeting:
    """Searches between no steel and a section of solid steel, where the factor stays under 1 if nothing will do."""
    everyone = np.arange(len(surface))
    latest = Meeting.blank(len(surface))

    def excess(root_of_ratio: Floats, rows: Ints) -> Floats:
        area = root_of_ratio**2 * surface.area[rows]
        latest.put(rows, meet(surface.take(rows), Ray(ray.load[:, rows], area)))
        return np.sqrt(latest.factor[rows]) - 1

    none, solid = np.zeros(len(surface)), np.ones(len(surface))
    at_none, at_solid = excess(none, everyone), excess(solid, everyone)
    root = find_root(excess, none, solid, at_none, at_solid, 1e-10)
    error = excess(np.where(at_none >= 0, 0, np.where(at_solid < 0, 1, root)), everyone)
    close = np.abs(error) <= ACCEPTED + 1e3 * NO_FORCE * surface.squash / norm(ray.load)
    latest.found[:] &= close | (at_none >= 0) | (at_solid < 0)
    latest.steel_area[(at_none < 0) & (at_solid < 0)] = np.inf
    return latest
