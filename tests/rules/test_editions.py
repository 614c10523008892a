"""The editions of NBR 6118 in force, and `estribo rules`. Expected values are worked by hand from the provisions."""

import pytest
from pytest import approx
from typer.testing import CliRunner

from estribo import EstriboError
from estribo.cli.main import application
from support.designs import NBR, ROOT, result

NOW = "NBR6118:2026"
CANTILEVER = """fck = 30 MPa; fyk = 500 MPa; hx = 40 cm; hy = 40 cm; d_edge = 4 cm
column C { support = cantilever; length = 3 m; load L { N = 500 kN; M_bottom.x = 100 kN.m } }"""


def rules(*arguments):
    done = CliRunner().invoke(application(["rules"]), ["rules", *arguments], catch_exceptions=False)
    assert done.exit_code == 0
    return done.stdout


@pytest.mark.parametrize("code", ["NBR6118:2023", NOW])
@pytest.mark.parametrize(
    ("fck", "eta_c", "peak", "block", "fctm"),
    [(40, 1, 24.286, 0.85, 3.5088), (45, 0.96150, 26.270, 0.81727, 3.7954), (90, 0.76314, 41.700, 0.51894, 5.0446)],
)
def test_materials(code, fck, eta_c, peak, block, fctm):
    found = result(f"section S {{ fck = {fck} MPa }}", code)
    values = [found[f"S.{name}"].value for name in ("eta_c", "sigma_cd", "alpha_1", "fctm", "fcd")]
    assert values == approx([eta_c, peak, block, fctm, fck / 1.4], rel=1e-4)


def test_the_cantilever_loses_its_reduction():
    found = [result(CANTILEVER, code)["C.L.alpha_b.x"] for code in (NBR, "NBR6118:2023", NOW)]
    assert [each.si for each in found] == approx([0.9, 1, 1])
    assert ["unconfirmed" in each.governed_by for each in found] == [False, True, False]


def test_a_clause_that_is_carried_over_is_cited_by_the_edition():
    assert result(CANTILEVER, NOW)["C.L.M_min.x"].clause.startswith("NBR 6118:2026 11.3.3.4.3")


def test_codes_and_clauses_are_listed_with_their_sources():
    assert all(name in rules() for name in (NOW, "+IT", "NBR6123:2023"))
    listing = " ".join(rules(NOW).split())
    assert "8.2.10.1 Brittleness factor [confirmed in 3] source: public calculators and notes" in listing
    assert "NBR 6120:2019" in listing and "gives eta_c" in listing
    assert "Spacing of the links [unconfirmed" in rules("+IT")
    assert "Statistical factor" in rules("NBR6123:2023") and "Minimum moment" not in rules("NBR6123:2023")


def test_quantities_and_kinds():
    assert "M_min.x, .y kN.m column.load minimum moment" in " ".join(rules("--quantities").split())
    assert "stack (written `column`" in rules(NBR, "--kinds")


def test_the_graph_of_one_quantity():
    graph = rules(NOW, "--of", "section.sigma_cd")
    assert '"section.fck" -> "section.eta_c"' in graph and '"section.eta_c" -> "section.sigma_cd"' in graph
    assert "fyk" not in graph and "#" not in graph


def test_a_diff_has_both_formulas_and_nothing_that_is_alike():
    text = rules("--diff", NBR, NOW)
    assert f"{NBR}  0.85 × fcd" in text and f"{NOW}  0.85 × eta_c × fcd" in text
    assert "ln(1 + 0.11 × fck / 1 MPa)" in text and "ln(1 + 0.1 × (fck / 1 MPa + 8))" in text
    assert "interpolate render { 0 cm: 0.7; 1 cm: 1.1; 2 cm: 1.6 }" in text
    assert "Minimum moment" not in text
    assert rules("--diff", NOW, NOW).strip().endswith("no formula differs")


@pytest.mark.parametrize("arguments", [["NBR6118"], ["--kinds", "--graph"], ["--diff", NOW, "ACI"], ["--of", "As_req"]])
def test_bad_requests(arguments):
    with pytest.raises(EstriboError):
        rules(*arguments)


def test_the_coverage_page_is_current():
    page = (ROOT / "docs/reference/coverage.md").read_text("utf-8")
    assert "| 8.2.10.1 | Brittleness factor | `eta_c` | public calculators and notes | confirmed in 3 |" in page
    is_current = page == rules("--coverage")
    assert is_current, "run `estribo rules --coverage -o docs/reference/coverage.md`"
