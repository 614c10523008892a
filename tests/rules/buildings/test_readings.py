"""Facts that overlap, notes to the engineer, and stability where the plain formulas mislead."""

import pytest
from pytest import approx

from estribo.cli.text.design import summary
from estribo.grammar.diagnostics import EstriboError
from support.buildings import BAY, Building
from support.designs import EN


def test_the_permanent_load_alone_is_a_combination_apart_from_its_action():
    b = Building()
    permanent = 4 * (24 * 3 + 20 * 2.5 + 4 * 0.16 * 3 * 25) * 1e3
    totals = [b.total(f"1.{name}.N") for name in ("G", "G_alone", "Ginf_alone")]
    assert totals == approx([permanent, 1.4 * permanent, permanent])


def test_gamma_z_follows_the_wind_even_where_the_imperfection_replaces_it():
    light, strong = Building(V0="2 m/s"), Building(V0="40 m/s")
    assert light["lateral.x"] == "imperfection"
    assert light["gamma_z.x"] == approx(strong["gamma_z.x"], 1e-9)


def test_a_soft_storey_is_magnified_below_the_eurocode_limit():
    # Stiff storeys on four columns that are clamped at both ends: the building sways by 3 m of column alone.
    stiff = "E_frame = 30 GPa; storey 2-4 { E_frame = 30000 GPa }; k_beam = 10000"
    b = Building(stiff, EN, hx="14 cm", hy="25 cm")
    assert b["F_V"] < b["F_V_limit.x"]
    spring = 4 * 12 * 0.4 * 30e9 * (0.25 * 0.14**3 / 12) / 3**3
    load = 4 * (1.35 * (24 * 3 + 20 * 2.5 + 4 * 0.035 * 3 * 25) + 1.5 * 24 * 2) * 1e3
    assert b["sway_factor.x"] == approx(1 / (1 - load / (spring * 7.5)), 0.01)


def test_the_innermost_description_of_a_wall_wins():
    plan = BAY.replace("P1, P2; h = 50 cm", "P1, P2; h = 50 cm; masonry = solid_clay; wall_thickness = 20 cm")
    b = Building(plan=plan, wall="3 kN/m")
    assert [b["V1.1.g"], b["V2.1.g"]] == approx([2.5e3 + (18 * 0.2 + 19 * 0.04) * 2.5e3, 5.5e3])


@pytest.mark.parametrize(
    ("more", "plan", "words"),
    [
        ("imposed = 2 kN/m2; storey 1 { use = shop }", BAY, "below the code's value"),
        ("frame F1 { through = P1, P2 }", BAY, "take no part"),
        ("Lx = 4 m; Ly = 6 m", BAY, "less than the extent"),
        ("", BAY.replace("h = 12 cm", "h = 12 cm; last_storey = 3"), "has no slab"),
    ],
)
def test_design_notes_what_it_would_otherwise_pass_over(more, plan, words):
    assert words in summary(Building(more, plan=plan).result)


def test_a_plain_building_has_no_notes():
    assert "note" not in summary(Building(imposed="2 kN/m2").result)


def test_a_slab_with_no_imposed_load_is_told_both_ways_to_give_one():
    assert "give `use` or `imposed`" in Building(use=None).at("L1.1.q_slab").reason


def test_frames_with_no_columns_are_plane_frames():
    frames = "; ".join(
        f"frame {along}{k} {{ along = {along}; {across} = {10 * k} m; EI_eq = 1e7 kN.m2 }}"
        for along, across in ("xy", "yx")
        for k in (0, 1)
    )
    b = Building(frames, plan="", Lx="10 m", Ly="10 m", weight="1000 kN")
    assert b["alpha.x"] == approx(12 * (4000 / 2e7) ** 0.5)


def test_a_frame_sways_as_in_lorenzons_table_a_22_with_a_modulus_of_25_gpa():
    places = {"A": (0, 19, 40), "B": (4.38, 50, 19), "C": (9.08, 60, 19), "D": (17.26, 19, 45)}
    plan = "\n".join(
        f"column {k} {{ x = {x} m; y = 0 m; hx = {a} cm; hy = {b} cm }}" for k, (x, a, b) in places.items()
    )
    plan += "\nbeam V1 { through = A, B, C, D; h = 60 cm }\nframe F1 { through = A, B, C, D }"
    b = Building(plan=plan, storeys=10, bw="19 cm", E_frame="25 GPa")
    assert 10e3 * 30**4 / (8 * b["F1.EI_eq"]) == approx(0.0563, 0.01)


@pytest.mark.parametrize("frame", ["through = P1, P3", "through = P1, P2; along = y"])
def test_a_plane_frame_must_lie_along_its_axis(frame):
    with pytest.raises(EstriboError, match="frame F1 do not stand in a line"):
        Building(f"frame F1 {{ {frame} }}")["F1.EI_eq"]


def test_a_fixed_foot_takes_half_the_moment_of_a_portal_that_does_not_sway():
    b = Building(storeys=1)
    assert b["P1.1.G.M_B.y"] == approx(-b["P1.1.G.M_A.y"] / 2)
