"""+HSC against chapters 5 to 8 of Aguiar (2000)."""

from math import pi, sqrt

import pytest
from pytest import approx

from support.designs import result

CODE = "NBR6118:1999+DINIZ+HSC"
P1 = "hx = 20 cm; hy = 30 cm; nx = 2; ny = 4; bar = 16 mm; cover = 1.5 cm; legs.x = 4; legs.y = 2; le = 1 m"

# The drawings are lost. These are the outlines and ties that give the printed numbers.
# A diamond inside the square counts as two more legs each way, and lies on top of it.
DIAMOND = "legs = 4; tie_gap = tie_spacing - 2 * tie; tie_length = (4 + 2 * sqrt(2)) * core.x"
TABLE_7_2 = {
    "hx = 20 cm; hy = 20 cm": [
        0.16, 0.25, 0.40, 0.63, 0.21, 0.33, 0.54, 0.84, 0.31, 0.50, 0.80, 1.26, 0.63, 1.00, 1.61, 2.51,
    ],
    "hx = 20 cm; hy = 30 cm": [
        0.14, 0.22, 0.35, 0.55, 0.18, 0.29, 0.47, 0.73, 0.27, 0.44, 0.70, 1.10, 0.55, 0.87, 1.41, 2.20,
    ],
    "hx = 20 cm; hy = 40 cm": [
        0.13, 0.20, 0.33, 0.51, 0.17, 0.27, 0.44, 0.68, 0.26, 0.41, 0.65, 1.02, 0.51, 0.81, 1.31, 2.04,
    ],
    "hx = 30 cm; hy = 30 cm": [
        0.11, 0.18, 0.29, 0.45, 0.15, 0.24, 0.39, 0.60, 0.23, 0.36, 0.58, 0.91, 0.45, 0.72, 1.16, 1.81,
    ],
    f"hx = 30 cm; hy = 30 cm; {DIAMOND}": [
        0.19, 0.31, 0.50, 0.77, 0.26, 0.41, 0.66, 1.03, 0.39, 0.61, 0.99, 1.55, 0.77, 1.23, 1.98, 3.10,
    ],
}  # fmt: skip


def each(rows, facts, name):
    text = "\n".join(f"section S{i} {{ {row} }}" for i, row in enumerate(rows))
    found = result(f"fyk = 500 MPa\n{facts}\n{text}", CODE)
    return [found[f"S{i}.{name}"].si for i in range(len(rows))]


@pytest.mark.parametrize("section", TABLE_7_2, ids=list("ABCDE"))
def test_table_7_2(section):
    # The table measures the ties 2 cm in from the faces, so that is where their centre line is put.
    ties = [
        f"tie_spacing = {s} cm; tie = {t} mm; cover = {20 - t / 2} mm" for s in (20, 15, 10, 5) for t in (5, 6.3, 8, 10)
    ]
    ratios = each([f"{section}; {row}" for row in ties], "legs = 2", "rho_h")
    assert [100 * ratio for ratio in ratios] == approx(TABLE_7_2[section], abs=0.0052)


SMALL, LARGE = "hx = 20 cm; hy = 20 cm; nx = 2; ny = 2", "hx = 30 cm; hy = 30 cm; nx = 2; ny = 2"
BRACED = f"hx = 30 cm; hy = 30 cm; nx = 3; ny = 3; {DIAMOND}"
TABLE_7_7 = [
    (SMALL, 12.5, 6.3, 10, 1.13, 0.85),
    (SMALL, 16, 6.3, 10, 1.24, 0.93),
    (SMALL, 20, 6.3, 10, 1.37, 1.03),
    (LARGE, 12.5, 6.3, 10, 0.79, 0.59),
    (LARGE, 16, 6.3, 10, 0.84, 0.63),
    (LARGE, 20, 6.3, 10, 0.91, 0.68),
    (BRACED, 12.5, 6.3, 10, 2.59, 1.94),
    (BRACED, 16, 6.3, 10, 2.69, 2.02),
    (BRACED, 20, 6.3, 10, 2.81, 2.11),
    (BRACED, 20, 8, 10, 4.65, 3.49),
    (BRACED, 12.5, 6.3, 5, 6.48, 4.86),
    (BRACED, 16, 6.3, 5, 6.73, 5.05),
    (BRACED, 20, 6.3, 5, 7.04, 5.28),
    (BRACED, 20, 8, 5, 11.65, 8.74),
]


@pytest.mark.parametrize(("fck", "place"), [(60, 4), (80, 5)])
def test_table_7_7(fck, place):
    rows = [f"{row[0]}; bar = {row[1]} mm; tie = {row[2]} mm; tie_spacing = {row[3]} cm" for row in TABLE_7_7]
    facts = f"fck = {fck} MPa; gamma_c = 1; gamma_s = 1; cover = 2 cm; legs = 2"
    printed = [row[place] for row in TABLE_7_7]
    assert [100 * index for index in each(rows, facts, "I_ec")] == approx(printed, abs=0.0051)
    assert each(rows, facts, "confinement_class") == [1 + (index > 5) for index in printed]


def column(facts, load="N = 2057 kN", code=CODE):
    ties = "tie = 8 mm; tie_spacing = 7 cm"
    return result(f"fck = 80 MPa; fyk = 500 MPa; {P1}; {ties}\ncolumn C {{ {facts}\nload L {{ {load} }} }}", code)


def test_the_first_ties_of_example_1():
    found = column("tie = 6.3 mm")  # he rounds the area of the tie and f_le upwards
    assert [found[f"C.{name}"].si for name in ("f_l", "k_e", "I_ec")] == approx([2.75e6, 0.58, 0.0329], rel=0.025)
    assert column("tie = 6.3 mm; tie_length = 138.76 cm")["C.rho_h"].si == approx(0.0104, rel=0.012)


def test_the_areas_by_each_proposal():
    level = 16.2 * 26.2 - (6 * (23.8 / 3 - 1.6) ** 2 + 2 * 12.2**2) / 6
    expected = {
        "A_cusson": 16.2 * 26.2,
        "A_collins": 0.725 * (600 - 8 * pi * 0.64),
        "A_mander": level * (1 - 6.2 / 32.4) * (1 - 6.2 / 52.4),
        "A_konig": level * (1 - 6.2 / 32.4 / sqrt(2)) * (1 - 6.2 / 52.4 / sqrt(2)),
        "A_sheikh": (1 - (6 * (23.8 / 3) ** 2 + 2 * 13.8**2) / 6 / 424.44) * (16.2 - 3.5) * (26.2 - 3.5),
    }
    found = column("konig_layout_a = true")
    assert {name: found[f"C.{name}"].to("cm2") for name in expected} == approx(expected)


@pytest.mark.parametrize(("index", "expected"), [(0.05, 1), (0.051, 2), (0.2, 2), (0.201, 3)])
def test_the_classes(index, expected):
    assert column(f"I_ec = {index}")["C.confinement_class"].si == expected


@pytest.mark.parametrize(("spacing", "confines"), [(20, True), (21, False)])
def test_wide_ties_confine_nothing(spacing, confines):
    assert (column(f"tie_spacing = {spacing} cm")["C.I_ec"].si > 0) == confines


@pytest.mark.parametrize(("fck", "beta"), [(40, 4.1), (41, 3)])
def test_the_confined_strength(fck, beta):
    assert column(f"fck = {fck} MPa; f_le = 2 MPa")["C.f_cc"].to("MPa") == approx(fck / 1.4 + 2 * beta)


@pytest.mark.parametrize("code", [CODE, "NBR6118:2026+HSC"])
@pytest.mark.parametrize(("N", "spalls"), [(2620, False), (2630, True)])
def test_a_column_fails_when_its_cover_spalls(code, N, spalls):
    found = column("imperfections = none", f"N = {N} kN", code)
    assert found["C.status"].value == ("fail" if spalls else "pass")
    assert found["C.N_Rd"].to("kN") == approx(2628, rel=0.002)


def test_with_a_thick_cover_the_resisting_area_of_collins_governs():
    As = 8 * pi * 64
    assert column("cover = 3 cm")["C.N_Rd"].si == approx(0.725 * 80 / 1.4 * (60000 - As) + As * 500 / 1.15)


def test_the_most_hooping_gives_1_7_times_the_plain_resistance():
    text = "section S { D = 40 cm; n_bars = 8; bar = 20 mm; cover = 3 cm; tie = 10 mm; tie_spacing = 5 cm\n"
    loads = "load L { N = 1000 kN; M.x = 11 kN.m } }"
    found = result(f"fck = 60 MPa; fyk = 500 MPa\n{text}{loads}", CODE)
    core, steel = pi * 330**2 / 4, 8 * pi * 100 * 420
    hooped = 0.85 / 1.4 * core * (60 + 2 * found["S.rho_hoop_max"].si * 500 * (1 - 8 * 11 / 330)) + steel
    assert hooped == approx(1.7 * (0.85 / 1.4 * 60 * pi * 200**2 + steel), rel=2e-4)
    assert found["S.rho_hoop"].si == approx(4 * pi * 25 / (330 * 50))
    far = result(f"fck = 60 MPa; fyk = 500 MPa\n{text}{loads.replace('11', '42')}", CODE)
    assert far["S.rho_hoop_max"].status == "not_covered"


@pytest.mark.parametrize(("moment", "advised"), [(33, 0.01), (34, 0.005)])
def test_fewer_ties_are_advised_outside_the_kern(moment, advised):
    assert column("", f"N = 1000 kN; M_top.y = {moment} kN.m")["C.rho_h_advised"].si == advised


@pytest.mark.parametrize("facts", ["", "tie_spacing = 11 cm", "bar = 12 mm", "hx = 19 cm", "ny = 2", "bar = 25 mm"])
def test_the_advice(facts):
    assert column(facts)["C.follows_advice"].value == (not facts)


def test_the_curvature_for_high_strengths_can_replace_the_codes():
    found = column("le = 3.7 m", "N = 2057 kN; kappa = kappa_hsc")
    assert found["C.L.M2.y"].si == approx(2057e3 * 1.369 * (0.0024 + 500 / 1.15 / 210e3) / (1.1 * 0.2), rel=1e-3)
