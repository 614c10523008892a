"""When each code asks for skin steel, Fusco's ratios, and the concrete properties that Lépore (1998) gathers."""

import pytest

from support.designs import EN, NBR, result

SECTION = "fck = 30 MPa; fyk = 500 MPa; bw = 20 cm; cover = 2.5 cm\n"


@pytest.mark.parametrize(
    ("code", "without", "needing"),
    [
        (NBR, "h = 60 cm", "h = 61 cm"),
        (EN, "h = 99 cm", "h = 100 cm"),
        ("NBR6118:1978", "h = 65 cm; d = 60 cm", "h = 65 cm; d = 61 cm"),
        ("NBR6118:1978", "h = 90 cm; fyk = 250 MPa", "h = 90 cm; fyk = 400 MPa"),
        ("MC:1990", "h = 150 cm; bar = 32 mm", "h = 50 cm; bar = 40 mm"),
        ("ENV1992:1992", "h = 100 cm; bar = 25 mm", "h = 101 cm"),
        ("ENV1992:1992", "h = 50 cm; bar = 25 mm", "h = 50 cm; bar = 32 mm"),
    ],
)
def test_each_code_asks_for_skin_steel_past_its_own_limit(code, without, needing):
    design = result(f"{SECTION}beam A {{ {without} }}\nbeam B {{ {needing} }}", code)
    assert (design["A.As_skin"].si, design["A.skin_count"].si) == (0, 0)
    assert design["B.As_skin"].si > 0
    assert design["B.skin_spacing"].si <= design["B.skin_spacing_max"].si
    assert design["B.status"].si == "pass"


def test_nbr_asks_no_more_than_five_square_centimetres_a_metre_of_each_face():
    assert result(f"{SECTION}beam B {{ bw = 80 cm; h = 150 cm }}")["B.As_skin"].to("cm2") == pytest.approx(15)


def test_eurocode_bars_lie_in_the_tension_zone_and_fill_the_web_under_both_signs():
    one = "beam A { h = 140 cm; load L { M = 1300 kN.m } }"
    both = "beam B { h = 140 cm; load L { M = 1300 kN.m }; load R { M = -500 kN.m } }"
    design = result(f"{SECTION}{one}\n{both}", EN)
    axis = 0.7 - design["A.x_neutral"].si
    levels = {
        name: [y for _, y, _ in design[f"{name}.bars"].si[-design[f"{name}.skin_count"].value :]] for name in "AB"
    }
    assert max(levels["A"]) < axis < max(levels["B"])
    assert sum(y < axis for y in levels["B"]) >= len(levels["A"])


@pytest.mark.parametrize(("restraint", "share"), [("external", 1), ("internal", 0.5)])
def test_fusco_takes_the_cracking_force_of_the_outer_layer(restraint, share):
    design = result(f"{SECTION}beam B {{ h = 50 cm; skin_bar = 10 mm; restraint = {restraint} }}", f"{NBR}+FUSCO")
    ratio = share * 0.85 * 1.3 * 0.3 * 30 ** (2 / 3) / 500
    assert design["B.As_skin"].to("cm2") == pytest.approx(2 * ratio * (2.5 * 2.5 + 1) * 50)
    assert design["B.status"].si == "pass"


def test_the_code_governs_where_it_asks_more_than_fusco():
    design = result(f"{SECTION}beam B {{ bw = 50 cm; h = 100 cm; restraint = internal }}", f"{NBR}+FUSCO")
    assert design["B.As_skin"].to("cm2") == pytest.approx(10)
    assert "17.3.5.2.3" in design["B.As_skin"].governed_by


def test_lepore_lowers_the_peak_stress_of_high_strength_concrete_alone():
    design = result("beam High { fck = 70 MPa }\nbeam Usual { fck = 30 MPa }", f"{NBR}+LEPORE")
    assert design["High.sigma_cd"].to("MPa") == pytest.approx(0.70 * 70 / 1.4)
    assert design["High.alpha_1"].si == pytest.approx(0.70 * 0.9)
    assert design["High.fct_splitting"].to("MPa") == pytest.approx(70 / 16)
    assert design["Usual.sigma_cd"].status == "not_covered"


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("NBR6118:1978", {"fctk_inf": 2.5, "E_ci": 38200, "E_cs": 34380}),
        ("MC:1990", {"fctm": 2.607, "E_ci": 33620, "E_cs": 28577}),
    ],
)
def test_tensile_strength_and_moduli_of_the_older_codes(code, expected):
    design = result("beam B { fck = 30 MPa }", code)
    assert {key: design[f"B.{key}"].to("MPa") for key in expected} == pytest.approx(expected, rel=1e-3)
