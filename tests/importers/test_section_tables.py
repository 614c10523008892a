import pytest
from pytest import approx

from estribo import EstriboError
from support.table_files import ETABS, design, forces, notes, workbook

TABLE = """Column,Storey,HX (cm),hy [mm],nx,ny,le.x (m),FCK (MPA),exposure,Notes
P1,,45,250,4,2,,,ii,by the stairs
P1,Térreo,,,,,2.75,35,,
"""
TEXT = 'sections "sections.csv"\nforces "forces.csv"\n'


def with_forces(folder, table, text=TEXT, name="sections.csv"):
    (folder / "forces.csv").write_text(ETABS, "utf-8")
    return design(folder, table, text.replace("sections.csv", name), name=name)


@pytest.mark.parametrize(
    ("table", "name"),
    [
        (TABLE, "sections.csv"),
        (TABLE.replace(",", ";").replace("2.75", "2,75").encode("cp1252"), "sections.csv"),
        (TABLE.replace(" (cm)", "").replace("45", "45 cm"), "sections.csv"),
        (workbook(Sections=TABLE), "sections.xlsx"),
    ],
)
def test_rows_need_no_blocks(tmp_path, table, name):
    found = with_forces(tmp_path, table, name=name)
    keys = ("hx", "hy", "nx", "le.x", "le.y", "fck")
    assert [found[f"P1.Térreo.{key}"].si for key in keys] == approx([0.45, 0.25, 4, 2.75, 2.8, 35e6])
    assert found["P1.Térreo.exposure"].si == "II" and found["P1.status"].si == "pass"
    assert found["P1.Térreo.fck"].clause.endswith(f"{name}:3")
    assert notes(found) == f"these columns of {name} are not read: Notes"


def test_a_row_adds_to_a_block_and_may_turn_it(tmp_path):
    found = with_forces(tmp_path, "name,hx (cm),turned,member\nA,45,yes,P1\n", TEXT + "column A { hy = 25 cm }")
    assert found["A.Térreo.Ac"].to("cm2") == approx(1125)
    assert forces(found, "A.Térreo.ULS1")[1] == approx(50.98)


def test_a_section_with_no_forces_is_reported(tmp_path):
    found = with_forces(tmp_path, TABLE + "P2,,30,300,,,,,,\n")
    assert found["P2.status"].si == "missing_input" and "no row of forces matches: P2" in notes(found)


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        (TABLE.replace(" (cm)", ""), "", "sections.csv:1:15: .*`hx` is a length, and has no unit"),
        (TABLE.replace("(cm)", "(kN)"), "", "kN is not a unit of one"),
        (TABLE.replace("nx", "nxx"), "", "unknown name `nxx`"),
        (TABLE.replace("45", "-45"), "", "sections.csv:2:5: .*must be greater than 0"),
        (TABLE.replace("45", "45x25"), "", "sections.csv:2:5"),
        (TABLE.replace("Térreo", ""), "", "P1 has two rows"),
        (TABLE, "column P1 { hx = 40 cm }", "`hx` is given twice"),
    ],
)
def test_doubtful_sections_are_refused(tmp_path, table, text, message):
    with pytest.raises(EstriboError, match=message):
        with_forces(tmp_path, table, TEXT + text)
