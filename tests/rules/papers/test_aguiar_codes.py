"""Strain domains, end restraint, cover, bond and warnings, against chapters 2 to 4 and 7 of Aguiar (2000)."""

from math import pi, sqrt

import pytest
from pytest import approx

from estribo import EstriboError
from support.designs import result

DRAFT, ACI = "NBR6118:1999", "ACI318:1995"
FACTORS = "gamma_c = 1.4; gamma_s = 1.15; Es = 200 GPa; As_max = 60 cm2; e0 = 2 cm"


def column(facts, code, load="N = 1000 kN", top=""):
    file = f"fck = 30 MPa; fyk = 500 MPa; hx = 30 cm; hy = 50 cm; d_edge = 5 cm; beta_d = 0.6\n{top}\n"
    return result(f"{file}column C {{ {facts}\nload L {{ {load} }} }}", code)


def notes(found):
    return " ".join(found["C.notes"].value)


def forces_of_plane(edge, bar):
    """N and M of 20 x 50 cm with 2 x 20 mm at each end, in Diniz's 80 MPa, from the strains of the edge and the bar."""

    def strain(depth):
        return edge - (edge + bar) * depth / 450

    def concrete(eps):
        return 0.85 * 80 / 1.4 * (1 - (1 - min(max(eps, 0), 0.002) / 0.002) ** 2)

    parts = [(200 * 0.1 * concrete(strain(depth)), depth) for depth in (0.1 * i + 0.05 for i in range(5000))]
    parts += [(200 * pi * max(min(210e3 * strain(depth), 500 / 1.15), -500 / 1.15), depth) for depth in (50, 450)]
    return sum(force for force, _ in parts) / 1e3, sum(force * (250 - depth) for force, depth in parts) / 1e6


SECTION = "fck = 80 MPa; fyk = 500 MPa; hx = 20 cm; hy = 50 cm; nx = 2; ny = 2; bar = 20 mm; d_edge = 5 cm\n"
# In domain 5 the plane turns about 2 ‰ at a sixth of the depth (equation 2.34): 2.2 ‰ at the edge, 1.12 ‰ at 45 cm.
PLANES = {"1": (-0.5, 10), "2a": (1.5, 10), "2b": (2.2, 10), "3": (2.4, 4), "4": (2.4, 1), "4a": (2.4, -0.1)}
PLANES["5"] = (2.2, -1.12)


@pytest.mark.parametrize("domain", PLANES)
@pytest.mark.parametrize("share", [1, -0.5], ids=["at the resistance", "half of it, bent the other way"])
def test_the_domains(domain, share):
    edge, bar = PLANES[domain]
    N, M = forces_of_plane(edge / 1000, bar / 1000)
    load = f"N = {abs(share) * N:.4f} kN; M.x = {share * M:.4f} kN.m"
    found = result(f"{SECTION}section S {{ load L {{ {load} }} }}", DRAFT + "+DINIZ")
    assert found["S.strain_domain"].value == domain
    assert found["S.beta_x"].si == approx(edge / (edge + bar), abs=0.002)


@pytest.mark.parametrize(("N", "line"), [(-100, "a"), (1000, "b")])
def test_a_centred_load_lies_on_a_line(N, line):
    found = result(f"{SECTION}section S {{ load L {{ N = {N} kN }} }}", DRAFT + "+DINIZ")
    assert (found["S.strain_domain"].value, found["S.beta_x"].status) == (line, "not_covered")


def test_the_limits_of_the_domains():
    found = result(SECTION + "section S { }", DRAFT + "+DINIZ")
    limits = [found[f"S.beta_x_{name}"].si for name in ("2a", "2b", "3")]
    assert limits == approx([0.167, 2.4 / 12.4, 2.4 / (2.4 + 2.070)], abs=5e-4)


@pytest.mark.parametrize("code", [DRAFT + "+DINIZ", "NBR6118:2014", "EN1992:2004", ACI])
def test_a_column_has_the_domain_of_its_governing_section(code):
    shape, forces = "le = 80 cm; imperfections = none", "N = 1500 kN; M_top.x = 200 kN.m"
    as_section = "section S { load L { N = 1500 kN; M.x = 200 kN.m } }"
    found = column(shape, code, forces, top=f"nx = 3; ny = 3; bar = 20 mm\n{as_section}")
    assert found["C.strain_domain"].value == found["S.strain_domain"].value == "4"
    assert found["C.beta_x"].si == approx(found["S.beta_x"].si, rel=1e-4)


def test_the_minimum_envelope_bends_a_centred_column():
    found = column("le = 80 cm", "NBR6118:2014")
    assert found["C.L.governing_situation"].value == "envelope" and found["C.strain_domain"].value == "5"


def test_a_circle_is_strained_to_its_edge():
    found = result("fck = 30 MPa; fyk = 500 MPa\nsection S { D = 40 cm; d_edge = 5 cm\n"
                   "load L { N = 1200 kN; M.x = 90 kN.m; M.y = 90 kN.m } }", DRAFT)  # fmt: skip
    assert found["S.L.eps_edge"].si == approx(0.0035)


BEAMS = "length = 4 m; beams_top = [(20 cm, 50 cm, 5 m), (20 cm, 40 cm, 4 m)]; footing = fixed"
OWN_X, OWN_Y, OF_BEAMS = 30 * 50**3 / 4800, 50 * 30**3 / 4800, 20 * 50**3 / 6000 + 20 * 40**3 / 4800


@pytest.mark.parametrize(("code", "cracking"), [(ACI, 2), (DRAFT, 2), ("NS3473:1992", 2), ("ENV1992:1992", 1)])
def test_psi_from_the_members(code, cracking):
    found = column(BEAMS, code)
    assert [found[f"C.psi_top.{axis}"].si for axis in "xy"] == approx(
        [cracking * 2 * own / OF_BEAMS for own in (OWN_X, OWN_Y)]
    )
    assert ("have no effect" in notes(found)) == (code not in (ACI, DRAFT))


@pytest.mark.parametrize(
    ("facts", "psi"),
    [
        ("columns_above = []", 2 * OWN_Y / OF_BEAMS),
        ("columns_above = [(20 cm, 40 cm, 3 m)]", 2 * (OWN_Y + 40 * 20**3 / 3600) / OF_BEAMS),
        ("fck = 80 MPa; fck_beams = 20 MPa", 2 * 4 * OWN_Y / OF_BEAMS),
    ],
)
def test_psi_with_other_members(facts, psi):
    assert column(f"{BEAMS}; {facts}", ACI)["C.psi_top.y"].si == approx(psi)


def test_the_effective_length_follows_from_the_members():
    psi = 4 * OWN_Y / OF_BEAMS
    assert column(BEAMS, ACI)["C.le.y"].si == approx(4 * (0.7 + 0.05 * (psi + 1)))
    mean = (psi + 1) / 2
    assert column(BEAMS + "; support = sway", ACI)["C.le.y"].si == approx(4 * (20 - mean) / 20 * sqrt(1 + mean))
    assert column(BEAMS, DRAFT)["C.le.x"].si == approx(4 * 0.9)


def test_weak_restraints_take_ten_but_not_in_sway():
    ends = "length = 4 m; beams_top = []; footing = pinned"
    found = column(ends, DRAFT)
    assert (found["C.psi_top.x"].si, found["C.psi_bottom.x"].si) == (10, 10)
    assert column(ends + "; support = sway", ACI)["C.status"].value == "not_covered"


def test_one_end_alone_gets_a_note():
    found = column("length = 4 m; footing = fixed", ACI)
    assert found["C.le.x"].si == 4 and "both ends" in notes(found)


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ("beams_top = [(20 cm, 50 cm)]", "three sizes"),
        ("beams_top = [(5 m, 20 cm, 50 cm)]", "the two sides first"),
        ("beams_top = []; beams_bottom = []", "given twice"),
    ],
)
def test_bad_members_are_refused(facts, cause):
    with pytest.raises(EstriboError, match=cause):
        column(f"length = 4 m; footing = fixed; {facts}", ACI).work_out()


TABLE_7_3 = {
    "rural": "I I I II",
    "urban": "I II I II",
    "marine": "II III - III",
    "industrial": "II III II III",
    "tidal": "IV IV IV IV",
    "submerged": "I I I I",
    "mild_soil": "I I I I",
    "aggressive_soil": "- - - -",
}


@pytest.mark.parametrize("site", TABLE_7_3)
def test_table_7_3(site):
    places = ("dry_inside", "wet_inside", "dry_outside", "wet_outside")
    columns = "\n".join(f"column {place} {{ microclimate = {place}; load L {{ N = 500 kN }} }}" for place in places)
    facts = f"fck = 30 MPa; fyk = 500 MPa; hx = 30 cm; hy = 30 cm; le = 1 m; cover = 5 cm; macroclimate = {site}"
    found = result(f"{facts}\n{columns}", DRAFT)
    passing = [found[f"{place}.status"].value == "pass" and found[f"{place}.exposure"].value for place in places]
    assert " ".join(exposure or "-" for exposure in passing) == TABLE_7_3[site]


def test_the_climate_checks_the_cover():
    found = column("le = 1 m; macroclimate = tidal", DRAFT)
    assert found["C.cover_chosen"].to("cm") >= 5 - 1e-9
    thin = column("le = 1 m; macroclimate = tidal; bar = 20 mm; nx = 3; ny = 3", DRAFT)["C.status"]
    assert thin.value == "fail" and "too thin for the exposure" in thin.reason
    assert "give `exposure`" in notes(column("le = 1 m; macroclimate = tidal", "NBR6118:2014"))


TABLE_7_5 = {"I": [20, 15, 15, 15, 15, 15], "II": [30, 25, 25, 20, 20, 15], "III": [40, 35, 35, 30, 30, 25]}


@pytest.mark.parametrize("exposure", TABLE_7_5)
@pytest.mark.parametrize("strengths", [(20, 25, 40), (24, 35, 80)])
def test_table_7_5(exposure, strengths):
    sections = "\n".join(f"section S{fck} {{ fck = {fck} MPa }}" for fck in strengths)
    found = result(f"exposure = {exposure}\n{sections}", DRAFT)
    covers = [found[f"S{fck}.{name}"].to("mm") for fck in strengths for name in ("cover_ceb", "cover_ceb_slab")]
    assert covers == approx(TABLE_7_5[exposure])


@pytest.mark.parametrize(("facts", "eta"), [("fyk = 250 MPa", 1), ("", 2.25), ("fyk = 600 MPa; eta_1 = 1.2", 1.2)])
def test_the_bond_of_the_model_code(facts, eta):
    found = column(f"length = 1 m; gamma_s = 1.15; Es = 200 GPa; {facts}", "MC:1990")
    assert found["C.main_bars.fbd"].to("MPa") == approx(eta * 0.21 * 30 ** (2 / 3) / 1.5)


@pytest.mark.parametrize("code", [DRAFT, "MC:1990"])
@pytest.mark.parametrize(
    ("facts", "e_a"),
    [("length = 3.7 m; le = 3 m", 0.96), ("le = 3.7 m", 0.96), ("length = 3.7 m; support = cantilever", 1.92)],
)
def test_the_accidental_eccentricity_takes_the_length_between_supports(code, facts, e_a):
    assert column(facts, code)["C.L.e_i.x"].to("cm") == approx(e_a, rel=0.003)


@pytest.mark.parametrize("code", [ACI, "ACI318:2019"])
@pytest.mark.parametrize(("fck", "overlay", "warns"), [(60, "", False), (61, "", True), (80, "+IBRAHIM", False)])
def test_the_note_on_acis_block(code, fck, overlay, warns):
    assert ("ACI's block" in notes(column(f"le = 1 m; fck = {fck} MPa", code + overlay))) == warns


@pytest.mark.parametrize(("fck", "le", "warns"), [(40, 4, False), (50, 1, False), (50, 4, True)])
def test_the_note_on_the_magnifier(fck, le, warns):
    assert ("magnifier overestimates" in notes(column(f"le = {le} m; fck = {fck} MPa", ACI))) == warns


@pytest.mark.parametrize(
    ("code", "short", "slender"), [("NS3473:1992", 1, 5), ("MC:1990", 1, 5), ("NBR6118:1978", 6, 7.5), (DRAFT, 7, 8)]
)
def test_leaving_out_creep_that_the_code_asks_for_gets_a_note(code, short, slender):
    facts = f"{FACTORS}; As_min = 12 cm2; creep = none; second_order = general; nx = 3; ny = 3; bar = 20 mm"
    assert ["leaves out" in notes(column(f"{facts}; le = {le} m", code)) for le in (short, slender)] == [False, True]


@pytest.mark.parametrize(
    ("code", "offers"), [("NZS3101:1995", False), ("BS8110:1985", False), ("NZS3101:1995+DINIZ", True)]
)
def test_the_general_method_is_offered_only_where_it_runs(code, offers):
    facts = f"{FACTORS}; As_min = 12 cm2; lambda_lim = 30; creep = none; le = 4 m"
    assert ("second_order = general" in column(facts, code)["C.status"].reason) == offers
    assert (column(facts + "; second_order = general", code)["C.status"].value == "pass") == offers


def test_a_footing_stands_under_one_storey():
    text = """fck = 30 MPa; fyk = 500 MPa; hx = 30 cm; hy = 50 cm; d_edge = 5 cm; beta_d = 0.6; length = 3 m
    column C {{ {}; storey 1 {{ {}; load L {{ N = 900 kN }} }}; storey 2 {{ load L {{ N = 500 kN }} }} }}"""
    assert result(text.format("psi_top = 1", "footing = fixed"), ACI)["C.1.K_length.x"].si == approx(0.8)
    with pytest.raises(EstriboError, match="under every storey"):
        result(text.format("footing = fixed", "psi_top = 1"), ACI).work_out()


def test_a_storey_counts_a_stiffer_neighbour():
    text = """fck = 30 MPa; fyk = 500 MPa; hx = 30 cm; hy = 50 cm; d_edge = 5 cm; beta_d = 0.6; length = 3 m
    column C { beams_top = [(20 cm, 50 cm, 5 m)]; beams_bottom = [(20 cm, 50 cm, 5 m)]
      storey 1 { hy = 100 cm; load L { N = 900 kN } }; storey 2 { load L { N = 500 kN } } }"""
    columns, beam = (30 * 50**3 + 30 * 100**3) / 3600, 20 * 50**3 / 6000
    assert result(text, ACI)["C.2.psi_bottom.x"].si == approx(0.7 * columns / (0.35 * beam))


@pytest.mark.parametrize("code", [DRAFT, ACI, "NBR6118:2014"])
def test_a_cantilever_needs_a_fixed_foot(code):
    pinned, fixed = (column(f"length = 1 m; support = cantilever; footing = {x}", code) for x in ("pinned", "fixed"))
    assert pinned["C.status"].value == "fail" and "pinned footing" in pinned["C.status"].reason
    assert fixed["C.status"].value == "pass"


@pytest.mark.parametrize(
    ("facts", "said"),
    [
        (f"{BEAMS}; psi_top = 0.1", "the members at that end have no effect"),
        (f"{BEAMS}; columns_below = []", "only at an end with beams"),
        ("length = 4 m; psi_top = 1; psi_bottom = 1; columns_above = []", "only at an end with beams"),
        ("length = 4 m; beams_top = []; beams_bottom.x = []", "both ends"),
        ("length = 2 m; support = cantilever; beams_bottom = [(20 cm, 30 cm, 5 m)]", "taken as fixed at its foot"),
    ],
)
def test_members_that_have_no_effect_get_a_note(facts, said):
    assert said in notes(column(facts, ACI))
    assert said not in notes(column(BEAMS, ACI))


def test_the_draft_says_that_it_leaves_out_the_sway():
    said = [" ".join(column(f"{BEAMS}; support = {x}", DRAFT)["C.not_checked"].value) for x in ("braced", "sway")]
    assert ["frame's sway" in each for each in said] == [False, True]


@pytest.mark.parametrize(("cover", "warns"), [(4.5, True), (5, False)])
def test_a_section_with_less_cover_than_its_climate_asks_gets_a_note(cover, warns):
    facts = f"fck = 30 MPa; fyk = 500 MPa; hx = 30 cm; hy = 30 cm; macroclimate = tidal; cover = {cover} cm"
    found = result(f"section C {{ {facts}; load L {{ N = 500 kN }} }}", DRAFT)
    assert ("under the 5 cm" in notes(found)) == warns
