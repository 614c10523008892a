import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estribo.runtime.section import (
    CANNOT_RESIST,
    NOT_CONVERGED,
    OK,
    load_factor,
    load_factor_ellipse,
    polygons,
    rectangles,
    required_steel,
    required_steel_ellipse,
)
from support.section_laws import LAWS, eurocode, nbr
from support.section_samples import KINDS, POLYGONS, polygon, random_case, random_loads

# With a stress that falls, one load can have several failure planes.
RISING = [law for name, law in LAWS.items() if name != "falling"]
seeds = st.integers(0, 10_000)


def shares(low, high):
    return st.floats(low, high).map(lambda share: round(share, 4))


@given(st.sampled_from(RISING), st.sampled_from(KINDS), seeds)
def test_designed_steel_verifies_at_utilisation_one(law, kind, seed):
    sections, materials, loads = random_case(law, kind, 20, seed)
    steel = required_steel(sections, materials, *loads)
    assert NOT_CONVERGED not in steel.status
    factor = load_factor(sections, materials, steel.value, *loads).value
    assert factor[steel.value > 0] == pytest.approx(1, abs=1e-6)
    assert (factor[steel.value == 0] >= 1).all()


@given(st.sampled_from([nbr, eurocode]), st.floats(20e6, 90e6), shares(-0.4, 1.5), shares(0, 0.3), shares(0, 0.3))
def test_a_rectangle_is_the_same_mirrored_or_turned(law, fck, nu, mu_x, mu_y):
    N, Mx, My = 0.25 * 0.6 * fck / 1.4 * np.array([nu, mu_x * 0.6, mu_y * 0.25])
    sections = rectangles([0.25] * 4 + [0.6], [0.6] * 4 + [0.25], [2] * 4 + [4], [4] * 4 + [2], 0.04)
    steel = required_steel(sections, law([fck] * 5), N, [Mx, -Mx, Mx, -Mx, My], [My, My, -My, -My, Mx])
    assert steel.value == pytest.approx(steel.value[0], abs=1e-8)


@given(st.sampled_from(RISING[:4]), st.sampled_from(sorted(POLYGONS)), st.floats(0, 6.3), st.booleans(), seeds)
def test_a_polygon_is_the_same_mirrored_turned_and_moved(law, name, angle, mirrored, seed):
    matrix = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) * [1 - 2 * mirrored, 1]

    def moved(points):
        return [(*(matrix @ point[:2] + [3, -7]), *point[2:]) for point in points]

    outline, holes, bars = POLYGONS[name]
    rows, materials = np.zeros(6, dtype=int), law(np.full(6, 35e6))
    original = polygon(name).take(rows)
    image = polygons([moved(outline)], [[moved(hole) for hole in holes]], [moved(bars)]).take(rows)
    N, Mx, My = random_loads(original, 35e6, np.random.default_rng(seed))
    expected = required_steel(original, materials, N, Mx, My).value
    found = required_steel(image, materials, N, *(matrix @ [My, Mx])[::-1]).value
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-8, nan_ok=True)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("law", [nbr, eurocode])
def test_less_steel_fails_and_more_resists(law, kind):
    sections, materials, loads = random_case(law, kind, 200)
    As = required_steel(sections, materials, *loads).value
    for share in (0.5, 0.999, 1.001, 2):
        factor = load_factor(sections, materials, share * As, *loads).value[As > 0]
        assert ((factor > 1) == (share > 1)).all()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("law", ["nbr", "eurocode", "falling"])
def test_loads_with_zero_and_tiny_parts_converge(law, kind):
    sections, materials, loads = random_case(LAWS[law], kind, 200, awkward=True)
    steel = required_steel(sections, materials, *loads)
    assert set(steel.status) <= {OK, CANNOT_RESIST}
    assert (load_factor(sections, materials, 0.01 * sections.area, *loads).status == OK).all()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("law", ["nbr", "eurocode", "aci"])
def test_an_ellipse_is_as_bad_as_its_worst_point(law, kind):
    sections, materials, (N, ax, ay) = random_case(LAWS[law], kind, 6, seed=4)
    ax, ay, As = ax / 2, ay / 2, 0.02 * sections.area
    each, angle = np.repeat(np.arange(6), 240), np.tile(np.linspace(0, 2 * np.pi, 240, endpoint=False), 6)
    many, loads = (
        (sections.take(each), materials.take(each)),
        (N[each], ax[each] * np.cos(angle), ay[each] * np.sin(angle)),
    )

    sampled = required_steel(*many, *loads).value.reshape(6, -1).max(axis=1)
    excess = (required_steel_ellipse(sections, materials, N, ax, ay).value - sampled) / sections.area
    assert (excess > -1e-7).all() and (excess < 3e-4).all()

    sampled = load_factor(*many, As[each], *loads).value.reshape(6, -1).min(axis=1)
    ratio = load_factor_ellipse(sections, materials, As, N, ax, ay).value / sampled
    assert (ratio < 1 + 1e-6).all() and (ratio > 0.995).all()


def test_a_row_does_not_depend_on_its_batch():
    sections, materials, loads = random_case(nbr, "polygon", 12)
    together = required_steel(sections, materials, *loads).value
    alone = [required_steel(sections.take([i]), materials.take([i]), *loads[:, i]).value[0] for i in range(12)]
    assert together == pytest.approx(alone, rel=1e-6, nan_ok=True)
