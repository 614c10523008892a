"""The strains at which a section fails."""

from typing import Any

import numpy as np

from estribo.runtime import section
from estribo.runtime.array_types import Floats, Mask
from estribo.runtime.procedures import Refusal
from estribo.runtime.procedures.section import CARRIES_NOTHING, NO_CONVERGENCE, TOO_MUCH_FORCE, either_way, refusals_of
from estribo.runtime.section import Materials, Sections


def most_stretched_bar(
    geometry: Sections, materials: Materials, As: Floats, N: Floats, Mx: Floats, My: Floats
) -> dict[str, Any]:
    """The strain of the most stretched bar, positive in tension, under N and the resisting moment.

    That moment has the direction of the given one.
    """
    plane = section.moment_resistance(geometry, materials, As, N, Mx, My)
    curved = np.array([_least_at_bars(geometry, row, plane.kx[row], plane.ky[row]) for row in range(len(N))])
    return {"value": -(plane.e0 + curved), "refusals": refusals_of(plane, np.arange(len(N)), TOO_MUCH_FORCE)}


def at_failure(
    geometry: Sections,
    materials: Materials,
    As: Floats,
    N: Floats,
    Mx: Floats,
    My: Floats,
    sense_x: Floats,
    sense_y: Floats,
    is_ellipse: Mask,
) -> dict[str, Any]:
    """The strains at which a multiple of the load reaches the resistance.

    Of an ellipse or of two senses, the weakest counts.
    """
    rows, moments = either_way(geometry, np.stack([Mx, My]), np.stack([sense_x, sense_y]))
    planes = np.full((4, len(rows)), np.nan)
    for solve, at in ((section.load_factor, ~is_ellipse[rows]), (section.load_factor_ellipse, is_ellipse[rows])):
        if at.any():
            own = rows[at]
            found = solve(geometry.take(own), materials.take(own), As[own], N[own], *moments[:, at])
            planes[:, at] = found.value, found.e0, found.kx, found.ky
    order = np.lexsort((planes[0], rows))
    factor, e0, kx, ky = planes[:, order[np.searchsorted(rows[order], np.arange(len(N)))]]
    edge, far_edge, bar = e0 + np.array([_extremes(geometry, row, kx[row], ky[row]) for row in range(len(N))]).T
    refusals = [
        Refusal(np.isinf(factor), "not_covered", "the load is zero, so no strains reach a limit"),
        Refusal(factor == 0, "fail", CARRIES_NOTHING),
        Refusal(np.isnan(factor), "not_covered", NO_CONVERGENCE),
    ]
    return {"edge": edge, "far_edge": far_edge, "bar": -bar, "refusals": refusals}


def _extremes(geometry: Sections, row: int, kx: float, ky: float) -> tuple[float, float, float]:
    """What the curvatures add to the strain: most and least in the concrete, and least at a bar."""
    if geometry.outlines.is_round:
        at_edges = np.hypot(kx, ky) * geometry.width[row] * np.array([0.5, -0.5])
    else:
        at_edges = geometry.outline(row)[0] @ [ky, kx]
    return at_edges.max(), at_edges.min(), _least_at_bars(geometry, row, kx, ky)


def _least_at_bars(geometry: Sections, row: int, kx: float, ky: float) -> float:
    bars = geometry.bars(row)
    return (kx * bars[:, 1] + ky * bars[:, 0]).min()
