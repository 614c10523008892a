"""Robot's tables of points along a member, and those of plane frames."""

import pytest
from pytest import approx

from estribo import EstriboError
from support.table_files import P1, design, forces, notes

BAR = P1.replace("P1", "87")
KEY = "Member/Point (m)/Case"
PLANE = "Bar/Node/Case;FX (kN);FZ (kN);MY (kNm)\n87/1/3 (C);900;-30;50\n87/2/3 (C);890;-30;-40\n"


def table(points, key=KEY, middle="10;5"):
    values = ["900;50;-20", f"895;{middle}", "890;-30;30", "890;-30;30"]
    rows = (f" 87/ {point}/ 101 (C);{each}\n" for point, each in zip(points, values, strict=False) if point)
    return f"{key};FX (kN);MY (kNm);MZ (kNm)\n" + "".join(rows)


@pytest.mark.parametrize(
    "text",
    [
        table(["0,0", "1,50", "3,00"]),
        table(["origin (15)", "user x= 1,50", "end (16)"]),
        table(["origin (15)", "+/- MZ x=1,50", "auto x=3,00 (-)", "end (16)"]),
        table(["origin (15)", "", "end (16)"]),
        table(["origem (15)", "x=150", "fim (16)"], "Barra/Ponto (cm)/Caso"),
        table(["1", "2", "3"], "Bar/Point/Case"),
        table(["0,0", "1,50", "3,00"]).replace("/", ";"),
    ],
    ids=range(7),
)
def test_points_along_a_straight_diagram(tmp_path, text):
    found = design(tmp_path, text, BAR)
    assert forces(found, "87.101") == approx([900, -20, 30, 50, -30]) and "not linear" not in notes(found)


def test_a_moment_between_the_ends(tmp_path):
    found = design(tmp_path, table(["origin (15)", "+/- MY x=0,33", "end (16)"], middle="75;5"), BAR)
    assert found["87.101.M_mid.y"].to("kN.m") == 75


def test_the_nodes_of_the_ends_may_name_the_foot(tmp_path):
    found = design(tmp_path, table(["origin (15)", "", "end (16)"]), BAR, "foot = 16")
    assert forces(found, "87.101") == approx([900, 30, -20, -30, 50])


def test_a_plane_frame(tmp_path):
    found = design(tmp_path, PLANE, BAR)
    assert forces(found, "87.3") == approx([900, 0, 0, 50, -40]) and "plane frame" in notes(found)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(["0,50", "1,50", "3,00"]), "no forces at its origin"),
        (table(["1", "2", "3"]), "no forces at its origin"),
        (table(["origin (15)", "x=1,50"]), "no forces at its end"),
        (table(["origin (15)", "centre", "end (16)"]), "forces.csv:3:.*`centre` does not say where"),
        (table(["1/3", "2/3", "3/3"]), "not a member, a point and a case"),
        (PLANE.replace("FZ", "FY"), "no `MZ`"),
        (PLANE.replace("FZ (kN)", "FZ (kN);MX (kNm)").replace("-30", "-30;0"), "no `MZ`"),
    ],
    ids=range(7),
)
def test_doubtful_tables_are_refused(tmp_path, text, message):
    with pytest.raises(EstriboError, match=message):
        design(tmp_path, text, BAR)
