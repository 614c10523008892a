"""The quick test of screening: each step of its proof against fibres, and its answers against the solver."""

import numpy as np
import pytest

from estribo.runtime.curve import Curve, Piece
from estribo.runtime.section import (
    Materials,
    Model,
    bars_along,
    circles,
    load_factor,
    load_factor_ellipse,
    polygons,
    rectangles,
    surely_resists,
    surely_resists_ellipse,
    with_bars,
)
from estribo.runtime.section.bounding_planes import bounding_planes
from estribo.runtime.section.strain_mesh import corners, half_sizes, meshes
from support import section_fibres
from support.section_laws import LAWS, PLATEAU, ZERO, eurocode, nbr, steel
from support.section_samples import BOX, polygon, random_loads, random_sections

TESTS = {"point": (surely_resists, load_factor, 6000), "ellipse": (surely_resists_ellipse, load_factor_ellipse, 800)}
HOLLOW = polygons([BOX], [[((0.15, 0.15), (0.65, 0.15), (0.65, 0.45), (0.15, 0.45))]], [bars_along(BOX, 0.05, 0.3)])
SQUARE = rectangles(0.4, 0.4, 2, 2, 0.04)


def two_lines(first, second):
    """Concrete that rises with these slopes to 1 and to 2 per mille, and is then flat."""
    low = Piece(lambda x, peak: first * x, lambda x, peak: first)
    high = Piece(lambda x, peak: first * 1e-3 + second * (x - 1e-3), lambda x, peak: second)
    law = Curve((ZERO, low, high, PLATEAU), np.array([[0], [1e-3], [2e-3]]), (np.array([first + second]) * 1e-3,))
    return Materials(law, steel(435e6, 200e9), 3.5e-3, 2e-3, 0.01, False)


@pytest.mark.parametrize(
    ("section", "materials", "ratio"),
    [
        (SQUARE, nbr(25e6), 0.002),
        (rectangles(0.2, 0.9, 2, 7, 0.05), nbr(90e6, 250e6), 0.04),
        (circles(0.5, 6, 0.06), eurocode(60e6, 700e6), 0.02),
        (HOLLOW, two_lines(15e9, 4e9), 0.1),
    ],
)
def test_every_plane_of_a_cell_is_within_the_limits_and_beyond_its_wall(section, materials, ratio):
    As, half, model = ratio * section.area, half_sizes(section), Model.of(section, materials)
    scale = np.append(1, half)
    model.bars[:2] /= half[:, None]
    with np.errstate(all="ignore"):
        mesh = meshes(section, materials, fineness=1)
        found = bounding_planes(mesh, model.bars, model.steel.modulus * As / half.prod(), materials.steel.breaks)[
            ..., 0
        ]
    cells, rng, reach = np.stack(corners(mesh.planes)).reshape(4, 3, -1), np.random.default_rng(0), []
    for cell in np.tile(np.arange(cells.shape[-1]), 3):
        plane = rng.dirichlet([0.7] * 4) @ cells[..., cell] / scale
        forces, strains = section_fibres.state(section, materials, 0, As[0], *plane)
        assert strains.max() < 1
        reach.append(found[:, cell] @ (forces / scale / half.prod()))
    assert 1 < min(reach) < 1.01


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("kind", ["rectangle", "wall", "circle"])
@pytest.mark.parametrize("law", [nbr, eurocode])
@pytest.mark.parametrize(("groups", "well_inside"), [(200, 0.85), (5, 0.95)], ids=["coarse", "fine"])
def test_it_clears_no_load_on_the_surface_and_most_that_are_well_inside(law, kind, test, groups, well_inside):
    clears, solve, rows = TESTS[test]
    rng = np.random.default_rng(5)
    group = rng.integers(groups, size=rows)
    sections, fck = random_sections(kind, rng, groups).take(group), rng.choice([20e6, 50e6, 75e6, 90e6], groups)[group]
    materials = law(fck, rng.choice([250e6, 500e6, 700e6], groups)[group])
    As = sections.area * rng.choice([0.002, 0.004, 0.02, 0.04, 0.3], groups)[group]
    loads = random_loads(sections, fck, rng)
    loads[1:] *= rng.random(rows)
    loads *= solve(sections, materials, As, *loads).value
    for multiple in (1, 1.02, 1.5, 40):
        assert not clears(sections, materials, As, *multiple * loads, 7 * group - 9).any()
    compressed = sections.mirror_x & sections.mirror_y & (loads[0] > 0.2 * fck * sections.area)
    assert clears(sections, materials, As, *well_inside * loads, group)[compressed].mean() > 0.9


OUTSIDE = with_bars(SQUARE, [[(x, y, 1) for x in (-0.3, 0.3) for y in (-0.1, 0.1)]])


@pytest.mark.parametrize(
    ("section", "materials", "As", "N", "expected"),
    [
        (SQUARE, nbr(30e6), 20e-4, 1e5, True),
        (HOLLOW, two_lines(15e9, 4e9), 20e-4, 1e5, True),
        *[(SQUARE, LAWS[law](30e6), 20e-4, 1e5, False) for law in ("hardening", "block", "aci", "falling")],
        (SQUARE, two_lines(4e9, 15e9), 20e-4, 1e5, False),
        (SQUARE, two_lines(15e9, -1e9), 20e-4, 1e5, False),
        (polygon("L"), nbr(30e6), 20e-4, 1e5, False),
        (circles(0.5, 7, 0.04), nbr(30e6), 20e-4, 1e5, False),
        (OUTSIDE, nbr(30e6), 20e-4, 1e5, False),
        (SQUARE, nbr(30e6), 20e-4, -1e3, False),
        (SQUARE, nbr(30e6), 0, 1e5, False),
        (SQUARE, nbr(30e6), np.nan, 1e5, False),
        (SQUARE, nbr(30e6), 20e-4, np.nan, False),
    ],
)
def test_it_clears_nothing_outside_the_premises_of_its_proof(section, materials, As, N, expected):
    assert surely_resists(section, materials, As, N, 1e3, 1e3, 0).tolist() == [expected]


def test_a_bad_group_spoils_no_other():
    sections = rectangles([0.4, np.nan, 0.4, 0.4], 0.4, 2, 2, 0.04)
    cleared = surely_resists(sections, nbr([30e6, 30e6, np.nan, 30e6]), 20e-4, 1e6, 1e3, 1e3, np.arange(4))
    assert cleared.tolist() == [True, False, False, True]
