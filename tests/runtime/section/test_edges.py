"""Closed forms, statuses, diagrams and faulty polygons."""

import numpy as np
import pytest

from estribo.runtime.section import (
    CANNOT_RESIST,
    NOT_CONVERGED,
    OK,
    axial_limits,
    axial_moment_curve,
    interaction_surface,
    load_factor,
    load_factor_ellipse,
    moment_contour,
    moment_resistance,
    polygon_fault,
    polygons,
    ray_intersection,
    rectangles,
    required_steel,
    required_steel_ellipse,
)
from support.section_laws import aci, eurocode, nbr
from support.section_samples import BEAM, BOX, POLYGONS, VOID, polygon

SECTION, C30 = rectangles(0.25, 0.45, 3, 3, 0.04), nbr(30e6)
AC, PEAK, FYD, AS = 0.25 * 0.45, 0.85 * 30e6 / 1.4, 500e6 / 1.15, 20e-4
SQUASH = AC * PEAK + AS * 420e6


def test_centred_limits():
    pull, push = axial_limits(SECTION, C30, AS)
    assert (pull.value[0], push.value[0]) == pytest.approx((-AS * FYD, SQUASH))
    pull, push = axial_limits(SECTION, aci(30e6), AS)
    assert (pull.value[0], push.value[0]) == pytest.approx(
        (-0.9 * AS * 420e6, 0.65 * (25.5e6 * (AC - AS) + AS * 420e6))
    )


@pytest.mark.parametrize("eccentricity", [0.09, 0.15, 0.22])
def test_plain_concrete_carries_a_parabola_and_rectangle(eccentricity):
    depth = (0.225 - eccentricity) / (99 / 238)
    found = load_factor(SECTION, eurocode(30e6), 0, 1, eccentricity, 0)
    assert found.value == pytest.approx(17 / 21 * 20e6 * 0.25 * depth)


def test_plain_concrete_carries_a_load_near_its_corner_on_a_triangle():
    along_x, along_y = np.random.default_rng(0).uniform(0.005, 0.1, (2, 200))  # from the faces, over the sides
    rows = np.zeros(200, dtype=int)
    moments = 0.45 * (0.5 - along_y), 0.25 * (0.5 - along_x)
    found = load_factor(SECTION.take(rows), aci(28e6).take(rows), 0, 1, *moments)
    triangle = 3 * along_x * 3 * along_y * AC / 2
    assert found.value == pytest.approx(0.9 * 0.85 * 28e6 * triangle, rel=1e-4)


@pytest.mark.parametrize(("As", "phi"), [(8e-4, 0.9), (21e-4, None)])
def test_a_beam_under_a_stress_block_and_phi(As, phi):
    block = As * 420e6 / (0.85 * 28e6 * 0.2)
    strain = 0.003 * (0.45 * 0.85 / block - 1)
    phi = phi or 0.65 + 0.25 * (strain - 0.0021) / 0.003
    beam = polygons([BEAM], [()], [((0.05, 0.05), (0.15, 0.05))])
    assert moment_resistance(beam, aci(28e6), As, 0, 1, 0).value == pytest.approx(phi * As * 420e6 * (0.45 - block / 2))


def test_steel_is_refused_only_past_the_concrete_area():
    for share, status in ((0.999, OK), (1.001, CANNOT_RESIST), (1e6, CANNOT_RESIST)):
        for load in ((1, 0, 0), (-1, 0.1, 0), (1, 0.1, 0.05), (0, 1, 1)):
            limit = load_factor(SECTION, C30, AC, *load).value * np.array(load)
            found = required_steel(SECTION, C30, *share * limit)
            assert found.status == status and np.isnan(found.value) == (status != OK)


def test_no_load_and_no_resistance():
    assert required_steel(SECTION, C30, 0, 0, 0).value == 0
    assert required_steel_ellipse(SECTION, C30, 0, 0, 0).value == 0
    assert load_factor(SECTION, C30, AS, 0, 0, 0).value == np.inf
    assert load_factor_ellipse(SECTION, C30, AS, 0, 0, 0).value == np.inf
    for load in ((-1, 0, 0), (0, 1, 0), (1, 0.3, 0)):
        assert load_factor(SECTION, C30, 0, *load).value == 0
    assert moment_resistance(SECTION, C30, AS, SQUASH, 1, 0).value == pytest.approx(0, abs=1e-2)
    for N in (1.001 * SQUASH, -1.001 * AS * FYD):
        assert moment_resistance(SECTION, C30, AS, N, 1, 0).status == CANNOT_RESIST


@pytest.mark.parametrize("solve", [required_steel, required_steel_ellipse])
def test_a_senseless_row_gets_a_status_and_spoils_no_other(solve):
    sections = rectangles([0.25, -0.25, np.nan, 0.25, 0.25, 0.25, 0.25], 0.45, 3, 3, 0.04)
    materials = nbr([30e6, 30e6, 30e6, np.nan, 30e6, 30e6, 30e6], [500e6] * 6 + [np.nan])
    found = solve(sections, materials, [2e6, 2e6, 2e6, 2e6, np.inf, np.nan, 2e6], 7e4, 6e4)
    assert found.status.tolist() == [OK] + [NOT_CONVERGED] * 6
    assert found.value[0] == pytest.approx(solve(SECTION, C30, 2e6, 7e4, 6e4).value[0])
    assert np.isnan([found.value[1:], found.e0[1:], found.Mx[1:]]).all()


def test_no_rows():
    none = np.zeros(0, dtype=int)
    assert len(required_steel(SECTION.take(none), C30.take(none), 0, 0, 0).value) == 0


@pytest.mark.parametrize("method", ["_continuation", "_newton_short_steps", "_bracketing"])
def test_each_slower_method_finds_the_same_steel(method, monkeypatch):
    load = 2136e3, 71.4e3, 60.9e3
    steel = required_steel(SECTION, C30, *load).value
    monkeypatch.setattr(ray_intersection, "METHODS", (getattr(ray_intersection, method),))
    assert load_factor(SECTION, C30, steel, *load).value == pytest.approx(1, rel=1e-6)
    if method != "_bracketing":
        assert required_steel(SECTION, C30, *load).value == pytest.approx(steel, rel=1e-5)


def test_a_row_that_does_not_converge_has_no_number(monkeypatch):
    monkeypatch.setattr(ray_intersection, "METHODS", ())
    found = required_steel(SECTION, C30, 2136e3, 71.4e3, 60.9e3)
    assert found.status == NOT_CONVERGED and np.isnan(found.value)


@pytest.mark.parametrize("section", [SECTION, polygon("L")])
def test_diagrams_lie_on_the_surface(section):
    N, M = axial_moment_curve(section, C30, AS, 3, 4)
    contour = moment_contour(section, C30, AS, 1e6)
    for loads in (
        (N, 0.6 * M, 0.8 * M),
        (1e6, *contour),
        interaction_surface(section, C30, AS, directions=7, points=9),
    ):
        loads = np.reshape(np.broadcast_arrays(*loads), (3, -1))
        rows = np.zeros(loads.shape[1], dtype=int)
        assert load_factor(section.take(rows), C30.take(rows), AS, *loads).value == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("outline", "holes", "bars", "fault"),
    [
        (((0, 0), (1, 1), (1, 0), (0, 1)), (), (), "crosses or touches itself"),
        (((0, 0), (1, 1), (2, 2)), (), (), "three corners"),
        (BOX, (((0.7, 0.1), (0.9, 0.1), (0.9, 0.3)),), (), "hole 1 touches or crosses"),
        (BOX, (((2, 2), (3, 2), (3, 3)),), (), "hole 1 lies outside"),
        (BOX, (VOID, VOID), (), "holes 1 and 2"),
        (BOX, (VOID,), ((0.3, 0.3),), "bar 1, at (30 cm, 30 cm), lies in hole 1"),
        (BOX, (), ((0.1, 0.1), (0.9, 0.1)), "bar 2, at (90 cm, 10 cm), lies outside"),
        (BOX, (), ((0.1, 0.1), (0.1, 0.1)), "bars 1 and 2"),
    ],
)
def test_faulty_polygons_are_named(outline, holes, bars, fault):
    assert fault in polygon_fault(outline, holes, bars)


def test_sound_polygons_have_no_fault():
    assert {polygon_fault(*parts) for parts in POLYGONS.values()} == {None}
