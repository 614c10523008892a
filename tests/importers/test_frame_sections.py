"""ETABS's sheets of frame sections and their assignments."""

import pytest
from pytest import approx

from estribo import EstriboError
from support.designs import result
from support.table_files import ETABS_HEAD, FACTS, design, etabs, notes, workbook

RECTANGLES = """TABLE:  Frame Section Property Definitions - Concrete Rectangular
Name,Material,From File?,Depth,Width,Design Type
,,,mm,mm,
C45x25,C30,No,450,250,Column
C60x25,C30,No,600,250,Column
V20x50,C25,No,500,200,Beam
"""
CIRCLES = "TABLE:  Frame Section Property Definitions - Concrete Circle\nName,Material,Diameter\n,,m\nR50,C40,0.5\n"
ASSIGNED = """TABLE:  Frame Assignments - Section Properties
Story,Label,UniqueName,Shape,Auto Select List,Section Property
Térreo,C1,15,Concrete Rectangular,N.A.,C45x25
Térreo,C2,16,Concrete Circle,N.A.,R50
Térreo,B1,17,Concrete Rectangular,N.A.,V20x50
"""
FORCES = ETABS_HEAD + etabs(member="Térreo,C1,15") + etabs(member="Térreo,C2,16")
BOTH = 'sections "model.xlsx"\nforces "model.xlsx"\n'


def model(folder, assigned=ASSIGNED, forces=FORCES, text="", rectangles=RECTANGLES):
    sheets = {
        "Reinforcing Bar Sizes": "Name,Diameter\n,mm\nR50,50\n",
        "Frame Sec Def - Conc Rect": rectangles,
        "Frame Sec Def - Conc Circle": CIRCLES,
        "Frame Assigns - Sect Prop": assigned,
        "Element Forces - Columns": forces,
    }
    return design(folder, workbook(**sheets), BOTH + text, name="model.xlsx")


def test_depth_is_hx_and_m3_bends_it(tmp_path):
    found = model(tmp_path)
    load = "N = 2136.28 kN; M_bottom.x = -35.53 kN.m; M_top.x = 35.6 kN.m"
    load += "; M_bottom.y = 50.98 kN.m; M_top.y = -56.66 kN.m"
    written = result(f"{FACTS}column C1 {{ hx = 45 cm; hy = 25 cm; load L {{ {load} }} }}")
    assert [found[f"C1.Térreo.{size}"].to("cm") for size in ("hx", "hy")] == approx([45, 25])
    assert found["C1.As_req"].si == approx(written["C1.As_req"].si)
    assert found["C2.Térreo.D"].to("cm") == approx(50)


def test_beams_are_left_out_and_materials_are_named(tmp_path):
    found = model(tmp_path)
    assert "B1.status" not in found and "are not read: C30, C40" in notes(found)


def test_another_shape_is_not_designed_on_the_sizes_of_the_file(tmp_path):
    found = model(tmp_path, ASSIGNED.replace("N.A.,R50", "N.A.,W14X90"), text="hx = 80 cm; hy = 80 cm")
    assert (found["C1.status"].value, found["C2.status"].value) == ("pass", "not_covered")


def test_members_that_share_a_storey_keep_their_own_sections(tmp_path):
    found = model(
        tmp_path, ASSIGNED + "Térreo,C1,18,Concrete Rectangular,N.A.,C60x25\n", FORCES + etabs(member="Térreo,C1,18")
    )
    assert [found[f"C1.Térreo-{number}.hx"].to("cm") for number in (15, 18)] == approx([45, 60])
    assert found["C1.status"].value == "pass"


def test_forces_are_not_turned_against_sections_in_the_same_axes(tmp_path):
    with pytest.raises(EstriboError, match="already lie in the table's axes"):
        model(tmp_path, text="column C1 { turned = true }")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [(",,,mm,mm,\n", "", "`Depth` has no unit"), ("450", "deep", "is not a size"), ("C60x25", "C45x25", "twice")],
)
def test_a_damaged_definition_is_refused(tmp_path, old, new, cause):
    with pytest.raises(EstriboError, match=cause):
        model(tmp_path, rectangles=RECTANGLES.replace(old, new))


def test_assignments_alone_say_what_to_export(tmp_path):
    with pytest.raises(EstriboError, match="has no sheet that defines them"):
        design(tmp_path, ASSIGNED, "", name="sections.csv")
