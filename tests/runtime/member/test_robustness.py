"""Many random columns: every search closes, and design, verification and mirror images agree."""

from dataclasses import replace

import numpy as np
import pytest

from estribo.runtime.member import curves
from estribo.runtime.member.analysis import Ending, Method, least_steel, load_factor, moments
from estribo.runtime.member.first_order import Arrangement, Cause, situations
from estribo.runtime.section import circles, polygons, rectangles
from support import section_laws
from support.member_rig import columns, loading, parabola, random_columns

PEAK = 0.85 * 30e6 / 1.4


@pytest.mark.parametrize(
    ("law", "method"), [(section_laws.falling, Method.GENERAL), *((section_laws.nbr, each) for each in Method)]
)
def test_designed_steel_just_stands(law, method):
    batch, As = random_columns(50, 1, law, method)
    designed, checked = least_steel(batch), load_factor(batch, As)
    assert not designed.unconverged.any() and not checked.unconverged.any()
    assert ((checked.value >= 1) == (As >= designed.value)).all()
    rows = np.flatnonzero(designed.value > 0)
    again = load_factor(batch.take(rows), designed.value[rows]).value
    assert len(rows) > 20 and again.min() >= 1 and again.max() < 1.001


def test_more_stations_change_little():
    batch, As = random_columns(15, 2, section_laws.eurocode)
    assert load_factor(batch, As).value == pytest.approx(load_factor(replace(batch, segments=30), As).value, 6e-3)


def test_signs_and_the_size_of_the_given_load_do_not_matter():
    batch, As = random_columns(20, 3, section_laws.nbr)
    load = batch.loading
    turned = replace(load, N=9 * load.N, bottom=-9 * load.bottom, middle=-9 * load.middle, top=-9 * load.top)
    found = 9 * load_factor(replace(batch, loading=turned), As).value
    assert found == pytest.approx(load_factor(batch, As).value, 2e-4)


def test_a_circle_is_nearly_the_same_in_every_direction():
    angle = np.linspace(0, np.pi, 5)
    M = (5e4 * np.cos(angle), 5e4 * np.sin(angle))
    batch = columns(circles([0.4] * 5, 24, 0.04), parabola([PEAK] * 5), loading([1e6] * 5, 9.0, M, M))
    factors = load_factor(batch, np.full(5, 25e-4)).value
    assert factors == pytest.approx(factors[0], 1e-3)


def test_a_column_that_no_steel_saves_has_no_number():
    batch = columns(rectangles(0.2, 0.2, 2, 2, 0.04), parabola(PEAK), loading(3e6, 11.0, 2e4, 2e4))
    result = least_steel(batch)
    assert np.isnan(result.value) and result.ending == Ending.INSTABILITY and not result.unconverged
    assert np.isnan(moments(batch, np.array([1e-3])).total).all()


def test_a_column_that_needs_no_steel():
    result = least_steel(columns(rectangles(0.3, 0.3, 2, 2, 0.04), parabola(PEAK), loading(3e5, 3.0, 3e3, 3e3)))
    assert result.value == 0 and result.ending == Ending.NOTHING


@pytest.mark.parametrize("arrangement", Arrangement)
def test_a_group_of_situations_is_as_weak_as_its_weakest(arrangement):
    outline = [(0, 0), (0.4, 0), (0.4, 0.15), (0.15, 0.15), (0.15, 0.3), (0, 0.3)]
    bars = [(0.04, 0.04), (0.36, 0.04), (0.36, 0.11), (0.11, 0.26), (0.04, 0.26)]
    section, As = polygons([outline], [[]], [bars]), np.array([15e-4])
    load = loading(5e5, 5.0, (4e3, -6e3), (8e3, 5e3), arrangement=arrangement, imperfection=3e3, minimum=12e3)
    group = columns(section, parabola(PEAK), load)
    each = situations(load, np.zeros((2, 1), dtype=bool))
    alone = group.take(each.owner)
    ends = (each.given * end + each.added for end in (load.bottom, load.top))
    alone = replace(alone, loading=loading(alone.loading.N, 5.0, *ends))
    factors, result = load_factor(alone, As[each.owner]).value, load_factor(group, As)
    assert result.value == pytest.approx(factors.min(), 1e-4)
    assert result.cause == each.cause[factors.argmin()]


def test_situations_of_a_symmetric_section():
    mirror = np.ones((2, 1), dtype=bool)
    each = situations(loading(1.0, 3.0, (-5, 0), (-7, 0), imperfection=(1, 2), minimum=(3, 4)), mirror)
    assert each.cause.tolist() == [Cause.IMPERFECTION_X, Cause.IMPERFECTION_Y, Cause.MINIMUM_X, Cause.MINIMUM_Y]
    assert each.added.T.tolist() == [[-1, 0], [0, 2], [-3, 0], [0, 4]]
    assert situations(loading(1.0, 3.0, (-5, 0), (7, 0)), mirror).cause.tolist() == [Cause.GIVEN]


@pytest.mark.parametrize("law", [section_laws.nbr, section_laws.eurocode, section_laws.falling, section_laws.hardening])
def test_every_curve_is_found_from_tension_to_the_squash_load(law):
    batch, As = random_columns(200, 4, law)
    limits = batch.materials
    squash = limits.concrete(limits.eps_c2) * (batch.sections.area - As) + limits.steel(limits.eps_c2) * As
    N = np.concatenate([np.linspace(-0.99, 0, 50) * 434e6 * As[:50], np.linspace(0, 0.999, 150) * squash[50:]])
    N[-1] = 1.2 * squash[-1]
    direction = np.stack([np.cos(As * 1e5), np.sin(As * 1e5)])
    curvature, found = curves.curve(curves.Bending(batch.sections, limits, As, N, direction), 20)
    assert (curvature[-1, :-1] > 0).all() and np.isfinite(found[..., :-1]).all()
    assert np.isnan(found[..., -1]).all()
