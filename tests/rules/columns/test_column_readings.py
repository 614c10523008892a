"""Columns that a code rejects or asks more of, and what is said beside their verdict. Values are worked by hand."""

import pytest

from estribo import EstriboError
from support.designs import EN, NBR, result

ACI = "ACI318:2019"
STEEL = "fyk = 500 MPa; d_edge = 4 cm\n"


def column(facts, load, code=NBR, fck=30):
    return result(f"{STEEL}fck = {fck} MPa\ncolumn C {{ {facts}\nload L {{ {load} }} }}", code)


def said(found, path):
    return " ".join(found[path].value)


def test_the_minimum_moment_grows_although_the_real_one_leaves_the_column_short():
    facts = "hx = 20 cm; hy = 60 cm; le = 3.6 m; nx = 2; ny = 5; imperfections = simultaneous"
    found = column(facts, "N = 1800 kN; M_top.y = 38 kN.m; M_bottom.y = -38 kN.m", fck=25)
    assert not found["C.L.is_slender.y"].value
    # 1800 × 0.021, and 1800 × 3.6² / 10 × 0.005 / (0.2 × 1.34).
    assert found["C.L.middle.Md.y"].to("kN.m") == pytest.approx(37.8 + 43.52, rel=1e-3)


def test_bars_on_one_face_must_resist_the_minimum_moment_the_other_way():
    bars = "bars = (-10 cm, -15 cm), (0 cm, -15 cm), (10 cm, -15 cm), (0 cm, 15 cm)"
    facts = f"hx = 30 cm; hy = 40 cm; le = 2 m; {bars}; imperfections = simultaneous"
    found = column(facts, "N = 2500 kN; M_top.x = -70 kN.m; M_bottom.x = -70 kN.m")
    reverse = f"{STEEL}fck = 30 MPa\nsection S {{ hx = 30 cm; hy = 40 cm; {bars}\n"
    reverse += "load L { N = 2500 kN; M.x = 67.5 kN.m } }"
    assert found["C.As_req"].si >= 0.999 * result(reverse)["S.As_req"].si > found["C.L.middle.As_strength"].si


@pytest.mark.parametrize(
    ("le", "more", "method"),
    [
        (5.4, "M_top.y = 20 kN.m", "moment_curvature"),
        (5.4, "M_top.y = 20 kN.m; M_top.x = 1e-9 kN.m", "moment_curvature"),
        (5.4, "M_top.y = 20 kN.m; M_top.x = 20 kN.m", "general"),
        (5.4, "M_top.x = 20 kN.m", "general"),
        (5.1, "M_top.y = 20 kN.m; M_top.x = 20 kN.m", "curvature"),
    ],
)
def test_past_90_biaxial_bending_takes_the_general_method(le, more, method):
    assert column(f"hx = 20 cm; hy = 50 cm; le = {le} m", f"N = 300 kN; {more}")["C.L.method"].value == method


def test_a_model_column_by_name_is_not_covered_there():
    facts = "hx = 20 cm; hy = 50 cm; le = 5.4 m; As = 20 cm2; second_order = moment_curvature"
    assert column(facts, "N = 300 kN; M_top = 20 kN.m")["C.status"].value == "not_covered"


def test_a_tall_cantilever_resists_its_lean():
    found = column("D = 80 cm; length = 8.5 m; support = cantilever", "N = 1000 kN")
    assert found["C.L.M_min.x"].to("kN.m") == pytest.approx(1000 * 8.5 / 200)
    assert "1/200" in said(found, "C.notes")


@pytest.mark.parametrize(("exposure", "least"), [("II", 25), ("III", 30), ("IV", 40)])
def test_the_least_class_binds_every_element(exposure, least):
    elements = """
    column C { hx = 40 cm; hy = 40 cm; length = 3 m; load L { N = 600 kN } }
    section S { hx = 40 cm; hy = 40 cm; load L { N = 600 kN } }
    beam V { bw = 25 cm; h = 50 cm; load L { M = 40 kN.m; V = 30 kN } }
    """
    for fck, status in ((least, "pass"), (least - 5, "fail")):
        found = result(f"fck = {fck} MPa; fyk = 500 MPa; exposure = {exposure}\n{elements}")
        assert [found[f"{name}.status"].value for name in "CSV"] == [status] * 3


@pytest.mark.parametrize("exposure", ["", "exposure = XC4"])
def test_without_its_own_exposure_durability_is_listed(exposure):
    found = column(f"hx = 40 cm; hy = 40 cm; length = 3 m; cover = 3 cm; {exposure}", "N = 600 kN", fck=20)
    assert found["C.status"].value == "pass"
    assert "Durability" in said(found, "C.not_checked")


def test_a_weak_concrete_gets_a_note_under_en():
    found = column("hx = 40 cm; hy = 40 cm; length = 3 m; exposure = XD3", "N = 600 kN", EN)
    assert found["C.status"].value == "pass"
    assert "35 MPa" in said(found, "C.notes")


@pytest.mark.parametrize(("size", "status"), [(30, "pass"), (32, "fail")])
def test_the_aggregate_is_held_to_the_cover(size, status):
    text = f"""fck = 30 MPa; fyk = 500 MPa; cover = 25 mm; d_agg = {size} mm
    column C {{ hx = 40 cm; hy = 40 cm; length = 3 m; load L {{ N = 600 kN }} }}
    beam V {{ bw = 25 cm; h = 50 cm; load L {{ M = 40 kN.m; V = 30 kN }} }}"""
    assert [result(text)[f"{name}.status"].value for name in "CV"] == [status] * 2


@pytest.mark.parametrize(
    ("top", "bottom", "c"), [(40, 40, 8), (40, 30, 9), (40, 20, 10), (40, -40, 10), (1e-9, 1e-9, 10)]
)
def test_the_curvature_is_fuller_under_a_constant_moment(top, bottom, c):
    load = f"N = 600 kN; M_top.x = {top} kN.m; M_bottom.x = {bottom} kN.m"
    assert column("hx = 30 cm; hy = 30 cm; le = 7 m", load, EN)["C.L.c_curvature.x"].value == pytest.approx(c)


def test_chosen_bars_pass_when_they_are_given():
    facts, load = (
        "hx = 40 cm; hy = 40 cm; le.x = 3.15 m; le.y = 2 m",
        "N = 830 kN; M_top.x = 163 kN.m; M_bottom.x = 163 kN.m",
    )
    found = column(facts, load, EN, fck=50)
    assert not found["C.L.is_slender.x"].value
    assert found["C.built.L.is_slender.x"].value
    layout = "; ".join(f"{name} = {found[f'C.{name}_chosen'].value:g}" for name in ("nx", "ny"))
    given = column(f"{facts}; {layout}; bar = {found['C.bar_chosen'].to('mm'):g} mm", load, EN, fck=50)
    assert given["C.status"].value == "pass"


@pytest.mark.parametrize(
    ("facts", "lacking"),
    [("phi_final = 3", "without sustained_share"), ("sustained_share = 0.6", "without phi_final")],
)
def test_half_of_the_creep_inputs_gets_a_note(facts, lacking):
    assert lacking in said(column(f"hx = 30 cm; hy = 30 cm; le = 3 m; {facts}", "N = 600 kN", EN), "C.notes")


def test_both_creep_inputs_get_none():
    facts = "hx = 30 cm; hy = 30 cm; le = 3 m; phi_final = 3; sustained_share = 0.6"
    assert "phi_final" not in said(column(facts, "N = 600 kN", EN), "C.notes")


SWAY = "hx = 50 cm; hy = 50 cm; support.x = sway; le.x = 5 m; le.y = 2 m; length = 4 m; beta_d = 0.5; As = 40 cm2"


@pytest.mark.parametrize(
    ("parts", "total"),
    [
        ("", 125),
        ("M_sway_top.x = 40 kN.m; M_sway_bottom.x = -40 kN.m", 110),
        ("M_sway_top.x = 40 kN.m", 110),
        ("M_sway_top.x = 0; M_sway_bottom.x = -200 kN.m", 130),
        ("M_sway_top.x = -40 kN.m; M_sway_bottom.x = 40 kN.m", 100),
    ],
)
def test_only_the_moments_from_sway_are_magnified(parts, total):
    load = f"N = 1000 kN; M_top.x = 100 kN.m; M_bottom.x = -80 kN.m; stability_index = 0.2; {parts}"
    found = column(SWAY, load, ACI)
    assert found["C.L.M_tot.x"].to("kN.m") == pytest.approx(total)
    assert found["C.L.ultimate.M_tot.x"].to("kN.m") * found["C.L.utilisation"].value == pytest.approx(total)


def test_the_moment_factor_comes_from_the_magnified_ends():
    load = "N = 1000 kN; M_top.x = 100 kN.m; M_bottom.x = 50 kN.m; M_sway_top.x = -40 kN.m; M_sway_bottom.x = 40 kN.m"
    assert column(SWAY, f"{load}; delta_s.x = 1.25", ACI)["C.L.Cm.x"].value == pytest.approx(0.6 + 0.4 * 60 / 90)


@pytest.mark.parametrize(("index", "status"), [(0.33, "pass"), (0.34, "not_covered")])
def test_the_stability_index_ends_at_a_magnifier_of_one_and_a_half(index, status):
    load = f"N = 1000 kN; M_top.x = 100 kN.m; M_sway_top.x = 10 kN.m; stability_index = {index}"
    assert column(SWAY, load, ACI)["C.status"].value == status


def test_rounding_gives_no_double_curvature():
    load = "N = 1000 kN; M_top.x = 1e-10 kN.m; M_bottom.x = -1e-10 kN.m"
    found = column("hx = 40 cm; hy = 40 cm; le = 4 m; beta_d = 0.5", load, ACI)
    assert (found["C.L.Cm.x"].value, found["C.L.lambda_lim.x"].value) == (1, 22)


@pytest.mark.parametrize("code", [NBR, EN])
def test_a_trace_of_compression_gives_the_steel_of_none(code):
    facts = "hx = 20 cm; hy = 50 cm; le = 5.4 m; nx = 2; ny = 6; second_order = general"
    none, trace = (column(facts, f"N = {N} kN; M_top.y = 40 kN.m", code)["C.As_req"].si for N in (0, 1e-9))
    assert trace == pytest.approx(none, rel=0.01)


@pytest.mark.parametrize("code", [NBR, EN, ACI])
def test_what_is_not_checked_is_listed(code):
    text = f"""{STEEL}fck = 30 MPa; hx = 40 cm; hy = 40 cm; beta_d = 0.5
    column Held {{ le = 2 m; load L {{ N = 1000 kN }} }}
    column Free {{ length = 2 m; support = cantilever; imperfections = none
      load L {{ N = 100 kN; M_bottom.x = 60 kN.m }} }}
    section S {{ load L {{ N = 1000 kN }} }}"""
    found = result(text, code)
    held, free, section = (said(found, f"{name}.not_checked") for name in ("Held", "Free", "S"))
    assert all(title in held for title in ("Torsion", "Joints", "Durability"))
    for title in ("Deflection", "Imperfections", *(["Cracking"] if code != ACI else [])):
        assert title in free
        assert title not in held
    assert all(title in section for title in ("Slenderness", "Shear", "Detailing"))


SWAYING = """fck = 30 MPa; fyk = 420 MPa; beta_d = 0.2
column P {{ hx = 40 cm; hy = 40 cm; bar = 25 mm; nx = 3; ny = 3; d_edge = 6.5 cm; length = 4 m; le = 5.6 m
  support = sway; load W {{ {} }} }}"""


def test_aci_magnifies_the_sway_of_a_column_in_tension():
    moments = "M_top.x = 200 kN.m; M_bottom.x = -200 kN.m"
    pulled, pushed = (result(SWAYING.format(f"N = {N} kN; {moments}; stability_index = 0.25"), ACI) for N in (-1, 1))
    assert pulled["P.W.M_tot.x"].to("kN.m") == pytest.approx(200 / 0.75)
    assert pulled["P.utilisation"].si == pytest.approx(pushed["P.utilisation"].si, rel=0.01)
    unsaid = result(SWAYING.format(f"N = -1 kN; {moments}"), ACI)
    assert unsaid["P.status"].value == "pass" and any("Sway" in text for text in unsaid["P.not_checked"].value)


def test_a_sway_moment_needs_the_whole_that_it_is_part_of():
    with pytest.raises(EstriboError, match="M_sway_top is a part of M_top"):
        result(SWAYING.format("N = 800 kN; M_sway_top.x = 250 kN.m; stability_index = 0.1"), ACI)


def test_a_eurocode_tie_has_steel_that_does_not_yield_as_it_cracks():
    text = """fck = 30 MPa; fyk = 500 MPa; cover = 3 cm
    column T { hx = 40 cm; hy = 40 cm; length = 3 m; load L { N = -100 kN } }"""
    assert result(text, EN)["T.As_min"].to("cm2") == pytest.approx(0.93 * 0.3 * 30 ** (2 / 3) * 1600 / 500)
