"""The tables of ETABS, SAP2000 and Robot."""

import pytest
from pytest import approx

from estribo import EstriboError
from support.table_files import ETABS, ETABS_HEAD, LOAD, P1, design, etabs, forces, notes, workbook

OTHER = [1700, -12, 11, 22, -21]
ENVELOPE = etabs("ENV", [1700, -12, 35.6, 50.98, -21], step="Max,") + etabs(
    "ENV", [2136.28, -35.53, 11, 22, -56.66], step="Min,"
)
SAP = """TABLE:  Element Forces - Frames
Frame\tStation\tOutputCase\tCaseType\tP\tV2\tV3\tT\tM2\tM3\tFrameElem\tElemStation
Text\tm\tText\tText\tKN\tKN\tKN\tKN-m\tKN-m\tKN-m\tText\tm
12\t0\tULS1\tCombination\t-2136.28\t1\t1\t0\t-35.53\t50.98\t12-1\t0
12\t2.5\tULS1\tCombination\t-2126.28\t1\t1\t0\t35.6\t-56.66\t12-1\t2.5
"""
ROBOT = """Member/Node/Case;FX (kN);FY (kN);FZ (kN);MX (kNm);MY (kNm);MZ (kNm)
 87/  169/  1;900,00;1,00;1,00;0,00;5,00;5,00
 87/  169/  101 (C);2136,28;1,00;1,00;0,00;50,98;-35,53
 87/  170/  1;893,00;1,00;1,00;0,00;-5,00;-5,00
 87/  170/  101 (C);2126,28;1,00;1,00;0,00;-56,66;35,60
"""
UPSIDE_DOWN = [2136.28, 35.6, -35.53, -56.66, 50.98]


def without(table, *places):
    return "\n".join(",".join(c for i, c in enumerate(row.split(",")) if i not in places) for row in table.splitlines())


@pytest.mark.parametrize(
    "table",
    [
        ETABS,
        ETABS.partition("\n")[2],
        without(ETABS, 5),
        without(ETABS, 6),
        without(ETABS, 2, 5, 6),
        ETABS_HEAD + etabs(at=(2.5, 0, 1.25)),
        ETABS_HEAD + etabs(at=(0, 0, 1.25, 1.25, 2.5, 2.5)),
        ETABS_HEAD + etabs() + ETABS_HEAD + etabs("ULS2"),
    ],
    ids=["whole", "no title", "no step type", "no step number", "neither", "unsorted", "repeated", "two pages"],
)
def test_etabs(tmp_path, table):
    found = design(tmp_path, table)
    assert forces(found) == approx(LOAD)
    assert found["P1.Térreo.le.x"].to("cm") == 280 and not found["P1.Térreo.ULS1.transverse_load.x"].si
    assert notes(found) == ""


@pytest.mark.parametrize(
    ("units", "force", "moment"),
    [
        ("m,KN,KN,KN,KN-m,KN-m,KN-m", 1, 1),
        ("mm,N,N,N,N-mm,N-mm,N-mm", 1e-3, 1e-6),
        ("m,tonf,tonf,tonf,tonf-m,tonf-m,tonf-m", 9.80665, 9.80665),
        ("cm,Kgf,Kgf,Kgf,Kgf-cm,Kgf-cm,Kgf-cm", 9.80665e-3, 9.80665e-5),
        ("ft,kip,kip,kip,kip-ft,kip-ft,kip-ft", 4.448222, 1.355818),
        ("in,Kip,Kip,Kip,Kip-in,Kip-in,Kip-in", 4.448222, 0.1129848),
    ],
)
def test_units(tmp_path, units, force, moment):
    found = design(tmp_path, ETABS.replace("m,kN,kN,kN,kN-m,kN-m,kN-m", units))
    assert forces(found) == approx([LOAD[0] * force, *(each * moment for each in LOAD[1:])], rel=1e-6)


def test_a_workbook_with_other_sheets(tmp_path):
    beams = ETABS.replace("Column", "Beam").replace("2136.28", "1")
    designed = ETABS.replace("Element Forces", "Design Forces").replace("2136.28", "2")
    book = workbook(Control="TABLE:  Program Control\nProgramName,Version", Beams=beams, Design=designed, Forces=ETABS)
    found = design(tmp_path, book, name="forces.xlsx")
    assert forces(found) == approx(LOAD) and "not Design" in notes(found)
    assert found["P1.Térreo.ULS1.M_top.x"].clause.endswith("forces.xlsx:6 (sheet Forces)")


def test_two_like_sheets_need_a_choice(tmp_path):
    book = workbook(Old=ETABS.replace("2136.28", "1"), New=ETABS)
    with pytest.raises(EstriboError, match="several sheets: Old, New"):
        design(tmp_path, book, name="forces.xlsx")
    assert forces(design(tmp_path, book, options='sheet = "new"', name="forces.xlsx")) == approx(LOAD)


def test_a_formula_without_a_result_is_not_an_empty_cell(tmp_path):
    book = workbook(Forces="column,load,N (kN),M_top.x (kN.m)\nP1,A,900,=2*C2")
    with pytest.raises(EstriboError, match="formulas have results"):
        design(tmp_path, book, name="forces.xlsx")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (P1.replace("}", "; turned = true }"), ""),
        (P1.replace("}", "; storey Térreo { turned = 90 deg } }"), ""),
        (P1 + "turned = true", ""),
        (P1, "turned = P1"),
    ],
)
def test_a_turned_column(tmp_path, text, options):
    """Axis 2 lies along +y, so M3 compresses the +y face; axis 3 lies along -x."""
    assert forces(design(tmp_path, ETABS, text, options)) == approx([2136.28, 50.98, -56.66, 35.53, -35.6])


def test_a_moment_between_the_ends_is_kept(tmp_path):
    found = design(tmp_path, ETABS.replace(",0.035,", ",80,"))
    assert found["P1.Térreo.ULS1.M_A.x"].to("kN.m") == approx(80)
    assert [found[f"P1.Térreo.ULS{n}.transverse_load.x"].si for n in (1, 2)] == [True, False]
    assert "not linear" in notes(found)


def test_tension_is_taken_where_it_is_largest(tmp_path):
    assert forces(design(tmp_path, ETABS_HEAD + etabs(load=[-100, 0, 0, 0, 0])))[0] == approx(-110)


def test_each_step_is_a_load(tmp_path):
    found = design(tmp_path, ETABS_HEAD + etabs("W", step="Step By Step,1") + etabs("W", OTHER, step="Step By Step,2"))
    assert forces(found, "P1.Térreo.W-1") == approx(LOAD) and forces(found, "P1.Térreo.W-2") == approx(OTHER)


def test_two_members_with_one_label_stay_apart(tmp_path):
    found = design(tmp_path, ETABS_HEAD + etabs() + etabs(load=OTHER, member="Térreo,P1,16"))
    assert found.elements == ["P1", "P1.Térreo-15", "P1.Térreo-16"]


def test_load_cases_are_left_out_and_reported(tmp_path):
    table = ETABS + etabs("Dead", [5000, 0, 0, 0, 0], "LinStatic")
    found = design(tmp_path, table)
    assert found["P1.Térreo.Nd_max"].to("kN") == approx(2136.28) and "left out: Dead" in notes(found)
    assert notes(design(tmp_path, table, options="skip = Dead")) == ""
    assert design(tmp_path, table, options='loads = Dead, "ULS*"')["P1.Térreo.Nd_max"].to("kN") == approx(5000)


def test_without_case_type_the_names_are_reported(tmp_path):
    found = design(tmp_path, without(ETABS + etabs("Dead"), 4))
    assert "left out: Dead" in notes(found) and "taken for design combinations: ULS1, ULS2" in notes(found)


def test_an_envelope_of_the_tables_own_combinations_is_left_out(tmp_path):
    found = design(tmp_path, ETABS + ENVELOPE)
    assert "P1.Térreo.ENV.N" not in found and "left out: ENV" in notes(found)


def test_max_and_min_that_are_the_same_forces_are_a_combination(tmp_path):
    assert forces(design(tmp_path, ETABS_HEAD + etabs(step="Max,") + etabs(step="Min,"))) == approx(LOAD)


def test_an_envelope_is_designed_on_its_corners_when_asked(tmp_path):
    found = design(tmp_path, ETABS_HEAD + ENVELOPE, options="envelopes = corners")
    assert forces(found, "P1.Térreo.ENV-1") == approx([2136.28, 35.53, 35.6, 50.98, 56.66])
    assert forces(found, "P1.Térreo.ENV-8") == approx([1700, -35.53, -35.6, -50.98, -56.66])
    assert forces(found, "P1.Térreo.ENV-8-station3")[0] == approx(1690)
    # The first corner governs both.
    assert found["P1.As_req"].si == approx(design(tmp_path, ETABS)["P1.As_req"].si, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (ETABS_HEAD + ENVELOPE, "forces.csv:4:.*do not act together: ENV"),
        (ETABS_HEAD + etabs() + ENVELOPE, "do not act together: ENV"),
        (without(ETABS_HEAD + etabs("ENV Max") + etabs("ENV Min", OTHER), 4, 5, 6), "do not act together: ENV"),
        (without(ETABS_HEAD + ENVELOPE, 5), "two sets of forces"),
        (ETABS_HEAD + etabs("Dead", kind="LinStatic"), "load cases, and no combination: Dead"),
        (ETABS + etabs("PDelta", kind="NonStatic"), "nonlinear load cases"),
        (ETABS_HEAD + etabs(at=(0,)), "one end only"),
        (ETABS + etabs("ULS3", at=(0, 1.25)), "forces.csv:10:.*lacks a station"),
        (without(ETABS, 12), "no `M2`"),
        (ETABS.replace(",,,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m\n", ""), "`P` has no unit"),
        (ROBOT.replace(" (C)", ""), "load cases, and no combination: 1, 101"),
        (ROBOT.replace("(C)", "(C) (CQC)"), "do not act together: 101"),
        (ROBOT.replace("101 (C)", "ULS+"), "do not act together: ULS"),
        (ROBOT + "MAX;1;1;1;1;1;1\n", "Values tab"),
        (ROBOT + "87/171/101 (C);1;1;1;1;1;1\n", "third node"),
    ],
)
def test_doubtful_exports_are_refused(tmp_path, table, message):
    with pytest.raises(EstriboError, match=message):
        design(tmp_path, table)


def test_sap2000(tmp_path):
    assert forces(design(tmp_path, SAP, P1.replace("P1", "12")), "12.ULS1") == approx(LOAD)
    assert forces(design(tmp_path, SAP, P1.replace("}", "; member = 12 }")), "P1.ULS1") == approx(LOAD)
    least = "Frame,Station,OutputCase,P,M2,M3\nText,m,Text,KN,KN-m,KN-m\nP1,0,C1,-900,1,2\nP1,3,C1,-890,3,4\n"
    assert forces(design(tmp_path, least), "P1.C1") == approx([900, 1, 3, 2, 4])


def test_several_members_are_the_storeys_of_a_column(tmp_path):
    table = SAP + "".join(line.replace("12", "13", 1) for line in SAP.splitlines(keepends=True)[3:])
    assert design(tmp_path, table, P1.replace("}", "; member = 12, 13 }")).elements == ["P1", "P1.12", "P1.13"]


def test_a_frame_drawn_downward_is_reported(tmp_path):
    table, text = SAP.replace("-2126.28", "-2146.28"), P1.replace("P1", "12")
    assert "station 0 is taken for the foot" in notes(design(tmp_path, table, text))
    assert forces(design(tmp_path, table, text, "foot = last"), "12.ULS1") == approx([2146.28, *UPSIDE_DOWN[1:]])


@pytest.mark.parametrize("key", ["Member/Node/Case", "Bar/Node/Case", "Barra/Nó/Caso"])
def test_robot(tmp_path, key):
    found = design(tmp_path, ROBOT.replace("Member/Node/Case", key).encode("utf-16"), P1.replace("P1", "87"))
    assert forces(found, "87.101") == approx(LOAD)
    assert "left out: 1" in notes(found) and "greater compression is taken for the foot" in notes(found)


def test_robot_with_its_key_in_three_columns(tmp_path):
    assert forces(design(tmp_path, ROBOT.replace("/", ";"), P1.replace("P1", "87")), "87.101") == approx(LOAD)


def test_robots_foot_comes_from_the_weight_or_from_the_user(tmp_path):
    header, *rows = ROBOT.splitlines(keepends=True)
    text, weightless = P1.replace("}", "; member = 87 }"), ROBOT.replace("2126", "2136")
    assert forces(design(tmp_path, header + "".join(rows[::-1]), text), "P1.101") == approx(LOAD)
    with pytest.raises(EstriboError, match="whether node 169 or 170 is the foot"):
        design(tmp_path, weightless, text)
    assert forces(design(tmp_path, weightless, text, "foot = first"), "P1.101") == approx(LOAD)
    assert forces(design(tmp_path, weightless, text + "foot = 170"), "P1.101") == approx(UPSIDE_DOWN)


def test_a_sheet_keeps_its_row_numbers_under_empty_rows(tmp_path):
    book = workbook(Forces="\n\n" + "".join(f",{line}\n" for line in ETABS.splitlines()))
    found = design(tmp_path, book, name="forces.xlsx")
    assert forces(found) == approx(LOAD)
    assert found["P1.Térreo.ULS1.N"].clause.endswith("forces.xlsx:6 (sheet Forces)")


def test_an_error_in_a_workbook_is_not_an_empty_cell(tmp_path):
    book = workbook(Forces="column,load,N (kN),M_top.x (kN.m)\nP1,A,900,#REF!")
    with pytest.raises(EstriboError, match="`#REF!`, not a number"):
        design(tmp_path, book, name="forces.xlsx")
