"""Lorenzon (2019): his loads, first sizes, stability and creep. His steel areas are in test_lorenzon_layouts.py."""

from math import sqrt

import pytest
from pytest import approx

from estribo import EstriboError
from support.buildings import BAY, Building, site, text
from support.designs import EN, NBR, result

ITALY = EN + "+IT"
TABLE_A_9 = """build_up Tiled {
  layer Screed { made_of = lime_cement_mortar; layer_thickness = 3 cm }
  layer Bed { made_of = cement_mortar; layer_thickness = 1 cm }
  layer Tiles { made_of = ceramic_tiles; layer_thickness = 1 cm }
  layer Ceiling { made_of = gypsum_mortar; layer_thickness = 1 cm }
}"""


def slab(facts):
    return BAY.replace("h = 12 cm", facts)


@pytest.mark.parametrize(
    ("facts", "total"),
    [
        ("h = 8 cm; use = laundry", 5.09),
        ("h = 10 cm; partitions = 0.52 kN/m2", 5.61),
        ("h = 12 cm; use = stairs", 7.09),
        ("h = 16 cm; partitions = 0.38 kN/m2", 6.96),
    ],
)
def test_layers_give_the_loads_of_table_a_10(facts, total):
    b = Building(TABLE_A_9, plan=slab(facts), finish="Tiled")
    assert b["L1.1.g_slab"] + b["L1.1.q_slab"] == approx(total * 1000, abs=6)


@pytest.mark.parametrize(
    ("code", "weights"),
    [
        (NBR, {"sandstone": 26, "basalt": 30, "gneiss": 30, "granite": 28, "marble": 28, "fibre_cement": 20}),
        (EN, {"cement_mortar": 23, "gypsum_mortar": 18, "lime_cement_mortar": 20, "plain_concrete": 24}),
    ],
    ids=["figure 4", "table 5"],
)
def test_unit_weights(code, weights):
    layers = "\n".join(f"layer L_{name} {{ made_of = {name}; layer_thickness = 2 cm }}" for name in weights)
    b = Building(f"build_up F {{\n{layers}\n}}", code, finish="F")
    assert {name: b[f"F.L_{name}.unit_weight"] / 1000 for name in weights} == approx(weights)
    assert b["L1.1.g_slab"] == approx(3000 + 20 * sum(weights.values()))


def test_a_wall_of_sand_lime_bricks():
    assert Building(masonry="sand_lime", wall_thickness="10 cm")["V1.1.wall_weight"] == approx(2000 + 760)


def test_a_layer_of_unknown_weight_is_never_taken_as_nothing():
    assert "unit_weight" in Building(TABLE_A_9, EN, finish="Tiled").at("L1.1.g_slab").reason


def test_the_innermost_finishes_hold():
    by_weight = Building(TABLE_A_9, plan=slab("h = 12 cm; finishes = 2 kN/m2"), finish="Tiled")
    by_layers = Building(TABLE_A_9, plan=slab("h = 12 cm; finish = Tiled"), finishes="2 kN/m2")
    assert [by_weight["L1.1.g_slab"], by_layers["L1.1.g_slab"]] == approx([5000, 4085])


@pytest.mark.parametrize(
    ("more", "facts", "cause"),
    [
        (TABLE_A_9, {"finish": "Tiled", "finishes": "1 kN/m2"}, "given twice"),
        (TABLE_A_9, {"finish": "Tild"}, "no `build_up` has that name"),
        ("build_up Bare { }", {"finish": "Bare"}, "is empty"),
        (TABLE_A_9, {"finish": "Tiled", "unit_weight": "10 kN/m3"}, "would replace that of its material"),
        (TABLE_A_9, {"finish": "Tiled", "layer_weight": "0.1 kN/m2"}, "would replace its own weight"),
    ],
)
def test_bad_finishes_are_refused(more, facts, cause):
    with pytest.raises(EstriboError, match=cause):
        Building(more, **facts).at("status")


def test_a_unit_weight_is_not_mistaken_for_the_concretes():
    assert any("weighs only the layers" in note for note in Building(unit_weight="30 kN/m3")["notes"])


@pytest.mark.parametrize(
    ("kind", "more", "plan"),
    [
        ("building.build_up", "build_up F { t = 5 cm }", BAY),
        ("building.slab.build_up", "", slab("h = 12 cm; build_up F { t = 5 cm }")),
    ],
    ids=["in the building", "in a slab"],
)
def test_a_users_own_build_up_keeps_its_meaning(kind, more, plan):
    pack = f"""quantity t: cm "thickness"
      kind {kind} {{ input t }}
      clause "Screed" in building.slab.storey {{ finishes = 20 kN/m3 * sum(t over build_up) }}"""
    found = result(f"{pack}\n{text(more, plan)}")
    assert found["B.L1.1.g_slab"].si == approx(3000 + 1000)
    assert not any("build-up" in note for note in found["B.notes"].si)


def test_a_build_up_that_no_slab_names_gets_a_note():
    assert any("covers no slab" in note for note in Building(TABLE_A_9)["notes"])


@pytest.mark.parametrize(
    ("use", "load"),
    [
        ("residential", 2),
        ("private_office", 2),
        ("office", 3),
        ("restaurant", 3),
        ("auditorium", 4),
        ("sports", 5),
        ("assembly", 5),
        ("shop", 4),
        ("department_store", 5),
    ],
)
def test_the_italian_categories_of_table_4(use, load):
    b = Building(code=ITALY, use=use)
    assert (b["L1.1.imposed"], b["L1.1.psi_0"]) == approx((load * 1000, 0.7))


@pytest.mark.parametrize("code", [NBR, "NBR6118:2023", EN + "+UK"])
def test_a_use_whose_load_is_not_known_asks_for_it(code):
    assert "give `imposed`" in Building(code=code, use="assembly").at("L1.1.imposed").reason


def one_way(fixed, more=""):
    """Of 6 m by 2.9 m. V1 and V3 are its long edges."""
    plan = slab(f"h = 12 cm; {f'fixed = {fixed}' if fixed else ''}; {more}").replace("y = 4 m", "y = 2.9 m")
    return Building(plan=plan)


@pytest.mark.parametrize(
    ("fixed", "factor"), [("", 1), ("V2, V4", 1), ("V1", 1.2), ("V1, V2, V4", 1.2), ("V1, V3", 1.7)]
)
def test_one_way_slabs_follow_figure_a_1(fixed, factor):
    b = one_way(fixed)
    assert (b["L1.1.psi_span"], b["L1.h_suggested"]) == approx((factor, max(2.9 / (25 * factor), 0.08)))


@pytest.mark.parametrize(("fyk", "factor"), [(250, 35), (320, 33), (400, 30), (500, 25), (600, 20)])
def test_the_steel_of_a_slab_follows_table_a_1(fyk, factor):
    assert one_way("", f"fyk = {fyk} MPa")["L1.h_suggested"] == approx(2.9 / factor)


def test_a_garage_slab_is_10_cm_thick_at_least():
    assert one_way("V1, V3", "use = garage")["L1.h_suggested"] == approx(0.1)


def test_his_slabs_l4_and_l7():
    def sized(width, facts):
        plan = slab(facts).replace("x = 6 m", "x = 5.33 m").replace("y = 4 m", f"y = {width} m")
        return Building(plan=plan)

    assert sized(2.66, "h = 10 cm")["L1.h_suggested"] == approx(0.106, abs=5e-4)
    assert 1.76 / (25 * sized(1.76, "h = 8 cm; fixed = V1")["L1.1.psi_span"]) == approx(0.059, abs=5e-4)


def his_building(code, **facts):
    """With the stiffnesses of A.3.2, shared by frames on the four sides."""
    frames = """frame A { along = x; y = 0 m; EI_eq = 1.291e8 kN.m2 }
      frame C { along = x; y = 14.1 m; EI_eq = 1.291e8 kN.m2 }
      frame D { along = y; x = 0 m; EI_eq = 1.035e8 kN.m2 }
      frame E { along = y; x = 17.5 m; EI_eq = 1.035e8 kN.m2 }"""
    return site(code, more=frames, storeys=10, Lx="17.5 m", Ly="14.1 m", weight="2460.45 kN", n_lines=2, **facts)


def test_a_raised_modulus_lowers_alpha_and_gamma_z_but_not_the_drift():
    plain, raised = his_building(NBR), his_building(NBR, raise_modulus="true")
    assert raised["alpha.y"] == approx(30 * sqrt(24604.5 / (1.1 * 2.07e8)))
    assert 1 - 1 / raised["gamma_z.y"] == approx((1 - 1 / plain["gamma_z.y"]) / 1.1)
    assert raised["drift.y"] == plain["drift.y"]


def test_a_raised_modulus_is_a_stiffer_frame_and_is_not_raised_twice():
    stiffer = f"{1.1 * 0.875 * 5600 * sqrt(30)} MPa"
    both = Building(raise_modulus="true", E_frame=stiffer)
    assert Building(raise_modulus="true")["gamma_z.x"] == approx(Building(E_frame=stiffer)["gamma_z.x"], rel=1e-9)
    assert both["gamma_z.x"] == Building(E_frame=stiffer)["gamma_z.x"]
    assert any("`E_frame` is given" in note for note in both["notes"])


def test_uncracked_bracing_doubles_his_limits():
    b = his_building(EN, uncracked_bracing="true")
    assert [b["F_V_limit.x"], b["F_V_limit.y"]] == approx([2 * 76667.38e3, 2 * 61455.2e3], rel=0.002)
    assert any("stay uncracked" in line for line in b["not_checked"])


def test_a_frame_that_cracks_cannot_be_called_uncracked():
    assert "members crack" in Building(code=EN, uncracked_bracing="true").at("status").reason


def test_stocky_members_stay_uncracked():
    plan = BAY.replace("6 m", "3.5 m").replace("y = 4 m", "y = 3.5 m")
    b = Building(
        code=EN, plan=plan, storeys=1, vb0="0 m/s", bw="40 cm", hx="50 cm", hy="50 cm", uncracked_bracing="true"
    )
    assert b["status"] == "pass"


def test_a_column_that_only_its_own_second_order_cracks_is_not_uncracked():
    plan = BAY.replace("6 m", "3 m").replace("y = 4 m", "y = 3 m").replace("h = 50 cm", "h = 70 cm")
    loads = "\n".join(f"load X{k} {{ through = P{k}; G = 700 kN }}" for k in range(1, 5))
    sizes = {"storey_height": "6 m", "le": "6 m", "bw": "40 cm", "hx": "30 cm", "hy": "30 cm"}
    b = Building(loads, EN, plan=plan, storeys=1, vb0="0 m/s", uncracked_bracing="true", **sizes)
    N = b["P1.1.G_Q_I0.Nd"]
    cracking = (N / 0.3**2 + 0.7 * 0.3e6 * 30 ** (2 / 3)) * 0.3**3 / 6
    first_order, total = (sum(b[f"P1.1.G_Q_I0.{name}.{axis}"] for axis in "xy") for name in ("M_A", "M_tot"))
    assert first_order < cracking < total
    assert not b["beams_crack"]
    assert "members crack" in b.at("status").reason


def test_a_frame_shortens_the_eurocodes_effective_length():
    """He takes the storey's height, as a lone column does."""
    assert 1.5 < Building(code=EN)["P1.2.le.x"] < 3
    assert column("")["P.le.x"].si == 6


def column(facts, moment=600):
    """Slender about x, where the eccentricity is 50 cm and the depth 40 cm."""
    section = "hx = 120 cm; hy = 40 cm; nx = 5; ny = 3; bar = 20 mm; d_edge = 5 cm; length = 6 m"
    load = f"N = 1200 kN; M_top.x = {moment} kN.m; M_bottom.x = {moment} kN.m"
    return result(f"fck = 30 MPa; fyk = 500 MPa; {section}\ncolumn P {{ {facts}\nload L {{ {load} }} }}", EN)


@pytest.mark.parametrize("method", ["curvature", "stiffness", "general"])
def test_the_waiver_gives_the_moment_of_no_creep(method):
    facts = f"second_order = {method}; bar = 32 mm"
    waived = column(f"{facts}; waive_creep = true; phi_final = 2")
    assert waived["P.L.M2.x"].si == approx(column(f"{facts}; phi_ef = 0; lambda_lim = 30")["P.L.M2.x"].si)
    assert waived["P.L.M2.x"].si < column(facts)["P.L.M2.x"].si
    assert waived["P.L.lambda_lim.x"].si == column(facts)["P.L.lambda_lim.x"].si
    assert not any("creep" in note or "phi_final" in note for note in waived["P.notes"].si)


@pytest.mark.parametrize(
    ("facts", "moment"),
    [
        ("phi_final = 2.1", 600),
        ("", 600),
        ("phi_final = 2; phi_ef = 3", 600),
        ("phi_final = 2; length = 8.8 m", 600),
        ("phi_final = 2", 440),
    ],
    ids=["creep above 2", "creep not known", "a larger phi_ef", "slenderness of 76", "eccentricity under the depth"],
)
def test_creep_is_kept_where_a_condition_fails(facts, moment):
    found = column(f"waive_creep = true; {facts}", moment)
    assert not found["P.L.creep_waived.x"].si
    assert any("creep is kept about x" in note for note in found["P.notes"].si)


def test_a_waiver_that_does_not_hold_still_says_that_phi_final_is_unused():
    found = column("waive_creep = true; phi_final = 3.5; length = 2.5 m", 100)
    assert any("phi_ef is taken as 2.14" in note for note in found["P.notes"].si)


def test_an_analysis_keeps_creep_for_a_slender_axis_with_no_moment():
    found = column("waive_creep = true; phi_final = 2; second_order = general; hx = 40 cm")
    assert found["P.L.strain_factor"].si == approx(3.14)
