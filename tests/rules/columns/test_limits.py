"""Slenderness, caps and steel limits, worked by hand on each side of every bound."""

import re

import numpy as np
import pytest
from pytest import approx

from estribo.grammar.diagnostics import EstriboError
from support.by_fibres import AREA, BAR_GYRATION, GYRATION, SECTION, Fibres, block, parabola
from support.designs import result

ACI95, ACI19, CSA, NS, MC, NB1 = "ACI318:1995", "ACI318:2019", "CSA:1994", "NS3473:1992", "MC:1990", "NBR6118:1978"
STEEL = "gamma_s = 1; Es = 200 GPa"
GIVEN = {
    CSA: f"gamma_c = 1; {STEEL}; E_cs = 4700 MPa * sqrt(30)",
    NS: f"gamma_c = 1; {STEEL}; e0 = 0; As_max = 1 m2",
    MC: STEEL,
    NB1: "As_min = 0; As_max = 1 m2",
}
DEFAULTS = f"fck = 30 MPa; fyk = 500 MPa; beta_d = 0.5; N = 1500 kN; {SECTION}"


def column(code, facts, loads=""):
    length = "" if re.search(r"\ble\b|length", facts) else "le = 1 m"
    steel = "" if "As =" in facts or "As_req" in facts else "As = 30 cm2"
    body = f"{facts.replace('As_req', '')}\n{length}\n{steel}\nload L {{ {loads} }}"
    return result(f"{DEFAULTS}\n{GIVEN.get(code, '')}\ncolumn C {{ {body} }}", code)


def ends(ratio, moment=100):
    return f"M_top.x = {moment} kN.m; M_bottom.x = {moment * ratio} kN.m"


def psi(support, top, bottom):
    return f"length = 1 m; support = {support}; psi_top = {top}; psi_bottom = {bottom}"


NS_ROOT = np.sqrt(1.5e6 / (AREA * 24.3) / (1 + 4 * 3000 * 500 / (AREA * 24.3)))
BUCKLING = (
    np.pi**2 * (0.2 * 4700 * 30**0.5 * AREA * GYRATION[0] ** 2 + 200e3 * 3000 * BAR_GYRATION[0] ** 2) / 1.5 / 64e6
)
AMPLIFIED = 1 / (1 - 1.5e6 / (0.75 * BUCKLING))  # with le = 8 m and Cm = 1
VALUES = [
    (ACI95, "", ends(-0.4), "L.lambda_lim.x", 38.8),
    (ACI95, "", ends(-0.6), "L.lambda_lim.x", 40),
    (ACI95, "", "", "L.lambda_lim.x", 22),
    (ACI95, "support = sway", ends(-1), "L.lambda_lim.x", 22),
    (ACI19, "", ends(-0.4), "L.lambda_lim.x", 38.8),
    (ACI19, "", ends(-0.6), "L.lambda_lim.x", 40),
    (ACI19, "support = sway", ends(-1), "L.lambda_lim.x", 22),
    (CSA, "", ends(-0.4), "L.lambda_lim.x", 29 / 0.5),
    (CSA, "", ends(-0.6), "L.lambda_lim.x", 30 / 0.5),
    (NS, "", ends(-1), "L.lambda_lim.x", 26 / NS_ROOT),
    (NS, "support = sway", ends(-1), "L.lambda_lim.x", 10 / NS_ROOT),
    (NS, "", ends(-1) + "; M_mid.x = 50 kN.m", "L.lambda_lim.x", 10 / NS_ROOT),
    (MC, "", ends(0.5) + "; N = 1440 kN", "L.lambda_lim.x", 7.5 * 1.5 / 0.6),
    (MC, "", ends(0.5) + "; N = 1600 kN", "L.lambda_lim.x", 18),
    (MC, "support = sway", ends(0.5) + "; N = 1440 kN", "L.lambda_lim.x", 12.5),
    (MC, "support = sway", ends(0.5) + "; N = 1600 kN", "L.lambda_lim.x", 12),
    (ACI95, "", ends(-0.4), "L.Cm.x", 0.44),
    (ACI95, "", ends(-1), "L.Cm.x", 0.4),
    (ACI19, "", ends(-1), "L.Cm.x", 0.2),
    (ACI95, "", ends(-1) + "; M_mid.x = 50 kN.m", "L.Cm.x", 1),
    (ACI95, "support = sway", ends(-1), "L.Cm.x", 1),
    (ACI95, "le = 8 m", ends(1), "L.M_tot.x", 100e3 * AMPLIFIED),
    (ACI95, "le = 8 m", ends(-0.4), "L.M_tot.x", 100e3),
    (ACI95, "le = 8 m", ends(0.75, 10), "L.M_tot.x", 45e3 * 0.9 * AMPLIFIED),
    (ACI19, "le = 8 m", "", "L.M_tot.x", 45e3 * AMPLIFIED),
    (ACI19, "le = 8 m; support = sway", ends(1) + "; stability_index = 0.2", "L.M_tot.x", 125e3 * AMPLIFIED),
    (ACI19, "le = 8 m; support = sway", ends(-1) + "; storey_load_ratio = 0.15", "L.M_tot.x", 125e3),
    (ACI95, psi("braced", 1, 2), "", "le.x", 0.85),
    (ACI95, psi("braced", 1, 10), "", "le.x", 0.90),
    (ACI95, psi("braced", 10, 10), "", "le.x", 1),
    (ACI95, psi("sway", 0.2, 0.2), "", "le.x", 1.2),
    (ACI95, psi("sway", 0.5, 1.5), "", "le.x", 0.95 * 2**0.5),
    (ACI95, psi("sway", 2, 4), "", "le.x", 1.8),
    (MC, "length = 3 m; support = cantilever", "", "le.x", 6),
    (NB1, "", "", "L.e_i.x", 0.02),
    (NB1, "hy = 90 cm", "", "L.e_i.x", 0.03),
    (MC, "le = 4 m", "", "L.e_i.x", 2 / 200),
    (MC, "le = 16 m", "", "L.e_i.x", 8 / 300),
    (NB1, "", "", "L.kappa.x", (0.0035 + 500 / 1.15 / 210e3) / 0.5),
    (NB1, "", "N = 3000 kN", "L.kappa.x", (0.0035 + 500 / 1.15 / 210e3) / 0.5 / 1.2),
    (NB1, "", ends(-0.4), "L.M_C.x", 44e3),
    (NB1, "", ends(-0.6), "L.M_C.x", 40e3),
    (NS, "", "", "L.kappa.x", 0.0055 / 0.45),
    (NS, "", "N = 4860 kN", "L.kappa.x", 0.0055 / 0.45 / 2),
    (NS, "", "", "As_min", 0.2 * 0.01),
    (NS, "fck = 54 MPa", "", "As_min", 0.2 * 0.2 * 39.2 / 500),
    (ACI19, "", "", "N_Rd", 0.52 * (25.5 * 197000 + 500 * 3000)),
    (ACI19, "fyk = 600 MPa", "", "N_Rd", 0.52 * (25.5 * 197000 + 550 * 3000)),
    (ACI19, "shape = circle; D = 50 cm; spiral = true", "", "N_Rd", 0.6375 * (25.5 * 193349.5 + 500 * 3000)),
    (ACI19, "As_req", "N = 3500 kN", "As_req", (3.5e6 / 0.52 - 25.5 * AREA) / 474.5e6),
    (ACI19, "", "N = 3000 kN", "utilisation", 3e6 / (0.52 * (25.5 * 197000 + 500 * 3000))),
    (ACI95 + "+ATTARD", "fck = 60 MPa", "", "N_Rd", 0.56 * (0.845 * 0.85925 * 60 * 197000 + 500 * 3000)),
    (CSA, "", "", "N_centred", 0.805 * 30 * 197000 + 500 * 3000),
    (CSA, "fire_rating = 2 hours", "N = 6300 kN", "b_fire", 0.240),
    (CSA, "fire_rating = 3 hours", "N = 5006.04 kN", "b_fire", 0.288),
    (CSA, "fire_rating = 1 hour", "", "b_fire", 0.133),
]


@pytest.mark.parametrize(("code", "facts", "loads", "path", "expected"), VALUES, ids=lambda value: str(value)[:24])
def test_values(code, facts, loads, path, expected):
    assert column(code, facts, loads)[f"C.{path}"].si == approx(expected, rel=1e-5)


def at_slenderness(value):
    return f"le.x = 1 m; le.y = {value * GYRATION[1]} mm"


LIGHT = "N = 300 kN"
STATUSES = [
    *((code, "As = 19.9 cm2", "", "fail") for code in (ACI95, ACI19, CSA, NS)),
    *((code, "As = 20 cm2", "", "pass") for code in (ACI95, ACI19, CSA, NS)),
    *((code, "As = 160 cm2", "", "pass") for code in (ACI95, ACI19, CSA)),
    *((code, "As = 161 cm2", "", "fail") for code in (ACI95, ACI19, CSA)),
    (MC, "As = 15.9 cm2", "", "fail"),
    (MC, "As = 16 cm2", "", "pass"),
    (MC, "As = 80 cm2", "", "pass"),
    (MC, "As = 81 cm2", "", "fail"),
    (NS, "hx = 15 cm; le = 0.2 m", LIGHT, "pass"),
    (NS, "hx = 14.9 cm; le = 0.2 m", LIGHT, "fail"),
    (NS, "hx = 20 cm; hy = 20 cm; le = 0.2 m", LIGHT, "pass"),
    (NS, "hx = 20 cm; hy = 19.9 cm; le = 0.2 m", LIGHT, "fail"),
    (NS, "le = 6 m", "", "not_covered"),
    (CSA, "hx = 27 cm; fire_rating = 3 hours", LIGHT, "pass"),
    (CSA, "hx = 26 cm; fire_rating = 3 hours", LIGHT, "fail"),
    (CSA, "le = 3.6 m; fire_rating = 3 hours", LIGHT, "pass"),
    (CSA, "le = 3.8 m; fire_rating = 3 hours", LIGHT, "not_covered"),
    (CSA, "le = 3.8 m; As = 61 cm2; fire_rating = 3 hours", LIGHT, "pass"),
    (ACI95, at_slenderness(99), LIGHT, "pass"),
    (ACI95, at_slenderness(101), LIGHT, "not_covered"),
    (ACI95, at_slenderness(99), "", "fail"),
    (ACI95, "second_order = general", "", "not_covered"),
    (ACI95, "spiral = true", "", "not_covered"),
    (ACI19, "le.x = 6.0 m; le.y = 1 m", ends(1), "pass"),
    (ACI19, "le.x = 6.2 m; le.y = 1 m", ends(1), "fail"),
    (ACI19, "le = 5 m; support = sway", "", "missing_input"),
    (ACI19, "fyk = 700 MPa", "", "not_covered"),
    (NB1, at_slenderness(79), LIGHT, "pass"),
    (NB1, at_slenderness(81), LIGHT, "not_covered"),
    (NB1, at_slenderness(81) + "; second_order = general", LIGHT, "missing_input"),
    (NB1, at_slenderness(81) + "; second_order = general", LIGHT + "; sustained_share = 0.6", "pass"),
    (NB1, at_slenderness(141) + "; second_order = moment_curvature", LIGHT + "; sustained_share = 0", "not_covered"),
    (NB1, "second_order = magnifier; le = 6 m", "", "not_covered"),
]


@pytest.mark.parametrize(("code", "facts", "loads", "expected"), STATUSES, ids=lambda value: value[:24])
def test_statuses(code, facts, loads, expected):
    assert column(code, facts, loads)["C.status"].value == expected


@pytest.mark.parametrize(
    ("le", "moment", "share", "counts"),
    [
        (2.6, 100, 0.3, False),
        (2.6, 100, 0.6, True),
        (9, 100, 0.3, True),
        (9, 1600, 0.3, False),
        (2.6, 1600, 0.6, False),
    ],
)
def test_the_model_code_drops_creep_where_two_conditions_hold(le, moment, share, counts):
    found = column(MC, f"le = {le} m", f"{ends(1, moment)}; sustained_share = {share}")
    assert (found["C.L.is_slender.x"].value, found["C.L.creep_counts.x"].value) == (True, counts)


@pytest.mark.parametrize("N", [0, 900e3, 1200e3, 2500e3], ids=["tension", "transition", "near balance", "compression"])
def test_the_reduction_follows_the_strain(N):
    def phi(eps):
        return np.interp(eps, [0.0025, 0.0055], [0.65, 0.90])

    expected = Fibres(block(25.5, 0.85 - 0.1 / 7, 0.003), 0.003, 500, deduct=True, phi=phi).moment(3000, N)
    text = f"{DEFAULTS}\nsection S {{ As = 30 cm2; load L {{ N = {N} N; M.x = 1 kN.m }} }}"
    assert result(text, ACI19)["S.L.M_Rd"].to("N.mm") == approx(expected, rel=0.004)


def test_a_spiral_needs_a_circle():
    with pytest.raises(EstriboError, match="bars on a circle"):
        column(ACI19, "spiral = true")["C.status"].value  # noqa: B018


def test_steel_that_keeps_a_norwegian_column_short_is_required():
    As = (0.5 * (2700 / GYRATION[1] / 10) ** 2 - 1) / 4 * AREA * 24.3 / 500
    # With this steel the column resists the moment while short, but not with the 28 kN.m that slenderness would add.
    moment = Fibres(parabola(24.3), 0.0035, 500).moment(As, 2430e3, 0, 1) - 14e6
    loads = f"N = 2430 kN; M_top.y = {moment} N.mm; M_bottom.y = M_top.y"
    found = column(NS, "As_req; le.x = 1 m; le.y = 2.7 m; creep = none", loads)
    assert found["C.As_req"].to("mm2") == approx(As, rel=1e-4)
    assert found["C.As_strength"].si < found["C.As_req"].si
    assert found["C.status"].value == "pass"


def test_steel_that_keeps_a_straight_column_from_buckling_is_required():
    found = column(ACI95, "As_req; le = 10 m; imperfections = none")
    stiffness = 1.5 * 1.5e6 / 0.75 * 1e8 / np.pi**2 - 0.2 * 4700 * 30**0.5 * AREA * GYRATION[1] ** 2
    assert found["C.As_req"].to("mm2") == approx(stiffness / 200e3 / BAR_GYRATION[1] ** 2, rel=1e-4)
