"""Each answer comes with its plane. An independent model must find it at a strain limit, and in equilibrium."""

import numpy as np
import pytest

from estribo.runtime.section import OK, forces, forces_and_tangent, load_factor, moment_resistance, required_steel
from support import section_fibres
from support.section_laws import LAWS, nbr
from support.section_samples import KINDS, random_case

ROWS = 16


def assert_at_failure(sections, materials, As, found, loads, tolerance):
    """Returns the pivots that were met."""
    pivots = set()
    for row in np.flatnonzero((found.status == OK) & (As > 0)):
        x, y, _ = sections.bars(row).T
        strain = found.e0[row] + found.kx[row] * y + found.ky[row] * x
        if len(materials.concrete.pieces) == 2 and np.abs(strain - materials.concrete.breaks[0, row]).min() < 2e-4:
            continue  # a bar at the edge of a stress block is deducted in part
        carried, ratios = section_fibres.state(
            sections, materials, row, As[row], found.e0[row], found.kx[row], found.ky[row]
        )
        sides = np.array([1, sections.height[row], sections.width[row]])
        scale = sections.area[row] * 30e6 + As[row] * 400e6
        assert ratios.max() == pytest.approx(1, abs=1e-9)
        assert carried / sides == pytest.approx(loads[:, row] / sides, abs=tolerance * scale)
        pivots.add(int(ratios.argmax()))
    return pivots


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("law", LAWS)
def test_answers_are_failure_planes_in_equilibrium(law, kind):
    sections, materials, loads = random_case(LAWS[law], kind, ROWS)
    tolerance = 1.5e-3 if law in ("block", "aci") else 5e-6  # a strip is wholly in a stress block or out of it

    steel = required_steel(sections, materials, *loads)
    assert assert_at_failure(sections, materials, steel.value, steel, loads, tolerance)

    As = 0.02 * sections.area
    factor = load_factor(sections, materials, As, *loads)
    assert assert_at_failure(sections, materials, As, factor, factor.value * loads, tolerance)

    N = 0.7 * factor.value * loads[0]
    moment = moment_resistance(sections, materials, As, N, *loads[1:])
    resisting = np.stack([N, *(moment.value * loads[1:] / np.hypot(*loads[1:]))])
    assert assert_at_failure(sections, materials, As, moment, resisting, tolerance)


@pytest.mark.parametrize("kind", KINDS)
def test_from_tension_to_compression_every_pivot_governs(kind):
    sections, materials, _ = random_case(nbr, kind, 24, seed=1)
    angle = np.linspace(0.02, np.pi - 0.02, 24)
    loads = 1e6 * np.stack([np.cos(angle), np.sin(angle) * sections.height / 5, np.sin(angle) * sections.width / 9])
    As = 0.015 * sections.area
    found = load_factor(sections, materials, As, *loads)
    assert assert_at_failure(sections, materials, As, found, found.value * loads, 5e-6) == {0, 1, 2}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("law", ["nbr", "hardening", "block", "falling"])
def test_the_tangent_is_the_derivative_of_the_forces(law, kind):
    sections, materials, _ = random_case(LAWS[law], kind, ROWS)
    sides = np.stack([np.ones(ROWS), sections.height, sections.width])
    plane, As = np.random.default_rng(2).uniform(-1.5e-3, 2e-3, (3, ROWS)) / sides, 0.02 * sections.area
    tangent = forces_and_tangent(sections, materials, As, *plane)[3]
    for term in range(3):
        step = 1e-9 * np.eye(3)[term, :, None] / sides
        rise = np.subtract(*(forces(sections, materials, As, *(plane + sign * step)) for sign in (1, -1)))
        error = (rise / 2e-9 - tangent[:, term] / sides[term]) / sides
        assert np.abs(error / (30e9 * sections.area)).max() < 1e-4
