"""What each form of the language means."""

import warnings

import pytest

import estribo
from support.designs import EN, NBR, result

BASE = "fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm; le = 3 m; hx = 30 cm; hy = 40 cm; nx = 2; ny = 2\n"
COLUMN = BASE + "column P { load A { N = 500 kN }; load B { N = 900 kN } }\n"


def test_the_innermost_fact_wins_wherever_it_stands():
    found = result("column A { }; column B { load L { }; fck = 42 MPa }; fck = 28 MPa")
    assert [found[path].to("MPa") for path in ("A.fcd", "B.fcd", "B.L.fcd")] == pytest.approx([20, 30, 30])


def test_under_holds_only_for_its_codes_and_beats_a_plain_fact():
    text = "column P { under EN1992 { fck = 45 MPa }; fck = 28 MPa }"
    assert [result(text, code)["P.fck"].to("MPa") for code in (NBR, EN)] == [28, 45]


def test_the_innermost_shape_wins():
    found = result("hx = 20 cm; hy = 50 cm; section A { }; section B { D = 20 cm }")
    assert [found[f"{name}.Ac"].to("cm2") for name in "AB"] == pytest.approx([1000, 314.16], rel=1e-4)


def test_a_fact_may_be_a_formula_of_each_block():
    found = result(
        "d_edge = hx / 10; let lado = 20 cm; column A { hx = lado }; column B { let lado = 50 cm; hx = lado }"
    )
    assert [found[f"{name}.d_edge"].to("cm") for name in "AB"] == pytest.approx([2, 5])


def test_a_let_reaches_other_blocks_and_lives_where_it_can():
    found = result(COLUMN + "let seção = hx * hy; let twice = 2 * P.B.N; let lever = M_min.x / N")
    assert found["P.seção"].to("cm2") == pytest.approx(1200)
    assert found["twice"].to("kN") == pytest.approx(1800)
    assert found["P.A.lever"].to("cm") == pytest.approx(2.7)


def test_an_override_skips_the_rule_and_is_traced():
    found = result("column P {\n fcd = 10 MPa }")
    assert found["P.sigma_c"].status == "missing_input"
    assert (found["P.fcd"].to("MPa"), found["P.fcd"].clause) == (10, "set by the user in design.est:2")


def test_an_input_is_missing_only_where_it_is_needed():
    found = result("column P { fck = 28 MPa }")
    assert found["P.fcd"].to("MPa") == pytest.approx(20)
    assert (found["P.fyd"].si, found["P.fyd"].status) == (None, "missing_input")
    assert "fyk" in found["P.fyd"].reason


def test_the_sketch_of_a_pack_runs_as_a_users_clauses():
    found = result(
        COLUMN
        + """clause 15.8.2 "Limit slenderness" in column.load, each axis {
          alpha_b = cases {
            M_A < M_min: 1
            otherwise: clamp(0.6 + 0.4 * M_B / M_A, 0.4, 1)
          }
          lambda_lim = clamp((25 + 12.5 * e1 / h) / alpha_b, 30, 90)
        }
        clause 8.2.8 "Modulus of elasticity" {
          scope 20 MPa <= fck <= 50 MPa
          E_ci = alpha_E * 5000 MPa * sqrt(fck / 1 MPa)
        }
        clause 17.3.5.3.2 "Maximum steel" in column { check As_req <= 0.1 % * Ac }
        column Strong { fck = 60 MPa }"""
    )
    assert found["P.A.lambda_lim.x"].si == 30
    assert found["P.E_ci"].to("MPa") == pytest.approx(5000 * 30**0.5)
    assert found["Strong.E_ci"].status == "not_covered"
    assert found["P.status"].value == "fail"
    assert "design.est 17.3.5.3.2" in found["P.status"].reason


def test_tables_are_not_covered_outside_their_range():
    pack = """clause 1 "T" in column {
      let line = interpolate hx { 20 cm: 1; 40 cm: 2; 50 cm: 0 }
      let keyed = table aggregate { basalt, diabase: 3; granite: 4 }
    }"""
    sides = "".join(f"column C{side} {{ hx = {side} cm }}\n" for side in (19, 20, 25, 45, 50, 51))
    found = result(f"{pack}\n{sides}column D {{ aggregate = diabase }}; column S {{ aggregate = sandstone }}")
    values = [found[f"C{side}.line"].si for side in (19, 20, 25, 45, 50, 51)]
    assert values == [None, 1, pytest.approx(1.25), pytest.approx(1), pytest.approx(0), None]
    assert [found[f"{name}.keyed"].si for name in ("C20", "D", "S")] == [4, 3, None]


def test_a_branch_not_taken_warns_of_nothing_and_spoils_no_row():
    rule = 'clause 1 "T" in column.load { let r = cases { N > 0: sqrt(N / 1 kN); N == 0: 7; otherwise: fyk / 1 MPa } }'
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = result(
            rule
            + "\ncolumn P { load A { N = 9 kN }; load B { N = 0 kN }; load C { N = -1 kN }\n"
            + "let most = max(r over load where N >= 0) }"
        )
        assert [found[f"P.{name}"].si for name in ("most", "A.r", "B.r", "C.r")] == [7, 3, 7, None]


def test_a_formula_with_no_value_is_never_a_number():
    found = result("column P { hx = 1 m; let r = sqrt(-hx / 1 m); let s = cases { r > 0: 1; otherwise: 2 } }")
    assert [found[path].status for path in ("P.r", "P.s")] == ["not_covered"] * 2


def test_sums_and_extremes_over_children():
    found = result(
        BASE
        + "column P { load A { N = 5 kN }; load B { N = 9 kN }\n"
        + "let s = sum(N over load); let c = count(load); let m = min(N over load) }"
    )
    assert [found[f"P.{name}"].si for name in "scm"] == [14e3, 2, 5e3]


@pytest.mark.parametrize(
    ("formula", "root"), [("cos(r)", 0.7390851332), ("0.99 * r + 0.01", 1.0), ("2 / r^3", 2**0.25), ("r + 1", None)]
)
def test_a_declared_fixed_point(formula, root):
    found = result(
        f'quantity r: number "r"\nclause 1 "T" in column {{ iterate r = {formula} from 0.5 }}\ncolumn P {{ }}'
    )
    assert found["P.r"].si == (root and pytest.approx(root, rel=2e-4))


def test_governed_by_follows_the_winners():
    found = result(COLUMN + "column Heavy { load L { N = 2600 kN; M_top.x = 150 kN.m } }")
    assert "17.3.5.3.1" in found["P.As_req"].governed_by
    assert "17.2.2" in found["Heavy.As_req"].governed_by
    assert "11.3.3.4.3" in found["P.A.M_tot.x"].governed_by


def test_an_overlay_applies_only_where_it_is_named(tmp_path):
    (tmp_path / "annex.est").write_text('overlay XX "Annex" for EN1992\nclause 2.4 "Factor" { gamma_c = 1.2 }')
    (tmp_path / "a.est").write_text('use "annex.est"\ncode EN1992:2004, EN1992:2004+XX\nsection S { fck = 30 MPa }')
    assert [found["S.fcd"].to("MPa") for found in estribo.design(tmp_path / "a.est").values()] == pytest.approx(
        [20, 25]
    )


def test_a_users_standard_extends_a_shipped_one(tmp_path):
    (tmp_path / "b.est").write_text('standard MINE:2030 "Mine"\nextends NBR6118:2014\nclause 1 "Out" { withdraw fctm }')
    (tmp_path / "a.est").write_text('use "b.est"\ncode MINE:2030\nsection S { fck = 28 MPa }')
    found = estribo.design(tmp_path / "a.est")["MINE:2030"]
    assert (found["S.fcd"].to("MPa"), found["S.fctk_inf"].status) == (pytest.approx(20), "not_covered")


def test_text_in_a_pack_stays_text():
    hostile = "'); import os; os.abort() #\\\\"
    found = result(f'column "{hostile}" {{ let r = not_covered("{hostile}") }}')
    assert hostile in found[f'"{hostile}".r'].reason


def test_an_edited_pack_is_never_taken_from_the_cache(tmp_path):
    (tmp_path / "a.est").write_text('use "annex.est"\ncode NBR6118:2014\nsection S { fck = 30 MPa }')
    for factor in (1.2, 1.5):
        (tmp_path / "annex.est").write_text(f'clause 1 "Factor" {{ gamma_c = {factor} }}')
        assert estribo.design(tmp_path / "a.est")[NBR]["S.fcd"].to("MPa") == pytest.approx(30 / factor)
