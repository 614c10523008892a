"""Estribo's own table of forces, and how its rows meet the blocks of a design."""

import pytest
from pytest import approx

import estribo
from estribo import EstriboError
from support.designs import result
from support.table_files import FACTS, LOAD, P1, PLAIN, design, forces, notes

ROW = "2136.28,-35.53,35.6,50.98,-56.66\n"
NO_STOREY = "column,load,N (kN),M_bottom.x (kN.m),M_top.x (kN.m),M_bottom.y (kN.m),M_top.y (kN.m)\nP1,ULS1," + ROW


def test_imported_loads_design_as_written_ones(tmp_path):
    load = (
        "N = 2136.28 kN; M_bottom.x = -35.53 kN.m; M_top.x = 35.6 kN.m; M_bottom.y = 50.98 kN.m; M_top.y = -56.66 kN.m"
    )
    written = result(f"{FACTS}column P1 {{ hx = 45 cm; hy = 25 cm; load L {{ {load} }} }}")
    imported = design(tmp_path, PLAIN)
    assert imported["P1.As_req"].si == approx(written["P1.As_req"].si)
    assert imported["P1.Térreo.governing_load"].si == "ULS1"
    assert notes(imported) == ""


def test_the_trace_names_the_file_and_row(tmp_path):
    found = design(tmp_path, "A title\n\n" + PLAIN)
    assert found["P1.Térreo.ULS2.N"].clause.endswith("forces.csv:5")
    assert "forces.csv:5" in str(found.explain("P1.Térreo.ULS2.Nd"))


@pytest.mark.parametrize(
    "header",
    [
        "column,load,N [kN],M_bottom.x [kN.m],M_top.x [kN·m],M_bottom.y [kNm],M_top.y [kN*m]",
        "COLUMN,LOAD,N (KN),M_BOTTOM.X (KN.M),M_TOP.X (KN.M),M_BOTTOM.Y (KN.M),M_TOP.Y (KN.M)",
        "Pilar,Combinação,Nd (kN),Mx base (kN.m),Mx topo (kN.m),My base (kN.m),My topo (kN.m)",
        "name,combo,N_kN,Mx_bot_kNm,Mx_top_kNm,My_bot_kNm,My_top_kNm",
        "Column , Load case , NEd kN , M bottom x kN m , M top x kN m , M bottom y kN m , M top y kN m",
        "column,load,N,M_bottom.x,M_top.x,M_bottom.y,M_top.y\n,,kN,kN.m,kN.m,kN.m,kN.m",
    ],
)
def test_spellings_of_the_header(tmp_path, header):
    assert forces(design(tmp_path, f"{header}\nP1,ULS1,{ROW}"), "P1.ULS1") == approx(LOAD)


def test_columns_in_any_order_and_units(tmp_path):
    found = design(tmp_path, "M_top.y (kN.cm),N (tf),load,column,M_top.x\n150,100,A,p1,2 tf.m\n")
    assert forces(found, "P1.A") == approx([980.665, 0, 19.6133, 0, 1.5])


def test_units_and_load_names_may_be_left_out(tmp_path):
    found = design(tmp_path, "column,N,M_top.x\nP1,10,5\n", options="units = tf, m")
    assert forces(found, "P1.row2") == approx([98.0665, 0, 49.03325, 0, 0])


def test_an_empty_moment_is_zero_and_is_reported(tmp_path):
    found = design(tmp_path, NO_STOREY.replace("35.6", ""))
    assert found["P1.ULS1.M_top.x"].si == 0
    assert "empty cells under M_top.x" in notes(found)


def test_a_table_of_tension_alone_is_reported(tmp_path):
    assert "tension" in notes(design(tmp_path, NO_STOREY.replace("2136", "-2136")))


def test_written_loads_stay_beside_imported_ones(tmp_path):
    text = "column P1 { hx = 45 cm; hy = 25 cm; load Impact { N = 2500 kN } }"
    assert design(tmp_path, NO_STOREY, text)["P1.Nd_max"].to("kN") == approx(2500)
    found = design(tmp_path, PLAIN + "P1,2,ULS1," + ROW, text)
    assert [found[f"P1.{storey}.Nd_max"].to("kN") for storey in ("Térreo", "2")] == approx([2500, 2500])
    assert "act on each storey of: P1" in notes(found)


def test_storey_blocks_and_ranges_give_their_facts(tmp_path):
    table = "column,storey,load,N (kN)\n" + "".join(f"P1,{storey},A,900\n" for storey in (1, 2, 3, 4))
    found = design(
        tmp_path, table, "column P1 { hx = 45 cm; hy = 25 cm; storey 2-4 { hx = 40 cm }; storey 4 { hx = 30 cm } }"
    )
    assert [found[f"P1.{storey}.hx"].to("cm") for storey in (1, 2, 3, 4)] == approx([45, 40, 40, 30])
    assert found.elements == ["P1", "P1.1", "P1.2", "P1.3", "P1.4"]


def test_ranges_and_written_loads_reach_a_table_under_a_code(tmp_path):
    column = "hx = 45 cm; hy = 25 cm; storey 2-9 { le = 4 m }; storey 3 { le.x = 5 m }; load W { N = 950 kN }"
    text = f'column P1 {{ {column} }}\nunder NBR6118 {{ forces "forces.csv" }}'
    found = design(tmp_path, "column,storey,N (kN)\nP1,1,900\nP1,2,900\nP1,3,900\n", text)
    assert [found[f"P1.{n}.le.{axis}"].si for n in (1, 2, 3) for axis in "xy"] == [2.8, 2.8, 4, 4, 5, 4]
    assert found["P1.1.Nd_max"].to("kN") == 950 and len(found.elements) == 4


def test_rows_that_match_no_column_are_listed_and_do_not_pass(tmp_path):
    text = "hx = 45 cm; hy = 25 cm\ncolumn P1 {}\ncolumn P2 {}"
    found = design(tmp_path, NO_STOREY + "P99,ULS1," + ROW, text)
    assert [found[f"{name}.status"].si for name in ("P1", "P2", "P99")] == ["pass", "missing_input", "missing_input"]
    assert found["P99.As_req"].si is None and found["P99.ULS1.N"].to("kN") == approx(2136.28)
    assert "match no column: P99" in notes(found) and "no row of forces matches: P2" in notes(found)


def test_unmatched_rows_may_be_skipped_or_designed(tmp_path):
    table, text = NO_STOREY + "P99,ULS1," + ROW, "hx = 45 cm; hy = 25 cm\ncolumn P1 {}"
    skipped = design(tmp_path, table, text, "unmatched = skip")
    assert skipped.elements == ["P1"] and "left out: P99" in notes(skipped)
    assert design(tmp_path, table, text, "unmatched = design")["P99.status"].si == "pass"


def test_a_table_inside_a_column_needs_no_names(tmp_path):
    found = design(tmp_path, "load,N (kN)\nA,700\n", 'column P1 { hx = 45 cm; hy = 25 cm; forces "forces.csv" }')
    assert found["P1.A.N"].to("kN") == 700


def test_each_code_may_have_its_own_table(tmp_path):
    (tmp_path / "en.csv").write_text(PLAIN.replace("2136.28", "2000"))
    text = P1 + 'under NBR6118 { forces "forces.csv" }\nunder EN1992 { forces "en.csv" }'
    design(tmp_path, PLAIN, text, code="NBR6118:2014, EN1992:2004")
    found = estribo.design(tmp_path / "design.est").values()
    assert [each["P1.Térreo.ULS1.N"].to("kN") for each in found] == approx([2136.28, 2000])


def test_a_lone_section_takes_moments_without_ends(tmp_path):
    found = design(tmp_path, "section,load,N (kN),Mx (kN.m)\nS,A,700,40\n", "section S { hx = 45 cm; hy = 25 cm }")
    assert found["S.A.M.x"].to("kN.m") == 40


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (PLAIN.replace("M_top.y", "M_tpo.y"), "forces.csv:1:.*`M_tpo.y` is not a moment"),
        (PLAIN.replace("M_top.y", "M_top"), "`M_top` is not a moment"),
        (PLAIN.replace("M_top.y", "My"), "takes no `M.y`"),
        (PLAIN.replace("M_top.y", "M_top.x"), "both give M_top.x"),
        (PLAIN.replace("N (kN)", "N"), "`N` has no unit"),
        (PLAIN.replace("N (kN)", "N (kN.m)"), "`N` is a force"),
        (PLAIN.replace("N (kN)", "N (ton)"), "tonf for 1000 kgf"),
        (PLAIN.replace("N (kN)", "Nk (kN)"), "this header has no `N`"),
        (PLAIN.replace("1700", ""), "forces.csv:3:.*no `N`"),
        (PLAIN.replace("1700", "#REF!"), "forces.csv:3:16: .*`#REF!`, not a number"),
        (PLAIN.replace("1700", "nan"), "not a number"),
        (PLAIN.replace("1700", "1e400"), "too large"),
        (PLAIN.replace("1700", "1700,5"), "more cells than the header"),
        (PLAIN.replace(",22,-21", ""), "fewer cells"),
        (PLAIN.replace("ULS2", "ULS1"), "given twice"),
        (PLAIN.replace("P1,Térreo,ULS2", ",Térreo,ULS2"), "no `column`"),
        (PLAIN.replace("Térreo,ULS2", ",ULS2"), "forces.csv:3:.*P1 has storeys"),
        (PLAIN.replace("ULS1", '"ULS1'), "not closed"),
        (PLAIN.splitlines()[0], "no rows"),
        ("", "no header"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\x89PNG\0\0\0\rIHDR and so on, at length", "neither text nor"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, table, message):
    with pytest.raises(EstriboError, match=message):
        design(tmp_path, table)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('forces "forces.csv" { shet = "A" }', "did you mean `sheet`"),
        ('forces "forces.csv" { envelopes = yes }', "skip or corners"),
        ('forces "forces.csv" { loads = ULS9 }', "has no `ULS9`"),
        ('forces "forces.csv"; forces "other.csv"', "cannot read"),
        ('building B { forces "forces.csv" }', "cannot stand in this block"),
        ('forces "forces.csv"; column P1 { turned = 45 deg }', "`turned` cannot be this"),
        ('forces "forces.csv"; column P1 { under EN1992 { turned = true } }', "under other codes"),
    ],
)
def test_wrong_statements_are_refused(tmp_path, text, message):
    with pytest.raises(EstriboError, match=message):
        design(tmp_path, PLAIN, text)


@pytest.mark.parametrize(("name", "is_noted"), [("Dead", True), ("ENV Max", True), ("L1", False)])
def test_a_load_named_like_a_case_or_an_envelope_is_noted(tmp_path, name, is_noted):
    assert (f"taken for design loads: {name}" in notes(design(tmp_path, PLAIN.replace("ULS2", name)))) == is_noted


def test_the_design_suffix_may_follow_the_axis(tmp_path):
    header = "pilar,load,Axial load (kN),Mxd base (kN.m),Mxd topo (kN.m),My_Ed bottom (kN.m),MySd top (kN.m)\n"
    assert forces(design(tmp_path, f"{header}P1,ULS1,{ROW}"), "P1.ULS1") == approx(LOAD)
