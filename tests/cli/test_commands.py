import json
import os
import re
import subprocess
import sys

import pytest

from estribo.cli.main import application
from support.designs import EN, NBR, ROOT, run_cli

EXAMPLE, PUBLISHED = ROOT / "examples/columns.est", ROOT / "tests/cases/published_nbr.est"


def test_design_prints_a_row_for_each_element_and_code():
    done = run_cli("design", EXAMPLE)
    assert done.returncode == 0
    assert [line.split()[0] for line in done.stdout.splitlines() if " pass " in line] == [
        "P10",
        "P16",
        "P20",
        "P21",
    ] * 2


def test_design_exits_with_1_and_gives_null_with_a_reason():
    done = run_cli("design", PUBLISHED, "--json")
    printed = json.loads(done.stdout)
    values = printed["codes"][NBR]
    assert (done.returncode, printed["format"], values["P16.status"]) == (1, 1, {"value": "pass"})
    assert values["P16.As_req"]["value"] == pytest.approx(24.8, rel=0.01)
    assert set(values["P16.As_req"]) == {"value", "unit", "clause", "governed_by"}
    assert values["P16.As_req"]["clause"].startswith("NBR 6118:2014 ")
    assert (values["Tall.As_req"]["value"], values["Tall.As_req"]["status"]) == (None, "not_covered")
    assert "90" in values["Tall.As_req"]["reason"]


def test_get_exits_with_0_whenever_it_can_answer():
    done = run_cli("get", PUBLISHED, "P10.status", "P16.lambda.x", "P16.fcd", "--json", "--code", "EN1992:2004")
    values = json.loads(done.stdout)["codes"]["EN1992:2004"]
    assert (done.returncode, values["P16.fcd"]["value"], values["P16.lambda.x"]["unit"]) == (0, 20, "")


def test_test_reports_a_missed_expectation(tmp_path):
    lines = (
        "expect S.fcd = 20 MPa\nexpect S.fcd = 21 MPa within 1 %\nexpect S.fyd = missing_input\nexpect S.fyd = 1 MPa"
    )
    (tmp_path / "a.est").write_text(f"code {NBR}\nsection S {{ fck = 28 MPa }}\n{lines}")
    done = run_cli("test", tmp_path / "a.est")
    assert done.returncode == 1
    assert "a.est:4:" in done.stdout and "2 of 4" in done.stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ("design", "nowhere.est"),
        ("get", EXAMPLE, "P16.nothing"),
        ("design", EXAMPLE, "--code", "X"),
        ("formula", NBR, "x"),
    ],
)
def test_bad_input_exits_with_2(arguments):
    done = run_cli(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert "error" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ((), "Nd × (1.5 cm + 0.03 × depth.x)"),
        (("--latex",), r"N_d \cdot"),
        (("--given", "hy = 25 cm; hx = 45 cm"), "N × 2.25 cm"),
        (("--given", "hy = 25 cm; hx = 45 cm; N = 1000 kN", "--diff", "N"), "= 2.25 cm"),
        (("--given", "hy = 25 cm; hx = 45 cm; M_min.x = 45 kN.m", "--solve", "N"), "N = 2000 kN"),
    ],
)
def test_formula(options, expected):
    assert expected in run_cli("formula", NBR, "column.load.M_min.x", *options).stdout


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("section.fcd", "--given", "fck = 28 MPa"), "fcd = 20 MPa"),
        (("section.fcd", "--given", "fcd = 20 MPa", "--solve", "fck"), "fck = 28 MPa"),
        (("section.E_ci", "--given", "fck = 100 MPa"), "E_ci: not covered"),
        (("column.load.M_min", "--given", "h = 25 cm, Nd = 1000 kN, imperfections = separate"), "M_min.y = 22.5 kN.m"),
        (("column.load.M_tot.x", "--latex"), r"\alpha_{b,x} \cdot M_{1d,x} + M_{2,x}"),
        (("column.load.M2.x", "--diff", "le.x"), "Nd*le.x*Min("),
    ],
)
def test_formula_answers_in_the_terms_asked(arguments, expected, capsys):
    application(["formula"])(["formula", NBR, *arguments], standalone_mode=False)
    assert expected in capsys.readouterr().out


def test_a_path_that_one_code_lacks_is_null_under_it(tmp_path):
    text = f"code {NBR}, {EN}\ncolumn P {{ under EN1992 {{ phi_ef = 1.5; load Z {{ N = 1 kN }} }} }}"
    (tmp_path / "a.est").write_text(text)
    codes = json.loads(run_cli("get", tmp_path / "a.est", "P.phi_ef", "P.Z.N", "--json").stdout)["codes"]
    assert [[each["value"] for each in codes[code].values()] for code in (NBR, EN)] == [[None, None], [1.5, 1]]


@pytest.mark.parametrize("code", [NBR, "NBR6118:2026"])
def test_an_expanded_formula_reaches_the_inputs(code):
    formula = run_cli("formula", code, "column.load.M_tot.x", "--expand").stdout.partition("\n\n")[0]
    names = set(re.findall(r"[A-Za-z_][\w.]*", re.sub(r"#.*(\n {6}.*)*", "", formula)))
    words = {"cases", "otherwise", "where", "not", "and", "or", "min", "max", "abs", "sqrt", "clamp", "cm", "MPa"}
    inputs = {name for name in names - words if not re.fullmatch(r"t\d+", name)}
    assert inputs == {"M_tot.x", "N", "M_top.x", "M_bottom.x", "hx", "hy", "le.x", "fck"}


def test_a_damaged_or_unwritable_cache_only_costs_time(tmp_path):
    def answer(folder):
        return run_cli("get", PUBLISHED, "P16.fcd", env=os.environ | {"ESTRIBO_CACHE": str(folder)}).stdout

    assert "21.43 MPa" in answer(tmp_path / "cache")
    for file in (tmp_path / "cache").iterdir():
        file.write_bytes(file.read_bytes()[:-9] + b"damaged!!")
    (tmp_path / "file").write_text("")
    assert "21.43 MPa" in answer(tmp_path / "cache")
    assert "21.43 MPa" in answer(tmp_path / "file" / "cache")


def test_a_warm_design_loads_no_heavy_library():
    run_cli("design", EXAMPLE)
    command = [sys.executable, "-X", "importtime", "-m", "estribo", "design", str(EXAMPLE)]
    loaded = {
        line.split("|")[-1].strip() for line in subprocess.getoutput(subprocess.list2cmdline(command)).splitlines()
    }
    assert "numpy" in loaded
    assert not loaded & {"sympy", "networkx", "scipy", "matplotlib", "lark"}


def test_design_lists_the_inputs_that_are_missing(tmp_path):
    (tmp_path / "bare.est").write_text(f"code {EN}\nsection S {{ hx = 30 cm; load L {{ N = 100 kN }} }}")
    listed = re.findall(r"^ +(\w+) = \?", run_cli("design", tmp_path / "bare.est").stdout, re.MULTILINE)
    assert set(listed) == {"hy", "fck", "fyk", "d_edge"}
