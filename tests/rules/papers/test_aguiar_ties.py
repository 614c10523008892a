"""Bars and ties that confine, against sections 6.3.6, 8.3 and 9.7 of Aguiar (2000)."""

from math import pi

import pytest
from pytest import approx

from estribo import EstriboError
from support.designs import result

CODE = "NBR6118:1999+DINIZ+HSC"
FILE = "fck = 80 MPa; fyk = 500 MPa; cover = 1.5 cm\n"
P1 = "hx = 20 cm; hy = 30 cm; le = 370 cm; second_order = moment_curvature; load L { N = 1.4 * 1469 kN }"
P2 = """hx = 20 cm; hy = 50 cm; le = 320 cm; second_order = moment_curvature
    load L { N = 1.4 * 1633 kN; M_top.y = 1.4 * 62 kN.m; M_bottom.y = 1.4 * 62 kN.m }"""
P1_BARS, P2_BARS = "bar = 16 mm; nx = 2; ny = 4", "bar = 16 mm; nx = 2; ny = 6; legs.x = 4"
STOCKY = "hx = 30 cm; hy = 30 cm; le = 80 cm; cover = 3 cm; load L { N = 2500 kN }"


def column(*facts, code=CODE, top=""):
    """Facts at the top level give way to the column's."""
    return result(f"{FILE}{top}\ncolumn C {{ {'; '.join(facts)} }}", code)


def ties(found):
    return approx((found["C.tie_chosen"].to("mm"), found["C.tie_spacing_chosen"].to("cm")))


def notes(found):
    return " ".join(found["C.notes"].value)


def test_example_1_gets_his_bars_and_his_ties():
    found = column(P1, "confinement = class_2")
    assert (found["C.status"].value, found["C.bars_chosen"].value) == ("pass", "8 x 16 mm")
    assert ties(found) == (8, 7)
    assert (found["C.legs_chosen.x"].si, found["C.legs_chosen.y"].si) == (4, 2)
    assert found["C.I_ec"].si == approx(0.0535, rel=0.015)
    assert found["C.follows_advice"].value and "advised" not in notes(found)


def test_his_first_ties_of_example_1_with_the_length_of_his_overlapping_ties():
    found = column(P1, P1_BARS, "confinement = advised; tie_length = 138.76 cm")
    assert ties(found) == (6.3, 7)
    assert found["C.rho_h"].si == approx(0.0104, rel=0.012)


def test_example_2():
    # Straight cross-ties are 157.2 cm long in all, which gives 1 % at 7.9 cm. His overlapping ties give it at 9.03 cm.
    assert ties(column(P2, P2_BARS, "confinement = advised")) == (8, 7)
    assert ties(column(P2, P2_BARS, "confinement = advised; tie_length = 179.6 cm")) == (8, 9)
    his = column(P2, P2_BARS, "confinement = advised; tie_length = 179.6 cm; tie_spacing = 8 cm")
    assert ties(his) == (8, 8) and his["C.status"].value == "pass"
    assert [his["C.rho_h"].si, his["C.I_ec"].si] == approx([0.0112, 0.0327], rel=0.015)


def test_unasked_the_ties_are_the_codes_and_get_a_note():
    found = column(P1)
    assert ties(found) == (5, 19) and found["C.status"].value == "pass"
    assert "`confinement = advised`" in notes(found) and found["C.confinement_class"].si == 1


OLD = "gamma_c = 1.4; gamma_s = 1.15; Es = 200 GPa; As_max = 50 cm2; e0 = 2 cm"
CODES = {
    "NBR6118:2026+HSC": "",
    "NBR6118:2014+HSC+BUFFONI": "",
    "NBR6118:2014+BUFFONI+HSC": "",
    "EN1992:2004+HSC": "",
    "ACI318:2019+HSC": "",
    "MC:1990+HSC": OLD,
    "NS3473:1992+HSC": OLD,
}


@pytest.mark.parametrize("code", CODES)
def test_the_class_is_reached_under_any_code(code):
    found = result(f"fck = 60 MPa; fyk = 500 MPa\n{CODES[code]}\ncolumn C {{ {STOCKY}; confinement = class_2 }}", code)
    tie, s, bar, nx, ny, cover = (
        found[f"C.{name}_chosen"].si for name in ("tie", "tie_spacing", "bar", "nx", "ny", "cover")
    )
    gamma_c, fyd = found["C.gamma_c"].si, found["C.fyd"].si
    core, leg = 0.3 - 2 * cover - tie, pi * tie**2 / 4
    arches = sum(2 * (n - 1) * ((core - tie - bar) / (n - 1) - bar) ** 2 / 6 for n in (nx, ny))
    steel = (2 * nx + 2 * ny - 4) * pi * bar**2 / 4
    k_e = (core**2 - arches) * (1 - (s - tie) / (2 * core)) ** 2 / (core**2 - steel)
    index = k_e * fyd * (nx + ny) * leg / (2 * core * s) / (0.85 * 60e6 / gamma_c)
    assert found["C.status"].value == "pass" and found["C.I_ec"].si == approx(index) and index > 0.05
    assert (nx + ny) * core * leg / (s * 0.09) >= 0.01 and steel >= 9e-4 and bar >= 0.0125 and s <= 0.1


def test_other_ratios_can_be_asked_for():
    found = column(STOCKY, "rho_h_wanted = 2.2 %; rho_g_wanted = 3.2 %")  # Agostini's and Paiva's
    assert found["C.status"].value == "pass"
    assert found["C.rho_h"].si >= 0.022 and found["C.As_provided"].to("cm2") >= 0.032 * 900


def test_a_small_square_gets_more_than_four_bars():
    found = column("hx = 20 cm; hy = 20 cm; le = 50 cm; cover = 3 cm; confinement = advised; load L { N = 900 kN }")
    assert found["C.status"].value == "pass" and found["C.n_chosen"].si > 4


@pytest.mark.parametrize(
    ("facts", "status", "reason"),
    [
        ("confinement = class_3; tie_sizes = [6.3 mm, 8 mm]", "fail", "not confined as asked"),
        ("confinement = advised; tie = 6.3 mm; tie_spacing = 15 cm", "fail", "too few ties"),
        ("confinement = advised; tie = 5 mm", "fail", "too thin"),
        ("confinement = advised; tie = 12.5 mm; tie_spacing = 16 cm; bar = 20 mm", "fail", "too far apart"),
        ("confinement = advised; bar = 10 mm", "fail", "too thin to confine"),
        ("confinement = advised; bar = 20 mm; nx = 2; ny = 2", "fail", "too few to confine"),
        ("confinement = class_2; bar = 16 mm; nx = 4; ny = 4; legs = 3", "fail", "a leg at every bar"),
        ("confinement = advised; As = 20 cm2", "not_covered", "evenly spaced bars"),
    ],
)
def test_what_is_asked_and_not_reached_does_not_pass(facts, status, reason):
    found = column(STOCKY, facts)["C.status"]
    assert found.value == status and reason in found.reason


@pytest.mark.parametrize(("asked", "status"), [("advised", "pass"), ("class_2", "not_covered")])
def test_a_circle_has_ratios_but_no_index(asked, status):
    found = column(f"D = 40 cm; cover = 3 cm; le = 1 m; confinement = {asked}; load L {{ N = 3000 kN }}")
    assert found["C.status"].value == status and found["C.rho_h"].si >= 0.01


def test_weaker_ties_confine_less():
    fixed = "bar = 16 mm; nx = 3; ny = 3; legs = 3; tie = 8 mm; tie_spacing = 7 cm"
    strong, weak = (column(STOCKY, fixed, f"fywk = {fywk} MPa")["C.I_ec"].si for fywk in (600, 250))
    assert weak == approx(strong / 2)


def test_ties_that_eat_into_the_cover_let_it_spall():
    # 12.5 mm ties leave 0.95 cm, at which the cover buckles under 2625 x (0.95 / 1.5)^2 = 1053 kN.
    found = column(P1, P1_BARS, "d_edge = 3 cm; tie = 12.5 mm")["C.status"]
    assert found.value == "fail" and "would spall" in found.reason


def test_a_high_class_with_bars_that_no_leg_holds_gets_a_note():
    found = column(STOCKY, "bar = 16 mm; nx = 4; ny = 4; legs = 3; tie = 10 mm; tie_spacing = 5 cm")
    assert "may be overstated" in notes(found)


def test_the_resistance_of_the_core_and_of_the_confined_area():
    found = column(P1, P1_BARS, "tie = 8 mm; tie_spacing = 7 cm; legs.x = 4")
    steel, core, stress = 8 * pi * 64, 162 * 262, 0.85 * 80 / 1.4
    assert found["C.N_core"].si == approx(stress * (core - steel) + steel * 500 / 1.15)
    assert found["C.N_confined"].si == approx(stress * 0.59 * (core - steel) + steel * 500 / 1.15, rel=0.01)


@pytest.mark.parametrize("kind", ["section", "column"])
def test_the_core_alone_sets_the_steel(kind):
    text = f"hx = 30 cm; hy = 30 cm; le = 80 cm; tie = 8 mm\n{kind} C {{ cover = 3 cm; core_only = true; "
    found, stress = result(f"{FILE}{text} load L {{ N = 3400 kN }} }}", CODE), 0.85 * 80 / 1.4
    assert found["C.As_req"].to("mm2") == approx((3400e3 - stress * 232**2) / (500 / 1.15 - stress))
    assert found["C.status"].value == "pass" and found["C.N_core"].to("kN") >= 3399.99


def test_the_core_alone_is_that_inside_the_chosen_ties():
    # 8 x 16 mm carry 3274 kN inside the 6.3 mm ties that are assumed, but 3235 kN inside 8 mm ones.
    facts = "hx = 30 cm; hy = 30 cm; le = 80 cm; cover = 3 cm; bar = 16 mm; nx = 3; ny = 3; core_only = true"
    for more, status in (("tie = 6.3 mm", "pass"), ("confinement = class_2", "fail")):
        found = column(facts, more, "load L { N = 3260 kN }")
        assert found["C.utilisation"].si < 1 and found["C.status"].value == status
    assert column(facts, "d_edge = 6 cm; load L { N = 3260 kN }")["C.status"].value == "fail"


def test_the_curvature_for_high_strengths_under_the_model_code():
    facts = "gamma_s = 1.15; Es = 200 GPa; kappa = kappa_hsc; sustained_share = 0.6"
    found = column("hx = 20 cm; hy = 30 cm; le = 3 m; load L { N = 1920 kN }", code="MC:1990+HSC", top=facts)
    kappa = (0.0035 * 50 / 80 + 500 / 1.15 / 200e3) / ((0.6 + 0.5) * 0.2)
    assert found["C.L.M2.y"].si == approx(1920e3 * 0.9 * kappa)


def test_without_the_overlay_the_inputs_get_notes():
    said = notes(column(STOCKY, "confinement = class_2; core_only = true", code="NBR6118:2014"))
    assert "`confinement` has no effect" in said and "`core_only` has no effect" in said


@pytest.mark.parametrize("code", ["EN1992:2004", "ACI318:2019", "MC:1990", "NS3473:1992"])
def test_the_overlay_never_lowers_the_steel(code):
    loads = ("N = 5500 kN", "N = 3000 kN; M_top.x = 350 kN.m", "N = 100 kN; M_top.x = 200 kN.m")
    text = f"fck = 60 MPa; fyk = 500 MPa; hx = 40 cm; hy = 40 cm; cover = 4 cm; le = 1 m; {CODES[code + '+HSC']}\n"
    for number, load in enumerate(loads):
        text += f"column C{number} {{ load L {{ {load} }} }}\n"
        text += f"section S{number} {{ load L {{ {load.replace('M_top', 'M')} }} }}\n"
    plain, overlaid = result(text, code), result(text, code + "+HSC")
    for name in (f"{kind}{number}.As_req" for kind in "CS" for number in range(3)):
        assert overlaid[name].si >= plain[name].si * (1 - 1e-6), name


def test_confinement_fails_where_no_bars_can_give_it():
    # 0.52 (0.85 x 70 (232^2 - As) + 500 As) = 3000 kN needs over 58 cm2: within ACI's 8 %, but over the advised 6 %.
    facts = "fck = 70 MPa; hx = 30 cm; hy = 30 cm; le = 1 m; cover = 3 cm; core_only = true; confinement = class_2"
    found = column(facts, "load L { N = 3000 kN }", code="ACI318:2019+HSC")
    assert 58 < found["C.As_req"].to("cm2") < 72 and found["C.status"].value == "fail"


def test_four_bars_get_the_note_on_the_advice():
    assert "`confinement = advised`" in notes(column(STOCKY, "bar = 20 mm; nx = 2; ny = 2"))


def test_an_index_below_the_class_is_refused():
    with pytest.raises(EstriboError, match="below the class"):
        column(STOCKY, "confinement = class_3", top="I_ec_wanted = 5 %").work_out()


@pytest.mark.parametrize(
    ("kind", "facts", "said"),
    [
        ("column", "confinement = advised; nx = 4; ny = 4; legs = 2", "may be overstated"),
        ("section", "nx = 4; ny = 4; legs = 2", "may be overstated"),
        ("section", "nx = 2; ny = 2; legs = 6", "no bar to hook round"),
    ],
)
def test_legs_that_do_not_match_the_bars_get_a_note(kind, facts, said):
    steel = "hx = 30 cm; hy = 30 cm; le = 1 m; bar = 16 mm; tie = 10 mm; tie_spacing = 5 cm"
    found = result(f"{FILE}{steel}\n{kind} C {{ cover = 3 cm; {facts}; load L {{ N = 2500 kN }} }}", CODE)
    assert said in notes(found)


@pytest.mark.parametrize(
    ("kind", "steel"), [("section", "nx = 2; ny = 2"), ("section", "As = 804.25 mm2"), ("column", "As = 804.25 mm2")]
)
def test_the_core_ends_at_the_ties_round_deep_bars(kind, steel):
    # Bars of 16 mm at 7 cm put the axis of 8 mm ties 5.8 cm from the face, though the cover given is 3 cm.
    sizes = "hx = 30 cm; hy = 30 cm; le = 80 cm; d_edge = 7 cm; tie = 8 mm; As_min = 8 cm2"
    bar = "" if "As" in steel else "bar = 16 mm"
    text = f"{FILE}{sizes}; {bar}\n{kind} C {{ cover = 3 cm; core_only = true; {steel}; load L {{ N = 2200 kN }} }}"
    found = result(text, CODE)
    side = 300 - 2 * (70 - found["C.bar"].to("mm") / 2 - 4)
    assert found["C.N_core"].si == approx(0.85 * 80 / 1.4 * (side**2 - 804.25) + 804.25 * 500 / 1.15, rel=1e-4)
    assert found["C.status"].value == "fail"
