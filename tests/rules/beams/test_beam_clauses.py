"""Beam clauses against published tables, structuralcodes and hand calculations."""

import math

import pytest
from structuralcodes.codes import ec2_2004 as peer

from estribo.grammar.diagnostics import EstriboError
from support.designs import EN, NBR, result

SECTION = "fck = 30 MPa; fyk = 500 MPa; bw = 20 cm; h = 50 cm; cover = 3 cm\n"


def beam(inside, code=NBR):
    return result(f"{SECTION}beam B {{ {inside} }}", code)


def test_minimum_steel_gives_the_ratios_of_table_17_3():
    ratios = {20: 0.150, 30: 0.150, 35: 0.164, 40: 0.179, 45: 0.194, 50: 0.208, 60: 0.219, 75: 0.239, 90: 0.256}
    design = result(SECTION + "\n".join(f"beam C{fck} {{ fck = {fck} MPa; d = 40 cm }}" for fck in ratios))
    assert [design[f"C{fck}.As_min"].to("cm2") / 10 for fck in ratios] == pytest.approx(
        list(ratios.values()), rel=0.012
    )
    assert "17.3.5.2.1" in design["C30.As_req"].governed_by


@pytest.mark.parametrize(("share", "compressed"), [(0.999, False), (1.001, True)])
def test_compression_steel_starts_at_the_ductility_limit(share, compressed):
    limit = 0.68 * 0.45 * (1 - 0.4 * 0.45) * 0.2 * 0.45**2 * 30e3 / 1.4
    assert (beam(f"d = 45 cm; load L {{ M = {share * limit} kN.m }}")["B.As_compression"].si > 0) == compressed


@pytest.mark.parametrize("code", [NBR, EN])
def test_a_hogging_moment_mirrors_a_sagging_one(code):
    down, up = (beam(f"load L {{ M = {sign}240 kN.m; V = {sign}150 kN }}", code) for sign in ("", "-"))
    assert (up["B.top_bars"].si, up["B.bottom_bars"].si) == (down["B.bottom_bars"].si, down["B.top_bars"].si)
    assert up["B.utilisation"].si == down["B.utilisation"].si
    assert up["B.top.As"].si == up["B.As_top"].si > up["B.bottom.As"].si


@pytest.mark.parametrize("code", [NBR, EN])
@pytest.mark.parametrize("top", [0, 4, 12])
def test_the_block_agrees_with_the_parabola_of_the_section_solver(code, top):
    size = math.sqrt(200 * top / math.pi)
    bars = "(-5 cm, -20 cm, 25 mm), (0 cm, -20 cm, 25 mm), (5 cm, -20 cm, 25 mm)"
    bars += f", (-5 cm, 20 cm, {size} mm), (5 cm, 20 cm, {size} mm)" * (top > 0)
    section = f"section S {{ hx = 20 cm; hy = 50 cm; bars = {bars}; load L {{ N = 0 kN; M.x = 100 kN.m }} }}"
    design = result(f"{SECTION}{section}\nbeam B {{ d_edge = 5 cm; As = 14.726 cm2; As_top = {top} cm2 }}", code)
    assert design["B.M_Rd"].si == pytest.approx(design["S.L.M_Rd"].si, rel=0.01)


@pytest.mark.parametrize("shear", [120, 280, 400])
def test_eurocode_shear_agrees_with_structuralcodes(shear):
    design = beam(f"d = 45 cm; load L {{ M = 100 kN.m; V = {shear} kN }}", EN)
    angle = math.degrees(math.atan(1 / design["B.cot_theta"].si))
    struts = peer.VRdmax(200, 405, 30, angle, 0, 1e5, 20)
    assert struts == pytest.approx(1e3 * shear) if shear > 300 else design["B.cot_theta"].si == 2.5
    assert design["B.Asw_req"].si == pytest.approx(peer.Asw_s_required(1e3 * shear, 405, angle, 500 / 1.15) / 1e3)
    assert design["B.V_Rd_max"].si == pytest.approx(peer.VRdmax(200, 405, 30, 45, 0, 1e5, 20))
    assert design["B.V_c"].si == pytest.approx(peer.VRdc(30, 450, design["B.As_req"].to("mm2"), 200, 0, 1e5, 20))


def test_crack_widths_agree_with_structuralcodes_and_with_a_hand_calculation():
    # 3 x 20 mm at d = 45.2 cm: x = 19.17 cm and a stress of 218.7 MPa.
    given = "bar = 20 mm; n_bars = 3; tie = 8 mm; load L { M = 130 kN.m; M_service = 80 kN.m }"
    share = 942.5 / (200 * peer.hc_eff(500, 452, 191.7))
    strain = peer.eps_sm_eps_cm(218.7, 200e3 / peer.Ecm(38), share, 0.4, peer.fctm(30), 200e3)
    assert beam(given, EN)["B.w_k"].to("mm") == pytest.approx(
        strain * peer.sr_max_close(38, 20, share, 0.8, 0.5), rel=2e-3
    )
    slip = 20 * 218.7 / (12.5 * 2.25 * 210e3)
    assert beam(given)["B.w_k"].to("mm") == pytest.approx(slip * (4 * 200 * 198 / 942.5 + 45), rel=2e-3)


def test_a_narrow_crack_limit_adds_bars():
    usual, strict = (beam(f"{limit}load L {{ M = 100 kN.m }}", EN) for limit in ("", "w_max = 0.12 mm; "))
    assert usual["B.w_k"].to("mm") > 0.12 >= strict["B.w_k"].to("mm")
    assert strict["B.As"].si > usual["B.As"].si
    assert strict["B.As_req"].si == usual["B.As_req"].si


def test_the_list_of_diameters_can_be_changed():
    assert beam("bar_sizes = 14 mm, 18 mm; load L { M = 90 kN.m }")["B.bar"].to("mm") in (14, 18)


@pytest.mark.parametrize(
    ("inside", "status", "cause"),
    [
        ("As = 4 cm2; load L { M = 120 kN.m }", "fail", "the moment exceeds"),
        ("As = 1 cm2; load L { M = 5 kN.m }", "fail", "less than the minimum steel"),
        ("d = 45 cm; As = 18 cm2; As_top = 1 cm2; load L { M = 100 kN.m }", "fail", "neutral axis lies too deep"),
        ("bar = 25 mm; n_bars = 12; load L { M = 100 kN.m }", "fail", "too many layers"),
        ("tie = 8 mm; tie_spacing = 30 cm; load L { V = 50 kN }", "fail", "stirrups are too far apart"),
        ("tie = 6.3 mm; tie_spacing = 20 cm; load L { V = 200 kN }", "fail", "the shear exceeds"),
        ("load L { V = 500 kN }", "fail", "crush"),
        ("bw = 12 cm; cover = 4 cm; load L { M = 20 kN.m }", "fail", "does not hold two bars"),
        ("bar = 10 mm; load L { M = 220 kN.m }", "fail", "more layers than are allowed"),
        ("n_bars = 2; load L { M = 350 kN.m }", "fail", "given number of bars"),
        ("exposure = IV; load L { M = 20 kN.m }", "fail", "cover is less"),
        ("h = 80 cm; skin_bar = 5 mm; skin_count = 4", "fail", "too few skin bars"),
        ("span_length = 90 cm; load L { M = 20 kN.m }", "not_covered", "deep beam"),
        ("load L { M.x = 50 kN.m; M.y = 20 kN.m }", "not_covered", "about x alone"),
        ("fck = 100 MPa; load L { M = 20 kN.m }", "not_covered", "C90"),
    ],
)
def test_a_beam_that_does_not_pass_says_why(inside, status, cause):
    design = beam(inside)
    assert design["B.status"].si == status
    assert any(cause in str(problem) for problem in design.problems(design.element_rows()[0]))


def test_a_beam_needs_its_cover_or_its_depth():
    text = "beam B {{ fck = 30 MPa; fyk = 500 MPa; bw = 20 cm; h = 50 cm; {} load L {{ M = 80 kN.m }} }}"
    statuses = [result(text.format(fact))["B.status"].si for fact in ("", "d = 45 cm;", "exposure = III;")]
    assert statuses == ["missing_input", "pass", "pass"]


def test_a_code_with_skin_steel_alone_gives_no_bending_steel():
    design = beam("load L { M = 80 kN.m }", "NBR7187:1987")
    assert (design["B.status"].si, design["B.As_req"].status) == ("not_covered", "not_covered")


@pytest.mark.parametrize(
    "inside", ["d = 55 cm", "d = 45 mm", "cover = 30 cm", "As = 4 m2", "d = 45 cm; x_neutral = 46 cm"]
)
def test_impossible_sizes_are_bad_input(inside):
    with pytest.raises(EstriboError):
        beam(inside)


@pytest.mark.parametrize(
    ("inside", "cause"),
    [("M = 100 kN.m", "no load"), ("As = 9 cm2; bar = 10 mm; n_bars = 2", "more than the given bars")],
)
def test_facts_that_would_be_misread_are_bad_input(inside, cause):
    with pytest.raises(EstriboError, match=cause):
        beam(inside).work_out()


def test_a_hopeless_thin_bar_does_not_stop_the_choice():
    beam = "beam V { bw = 60 cm; h = 110 cm; load A { M = 5856 kN.m; V = 615 kN } }"
    assert result("fck = 70 MPa; fyk = 500 MPa; cover = 4.5 cm\n" + beam, EN)["V.status"].si == "pass"


@pytest.mark.parametrize(("bw", "cover", "sagging", "hogging"), [(20, 3, 277, 236), (25, 2, 411, 391)])
def test_other_main_bars_are_tried_where_the_lightest_leave_no_ductile_layout(bw, cover, sagging, hogging):
    facts = f"fck = 70 MPa; fyk = 500 MPa; cover = {cover} cm; cover_tolerance = 0; bw = {bw} cm; h = 40 cm"
    loads = f"load A {{ M = {sagging} kN.m }}; load B {{ M = -{hogging} kN.m }}"
    found = result(f"{facts}\nbeam Free {{ {loads} }}\nbeam Given {{ bar_bottom = 25 mm; {loads} }}", EN)
    assert found["Free.status"].si == found["Given.status"].si == "pass"


def test_british_struts_keep_their_whole_strength():
    design = beam("d = 45 cm; load L { V = 100 kN }", EN + "+UK")
    assert design["B.V_Rd_max"].to("kN") == pytest.approx(200 * 0.9 * 450 * 0.6 * (1 - 30 / 250) * 20 / 2 / 1000)


@pytest.mark.parametrize(("sign", "bond"), [("", 1), ("-", 0.7)])
def test_a_beam_gives_the_anchorage_of_its_main_bars_and_the_bends_of_its_stirrups(sign, bond):
    design = beam(f"bar = 16 mm; n_bars = 3; tie = 8 mm; load L {{ M = {sign}80 kN.m }}")
    length = 16 / 4 * (500 / 1.15) / (2.25 * bond * 0.21 * 30 ** (2 / 3) / 1.4)
    names = "anchorage_length", "lap_length", "hook_tail", "bend_diameter"
    assert [design[f"B.{name}"].to("mm") for name in names] == pytest.approx([length, 2 * length, 50, 24])
    assert "17.2.2" in design["B.M_Rd"].governed_by


@pytest.mark.parametrize(("moment", "status"), [(138, "pass"), (141, "fail")])
def test_given_bars_must_resist_where_their_cover_lets_them_lie(moment, status):
    # 4 x 16 mm pull 349.7 kN over a block of 9.6 cm: 151.1 kN.m at 48 cm, and 139.4 kN.m in two layers at 44.67 cm.
    assert (
        beam(f"d = 48 cm; bar = 16 mm; n_bars = 4; tie = 6.3 mm; load L {{ M = {moment} kN.m }}")["B.status"].value
        == status
    )


@pytest.mark.parametrize(("count", "status"), [(6, "fail"), (8, "pass")])
def test_given_skin_bars_cover_the_whole_web_under_moments_of_both_signs(count, status):
    # The web is about 107 cm high between the main bars, so three bars a side stand more than 25 cm apart.
    loads = "load L { M = 1000 kN.m }; load S { M = -600 kN.m }"
    assert beam(f"h = 120 cm; skin_bar = 12 mm; skin_count = {count}; {loads}", EN)["B.status"].value == status


def test_a_face_that_only_a_service_moment_stretches_takes_the_minimum_steel():
    design = beam("load L { M = 100 kN.m; M_service = -20 kN.m }")
    assert (design["B.status"].value, design["B.As_req_top"].to("cm2")) == ("pass", pytest.approx(1.5))
