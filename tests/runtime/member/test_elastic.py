"""The general method and the model columns on elastic members, against closed forms."""

import numpy as np
import pytest

from estribo.runtime.curve import Curve, Piece
from estribo.runtime.member.analysis import Ending, Method, load_factor, moments
from estribo.runtime.section import Materials, rectangles
from support.member_rig import columns, loading
from support.section_laws import ZERO, steel

LE, ES, AS = 6.0, 200e9, np.array([20e-4])
EI = ES * AS[0] * np.array([0.16, 0.11]) ** 2  # four corner bars in concrete with no stiffness
EULER = np.pi**2 * EI / LE**2
SHARES = pytest.mark.parametrize("share", [0.1, 0.5, 0.8])


def elastic(load, method=Method.GENERAL, eps_cu=0.5, **more):
    nothing = Curve((ZERO, ZERO), np.zeros((1, 1)), ())
    materials = Materials(nothing, steel(ES, ES), eps_cu, eps_cu, np.inf, False)
    return columns(rectangles(0.3, 0.4, 2, 2, 0.04), materials, load, method, **more)


def total(load, **more):
    return moments(elastic(load, **more), AS).total[:, 0]


def phase(N):
    return LE * np.sqrt(N / EI)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.8, 0.95])
def test_secant_formula_about_both_axes(share):
    N = share * EULER[1]
    assert total(loading(N, LE, (3e3, -1e3), (3e3, -1e3))) == pytest.approx([3e3, 1e3] / np.cos(phase(N) / 2), 5e-4)


def test_secant_formula_in_uncracked_concrete():
    E, N, M = 30e9, 2500e3, 10e3
    linear = Curve((ZERO, Piece(lambda x: E * x, lambda x: E)), np.zeros((1, 1)), ())
    materials = Materials(linear, steel(ES, ES), 0.01, 0.01, np.inf, False)
    column = columns(rectangles(0.3, 0.4, 2, 2, 0.04), materials, loading(N, LE, (0, M), (0, M)))
    stiffness = E * 0.4 * 0.3**3 / 12 + EI[1]
    assert moments(column, AS).total[1, 0] == pytest.approx(M / np.cos(LE / 2 * np.sqrt(N / stiffness)), 1e-4)


@SHARES
@pytest.mark.parametrize("ratio", [0.7, 0.0, -0.5, -1.0])
def test_unequal_end_moments(share, ratio):
    N, height = share * EULER[1], np.linspace(0, 1, 2001)
    k = phase(N)[1]
    exact = np.abs(ratio * np.sin(k * (1 - height)) + np.sin(k * height)).max() / np.sin(k)
    assert total(loading(N, LE, (0, ratio * 1e3), (0, 1e3)))[1] == pytest.approx(1e3 * exact, 1e-3)


@SHARES
def test_uniform_transverse_load(share):
    N = share * EULER[1]
    u = phase(N)[1] / 2
    assert total(loading(N, LE, middle=(0, 1e3)))[1] == pytest.approx(2e3 * (1 / np.cos(u) - 1) / u**2, 5e-4)


@SHARES
def test_point_load_errs_on_the_safe_side(share):
    N = share * EULER[1]
    u = phase(N)[1] / 2
    assert 1 <= total(loading(N, LE, middle=(0, 1e3), pointed=True))[1] / (1e3 * np.tan(u) / u) < 1.007


@SHARES
def test_cantilever_with_a_force_at_its_top(share):
    N = share * EULER[1]
    u = phase(N)[1] / 2
    assert 1 <= total(loading(N, LE, bottom=(0, 1e3), cantilever=True))[1] / (1e3 * np.tan(u) / u) < 1.002


@SHARES
def test_cantilever_with_a_uniform_load(share):
    N = share * EULER[1]
    u = phase(N)[1] / 2
    exact = 2e3 * (np.tan(u) / u + (1 - 1 / np.cos(u)) / u**2)
    assert total(loading(N, LE, (0, 1e3), 0, (0, 250), cantilever=True))[1] == pytest.approx(exact, 4e-3)


@pytest.mark.parametrize("cantilever", [False, True])
def test_a_straight_column_buckles_at_eulers_load(cantilever):
    result = load_factor(elastic(loading(1e3, LE, cantilever=cantilever)), AS)
    assert result.value * 1e3 == pytest.approx(EULER[1], 1e-4)
    assert result.ending == Ending.INSTABILITY


@pytest.mark.parametrize("ends", [((1e1, 0), (1e1, 0)), ((0, -1e1), (0, 1e1))])
def test_buckling_is_found_in_a_mode_that_the_load_does_not_bend(ends):
    assert load_factor(elastic(loading(1e3, LE, *ends)), AS).value * 1e3 == pytest.approx(EULER[1], 1e-4)


def test_two_equal_buckling_loads_do_not_hide_each_other():
    le = (LE * np.sqrt(EI[0] / EI[1]), LE)
    assert load_factor(elastic(loading(1.5 * EULER[1], le)), AS).value == pytest.approx(1 / 1.5, 1e-4)


def test_a_strain_limit_ends_it_where_the_secant_formula_says():
    N, e = 0.6 * EULER[1], 0.03
    strain = N / (ES * AS[0]) + N * e / np.cos(phase(N)[1] / 2) / EI[1] * 0.15
    result = load_factor(elastic(loading(1e3, LE, (0, 1e3 * e), (0, 1e3 * e)), eps_cu=strain), AS)
    assert result.value * 1e3 == pytest.approx(N, 1e-4)
    assert result.ending == Ending.STRAIN_LIMIT


def test_gamma_f3_divides_the_load_for_the_deflections_only():
    N = 0.7 * EULER[1]
    exact = 1e3 / np.cos(phase(N / 1.1)[1] / 2)
    assert total(loading(N, LE, (0, 1e3), (0, 1e3)), gamma_f3=1.1)[1] == pytest.approx(exact, 2e-4)


@SHARES
def test_model_column_is_the_plain_magnifier(share):
    load = loading(share * EULER[1], LE, (0, 1e3), (0, 1e3))
    assert total(load, method=Method.MODEL, c=np.pi**2)[1] == pytest.approx(1e3 / (1 - share), 1e-4)


@SHARES
@pytest.mark.parametrize(
    ("diagram", "divisor"),
    [
        ({"bottom": (0, 1e3), "top": (0, 1e3)}, 8),
        ({"middle": (0, -1e3)}, 9.6),
        ({"bottom": (0, 1e3), "cantilever": True}, 12),
        ({"bottom": (0, 1e3), "middle": (0, 250), "cantilever": True}, 16),
    ],
)
def test_improved_model_column_is_dischingers_magnifier(share, diagram, divisor):
    found = total(loading(share * EULER[1], LE, **diagram), method=Method.IMPROVED_MODEL, c=np.pi**2)[1]
    assert found == pytest.approx(1e3 * (1 + (np.pi**2 / divisor - 1) * share) / (1 - share), 4e-3)
