"""One block, however a table spells its name."""

import unicodedata

import pytest
from pytest import approx

from support.table_files import ETABS_HEAD, LOAD, P1, PLAIN, design, etabs, forces, notes, workbook

HEAD = "column,storey,load,N (kN)\n"


def with_storey(name, facts="le = 4 m"):
    return P1.replace("}", f'; storey "{name}" {{ {facts} }} }}')


@pytest.mark.parametrize(
    ("first", "second"),
    [("Terreo", "Térreo"), ("Ground", "GROUND"), ("Piso 1", "piso_1"), ("Story1", "Story 1"), ("2", "02")],
)
def test_two_spellings_are_one_storey(tmp_path, first, second):
    table = f"{HEAD}P1,{first},A,500\np1,{second},B,900\n"
    assert design(tmp_path, table)[f"P1.{first}.Nd_max"].to("kN") == 900
    found = design(tmp_path, table, with_storey(second))
    assert len(found.elements) == 2
    assert (found[f"P1.{second}.le.x"].si, found[f"P1.{second}.Nd_max"].to("kN")) == (4, 900)


@pytest.mark.parametrize(("first", "second"), [("1", "-1"), ("1-1", "11"), ("L1 1", "L11"), ("1", "10")])
def test_other_names_stay_apart(tmp_path, first, second):
    assert len(design(tmp_path, f"{HEAD}P1,{first},A,500\nP1,{second},A,900\n").elements) == 3


def test_blocks_that_differ_only_in_spelling_keep_their_own_rows(tmp_path):
    found = design(tmp_path, "column,load,N (kN)\nP1,A,500\np1,A,900\n", P1 + P1.replace("P1", "p1"))
    assert [found[f"{name}.A.N"].to("kN") for name in ("P1", "p1")] == [500, 900]


def test_a_load_under_each_spelling_is_kept(tmp_path):
    found = design(tmp_path, f"{HEAD}P1,Terreo,A,500\nP1,Térreo,A,900\n")
    assert found["P1.Terreo.A-P1-Térreo.N"].to("kN") == 900 and "both are kept" in notes(found)


def test_an_exported_member_under_two_spellings_is_one(tmp_path):
    assert design(tmp_path, ETABS_HEAD + etabs() + etabs("B", member="TERREO,P1,15")).elements == ["P1", "P1.Térreo"]


@pytest.mark.parametrize(("storey", "block"), [("Térreo", "Térreo"), ("3", "2-5")])
def test_members_that_share_a_storey_each_take_its_facts(tmp_path, storey, block):
    table = ETABS_HEAD + etabs(member=f"{storey},P1,15") + etabs(member=f"{storey},P1,16")
    found = design(tmp_path, table, with_storey(block, "le = 4 m; turned = true"))
    assert found.elements == ["P1", f"P1.{storey}-15", f"P1.{storey}-16"]
    assert found[f"P1.{storey}-16.le.x"].si == 4 and forces(found, f"P1.{storey}-16.ULS1")[1] == approx(50.98)


def test_a_table_of_sections_meets_the_forces(tmp_path):
    (tmp_path / "s.csv").write_text("column,storey,le (m)\nP1,TERREO,4\n")
    assert design(tmp_path, PLAIN, P1 + 'sections "s.csv"')["P1.TERREO.le.x"].si == 4


def test_rows_of_sections_that_disagree_under_two_spellings_stay_apart(tmp_path):
    (tmp_path / "s.csv").write_text("column,storey,le (m)\nP1,Terreo,3\nP1,Térreo,4\n", "utf-8")
    found = design(tmp_path, PLAIN, P1 + 'sections "s.csv"')
    assert found["P1.Térreo.le.x"].si == 4 and "kept apart" in notes(found)


def test_an_option_finds_a_load_without_its_accents(tmp_path):
    table = f"{HEAD}P1,1,Último1,500\nP1,1,Ultimo2,900\n"
    assert design(tmp_path, table, options='loads = "Último*"')["P1.1.Nd_max"].to("kN") == 900


def test_decomposed_accents_in_a_workbook(tmp_path):
    book = workbook(Forces=unicodedata.normalize("NFD", PLAIN))
    assert forces(design(tmp_path, book, name="forces.xlsx")) == approx(LOAD)


@pytest.mark.parametrize("on_disk", ["NFC", "NFD"])
@pytest.mark.parametrize("in_design", ["NFC", "NFD"])
def test_decomposed_accents_in_the_name_of_a_file(tmp_path, on_disk, in_design):
    stored = tmp_path / unicodedata.normalize(on_disk, "Edifício/esforços.csv")
    stored.parent.mkdir()
    stored.write_text(PLAIN, "utf-8")
    text = P1 + unicodedata.normalize(in_design, 'forces "Edifício/esforços.csv" # not "forces.csv"')
    assert forces(design(tmp_path, "", text)) == approx(LOAD)
