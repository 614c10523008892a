"""The bar on its ties, against closed forms and an independent finite-element model."""

from math import pi

import numpy as np
import pytest
from scipy.linalg import eigh

from estribo.grammar.diagnostics import EstriboError
from estribo.runtime.detailing.buckling import Bar, bays_needed, critical_load, support_needed
from estribo.runtime.detailing.legs import flexibility
from support.designs import result

CODE = "NBR6118:2014+BUFFONI"
FACTS = "fck = 30 MPa; fyk = 500 MPa; length = 3.5 m\n"
EI, YIELD = 210e9 * pi * 0.016**4 / 64, 500e6 / 1.15 * pi * 0.016**2 / 4


def by_elements(eta, bays=0, spliced=False, elements=120):
    """Γ from cubic beam elements, on a foundation or on springs at some of their nodes."""
    h = 1 / elements
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
    geometric = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / (30 * h)
    bed = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) * h / 420
    K, G = np.zeros((2, 2 * elements + 2, 2 * elements + 2))
    for start in range(0, 2 * elements, 2):
        K[start : start + 4, start : start + 4] += bending + (0 if bays else eta * bed)
        G[start : start + 4, start : start + 4] += geometric
    for node in range(0, elements + 1, elements // bays) if bays else ():
        K[2 * node, 2 * node] += eta / bays
    free = slice(2, None if spliced else -2)
    return eigh(K[free, free], G[free, free], eigvals_only=True, subset_by_index=[0, 0])[0]


def leg(facts):
    return result(f"{FACTS}tie_leg T {{ bar = 16 mm; {facts} }}", CODE)


@pytest.mark.parametrize("eta", [0, 100, 1e4])
def test_one_term_gives_equation_12(eta):
    expected = (15 * pi**6 - 120 * pi**4 + 15 * pi**2 * eta + pi**4 * eta - 240 * eta) / (5 * (5 * pi**2 - 48) * pi**2)
    assert critical_load(Bar(False, 1), eta) == pytest.approx(expected, rel=1e-7)


def test_without_ties_the_loads_are_eulers():
    assert critical_load(Bar(False, 0), 0) == pytest.approx(4 * pi**2, rel=1e-5)
    assert critical_load(Bar(True, 0), 0) == pytest.approx(pi**2 / 4, rel=1e-9)


@pytest.mark.parametrize("spliced", [False, True])
@pytest.mark.parametrize(("eta", "bays"), [(300, 0), (8e5, 0), (300, 3), (8e5, 20), (3e5, 12)])
def test_the_series_converges_on_the_elements(eta, bays, spliced):
    Gamma = by_elements(eta, bays, spliced)
    assert critical_load(Bar(spliced, 0, bays), eta) == pytest.approx(Gamma, rel=5e-4)
    assert support_needed(Bar(spliced, 0, bays), Gamma) == pytest.approx(eta, rel=3e-3)


def test_rigid_springs_leave_the_bar_to_buckle_between_them():
    between_springs = pi**2 * 12**2
    assert support_needed(Bar(False, 0, 12), 1.1 * between_springs) == np.inf
    assert np.isfinite(support_needed(Bar(False, 0, 12), 0.99 * between_springs))


def test_the_spacing_of_springs_inverts_their_load():
    assert bays_needed(Bar(False, 0), by_elements(8e5, 20), 8e5 / 20) == pytest.approx(20, rel=5e-3)


def test_six_terms_give_the_papers_chart():
    assert support_needed(Bar(False, 6), 92.93 * 64 / pi) / 192 == pytest.approx(2802, rel=2e-3)


def test_the_stiffness_of_legs_follows_the_papers_equations():
    def evenly(bars):
        return 1 / flexibility(1, [(k + 1) / (bars + 1) for k in range(bars)], [], False)

    assert [evenly(bars) for bars in (1, 9, 4, 3)] == pytest.approx([192, 38.4, 250 / 3, 96])
    a, b = 46, 1014
    held = 6 * (b / 3) / (a**3 * (2 * b / 3 - 3 * a))
    bare = 54 * b / (b**4 + 3 * b**3 * a - 9 * a**2 * b**2 + 18 * a**3 * b - 81 * a**4)
    thirds = [b / 3, 2 * b / 3]
    bars = [a, b - a, *(third + step for third in thirds for step in (-a, 0, a))]
    assert 1 / flexibility(b, bars, thirds, False) == pytest.approx(held)
    assert 1 / flexibility(b, bars, [], False) == pytest.approx(bare)
    assert 1 / flexibility(b, bars, thirds, True) == pytest.approx((held + bare) / 2)


def test_a_corner_bar_stretches_the_leg_and_is_limited_by_eulers_load():
    found = leg("span = 400 mm; bars_on_leg = 0; tie = 5 mm")
    assert found["T.K_tie"].si == pytest.approx(210e9 * pi * 0.005**2 / 4 / 0.4)
    assert found["T.tie_spacing_req"].si == pytest.approx(pi * (EI / (1.2 * YIELD)) ** 0.5)


@pytest.mark.parametrize("facts", ["", "tie_model = springs", "spliced = true", "E_buckling = 90 GPa"])
def test_the_tie_that_is_required_just_gives_the_load(facts):
    found = leg(f"span = 184 mm; bars_on_leg = 3; tie_spacing = 125 mm; {facts}")
    modulus = 90 / 210 if "E_buckling" in facts else 1
    spring = 96 * 210e9 * pi * found["T.tie_req"].si ** 4 / 64 / 0.184**3
    eta = spring / 0.125 * 3.5**4 / (modulus * EI)
    Gamma = by_elements(eta, 28 * ("springs" in facts), "spliced" in facts, elements=168)
    assert Gamma * modulus * EI / 3.5**2 == pytest.approx(1.2 * YIELD, rel=1e-3)
    assert found["T.P_cr"].si == pytest.approx(1.2 * YIELD, rel=1e-3)


def test_the_chart_passes_through_the_point_that_is_required():
    found = leg("span = 184 mm; bars_on_leg = 3; tie_spacing = 19 cm")
    etas, clamped, free = (np.array(found[f"T.chart_{name}"].si) for name in ("eta", "Gamma", "Gamma_spliced"))
    assert np.interp(found["T.eta_req"].si, etas, clamped) == pytest.approx(1.2 * YIELD * 3.5**2 / EI, rel=2e-3)
    assert free[-1] == pytest.approx(etas[-1] ** 0.5, rel=1e-2)


def test_a_leg_says_what_it_lacks_or_breaks():
    assert leg("span = 184 mm; bars_on_leg = 3")["T.status"].si == "missing_input"
    assert "between two ties" in leg("span = 184 mm; bars_on_leg = 0; tie_spacing = 30 cm")["T.status"].reason
    assert "+BUFFONI" in result(FACTS + "tie_leg T { span = 184 mm }")["T.status"].reason
    with pytest.raises(EstriboError, match="off the leg"):
        leg("span = 184 mm; bar_places = 50 mm, 200 mm; tie = 5 mm")["T.tie_spacing_req"]


def column(facts, code=CODE):
    bars = "hx = 25 cm; hy = 26.4 cm; nx = 2; ny = 5; bar = 16 mm; d_edge = 4 cm; le = 2 m"
    return result(f"{FACTS}column P {{ {bars}; {facts}\nload L {{ N = 900 kN }} }}", code)


def test_a_column_takes_cross_ties_where_buckling_asks_for_more_than_the_code():
    assert column("tie = 6.3 mm", "NBR6118:2014")["P.legs_chosen.x"].si == 2
    found = column("tie = 6.3 mm")
    assert found["P.legs_chosen.x"].si == 3
    assert "Buffoni" in found["P.legs_req.x"].governed_by
    assert "18.4.3" in found["P.tie_spacing_req"].governed_by
    assert found["P.status"].si == "pass"


def test_with_its_legs_fixed_a_column_is_the_papers_fourth_case():
    found = column("legs = 2; terms = 6; tie_sizes = 6.3 mm, 8 mm")
    assert found["P.tie_req"].to("mm") == pytest.approx(7.34, rel=7e-3)
    assert "Buffoni" in found["P.tie_req"].governed_by
    assert found["P.ties_chosen"].si == "8 mm at 19 cm"
    found = column("legs = 2; terms = 6; tie = 6.3 mm")
    assert found["P.tie_spacing_req"].to("mm") == pytest.approx(103, rel=0.025)
    assert found["P.ties_chosen"].si == "6.3 mm at 10 cm"
    assert column("legs = 2; tie = 6.3 mm; tie_spacing = 19 cm")["P.status"].si == "fail"


def test_cross_ties_at_every_second_tie_are_half_as_many():
    every, second = (column(f"tie = 6.3 mm; alternate_cross_ties = {flag}") for flag in ("false", "true"))
    assert (every["P.cross_ties_x.mark_count"].si, second["P.cross_ties_x.mark_count"].si) == (19, 10)
    assert second["P.P_cr"].si >= 1.2 * YIELD


def test_a_round_column_is_outside_the_method():
    found = result(FACTS + "column P { D = 40 cm; cover = 3 cm\nload L { N = 900 kN } }", CODE)
    assert found["P.status"].si == "not_covered"
