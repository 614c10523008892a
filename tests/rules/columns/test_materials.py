"""Stress laws, blocks and strength ranges against chapter 2 of Aguiar (2000), on each side of every cap."""

import pytest
from pytest import approx

from support.designs import result

ACI95, ACI19, CSA, NS, MC = "ACI318:1995", "ACI318:2019", "CSA:1994", "NS3473:1992", "MC:1990"
NZS, BS, RAK = "NZS3101:1995", "BS8110:1985", "RakMK4:1989"
NEN, ENV, NB1 = "NEN6720:1994", "ENV1992:1992", "NBR6118:1978"
IBRAHIM, ATTARD, COLLINS = (f"{ACI95}+{name}" for name in ("IBRAHIM", "ATTARD", "COLLINS"))
AMARAL = "NBR6118:1978+AMARAL"
OUT = -1  # not covered


def values(code, name, strengths, strength="fck", facts=""):
    text = "\n".join(f"section S{i} {{ {strength} = {each} MPa }}" for i, each in enumerate(strengths))
    found = result(f"{facts}\n{text}", code)
    cells = [found[f"S{i}.{name}"] for i in range(len(strengths))]
    return [OUT if cell.status == "not_covered" else cell.si for cell in cells]


TABLE_2_4 = {
    IBRAHIM: [0.825, 0.813, 0.800, 0.788, 0.775, 0.763, 0.750],
    ATTARD: [0.680, 0.696, 0.706, 0.716, 0.726, 0.735, 0.745],
    COLLINS: [0.850, 0.850, 0.850, 0.800, 0.767, 0.743, 0.725],
    CSA: [0.820, 0.805, 0.790, 0.775, 0.760, 0.745, 0.730],
}


@pytest.mark.parametrize("code", TABLE_2_4)
def test_table_2_4(code):
    expected = list(TABLE_2_4[code])
    if code == ATTARD:
        expected[0] = 0.765 * 0.89525  # his equations 2.22 to 2.24 give 0.685, not the 0.680 printed
    assert values(code, "k3", range(20, 90, 10)) == approx(expected, abs=0.00051)


BY_CYLINDER = [
    (ACI95, "beta_1", {25: 0.85, 30: 0.85, 40: 0.77, 54: 0.658, 56: 0.65}),
    (ACI19, "beta_1", {16: OUT, 17: 0.85, 28: 0.85, 35: 0.80, 54: 0.6643, 55: 0.65, 90: 0.65}),
    (CSA, "beta_1", {19: OUT, 20: 0.92, 80: 0.77, 81: OUT}),
    (NZS, "alpha_1", {50: 0.85, 56: 0.846, 79: 0.754, 81: 0.75, 100: 0.75, 101: OUT}),
    (NZS, "beta_1", {29: 0.85, 31: 0.842, 54: 0.658, 56: 0.65}),
    (NS, "alpha_1", {19: OUT, 20: 0.84, 30: 0.81, 40: 0.78, 50: 0.72, 60: 0.68, 70: 0.66, 80: 0.63, 81: OUT}),
    (NS, "beta_1", {20: 0.80, 50: 0.80, 60: 0.79, 70: 0.77, 80: 0.75}),
    (NS, "cube_strength", {20: 25e6, 44: 55e6, 54: 65e6, 94: 105e6}),
    (NS, "k3", {19: OUT, 20: 0.84, 40: 0.78, 95: OUT}),
    (MC, "alpha_1", {20: 0.782, 80: 0.578, 81: OUT}),
    (MC, "eps_cu", {49: 0.0035, 50: 0.0035, 70: 0.0025, 81: OUT}),
    (RAK, "k3", {20: 0.7, 92: 0.7, 93: OUT}),
    (RAK, "eps_cu", {40: OUT}),
    (NEN, "fcd", {60: OUT}),
    (BS, "beta_1", {40: 0.9, 41: OUT}),
    (ENV, "eps_cu", {50: 0.0035, 51: OUT}),
    (NB1, "eps_cu", {50: 0.0035, 51: OUT}),
    (IBRAHIM, "alpha_1", {96: 0.73, 104: 0.725}),
    (IBRAHIM, "beta_1", {96: 0.71, 104: 0.70}),
    (ATTARD, "alpha_1", {20: 0.7130, 100: 0.7511}),
    (ATTARD, "beta_1", {20: 0.8336, 200: 0.6760, 240: 0.67}),
    (ATTARD, "k3", {130: 0.985 * 0.79625, 140: 0.78725}),
    (COLLINS, "eps_c2", {19: OUT, 60: 0.002392}),
    (AMARAL, "eps_cu", {50: 0.0035, 51: 0.0024, 90: 0.0024, 91: OUT}),
]
BY_CUBE = [
    (NS, "fck", {25: 20e6, 55: 44e6, 65: 54e6, 105: 94e6}),
    (NS, "eps_c2", {55: 0.002, 85: 0.0021016, 86: OUT}),
    (RAK, "fck", {100: 92e6}),
    (BS, "eps_cu", {50: 0.0035, 51: OUT}),
    (NEN, "eps_c2", {64: OUT, 65: 0.00175, 75: 0.00175, 85: 0.0018, 95: 0.00185, 105: 0.0019, 106: OUT}),
    (NEN, "eps_cu", {65: 0.0035, 75: 0.00325, 85: 0.003, 95: 0.00275, 105: 0.0025}),
]


@pytest.mark.parametrize(
    ("strength", "code", "name", "expected"),
    [("fck", *row) for row in BY_CYLINDER] + [("fck_cube", *row) for row in BY_CUBE],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_values_and_ranges(strength, code, name, expected):
    assert values(code, name, expected, strength) == approx(list(expected.values()), rel=2e-4)


def test_design_strengths_of_table_2_2():
    assert values(NEN, "fcd", [65, 75, 85, 95, 105], "fck_cube") == approx([39e6, 45e6, 50e6, 55e6, 60e6], abs=0.7e6)


def test_ultimate_strains_of_table_2_1():
    printed = [0.0035, 0.0035, 0.0035, 0.0033, 0.0031, 0.0030, 0.0029]
    assert values(NS, "eps_cu", range(20, 90, 10)) == approx(printed, rel=0.02)


def test_the_norwegian_law_ends_where_the_source_says():
    tested = "E_cn = 10 GPa * (fcn / 1 MPa)^0.3; eps_c2 = 2.15 ‰"
    assert values(NS, "k3", [94]) == approx([0.66], abs=0.005)
    assert values(NS, "eps_cu", [94, 95]) == approx([0.00268, OUT])
    assert values(NS, "eps_cu", [94], facts=tested) == approx([0.00268], abs=0.00002)


def test_the_inch_pound_edition_has_its_own_round_numbers():
    text = "units = us\n" + "\n".join(f"section S{ksi} {{ fck = {ksi} ksi }}" for ksi in (3, 4, 5, 8, 9))
    found = result(text, ACI19)
    assert [found[f"S{ksi}.beta_1"].si for ksi in (3, 4, 5, 8, 9)] == approx([0.85, 0.85, 0.80, 0.65, 0.65])
    assert found["S4.E_cs"].to("ksi") == approx(3605, abs=0.5)


@pytest.mark.parametrize(("shape", "expected"), [("hx = 30 cm; hy = 30 cm", 0.85), ("D = 30 cm", 0.80)])
def test_the_block_is_weaker_where_the_width_narrows(shape, expected):
    assert result(f"section S {{ fck = 30 MPa; {shape} }}", ENV)["S.alpha_1"].si == expected
