"""Which method each code takes, what it refuses, and that its results agree with each other."""

import numpy as np
import pytest

from estribo import EstriboError
from support.designs import EN, NBR, result

DRAFT = "NBR6118:1999"
RADIUS = 0.3 / 12**0.5
BASE = "fck = 30 MPa; fyk = 500 MPa; hx = 30 cm; hy = 40 cm; nx = 3; ny = 3; d_edge = 4 cm\n"
ANGLE = """fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm
outline = (0 cm, 0 cm), (50 cm, 0 cm), (50 cm, 20 cm), (20 cm, 20 cm), (20 cm, 50 cm), (0 cm, 50 cm)
"""


def column(slenderness, facts="", load="N = 300 kN", code=NBR, base=BASE):
    return result(f"{base}column P {{ le = {slenderness * RADIUS} m; {facts}\n load L {{ {load} }} }}", code)


@pytest.mark.parametrize("code", [NBR, DRAFT])
@pytest.mark.parametrize(
    ("slenderness", "method"),
    [(90, "curvature"), (91, "moment_curvature"), (140, "moment_curvature"), (141, "general")],
)
def test_auto_takes_the_simplest_method_allowed(code, slenderness, method):
    found = column(slenderness, code=code)
    assert found["P.L.method"].value == method
    assert (found["P.creep"].value != "none") == (slenderness > 90)
    assert found["P.As_req"].si > 0


def test_the_trace_says_why():
    assert "> 140" in str(column(150).explain("P.L.method"))


@pytest.mark.parametrize(
    ("slenderness", "N", "status"), [(200, 260, "pass"), (201, 260, "not_covered"), (201, 250, "pass")]
)
def test_greatest_slenderness(slenderness, N, status):
    assert column(slenderness, "sustained_share = 0.1", f"N = {N} kN")["P.status"].value == status


@pytest.mark.parametrize(
    ("slenderness", "facts", "load"),
    [
        (91, "second_order = curvature", ""),
        (141, "second_order = moment_curvature", ""),
        (60, "second_order = stiffness; creep = eccentricity", ""),
        (100, "", "M_tot.y = 50 kN.m"),
    ],
)
def test_a_method_outside_its_scope_does_not_pass(slenderness, facts, load):
    assert column(slenderness, facts, f"N = 300 kN; {load}")["P.status"].value == "not_covered"


def test_a_stress_block_gives_no_curvatures():
    block = 'clause "Block" { sigma_c(eps) = cases { eps <= 0.7 ‰: 0; otherwise: sigma_cd } }\n'
    steel = column(60, "second_order = general", base=BASE + block)["P.As_req"]
    assert steel.status == "not_covered" and "stress block" in steel.reason


@pytest.mark.parametrize("code", [NBR, EN, DRAFT])
def test_an_unsymmetrical_section_takes_the_general_method(code):
    load = "N = 1500 kN; M_top.x = 30 kN.m; M_bottom.x = -5 kN.m"
    found = column(95, load=load, code=code, base=ANGLE)
    assert (found["P.L.method"].value, found["P.L.As_strength"].si >= 0) == ("general", True)
    assert column(95, "second_order = moment_curvature", load, code, ANGLE)["P.status"].value == "not_covered"


@pytest.mark.parametrize("code", [NBR, EN, DRAFT])
def test_tension_and_no_force_need_no_analysis(code):
    for load in ("N = -200 kN; M_top.y = 10 kN.m", "N = 0 kN; M_top.y = 40 kN.m"):
        named, short = column(150, "second_order = general", load, code), column(20, "", load, code)
        assert named["P.As_req"].si == pytest.approx(short["P.As_req"].si)


def test_named_methods_apply_below_the_limit_slenderness():
    load = "N = 2200 kN; M_top.y = 60 kN.m; M_bottom.y = 60 kN.m"
    assert column(30, load=load)["P.L.M2.y"].si == 0
    found = column(30, "second_order = general", load)
    assert found["P.L.M_tot.y"].si == pytest.approx(60e3 + found["P.L.M2.y"].si) and found["P.L.M2.y"].si > 3e3


def test_design_verification_and_the_ultimate_load_agree():
    def load(N):
        return f"N = {N} N; M_top.y = N * 5 cm; M_bottom.x = N * 3 cm"

    steel = column(110, "second_order = general", load(6e5))["P.L.As_strength"].si
    statuses = [column(110, f"second_order = general; As = {share * steel} m2", load(6e5)) for share in (1.001, 0.9)]
    assert [found["P.status"].value for found in statuses] == ["pass", "fail"]
    again = column(110, f"second_order = general; As = {0.9 * steel} m2", load(statuses[1]["P.L.N_ult"].si))
    assert again["P.utilisation"].si == pytest.approx(1, abs=2e-4)


def test_a_failure_says_that_instability_ends_it():
    found = column(150, "bar = 12.5 mm", "N = 600 kN")
    assert found["P.failure_mode"].value == "instability"
    assert any("unstable" in str(problem) for problem in found.problems(found.element_rows()[0]))


def test_screening_changes_nothing():
    random = np.random.default_rng(1).uniform([200, -40, -30], [700, 40, 30], (6, 3))
    loads = "\n".join(
        f"load L{k} {{ N = {N} kN; M_top.x = {x} kN.m; M_top.y = {y} kN.m }}" for k, (N, x, y) in enumerate(random)
    )
    found = [
        result(f"{BASE}column P {{ le = 7 m; second_order = general; As = 8 cm2; screening = {flag}\n{loads} }}")
        for flag in ("true", "false")
    ]
    for name in ("P.As_req", "P.utilisation"):
        assert found[0][name].si == pytest.approx(found[1][name].si, 1e-4)


def test_creep_eccentricity_by_hand():
    # Ne = 10 x 30672 MPa x 9e-4 m4 / (10 m)2 = 2760.5 kN; ea = 10 m / 600; exp(2 x 400 / 2360.5) - 1 = 0.40342
    found = column(10 / RADIUS, "phi_final = 2", "N = 700 kN; N_sg = 400 kN; M_sg.y = 12 kN.m; M_top.y = 30 kN.m")
    assert found["P.L.e_cc.y"].si == pytest.approx((0.03 + 0.016667) * 0.40342, 1e-4)
    assert found["P.L.e_cc.x"].si == 0


def test_a_lasting_load_above_eulers_fails():
    assert column(190, load="N = 1500 kN")["P.status"].value == "fail"


@pytest.mark.parametrize(("fck", "phi"), [(20, 3.1), (35, 2.65), (45, 2.3), (55, 2.0), (80, 2.0)])
def test_table_3_1(fck, phi):
    assert column(100, f"fck = {fck} MPa")["P.L.phi_final"].si == pytest.approx(phi)


def test_gardner_and_zhao_by_hand():
    # V/S = 85.71 mm; [1.57 + 2.98 (38/30) (25/38)^0.5 0.64 x 10000/10734.7] (7.27 + 9.2103)/17.18
    facts = "humidity = 60 %; age_loaded = 14 days; age_final = 10014 days"
    assert column(100, facts + "; fcm_loaded = 30 MPa")["P.L.phi_final"].si == pytest.approx(3.2571, 1e-4)
    assert column(100, facts)["P.status"].value == "missing_input"
    with pytest.raises(EstriboError, match="age_final"):
        column(100, "humidity = 60 %; age_final = 7 days")["P.L.phi_final"]


def test_the_curve_of_a_lone_section_ends_at_its_resistance():
    found = result(BASE + "section S { As = 20 cm2; load L { N = 900 kN; M.y = -10 kN.m } }")
    assert found["S.L.curve_M.y"].si[-1] == pytest.approx(found["S.L.M_Rd"].si, 1e-5)
    assert len(found["S.L.curve_kappa.y"].si) == 50
