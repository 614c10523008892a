"""How a panel's load reaches its edges."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from estribo.runtime.array_types import Floats
from estribo.runtime.frame.panels import Panel
from estribo.runtime.frame.plan import TOLERANCE
from estribo.runtime.polygon import clip, encloses, local, next_corners, norm, signed_area

CELLS = 240  # along each side of a re-entrant panel
STRIPS = 24  # along each of its edges


class Strip(NamedTuple):
    """The loaded width along part of an edge. It may run past the edge's ends, which then take that part."""

    edge: int
    start: float
    end: float
    start_width: float
    end_width: float


def strips(panel: Panel) -> list[Strip]:
    """Gives each point to the edge whose distance, divided by its reach, is least."""
    _, inward = local(panel.outline[None], panel.outline[:, None], next_corners(panel.outline)[:, None])
    on_line = (abs(inward) <= TOLERANCE).sum(axis=1)
    plain = (inward >= -TOLERANCE).all() and (on_line == 2).all()
    return list(_convex(panel) if plain else _sampled(panel))


def _convex(panel: Panel) -> Iterator[Strip]:
    start, end = panel.outline, next_corners(panel.outline)
    normal = (end - start)[:, ::-1] * [-1, 1] / norm(end - start)[:, None]
    held = np.flatnonzero(panel.reach)
    for k in held.tolist():
        region = list(panel.outline)
        for other in held[held != k]:
            mine, theirs = normal[k] / panel.reach[k], normal[other] / panel.reach[other]
            region = clip(region, mine - theirs, float(mine @ start[k] - theirs @ start[other]))
        if len(region) < 3:
            continue
        along, depth = local(np.array(region), start[k], end[k])
        # The far side of the region adds width and its near side takes it away.
        for (a, depth_a), (b, depth_b) in pairwise(zip([*along, along[0]], [*depth, depth[0]], strict=True)):
            if abs(a - b) > 1e-9 and max(depth_a, depth_b) > 1e-9:
                yield Strip(k, b, a, depth_b, depth_a) if a > b else Strip(k, a, b, -depth_a, -depth_b)


def _sampled(panel: Panel) -> Iterator[Strip]:
    """The same rule on a grid of cells, where an edge claims nothing beyond 45° from its ends."""
    low, high = panel.outline.min(axis=0), panel.outline.max(axis=0)
    steps = (np.arange(CELLS) + 0.5) / CELLS
    cells = low + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) * (high - low)
    cells = cells[encloses(panel.outline, cells)]
    held = np.flatnonzero(panel.reach)
    start, end = panel.outline[held, None], next_corners(panel.outline)[held, None]
    along, depth = local(cells, start, end)
    length = norm(end - start)
    beyond = np.maximum(-along, along - length)
    # Ties at a re-entrant corner go to the edge that faces the cell.
    away = np.maximum(abs(depth), beyond * (1 + 1e-6)) / panel.reach[held, None] + 1e3 * (depth < 0)
    nearest = away <= away.min(axis=0) + 1e-10
    area = nearest / nearest.sum(axis=0) * signed_area(panel.outline) / len(cells)
    for k, edge in enumerate(held.tolist()):
        size = float(length[k, 0])
        loads, marks = np.histogram(np.clip(along[k], 0, size), STRIPS, (0, size), weights=area[k])
        for (a, b), width in zip(pairwise(marks), loads * STRIPS / size, strict=True):
            yield Strip(edge, a, b, width, width)


def lever_rule(panel: Panel, point: Floats) -> list[tuple[int, float, float]]:
    """Shares a point load among the edges that face it, as (edge, distance along it, share).

    Shares go as length over distance, which keeps the load's centre of gravity on a panel held all round.
    """
    start, end = panel.outline, next_corners(panel.outline)
    along, depth = local(point, start, end)
    length = norm(end - start)
    foot = np.clip(along, 0, length)
    weight = (panel.reach > 0) * length / np.maximum(np.hypot(depth, along - foot), 1e-6)
    if (weight * (depth > 0)).any():
        weight = weight * (depth > 0)
    return [(int(k), float(foot[k]), float(weight[k] / weight.sum())) for k in np.flatnonzero(weight)]
