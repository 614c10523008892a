"""Each code designs a short and a slender column. Their moments are worked here by hand, and their steel by fibres."""

import re

import numpy as np
import pytest
from pytest import approx

from support.by_fibres import AREA, BAR_GYRATION, DEPTH, EDGE, GYRATION, SECTION, Fibres, block, parabola
from support.designs import result

N, M_A, M_B = 2.6e6, np.array([330e6, 0]), np.array([165e6, 0])
M_C = 0.6 * M_A + 0.4 * M_B
SHORT, SLENDER = 1200.0, 6000.0
FY = 500 / 1.15
STEEL = "gamma_s = 1.15; Es = 200 GPa"
OWN_RULES = "As_min = 0; As_max = 6 % * Ac; lambda_lim = 30; e0 = 20 mm; kappa = 0.005 / depth"


def designed(code, facts, le):
    load = f"load L {{ N = {N} N; M_top.x = {M_A[0]} N.mm; M_bottom.x = {M_B[0]} N.mm }}"
    found = result(f"fyk = 500 MPa; {SECTION}\ncolumn C {{ {facts}; le = {le} mm\n{load} }}", code)
    assert found["C.status"].value == "pass"
    return found["C.As_req"].to("mm2"), [found[f"C.L.M_tot.{axis}"].to("N.mm") for axis in "xy"]


def one_axis_at_a_time(imperfect, plain):
    return [(imperfect[0], plain[1]), (plain[0], imperfect[1])]


def by_strain(eps):
    return np.interp(eps, [0.0025, 0.0055], [0.65, 0.90])


def collins(eps, fck=35):
    n, ratio = 0.8 + fck / 17, np.maximum(eps, 0) / collins_peak(fck)
    return (
        min(0.85, 0.6 + 10 / fck) * fck * n * ratio / (n - 1 + ratio ** (n * np.where(ratio > 1, 0.67 + fck / 62, 1)))
    )


def collins_peak(fck):
    return fck / (3320 * fck**0.5 + 6900) * (0.8 + fck / 17) / (fck / 17 - 0.2)


def aci(concrete, phi=lambda _: 0.70, **more):
    return Fibres(concrete, 0.003, 500, deduct=True, phi=phi, **more)


ACI_LIMIT = np.array([28, 22])
MAGNIFIED = {
    "ACI318:1995": ("", aci(block(0.85 * 35, 0.81, 0.003)), ACI_LIMIT),
    "ACI318:2019": ("; delta_max = 3", aci(block(0.85 * 35, 0.80, 0.003), by_strain), ACI_LIMIT),
    "ACI318:1995+IBRAHIM": ("", aci(block(0.80625 * 35, 0.8625, 0.003)), ACI_LIMIT),
    "ACI318:1995+ATTARD": ("", aci(block(0.7260 * 35, 0.7922, 0.003)), ACI_LIMIT),
    "ACI318:1995+COLLINS": ("", aci(collins, eps_c2=collins_peak(35)), ACI_LIMIT),
    "CSA:1994": (
        "; gamma_c = 1 / 0.6; gamma_s = 1 / 0.85; Es = 200 GPa; E_cs = 4700 MPa * sqrt(35)",
        Fibres(block(0.7975 * 0.6 * 35, 0.8825, 0.0035), 0.0035, 425, deduct=True),
        np.array([20, 15]) / np.sqrt(N / (35 * AREA)),
    ),
}


@pytest.mark.parametrize("le", [SHORT, SLENDER])
@pytest.mark.parametrize("code", MAGNIFIED)
def test_columns_by_the_magnifier(code, le):
    facts, section, limit = MAGNIFIED[code]
    As, totals = designed(code, f"fck = 35 MPa; beta_d = 0.6{facts}", le)
    is_slender = le / GYRATION > limit
    assert list(is_slender) == [le == SLENDER] * 2
    buckling = np.pi**2 * (0.2 * 4700 * 35**0.5 * AREA * GYRATION**2 + 200e3 * As * BAR_GYRATION**2) / 1.6 / le**2
    delta = np.where(is_slender, np.maximum([0.8, 1] / (1 - N / (0.75 * buckling)), 1), 1)
    least = N * (15 + 0.03 * DEPTH) * (is_slender | (code != "ACI318:2019"))
    assert totals == approx(delta * np.maximum(M_A, least), rel=1e-5)
    assert section.reserve(As, N, one_axis_at_a_time(totals, delta * M_A)) == approx(1, abs=0.004)


def curve(concrete, eps_cu=0.0035, eps_c2=0.002, Es=200e3):
    return Fibres(concrete, eps_cu, FY, Es, eps_c2, 0.01)


SUPPLIED = {
    "ENV1992:1992": (f"fck = 35 MPa; gamma_c = 1.5; {STEEL}", curve(parabola(0.85 * 35 / 1.5))),
    "BS8110:1985": (
        f"fck_cube = 45 MPa; gamma_c = 1.5; {STEEL}",
        curve(block(0.67 * 45 / 1.5, 0.9, 0.0035), eps_c2=0.0035),
    ),
    "BS8110:1985 parabola": (
        f"fck_cube = 45 MPa; gamma_c = 1.5; eps_c2 = 1.3 ‰; {STEEL}",
        curve(parabola(0.67 * 45 / 1.5, 0.0013), eps_c2=0.0013),
    ),
    "NEN6720:1994": (f"fck_cube = 65 MPa; {STEEL}", curve(parabola(39, 0.00175, 1), eps_c2=0.00175)),
    "RakMK4:1989": (
        f"fck_cube = 48 MPa; gamma_c = 1.5; eps_c2 = 2 ‰; eps_cu = 3.5 ‰; n_parabola = 2; {STEEL}",
        curve(parabola(0.7 * 40 / 1.5)),
    ),
    "NZS3101:1995": (
        "fck = 25 MPa; phi_compression = 0.85; Es = 200 GPa",
        aci(block(0.85 * 25, 0.85, 0.003), lambda _: 0.85),
    ),
}


@pytest.mark.parametrize("le", [SHORT, SLENDER])
@pytest.mark.parametrize("case", SUPPLIED)
def test_columns_with_rules_that_the_user_supplies(case, le):
    facts, section = SUPPLIED[case]
    As, totals = designed(case.split()[0], f"{facts}; {OWN_RULES}", le)
    second = N * le**2 / 10 * 0.005 / DEPTH * (le == SLENDER)
    end, middle = np.maximum(M_A, 20 * N), np.maximum(M_C, 20 * N) + second
    situations = one_axis_at_a_time(end, M_A) + one_axis_at_a_time(middle, M_C + second) * (le == SLENDER)
    assert totals == approx(np.maximum(end, middle))
    if As:
        assert section.reserve(As, N, situations) == approx(1, abs=0.004)
    else:
        assert section.reserve(As, N, situations) > 1


@pytest.mark.parametrize("le", [SHORT, SLENDER])
@pytest.mark.parametrize(
    ("code", "fck", "section"),
    [
        ("NBR6118:1978", 30, curve(parabola(0.85 * 30 / 1.4), Es=210e3)),
        ("NBR6118:1978+BLOCK", 30, curve(block(0.80 * 30 / 1.4, 0.8, 0.0035), Es=210e3)),
        ("NBR6118:1978+AMARAL", 55, curve(parabola(0.85 * 55 / 1.4, 0.0024, 1), 0.0024, 0.0024, 210e3)),
    ],
    ids=["parabola", "block", "triangle"],
)
def test_columns_of_1978(code, fck, section, le):
    As, totals = designed(code, f"fck = {fck} MPa; As_min = 0; As_max = 6 % * Ac", le)
    kappa = (0.0035 + FY / 210e3) / (max(N / (AREA * fck / 1.4) + 0.5, 1) * DEPTH)
    end, middle = M_A + 20 * N, M_C + 20 * N + N * le**2 / 10 * kappa * (le == SLENDER)
    assert totals == approx(np.maximum(end, middle))
    situations = one_axis_at_a_time(end, M_A) + one_axis_at_a_time(middle, M_C)
    assert section.reserve(As, N, situations) == approx(1, abs=0.004)


@pytest.mark.parametrize("le", [SHORT, SLENDER])
def test_columns_of_the_model_code(le):
    creep = "E_ci = 34 GPa; N_sg = 1500 kN; M_sg.x = 150 kN.m; phi_final = 2"
    As, totals = designed("MC:1990", f"fck = 35 MPa; {STEEL}; kappa = 0.004 / depth; {creep}", le)
    accidental = le / 2 * max(1 / (100 * (le / 1000) ** 0.5), 1 / 300)
    euler = 10 * 34e3 * AREA * GYRATION**2 / le**2
    by_creep = (np.array([100, 0]) + accidental) * np.expm1(2 * 1.5e6 / (euler - 1.5e6))
    second = N * (le**2 / 10 * 0.004 / DEPTH + by_creep) * (le == SLENDER)
    end, middle = M_A + N * accidental, M_C + N * accidental + second
    assert totals == approx(np.maximum(end, middle))
    situations = one_axis_at_a_time(end, M_A) + one_axis_at_a_time(middle, M_C + second)
    assert curve(parabola(0.85 * 35 / 1.5)).reserve(As, N, situations) == approx(1, abs=0.004)


def norwegian(fcn, gamma_c):
    """Equations 2.3 to 2.10, with the source's negative strains."""
    modulus = 10000 * fcn**0.3
    eps_co, eps_cn = -0.0019 - 4e-6 * fcn, -fcn / modulus
    m = eps_co / eps_cn

    def stress(shortening):
        elastic = modulus * np.clip(-shortening, eps_co, 0)
        bent = np.maximum((elastic + 0.6 * fcn) / ((0.6 - m) * fcn), 0) ** ((m - 0.6) / (m - 1))
        return -(elastic + (m - 1) * fcn * bent) / gamma_c

    return curve(stress, -(2.5 * m - 1.5) * eps_cn, -eps_co)


@pytest.mark.parametrize("le", [SHORT, SLENDER])
@pytest.mark.parametrize(
    ("fck", "fcn", "gamma_c", "section"),
    [(30, 24.3, 1.4, curve(parabola(24.3 / 1.4))), (54, 39.2, 2, norwegian(39.2, 2))],
    ids=["C37", "C65"],
)
def test_norwegian_columns(fck, fcn, gamma_c, section, le):
    facts = f"fck = {fck} MPa; gamma_c = {gamma_c}; {STEEL}; As_min = 0; As_max = 6 % * Ac; e0 = 20 mm; creep = none"
    As, totals = designed("NS3473:1992", facts, le)
    nu, omega = np.array([N, As * FY]) / (AREA * fcn / gamma_c)
    is_slender = le / GYRATION > np.array([14, 10]) / np.sqrt(nu / (1 + 4 * omega))
    assert is_slender.any() == (le == SLENDER)
    second = N * le**2 / 10 * (0.003 + FY / 200e3) / (DEPTH - EDGE) * min(0.5 / nu, 1) * is_slender
    end, middle = np.maximum(M_A, 20 * N), np.maximum(M_C, 20 * N) + second
    assert totals == approx(np.maximum(end, middle))
    situations = one_axis_at_a_time(end, M_A) + one_axis_at_a_time(middle, M_C + second)
    assert section.reserve(As, N, situations) == approx(1, abs=0.004)


FACTORS = {"gamma_c", "gamma_s", "Es"}
COLUMN_RULES = {"lambda_lim", "e0", "kappa", "As_min", "As_max"}
LACKS = {
    "CSA:1994": FACTORS | {"E_cs"},
    "NS3473:1992": FACTORS | {"e0", "As_max", "creep"},
    "MC:1990": {"gamma_s", "Es", "kappa"},
    "NBR6118:1978": {"As_min", "As_max"},
    "NZS3101:1995": {"phi_compression", "Es"} | COLUMN_RULES,
    "BS8110:1985": FACTORS | COLUMN_RULES,
    "ENV1992:1992": FACTORS | COLUMN_RULES,
    "NEN6720:1994": {"fck_cube", "gamma_s", "Es"} | COLUMN_RULES,
    "RakMK4:1989": FACTORS | COLUMN_RULES | {"eps_c2"},
}
ANSWERS = {
    **{name: f"{name} = 1.3" for name in ("gamma_c", "gamma_s")},
    **{rule.split()[0]: rule for rule in OWN_RULES.split("; ")},
    "Es": "Es = 200 GPa",
    "E_cs": "E_cs = 28 GPa",
    "creep": "creep = none",
    "phi_compression": "phi_compression = 0.85",
    "fck_cube": "fck_cube = 65 MPa",
    "eps_c2": "eps_c2 = 2 ‰; eps_cu = 3.5 ‰; n_parabola = 2",
}


@pytest.mark.parametrize("code", LACKS)
def test_setting_what_a_code_asks_for_designs_the_column(code):
    asked = set()
    for _ in range(8):
        facts = "\n".join(ANSWERS[name] for name in asked)
        load = "load L { N = 2600 kN; M_top.x = 200 kN.m; beta_d = 0.6; sustained_share = 0.5 }"
        found = result(f"fck = 35 MPa; fyk = 500 MPa; {SECTION}\n{facts}\ncolumn C {{ le = 6 m; {load} }}", code)
        if found["C.status"].value != "not_covered":
            break
        texts = [problem.text for row in found.element_rows() for problem in found.problems(row)]
        asked |= {re.search(r"; set (\w+)", text)[1] for text in texts}
    assert (found["C.status"].value, asked) == ("pass", LACKS[code])
