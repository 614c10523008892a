"""A stress law is the same on every code, and a result waits only for what it needs."""

import pytest
from pytest import approx

from support.designs import result

BS, NS, DRAFT = "BS8110:1985", "NS3473:1992", "NBR6118:1999"
SECTION = "fyk = 500 MPa; hx = 40 cm; hy = 40 cm; nx = 3; ny = 3; d_edge = 5 cm"
FACTORS = "fck = 30 MPa; gamma_c = 1.5; gamma_s = 1.25; Es = 200 GPa; As = 20 cm2"


def section(code, facts=""):
    return result(f"section S {{ {SECTION}; {FACTORS}\n{facts} }}", code)


# The fcd of these codes refers to cubes, or holds a factor for the member already.
@pytest.mark.parametrize("code", [BS, NS, "RakMK4:1989", "NEN6720:1994", "EN1992:2004+IT"])
def test_diniz_peaks_on_the_strength_of_cylinders(code):
    assert section(f"{code}+DINIZ")["S.N_Rd"].to("kN") == approx(0.85 * 20 * 160 + 400 * 2)


def test_a_set_design_strength_is_taken_only_where_it_is_that_of_cylinders():
    assert section("ACI318:1995+IBRAHIM", "fcd = 10 MPa")["S.sigma_block"].to("MPa") == approx(8.125)
    assert section(f"{BS}+DINIZ", "fcd = 25 MPa")["S.N_Rd"].status == "not_covered"
    assert section(f"{BS}+DINIZ", "fcd = 25 MPa; fcd_cylinder = 10 MPa")["S.sigma_cd"].to("MPa") == approx(8.5)


def test_a_law_with_no_block_refuses_one():
    assert section(f"{DRAFT}+COLLINS+BLOCK")["S.N_Rd"].status == "not_covered"


@pytest.mark.parametrize(("shape", "expected"), [("hx = 30 cm; hy = 30 cm", 0.85), ("D = 30 cm", 0.80)])
def test_the_drafts_block_is_weaker_where_the_width_narrows(shape, expected):
    assert result(f"section S {{ fck = 30 MPa; {shape} }}", DRAFT)["S.alpha_1"].si == expected


@pytest.mark.parametrize(("code", "k3"), [("NBR6118:2014", 0.85), ("NBR6118:2026", 0.85 * 0.5 ** (1 / 3))])
def test_the_current_editions_have_a_k3(code, k3):
    assert result("section S { fck = 80 MPa }", code)["S.k3"].si == approx(k3)


def test_the_magnifier_of_given_bars_needs_no_safety_factors():
    load = "load L { N = 2000 kN; M_top.x = 100 kN.m; M_bottom.x = 100 kN.m }"
    facts = "fck = 40 MPa; Es = 200 GPa; E_cs = 30 GPa; As = 24 cm2; le = 4.5 m; beta_d = 0.6"
    found = result(f"column C {{ {SECTION}; {facts}\n{load} }}", "CSA:1994")
    EI = (0.2 * 30e6 * 0.4**4 / 12 + 200e6 * 18e-4 * 0.15**2) / 1.6
    assert found["C.L.M_tot.x"].to("kN.m") == approx(100 / (1 - 2000 / (0.75 * 9.8696 * EI / 4.5**2)), rel=1e-4)


@pytest.mark.parametrize(("spacing", "status"), [(12, "pass"), (13, "fail")])
def test_new_zealand_ties_are_six_bars_apart_at_most(spacing, status):
    rules = "phi_compression = 0.85; Es = 200 GPa; lambda_lim = 30; e0 = 2 cm; As_min = 0; As_max = 90 cm2"
    facts = f"fck = 40 MPa; le = 2 m; bar = 20 mm; tie_spacing = {spacing} cm"
    found = result(f"column C {{ {SECTION}; {rules}; {facts}\nload L {{ N = 2000 kN }} }}", "NZS3101:1995")
    assert found["C.status"].value == status
