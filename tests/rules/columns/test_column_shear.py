"""Shear in columns, against hand calculations and structuralcodes."""

from math import pi, sqrt

import pytest
from pytest import approx
from structuralcodes.codes import ec2_2004 as peer

from support.designs import EN, NBR, result

ACI = "ACI318:2019"
CODES = [NBR, EN, ACI]
FACTS = "fck = 30 MPa; fyk = 500 MPa; beta_d = 0.5; hx = 30 cm; hy = 60 cm\n"
GIVEN = "bar = 25 mm; nx = 3; ny = 3; d_edge = 5.5 cm; tie = 8 mm; tie_spacing = 15 cm; legs = 3"
LEGS = 3 * pi * 8**2 / 4 / 150  # mm2/mm


def column(code, facts="cover = 4 cm; length = 1.5 m", N=800, M=225, more=""):
    load = f"N = {N} kN; M_top.x = {M} kN.m; M_bottom.x = {-M} kN.m; {more}"
    return result(f"{FACTS}column P {{ {facts}; load L {{ {load} }} }}", code)


def kN(found, name):
    return found[f"P.L.{name}.x"].to("kN")


def test_nbr_model_one_by_hand():
    found = column(NBR, f"{GIVEN}; length = 1.5 m")
    plain = 0.6 * 0.7 * 0.3 * 30 ** (2 / 3) / 1.4 * 300 * 545 / 1e3
    concrete = plain * (1 + 800 / 1.4 * 0.6 / 6 / 225)
    assert kN(found, "Vd") == approx(300)
    assert kN(found, "V_struts") == approx(0.27 * 0.88 * 30 / 1.4 * 300 * 545 / 1e3)
    assert kN(found, "V_resisted") == approx(concrete + LEGS * 0.9 * 545 * 500 / 1.15 / 1e3)


def test_nbr_concrete_counts_for_nothing_where_tension_meets_no_moment():
    assert kN(column(NBR, N=-300), "V_concrete") == 0


@pytest.mark.parametrize("N", [800, 0, -300])
def test_eurocode_concrete_by_structuralcodes(N):
    found = column(EN, f"{GIVEN}; length = 1.5 m", N)
    expected = peer.VRdc(30, 545, 3 * pi * 25**2 / 4, 300, N * 1e3, 300 * 600, 20)
    assert kN(found, "V_concrete") == approx(expected / 1e3, rel=1e-3)


def test_eurocode_links_by_structuralcodes():
    found = column(EN, f"{GIVEN}; length = 1.5 m; cot_theta = 1", N=0)
    assert kN(found, "V_resisted") == approx(peer.VRds(LEGS * 150, 150, 490, 45, 500) / 1e3, rel=1e-3)
    assert kN(found, "V_struts") == approx(peer.VRdmax(300, 490, 30, 45, 0, 300 * 600, 20) / 1e3, rel=1e-3)


def test_aci_by_hand():
    found = column(ACI, f"{GIVEN}; length = 1.5 m")
    concrete = (0.17 * sqrt(30) + 800e3 / (6 * 300 * 600)) * 300 * 545
    assert kN(found, "V_resisted") == approx(0.75 * (concrete + LEGS * 420 * 545) / 1e3)


@pytest.mark.parametrize("code", CODES)
def test_chosen_ties_carry_the_shear_and_the_least_ties_do_not(code):
    chosen = column(code, M=350)
    assert chosen["P.status"].value == "pass" and kN(chosen, "V_resisted") >= 700 / 1.5
    light = "bar = 25 mm; nx = 3; ny = 3; d_edge = 6.5 cm; tie = 10 mm; tie_spacing = 20 cm; length = 0.9 m"
    assert column(code, light, M=330)["P.status"].value == "fail"


@pytest.mark.parametrize("code", CODES)
def test_a_stub_crushes_its_struts(code):
    assert column(code, "cover = 4 cm; length = 0.6 m", M=400)["P.status"].value == "fail"


@pytest.mark.parametrize(
    ("facts", "given", "taken"),
    [("length = 1.5 m", 350, 350), ("length = 1.5 m", 200, 300), ("le = 1.5 m", 200, 200), ("le = 1.5 m", 5, 300)],
)
def test_a_given_shear_is_taken_unless_the_moments_deny_it(facts, given, taken):
    found = column(EN, f"cover = 4 cm; {facts}", more=f"V.x = {given} kN")
    assert kN(found, "Vd") == approx(taken)
    assert any("less than the end moments need" in text for text in found["P.notes"].value) == (taken > given)


def test_a_shear_without_its_moments_does_not_pass():
    assert column(NBR, M=0, more="V.x = 300 kN")["P.status"].value == "not_covered"


def test_a_sway_column_with_no_length_lists_its_shear():
    found = column(EN, "cover = 4 cm; support = sway; le = 4 m", M=50)
    assert found["P.status"].value == "pass" and any("Shear" in text for text in found["P.not_checked"].value)


def test_legs_count_only_where_there_are_bars_to_hold():
    bars = "bars = (-10 cm, -25 cm, 32 mm), (10 cm, -25 cm, 32 mm), (10 cm, 25 cm, 32 mm), (-10 cm, 25 cm, 32 mm)"
    found = column(EN, f"{bars}; tie = 8 mm; tie_spacing = 30 cm; legs = 8; length = 2 m", 500, 400)
    assert found["P.Asw_provided.x"].si == approx(2 * pi * 0.004**2 / 0.3) and found["P.status"].value == "fail"
