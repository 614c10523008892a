"""Cross-sections for rule packs: their materials, and what they resist."""

from typing import Any

import numpy as np

from estribo.runtime import section
from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.curve import Curve
from estribo.runtime.procedures import Refusal
from estribo.runtime.section import Materials, Resisting, Sections, Solution

_TOO_MUCH_STEEL = "no amount of steel lets the section resist this load"
TOO_MUCH_FORCE = "the section cannot carry this axial force"
CARRIES_NOTHING = "the section can carry no part of this load"
NO_CONVERGENCE = "the section solver did not converge"


def materials(
    sigma_c: Curve,
    sigma_s: Curve,
    eps_cu: Floats,
    eps_c2: Floats,
    eps_su: Floats,
    deduct_bars: Mask,
    reduction: Curve | None = None,
) -> Materials:
    return Materials(sigma_c, sigma_s, eps_cu, eps_c2, eps_su, deduct_bars, reduction)


reduced_materials = materials


def required_steel(
    geometry: Sections, materials: Materials, N: Floats, Mx: Floats, My: Floats, sense_x: Floats, sense_y: Floats
) -> dict[str, Any]:
    rows, moments = either_way(geometry, np.stack([Mx, My]), np.stack([sense_x, sense_y]))
    solution = section.required_steel(geometry.take(rows), materials.take(rows), N[rows], *moments)
    return _worst(solution, rows, np.maximum, _TOO_MUCH_STEEL)


def utilisation(
    geometry: Sections,
    materials: Materials,
    As: Floats,
    N: Floats,
    Mx: Floats,
    My: Floats,
    sense_x: Floats,
    sense_y: Floats,
) -> dict[str, Any]:
    rows, moments = either_way(geometry, np.stack([Mx, My]), np.stack([sense_x, sense_y]))
    solution = section.load_factor(geometry.take(rows), materials.take(rows), As[rows], N[rows], *moments)
    return _inverted(_worst(solution, rows, np.minimum))


def required_steel_ellipse(
    geometry: Sections, materials: Materials, N: Floats, Mx: Floats, My: Floats
) -> dict[str, Any]:
    solution = section.required_steel_ellipse(geometry, materials, N, Mx, My)
    return _worst(solution, np.arange(len(N)), np.maximum, _TOO_MUCH_STEEL)


def utilisation_ellipse(
    geometry: Sections, materials: Materials, As: Floats, N: Floats, Mx: Floats, My: Floats
) -> dict[str, Any]:
    solution = section.load_factor_ellipse(geometry, materials, As, N, Mx, My)
    return _inverted(_worst(solution, np.arange(len(N)), np.minimum))


def moment_resistance(
    geometry: Sections, materials: Materials, As: Floats, N: Floats, Mx: Floats, My: Floats
) -> dict[str, Any]:
    solution = section.moment_resistance(geometry, materials, As, N, Mx, My)
    return _worst(solution, np.arange(len(N)), np.minimum, TOO_MUCH_FORCE)


def centred_resistance(geometry: Sections, materials: Materials, As: Floats) -> dict[str, Any]:
    solution = section.load_factor(geometry, materials, As, N=1.0, Mx=0.0, My=0.0)
    return _worst(solution, np.arange(len(As)), np.minimum)


def surely_resists(
    geometry: Sections,
    materials: Materials,
    As: Floats,
    N: Floats,
    Mx: Floats,
    My: Floats,
    is_ellipse: Mask,
    group: Ints,
) -> Mask:
    return section.surely_resists(geometry, materials, As, N, Mx, My, group, is_ellipse)


def resisting(geometry: Sections, materials: Materials, As: Floats) -> Resisting:
    return Resisting.of(geometry, materials, As)


def clears(resisting: Resisting, N: Floats, Mx: Floats, My: Floats, is_ellipse: Mask) -> Mask:
    """True only where a quick test proves that the section resists."""
    return resisting.clears(np.stack([N, Mx, My]), is_ellipse)


def either_way(geometry: Sections, moments: Floats, senses: Floats) -> tuple[Ints, Floats]:
    """The rows to solve, with their signed moments. A moment that may act either way is tried both ways."""
    flip_x, flip_y = (senses == 0) & (moments != 0) & ~np.stack([geometry.mirror_x, geometry.mirror_y])
    flip, rows = np.nonzero([np.ones_like(flip_x), flip_x, flip_y, flip_x & flip_y])
    return rows, np.where(senses < 0, -moments, moments)[:, rows] * np.array([[1, -1, 1, -1], [1, 1, -1, -1]])[:, flip]


def _worst(
    solution: Solution, rows: Ints, choose: np.ufunc, cannot_resist: str = "the section cannot resist"
) -> dict[str, Any]:
    """The worst value of each row over the senses that were solved for it, with the refusals."""
    value = solution.value[: rows.max() + 1].copy()
    choose.at(value, rows[len(value) :], solution.value[len(value) :])
    return {"value": value, "refusals": refusals_of(solution, rows, cannot_resist)}


def refusals_of(solution: Solution, rows: Ints, cannot_resist: str) -> list[Refusal]:
    return [
        Refusal(rows[solution.status == section.CANNOT_RESIST], "fail", cannot_resist),
        Refusal(rows[solution.status == section.NOT_CONVERGED], "not_covered", NO_CONVERGENCE),
    ]


def _inverted(factor: dict[str, Any]) -> dict[str, Any]:
    carries_nothing = Refusal(factor["value"] == 0, "fail", CARRIES_NOTHING)
    return {"value": 1 / factor["value"], "refusals": [*factor["refusals"], carries_nothing]}
