"""Column clauses on each side of their limits, against values worked by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.designs import EN, NBR, result

BASE = "fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm; le = 3 m; hx = 30 cm; hy = 40 cm; nx = 2; ny = 3\n"


def column(facts, load="N = 1000 kN", code=NBR):
    return result(f"{BASE}column P {{ {facts}; load L {{ {load} }} }}", code)


@pytest.mark.parametrize(
    ("code", "facts", "path", "expected"),
    [
        (NBR, "fck = 50 MPa", "eps_cu", 0.0035),
        (NBR, "fck = 70 MPa", "eps_cu", 0.002656),
        (NBR, "fck = 70 MPa", "eps_c2", 0.002416),
        (NBR, "fck = 90 MPa", "eps_c2", 0.0026),
        (NBR, "fck = 70 MPa", "n_parabola", 1.43744),
        (NBR, "fck = 25 MPa; aggregate = basalt", "E_ci", 33.6e9),
        (NBR, "fck = 25 MPa", "E_cs", 24.15e9),
        (NBR, "fck = 90 MPa", "E_cs", 46.70e9),
        (NBR, "fck = 15 MPa", "fcd", None),
        (NBR, "fck = 95 MPa", "fcd", None),
        (NBR, "hx = 19 cm", "gamma_n", 1.0),
        (NBR, "hx = 14 cm", "gamma_n", 1.25),
        (NBR, "hx = 13.9 cm", "gamma_n", None),
        (NBR, "exposure = III", "cover", 0.04),
        (NBR, "hx = 30 cm", "As_min", 4.8e-4),
        (NBR, "fyk = 250 MPa", "As_min", 6.9e-4),
        (EN, "fck = 30 MPa", "fcd", 20e6),
        (EN + "+UK", "fck = 30 MPa", "fcd", 17e6),
        (EN + "+PT", "fck = 30 MPa", "fcd", 20e6),
        (EN, "fck = 30 MPa", "E_cs", 32.84e9),
        (EN, "hx = 30 cm", "As_min", 2.4e-4),
        (EN + "+IT", "hx = 30 cm", "As_min", 3.6e-4),
        (EN, "hy = 60 cm", "L.e0.x", 0.02),
        (EN, "hy = 90 cm", "L.e0.x", 0.03),
        (EN, "phi_ef = 0", "L.lambda_lim.x", 20 * 1.1 * 0.7 / (1 / 2.4) ** 0.5),
    ],
)
def test_values(code, facts, path, expected):
    assert column(facts, code=code)[f"P.{path}"].si == (expected and pytest.approx(expected, rel=5e-4))


@pytest.mark.parametrize(
    ("facts", "expected"),
    [("clear_length = 250 cm", 2.9), ("clear_length = 270 cm", 3.0), ("support = cantilever", 6.0)],
)
def test_effective_length(facts, expected):
    found = result(f"column P {{ hy = 40 cm; hx = 20 cm; length = 3 m; {facts} }}")
    assert found["P.le.x"].si == pytest.approx(expected)


@pytest.mark.parametrize(
    ("facts", "moments", "expected"),
    [
        ("support = braced", "M_top.x = 100 kN.m; M_bottom.x = 50 kN.m", 0.8),
        ("support = braced", "M_top.x = 100 kN.m; M_bottom.x = -100 kN.m", 0.4),
        ("support = braced", "M_top.x = 100 kN.m; M_mid.x = 90 kN.m", 1.0),
        ("support = braced", "M_top.x = 20 kN.m; M_bottom.x = -20 kN.m", 1.0),
        ("support = cantilever", "M_bottom.x = 100 kN.m", 0.9),
        ("support = cantilever", "M_bottom.x = 100 kN.m; M_mid.x = 10 kN.m", 0.85),
    ],
)
def test_alpha_b_in_all_four_cases(facts, moments, expected):
    assert column(facts, f"N = 1000 kN; {moments}")["P.L.alpha_b.x"].si == pytest.approx(expected)


@pytest.mark.parametrize("code", [NBR, EN])
def test_loads_with_no_compression(code):
    assert column("hx = 30 cm", "N = -434.78 kN", code)["P.As_req"].to("cm2") == pytest.approx(10, rel=1e-4)
    unloaded = column("hx = 30 cm", "N = 0 kN", code)
    assert (unloaded["P.utilisation"].si, unloaded["P.status"].value) == (0, "pass")


@pytest.mark.parametrize("code", [NBR, EN])
def test_what_cannot_be_resisted_is_never_a_number(code):
    found = column("hx = 30 cm", "N = 90000 kN", code)
    assert (found["P.As_req"].si, found["P.status"].value) == (None, "fail")


def test_steel_set_too_low_fails():
    found = column("As_req = 5 cm2", "N = 2600 kN")
    assert (found["P.status"].value, found["P.L.status"].value) == ("fail", "fail")


@settings(max_examples=10)
@given(
    st.sampled_from([NBR, EN]), st.sampled_from(["curvature", "stiffness"]), st.integers(28, 60), st.integers(90, 160)
)
def test_designed_steel_verifies_at_utilisation_one(code, method, le, moment):
    facts, load = (
        f"le = {le / 10} m; second_order = {method}",
        f"N = 2000 kN; M_top.x = {moment} kN.m; M_bottom.y = 60 kN.m",
    )
    designed = column(facts, load, code)["P.As_req"].to("cm2")
    assert column(f"{facts}; As = {designed:.9f} cm2", load, code)["P.utilisation"].si == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("code", [NBR, EN])
def test_a_mirrored_l_column_agrees(code):
    def steel(sign):
        corners = [(0, 0), (60, 0), (60, 25), (25, 25), (25, 50), (0, 50)]
        outline = ", ".join(f"({sign * x} cm, {y} cm)" for x, y in corners)
        load = f"N = 2500 kN; M_top.x = 190 kN.m; M_top.y = {sign * 120} kN.m"
        return column(f"shape = polygon; outline = {outline}; le = 50 cm", load, code)["P.L.As_strength"].si

    assert steel(1) == pytest.approx(steel(-1), rel=1e-5)
    assert steel(1) > 0
