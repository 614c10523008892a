"""Loads, wind and imperfections of buildings, against the standards' tables and calculations by formula."""

from math import log, radians, sqrt, tan

import pytest
from pytest import approx

from support.buildings import BAY, Building, site
from support.designs import EN

NOW, IT, UK = "NBR6118:2026", "EN1992:2004+IT", "EN1992:2004+UK"


@pytest.mark.parametrize(
    ("code", "use", "load"),
    [
        *(("NBR6118:2014", "office", 2), (NOW, "office", 2.5), (NOW, "roof", 1), (EN, "balcony", 2.5)),
        *((IT, "balcony", 4), (IT, "stairs", 4), (IT, "roof", 0.5), (UK, "roof", 0.6), (UK, "office", 2.5)),
    ],
)
def test_imposed_loads_follow_the_use(code, use, load):
    assert Building(code=code, use=use)["L1.1.imposed"] == load * 1e3


def test_a_use_that_a_code_lacks_is_not_borrowed():
    assert Building(code=NOW, use="storage").at("L1.1.imposed").status == "not_covered"


@pytest.mark.parametrize(
    ("code", "use", "load"), [(EN, "residential", 2), (EN, "office", 5), (UK, "residential", 3), (UK, "shop", 4)]
)
def test_a_corridor_takes_the_load_of_what_it_serves(code, use, load):
    corridor = "slab L2 { corners = P2, (8 m, 0 m), (8 m, 4 m), P3; h = 12 cm; use = corridor }"
    assert Building(corridor, code, use=use)["L2.1.imposed"] == load * 1e3


def test_the_british_factors():
    b = Building("storey 4 { use = roof }", UK, reduce_imposed="true")
    assert [b["G_Q_W0.f_wind"], b["L1.4.psi_0"], b["V1.1.1.alpha_A"]] == approx([0.75, 0.7, 1 - 8 / 1000])


def test_italys_own_categories_are_one_ahead_of_the_terrain():
    own, shared = site(IT, terrain=None, exposure_category="IV"), site(IT, terrain="III")
    assert [own["z0"], own["4.q_p"], site(IT, terrain="V")["z0"]] == approx([0.3, shared["4.q_p"], 0.7])
    assert "is category IV of NTC 2018" in " ".join(shared.at("notes").value)
    assert "NTC" not in " ".join(own.at("notes").value)


def test_a_storey_block_changes_that_floor_alone():
    b = Building("storey 4 { use = roof; wall = 0 kN/m }; storey 1 { storey_height = 5 m }", wall="6 kN/m")
    frame = 24 * 3 + 20 * 2.5
    assert [b[f"{k}.G_floor"] / 1e3 for k in (1, 2, 4)] == approx([frame + 120 + 80, frame + 120 + 48, frame + 48])
    assert [b["3.Q_floor"], b["4.Q_floor"], b["4.z"], b["1.A_wind.x"]] == approx([36e3, 12e3, 14, 4 * 4])


def test_walls_are_weighed_up_to_the_beam_above():
    facts = {"masonry": "hollow_clay", "wall_thickness": "14 cm", "parapet": "1 m"}
    assert Building(**facts)["V1.1.wall"] == approx((13 * 0.14 + 19 * 0.04) * 2.5e3)
    now = Building(code=NOW, render="1.5 cm", **facts)
    assert [now["V1.1.wall"], now["V1.4.wall"]] == approx([1.7e3 * 2.5, 1.7e3])


@pytest.mark.parametrize(("walls", "use", "added"), [(1, "office", 0.5), (2.5, "office", 1), (2, "shop", 0)])
def test_movable_partitions_add_to_the_imposed_load(walls, use, added):
    b = Building(code=NOW, use=use, movable_partitions=f"{walls} kN/m")
    assert b["L1.1.q_slab"] - b["L1.1.imposed"] == approx(added * 1e3)


def test_columns_take_a_reduced_imposed_load_only_when_asked():
    # Under the roof, seven floors count 1, 1, 1, 0.8, 0.6, 0.4 and 0.4.
    roof, facts = "storey 8 { use = roof }", {"storeys": 8, "code": NOW}
    plain, reduced = Building(roof, **facts), Building(roof, reduce_imposed="true", **facts)
    assert plain.total("1.G_Q.N") - plain.total("1.G.N") * 1.4 == approx(1.4 * 24e3 * (1 + 7 * 1.5))
    assert reduced.total("1.G_Q.N") - reduced.total("1.G.N") * 1.4 == approx(1.4 * 24e3 * (1 + 5.2 * 1.5))


def test_the_eurocode_reduces_only_a_leading_imposed_load():
    b = Building(code=EN, storeys=6, reduce_imposed="true")
    whole = 6 * 24 * 2e3
    assert b.total("1.G_Q_W0.N") - 1.35 * b.total("1.G.N") == approx(1.5 * whole * (2 + 4 * 0.7) / 6)
    assert b.total("1.G_W0_Q.N") - 1.35 * b.total("1.G.N") == approx(1.5 * 0.7 * whole)


@pytest.mark.parametrize(
    ("facts", "S1"),
    [
        ({"topography": "valley"}, 0.9),
        ({"slope": "2 deg"}, 1),
        ({"slope": "4.5 deg"}, 1 + 2.2 * tan(radians(3)) / 2),
        ({"slope": "10 deg"}, 1 + 2.2 * tan(radians(7))),
        ({"slope": "31 deg"}, 1 + 2.2 * (tan(radians(14)) + 0.31) / 2),
        ({"slope": "60 deg"}, 1 + 2.2 * 0.31),
    ],
)
def test_the_topographic_factor(facts, S1):
    assert site(rise="40 m", **facts)["4.S1"] == approx(S1)


@pytest.mark.parametrize(
    ("storeys", "S2"), [(4, 0.94 * 1.2**0.1), (10, 0.94 * 0.98 * 1.2**0.105), (20, 0.8835 * 1.2**0.115)]
)
def test_the_class_follows_the_facade(storeys, S2):
    assert site(storeys=storeys)["4.S2.x"] == approx(S2)


def test_the_statistical_factor_changed_in_2023():
    assert [site(code, importance="crowded")["S3"] for code in ("NBR6118:2014", NOW)] == [1, 1.06]


def test_drag_is_not_read_beyond_its_charts():
    assert site(Lx="50 m").at("1.F_wind.y").status == "not_covered"
    shallow = {"Lx": "17 m", "Ly": "5 m", "turbulence": "high"}
    assert site(**shallow)["Ca.y"] < site(Lx="17 m", Ly="5 m")["Ca.y"]
    assert site(NOW, **shallow).at("Ca.y").status == "not_covered"


def test_neighbours_double_the_eccentricity():
    assert [site()["e_wind.y"], site(neighbours="true")["e_wind.x"]] == approx([1.5, 1.5])


@pytest.mark.parametrize(("gap", "factor"), [("5 m", 1.3), ("20 m", 1.15), ("40 m", 1)])
def test_tall_neighbours_raise_the_wind_by_their_distance(gap, factor):
    # Of the 20 m by 10 m plan, the short side is less than half the diagonal.
    assert site(NOW, neighbour_distance=gap)["V_wind.y"] == approx(factor * site(NOW)["V_wind.y"])


@pytest.mark.parametrize("code", [NOW, EN, IT])
def test_no_wind_needs_no_site(code):
    b = Building(code=code, storeys=1, V0=0, vb0=0, terrain=None, Lx="60 m")
    assert [b["V_wind.y"], b["status"]] == [0, "pass"]
    assert not any("W" in name for name in b["combinations"])
    assert any("there is no wind" in line for line in b.at("not_checked").value)


def test_eurocode_wind_along_a_long_low_building_is_that_of_its_walls():
    b = site(EN, storeys=3, Lx="60 m", Ly="12 m")
    pressure = (1 + 7 / log(30)) * 0.625 * (0.19 * 6**0.07 * log(30) * 27) ** 2
    assert b["V_wind.x"] == approx(0.85 * (0.7 + 0.3) * pressure * 12 * 7.5)
    assert any("friction" in line for line in b.at("not_checked").value)
    assert not any("friction" in line for line in site(EN).at("not_checked").value)


def test_the_leeward_wall_takes_the_pressure_at_the_top():
    b = site(EN, storeys=10, Lx="30 m", Ly="6 m", n1="1 Hz", mass_per_height="50000 kg/m")
    assert b["1.F_wind.x"] == approx(b["cscd.x"] * 0.85 * (0.8 * b["q_p_low.x"] + 0.5 * b["10.q_p"]) * 6 * 3)


def test_eurocode_wind_on_a_low_building():
    b = site(EN)
    pressure = (1 + 7 / log(40)) * 0.625 * (0.19 * 6**0.07 * log(40) * 27) ** 2
    # Along y, d / b = 0.5 and the effective slenderness is 1.2.
    cf = (2 + 0.35 * log(2.5) / log(3)) * (0.6 + 0.098 * log(1.2) / log(10))
    assert b["1.F_wind.y"] == approx(cf * pressure * 60)


def test_a_floor_takes_each_zone_of_the_facade_at_its_own_pressure():
    b = site(EN, storeys=5, n1="2 Hz")
    assert b["3.q_wind.x"] == approx((2.5 * b["q_p_low.x"] + 0.5 * b["5.q_p"]) / 3)


def test_force_coefficients_agree_with_lorenzon():
    b = site(IT, storeys=10, Lx="17.5 m", Ly="14.1 m")
    assert [b["lambda_wind.x"], b["lambda_wind.y"]] == approx([3.71, 2.99], 2e-3)
    assert [b["cf.x"], b["cf.y"]] == approx([1.32, 1.60], 0.08)  # he reads the charts by eye


def test_the_frequency_of_one_storey_is_that_of_a_spring_and_a_mass():
    b = Building(code=EN, storeys=1)
    stiffness = b["1.F_wind.x"] / b["1.u_service.x"]
    assert b["n1.x"] == approx(sqrt(stiffness * 9.81 / b["1.weight"]) / 6.283185)


@pytest.mark.parametrize(
    ("V0", "mode", "theta_1"), [(40, "wind", 1 / 300), (15, "both", 1 / 600), (3, "imperfection", 1 / 300)]
)
def test_wind_and_imperfection_by_the_thirty_per_cent_rule(V0, mode, theta_1):
    b = site(storeys=12, V0=f"{V0} m/s", weight="2000 kN", n_lines=2)
    assert (b["lateral.x"], b["1.H_imp.x"]) == (mode, approx(2e6 * theta_1 * sqrt(0.75)))


def test_the_imperfection_counts_the_columns():
    assert Building()["theta_imp.x"] == approx(sqrt(0.75) / 300)
    assert Building(code=EN)["theta_imp.x"] == approx(2 / 3 * sqrt(0.625) / 200)


def test_columns_that_no_beam_joins_lean_as_lone_cantilevers():
    portals = "\n".join(line for line in BAY.splitlines() if not any(name in line for name in ("V2", "V4", "L1")))
    assert Building(plan=portals, V0=0)["theta_imp.y"] == approx(1 / 200)


def test_first_sizes():
    b = Building(storeys=10)
    assert [b["V1.h_suggested"], b["L1.h_suggested"]] == approx([0.6, 4 / (25 * 1.25)])
    assert b["P1.Ac_suggested"] == approx(600e3 * 2.5 / 26.3e6, 3e-3)  # the stress is from Lorenzon's table A 6
