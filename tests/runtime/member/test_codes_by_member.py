"""The packs' general method against the independent fibre solver, with every factor of the code put in by hand."""

from dataclasses import replace

import numpy as np
import pytest

from support import slow_column as slow
from support.designs import EN, NBR, result

DRAFT = "NBR6118:1999"
HEIGHT, AS, MARGIN = np.linspace(0, 1, 41)[:, None], 20e-4, 0.008


def ultimate(facts, load, code, fck=30, N=500):
    text = f"""column P {{ fck = {fck} MPa; fyk = 500 MPa; hx = 30 cm; hy = 40 cm; nx = 3; ny = 3; d_edge = 4 cm
      As = 20 cm2; {facts}
      load L {{ N = {N} kN; {load} }} }}"""
    return result(text, code)


def fibres(law, **more):
    return slow.Rectangle(0.3, 0.4, 3, 3, 0.04, AS, law, mesh=(16, 8), **more)


def about_y(eccentricity):
    return np.hstack([0 * HEIGHT, eccentricity + 0 * HEIGHT])


def assert_limit(N, outcome):
    assert outcome(N * (1 - MARGIN)) == "stands"
    assert outcome(N * (1 + MARGIN)) != "stands"


def nbr_outcome(N, eccentricities, le, fck=30e6, stretch=1.0, eta_c=1.0, cantilever=False):
    fcd = eta_c * fck / 1.4
    law = slow.parabola_rectangle(1.1 * fcd, 0.002 * stretch)
    soft = fibres(law, eps_cu=0.0035 * stretch, eps_c2=0.002 * stretch)
    lengths = (le / 2 if cantilever else le,) * 2
    resistance = fibres(slow.parabola_rectangle(0.85 * fcd))
    return slow.outcome(soft, N, N * eccentricities, lengths, cantilever, resistance, gamma_f3=1.1)


def creep_eccentricity(N_sg, e1, le):
    N_e = 10 * 5600e6 * 30**0.5 * 0.4 * 0.3**3 / 12 / le**2
    return (e1 + le / 2 / 300) * (np.exp(2.9 * N_sg / (N_e - N_sg)) - 1)


@pytest.mark.parametrize(("code", "eta_c"), [(NBR, 1.0), ("NBR6118:2026", (40 / 50) ** (1 / 3))])
def test_nbr_takes_deflections_from_the_taller_law(code, eta_c):
    found = ultimate("le = 7 m; second_order = general", "M_top.y = 50 kN.m; M_bottom.y = 25 kN.m", code, 50)
    diagram = about_y(0.05 + 0.05 * HEIGHT)
    assert_limit(found["P.L.N_ult"].si, lambda N: nbr_outcome(N, diagram, 7.0, 50e6, eta_c=eta_c))


def test_nbr_above_140_has_the_minimum_moment_creep_and_the_added_factor():
    found = ultimate("le = 14 m", "", NBR)
    gamma_n1 = 14 / (0.3 / 12**0.5) / 140

    def outcome(N):
        return nbr_outcome(gamma_n1 * N, about_y(0.024 + creep_eccentricity(N / 1.4, 0, 14.0)), 14.0)

    assert found["P.gamma_n1"].si == pytest.approx(gamma_n1)
    assert_limit(found["P.L.N_ult"].si, outcome)
    assert (found["P.L.failure_mode"].value, found["P.L.failure_case"].value) == ("instability", "minimum_y")


def test_nbr_cantilever_with_a_stretched_law():
    facts = "length = 4 m; support = cantilever; second_order = general; creep = stress_law; sustained_share = 0.5"
    found = ultimate(facts, "M_bottom.y = 75 kN.m", NBR)
    diagram = about_y(0.15 * (1 - HEIGHT))
    assert_limit(found["P.L.N_ult"].si, lambda N: nbr_outcome(N, diagram, 8.0, stretch=1 + 2.9 / 2, cantilever=True))


def test_draft_adds_its_accidental_eccentricity_and_keeps_one_law():
    found = ultimate("le = 7 m; second_order = general", "M_top.y = 40 kN.m; M_bottom.y = 40 kN.m", DRAFT)
    section = fibres(slow.parabola_rectangle(0.85 * 30e6 / 1.4))
    diagram = about_y(0.08 + 7 / 2 / (100 * 7**0.5))
    assert found["P.L.failure_case"].value == "imperfection_y"
    assert_limit(found["P.L.N_ult"].si, lambda N: slow.outcome(section, N, N * diagram, (7.0, 7.0)))


@pytest.mark.parametrize(
    ("facts", "le", "phi", "bottom"),
    [
        ("", 9.0, 2.14, 0.02),
        ("phi_ef = 0", 6.0, 0, 0.02),
        ("phi_ef = 1; support = sway", 8.0, 1, 0.06),
        ("", 2.0, 2.14, 0.02),
    ],
)
def test_eurocode(facts, le, phi, bottom):
    found = ultimate(f"le = {le} m; second_order = general; {facts}", "M_top.y = 30 kN.m; M_bottom.y = 10 kN.m", EN)
    eps_c1, E_cd = 0.7e-3 * 38**0.31, 22e9 * 3.8**0.3 / 1.2
    resistance = fibres(slow.parabola_rectangle(20e6), Es=200e9, eps_su=1.0)
    law, limit = slow.sargin(20e6, eps_c1 * (1 + phi), 1.05 * E_cd * eps_c1 / 20e6), 0.0035 * (1 + phi)
    soft = replace(resistance, concrete=law, eps_cu=limit, eps_c2=limit)
    diagram = about_y(bottom + (0.06 - bottom) * HEIGHT + le / 400)
    assert_limit(found["P.L.N_ult"].si, lambda N: slow.outcome(soft, N, N * diagram, (le, le), resistance=resistance))


@pytest.mark.parametrize(("shape", "power"), [("point", 1), ("distributed", 2)])
def test_transverse_load(shape, power):
    found = ultimate("le = 7 m; second_order = general", f"M_mid.y = 60 kN.m; transverse_shape = {shape}", NBR)
    diagram = about_y(0.12 * (1 - np.abs(2 * HEIGHT - 1) ** power))
    assert_limit(found["P.L.N_ult"].si, lambda N: nbr_outcome(N, diagram, 7.0))


@pytest.mark.parametrize("N", [200, 1100])
def test_what_ends_a_creeping_column_does_not_depend_on_the_size_of_the_load(N):
    found = ultimate("le = 14 m", "", NBR, N=N)
    beyond, gamma_n1 = found["P.L.N_ult"].si * (1 + MARGIN), 14 / (0.3 / 12**0.5) / 140
    diagram = about_y(0.024 + creep_eccentricity(beyond / 1.4, 0, 14.0))
    assert nbr_outcome(gamma_n1 * beyond, diagram, 14.0) == "runs_away"
    assert found["P.failure_mode"].value == "instability"
