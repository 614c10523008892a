"""A table's shears reach the right axis, each with its own N, and none that may govern is lost."""

import pytest
from pytest import approx

from support.table_files import P1, design, notes

HEAD = "Column,Output Case,Case Type,Step Type,Station,P,V2,V3,M2,M3\n,,,,m,kN,kN,kN,kN-m,kN-m\n"
PLAIN = "column,load,N (kN),M_top.y (kN.m),{} (kN),{} (kN)\nP1,A,900,56,12,-70\n"


def rows(case, *stations, step="", column="P1"):
    """Each station is N, V2, V3, M2 and M3."""
    return "".join(
        f"{column},{case},Combination,{step},{at},{-N},{','.join(map(str, others))}\n"
        for at, (N, *others) in enumerate(stations)
    )


def shears(found, path):
    return [found[f"{path}.Vd.{axis}"].to("kN") for axis in "xy"]


TABLE = HEAD + rows("A", (900, 70, -12, -10, 50), (890, 75, -12, 2, -22))


def test_v2_goes_with_m3(tmp_path):
    found = design(tmp_path, TABLE)
    assert shears(found, "P1.A") == shears(found, "P1.A-station2") == approx([12, 75])
    assert found["P1.A.V.y"].clause.endswith("forces.csv:4")
    assert shears(design(tmp_path, TABLE, options="turned = true"), "P1.A") == approx([75, 12])


def test_robots_fz_goes_with_my(tmp_path):
    head = "Bar/Node/Case;FX (kN);FY (kN);FZ (kN);MY (kNm);MZ (kNm)\n"
    found = design(tmp_path, head + "8/1/3 (C);900;12;-70;50;9\n8/2/3 (C);890;12;-70;-9;1\n", P1.replace("P1", "8"))
    assert shears(found, "8.3") == approx([12, 70])


def test_an_end_in_tension_keeps_its_own_shear(tmp_path):
    found = design(tmp_path, HEAD + rows("A", (420, 90, 1, 0, 30), (-400, 60, 1, 1, -30)))
    assert found["P1.A-station2.N"].to("kN") == -400 and shears(found, "P1.A-station2") == approx([1, 60])


@pytest.mark.parametrize("blank", ["", "0"])
def test_a_blanked_shear_is_left_to_the_slope_of_the_moments(tmp_path, blank):
    found = design(tmp_path, TABLE.replace(",70,", f",{blank},").replace(",75,", f",{blank},"))
    assert shears(found, "P1.A") == approx([12, (50 + 22) / 1]) and "not read: V2" in notes(found)


def test_a_plain_tables_own_headings(tmp_path):
    found = design(tmp_path, PLAIN.format("V.x", "V.y"))
    assert shears(found, "P1.A") == approx([12, 70]) and notes(found) == ""


@pytest.mark.parametrize("headings", [("Vx", "Vy"), ("V2", "V3"), ("Shear top", "Shear base"), ("V_y,Ed", "V_z,Ed")])
def test_a_shear_of_unknown_axis_is_checked_along_both(tmp_path, headings):
    found = design(tmp_path, PLAIN.replace(",", ";").format(*headings))
    assert shears(found, "P1.A-shear") == approx([70, 70]) and shears(found, "P1.A") == approx([0, 56 / 2.8])
    assert "do not say their axis" in notes(found)


def test_a_lone_section_is_told_that_it_takes_no_shear(tmp_path):
    found = design(tmp_path, "section,N (kN),V.x (kN)\nS,700,40\n", "section S { hx = 45 cm; hy = 25 cm }")
    assert found["S.row2.N"].to("kN") == 700 and "takes no shear" in notes(found)


def steady(case, N, V2, step=""):
    return rows(case, (N, V2, 1, 0, 20), (N, V2, 1, 0, 20), step=step)


def test_max_and_min_that_differ_only_in_shear_keep_the_larger(tmp_path):
    found = design(tmp_path, HEAD + steady("E", 900, 10, "Max") + steady("E", 900, -80, "Min"))
    assert shears(found, "P1.E") == approx([1, 80])


@pytest.mark.parametrize(("V2", "is_kept"), [(30, False), (95, True)])
def test_an_envelope_with_a_larger_shear_is_not_left_out(tmp_path, V2, is_kept):
    envelope = steady("E", 500, V2, "Max") + steady("E", 900, 10, "Min")
    found = design(tmp_path, HEAD + steady("A", 500, 30) + steady("B", 900, 10) + envelope)
    assert ("left out: E" not in notes(found)) == is_kept
    assert not is_kept or (found["P1.E-5.N"].to("kN"), shears(found, "P1.E-5")[1]) == approx((500, 95))
