"""Stability, supports, held bars, stresses in service and national values, on each side of their limits."""

import math

import pytest
from structuralcodes.codes import ec2_2004 as peer

from support.designs import EN, NBR, result

STEEL = 500 / 1.15


def beam(inside, code=NBR):
    return result(f"fck = 30 MPa; fyk = 500 MPa; bw = 20 cm; h = 50 cm\nbeam B {{ {inside} }}", code)


def causes(design):
    return " ".join(str(problem) for problem in design.problems(design.element_rows()[0]))


def listed(design, path="B"):
    return " ".join(design[f"{path}.not_checked"].value)


@pytest.mark.parametrize(
    ("code", "sizes", "status"),
    [
        (NBR, "unbraced_length = 10 m", "pass"),
        (NBR, "unbraced_length = 10.1 m", "fail"),
        (NBR, "unbraced_length = 3 m; h = 51 cm", "fail"),
        (NBR, "unbraced_length = 0; h = 60 cm", "pass"),
        # 50 x 20 cm / 2.5^(1/3) = 7.37 m.
        (EN, "unbraced_length = 7.3 m", "pass"),
        (EN, "unbraced_length = 7.4 m", "not_covered"),
        (EN, "unbraced_length = 3 m; h = 51 cm", "not_covered"),
    ],
)
def test_lateral_stability(code, sizes, status):
    design = beam(f"cover = 3 cm; {sizes}; load L {{ M = 50 kN.m }}", code)
    assert design["B.status"].value == status
    assert "Lateral stability" not in listed(design)


@pytest.mark.parametrize("code", [NBR, EN])
def test_what_a_beam_does_not_say_is_listed(code):
    exposure = "II" if code == NBR else "XC2"
    bare, told = (
        listed(beam(f"{facts}; load L {{ M = 50 kN.m }}", code))
        for facts in ("cover = 3 cm", f"exposure = {exposure}; span_length = 5 m; unbraced_length = 0")
    )
    assert all(title in bare and title not in told for title in ("Lateral stability", "Cover", "Deep beams"))
    assert all(title in told for title in ("Deflection", "Torsion", "Anchorage"))


def test_model_II_gives_the_example_of_bastos_and_resists_just_that_shear():
    # Força cortante, 5.15.1.2. Two legs of 6.3 mm at 14.95 cm are his 4.17 cm2/m.
    facts = "fck = 25 MPa; bw = 14 cm; d = 46 cm; As = 8 cm2; cot_theta = 1.732; tie = 6.3 mm; tie_spacing = 14.95 cm"
    design = beam(f"{facts}; load L {{ V = 153 kN }}")
    found = [design["B.V_Rd_max"].to("kN"), design["B.V_c"].to("kN"), design["B.Asw_req"].to("cm2/m")]
    assert found == pytest.approx([242.0, 22.9, 4.17], rel=0.01)
    assert design["B.V_Rd"].to("kN") == pytest.approx(153, rel=0.005)
    assert "17.4.2.3" in design["B.Asw_req"].governed_by


def test_struts_too_flat_for_model_II_leave_model_I_with_a_note():
    plain, flat = (beam(f"d = 45 cm; {slope} load L {{ V = 150 kN }}") for slope in ("", "cot_theta = 2.5;"))
    assert flat["B.Asw_req"].si == plain["B.Asw_req"].si
    assert "model I is used" in " ".join(flat["B.notes"].value)


@pytest.mark.parametrize(
    ("code", "slope", "share"),
    [
        (EN, "", 1.25),
        (EN, "cot_theta = 1.5;", 0.75),
        (NBR, "", 200 / (2 * (200 - 0.6 * 0.15 * 30 ** (2 / 3) * 90))),
    ],
)
def test_the_bars_at_a_support_hold_the_pull_of_the_struts(code, slope, share):
    design = beam(f"d = 45 cm; {slope} load Span {{ M = 30 kN.m }}; load End {{ V = 200 kN }}", code)
    assert design["B.As_req"].to("mm2") == pytest.approx(share * 200e3 / STEEL)
    assert design["B.status"].value == "pass"


@pytest.mark.parametrize("code", [NBR, EN])
def test_given_bars_fail_where_only_the_struts_pull_too_hard(code):
    design = beam("cover = 3 cm; bar = 12 mm; n_bars = 2; load L { M = 30 kN.m; V = 200 kN }", code)
    assert "pull of the struts" in causes(design)


def test_a_hogging_moment_relieves_the_bottom_bars():
    design = beam("d = 45 cm; load Span { M = 30 kN.m }; load End { M = -60 kN.m; V = 200 kN }", EN)
    assert design["B.As_req_bottom"].to("mm2") == pytest.approx((250e3 - 60e3 / 0.405) / STEEL)


@pytest.mark.parametrize(("code", "enough"), [(NBR, 5), (EN, 3)])
def test_stirrup_legs_hold_the_compression_bars(code, enough):
    # Five bars 12.5 cm apart: each past NBR's 20 x 6 mm less the corner, and within EN's 150 mm of the next.
    bars = "bar_bottom = 25 mm; n_bottom = 10; bar_top = 20 mm; n_top = 5; tie = 6 mm"
    facts = f"bw = 59.2 cm; h = 45 cm; cover = 3 cm; {bars}; load L {{ M = 650 kN.m }}"
    chosen, short = (beam(f"{legs}{facts}", code) for legs in ("", f"legs = {enough - 1}; "))
    assert (chosen["B.legs_compressed"].value, chosen["B.status"].value) == (enough, "pass")
    assert "not held by a stirrup leg" in causes(short)


@pytest.mark.parametrize(
    ("facts", "status"),
    [
        ("cover = 34 mm", "pass"),
        ("cover = 33 mm", "fail"),
        ("cover = 34 mm; d_agg = 40 mm", "fail"),
        ("exposure = XC1", "pass"),
    ],
)
def test_a_eurocode_bar_has_its_diameter_and_the_allowance_over_it(facts, status):
    design = beam(f"bw = 30 cm; {facts}; tie = 8 mm; bar = 32 mm; n_bars = 2; load L {{ M = 200 kN.m }}", EN)
    assert design["B.status"].value == status
    assert status == "fail" or design["B.cover"].to("mm") == pytest.approx(34)


@pytest.mark.parametrize(
    ("code", "inside", "cause"),
    [
        (NBR, "fywk = 250 MPa; tie = 12.5 mm", "diameter of the stirrups"),
        (NBR, "d_agg = 38 mm", "aggregate is too coarse"),
        (NBR, "tie = 12.5 mm; bar_top = 10 mm; n_top = 2", "thinner than the stirrups"),
        (NBR, "span_length = 1.2 m; load S { M = -20 kN.m }", "deep beam"),
        (EN, "cover = 15 mm; tie = 8 mm", "stirrups have too little cover"),
        (EN, "As = 3 cm2; w_max = 1 mm; load S { M = 50 kN.m; M_characteristic = 53 kN.m }", "steel is too highly"),
    ],
)
def test_small_limits(code, inside, cause):
    cover = "" if "cover" in inside else "cover = 3 cm; "
    assert cause in causes(beam(f"{cover}{inside}; load L {{ M = 20 kN.m }}", code))


def test_stresses_in_service_by_hand():
    # 10 x² + 15 x 3 (x - 5) = 15 x 15 (45 - x) in cm gives x = 21.38, and I = 202,760 cm4.
    design = beam("d_edge = 5 cm; As = 15 cm2; As_top = 3 cm2; load L { M = 216 kN.m }", EN)
    assert design["B.bottom.sigma_c_characteristic"].to("MPa") == pytest.approx(160e3 * 21.38 / 202760, rel=2e-3)
    assert design["B.bottom.sigma_s_characteristic"].to("MPa") == pytest.approx(2400e3 * 23.62 / 202760, rel=2e-3)


@pytest.mark.parametrize(("exposure", "status"), [("XC4", "pass"), ("XD1", "fail"), ("XS1", "fail")])
def test_the_concrete_is_limited_in_service_among_chlorides(exposure, status):
    # x = 21.9 cm, and 170 kN.m gives 20.6 MPa against 18.
    facts = f"exposure = {exposure}; d_edge = 5 cm; As = 14 cm2; As_top = 0 cm2"
    design = beam(f"{facts}; load L {{ M = 220 kN.m; M_characteristic = 170 kN.m; M_service = 90 kN.m }}", EN)
    assert design["B.status"].value == status


def test_chosen_bars_keep_to_the_limit_in_service():
    design = beam("bw = 30 cm; h = 60 cm; exposure = XD1; load L { M = 480 kN.m }", EN)
    assert design["B.status"].value == "pass"
    assert design["B.bottom.sigma_c_characteristic"].to("MPa") <= 18


@pytest.mark.parametrize(("service", "status"), [("", "pass"), ("; M_service = 125 kN.m", "fail")])
def test_the_italian_limit_on_the_lasting_stress_waits_for_the_real_moment(service, status):
    # x = 20.2 cm, and 125 kN.m gives 16.2 MPa against 13.5.
    design = beam(f"d_edge = 5 cm; As = 11 cm2; As_top = 0 cm2; load L {{ M = 168 kN.m{service} }}", EN + "+IT")
    assert (design["B.status"].value, "Stresses in service" in listed(design)) == (status, status == "pass")


def test_italian_stirrups_struts_and_cracks():
    design = beam("h = 80 cm; d = 74 cm; exposure = XC4; load L { V = 50 kN }", EN + "+IT")
    assert design["B.Asw_min"].to("mm2/m") == pytest.approx(1.5 * 200)
    assert design["B.stirrup_spacing_max"].to("m") == pytest.approx(1 / 3)
    assert design["B.V_Rd_max"].to("N") == pytest.approx(0.9 * 740 * 200 * 0.5 * 17 / 2)
    assert design["B.w_max"].to("mm") == pytest.approx(0.2)


def test_british_shear_stops_at_C50():
    design = beam("fck = 70 MPa; d = 45 cm; exposure = XC1; load L { M = 100 kN.m; V = 50 kN }", EN + "+UK")
    steel = design["B.As_req"].to("mm2")
    assert design["B.V_c"].si == pytest.approx(peer.VRdc(50, 450, steel, 200, 0, 1e5, 50 / 1.5))
    assert design["B.V_Rd_max"].si == pytest.approx(peer.VRdmax(200, 405, 50, 45, 0, 1e5, 50 / 1.5))
    assert design["B.w_max"].to("mm") == pytest.approx(0.3)


def test_the_minimum_for_cracks_governs_a_beam_whose_bars_lie_deep():
    design = beam("h = 20 cm; d = 14 cm", EN)
    assert design["B.As_min"].to("mm2") == pytest.approx(peer.As_min(200 * 100, 500, peer.fctm(30), 1, 0.4))


TIE = "fck = 30 MPa; fyk = 500 MPa; hx = 30 cm; hy = 30 cm; length = 3 m\ncolumn T {{ {} }}"
BARS = "bar = 25 mm; nx = 3; ny = 3; d_edge = 5 cm"


def test_the_cracks_of_a_tie_by_hand_and_by_structuralcodes():
    text = TIE.format(f"{BARS}; load L {{ N = -1600 kN; N_service = -1000 kN }}")
    area = 8 * math.pi * 25**2 / 4
    stress, share = 1e6 / area, area / (300**2 - 50**2)
    slip = 25 * stress / (12.5 * 2.25 * 210e3)
    assert result(text)["T.w_k"].to("mm") == pytest.approx(slip * (4 * 300**2 / area + 45))
    strain = peer.eps_sm_eps_cm(stress, 200e3 / peer.Ecm(38), share, 0.4, peer.fctm(30), 200e3)
    design = result(text, EN)
    assert design["T.w_k"].to("mm") == pytest.approx(strain * peer.sr_max_close(37.5, 25, share, 0.8, 1), rel=1e-3)
    assert design["T.status"].value == "fail"


@pytest.mark.parametrize(("code", "narrow"), [(NBR, 0.15), (EN, 0.2)])
def test_a_tie_is_given_bars_that_keep_its_cracks_narrow(code, narrow):
    usual, strict = (
        result(TIE.format(f"cover = 3 cm; w_max = {limit} mm; load L {{ N = -600 kN }}"), code) for limit in (2, narrow)
    )
    assert usual["T.w_k"].to("mm") > narrow >= strict["T.w_k"].to("mm")
    assert strict["T.status"].value == "pass"


def test_a_column_that_only_some_loads_stretch_lists_its_cracks():
    design = result(TIE.format(f"{BARS}; load A {{ N = -1600 kN }}; load B {{ N = 500 kN }}; hx = 35 cm"), EN)
    assert (design["T.status"].value, "Cracking" in listed(design, "T")) == ("pass", True)
