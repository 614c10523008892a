"""What a user sets, by a fact or by a clause, reaches the steel or is refused."""

import numpy as np
import pytest

import estribo
from support.designs import EN, NBR, result

BASE = "fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm; le = 2 m; hx = 30 cm; hy = 40 cm; nx = 2; ny = 2\n"
INPUTS = {"fck": 30e6, "fyk": 500e6, "hx": 0.3, "hy": 0.4, "d_edge": 0.04, "N": 1e6}


def loads(last=""):
    written = "".join(f"load L{n} {{ N = {3000 - 100 * n} kN }}\n" for n in range(6))
    return f"column P {{\n{written}load Z {{ N = 100 kN; {last} }} }}\n"


def test_screening_keeps_a_load_whose_result_is_set():
    assert result(BASE + loads("As_strength = 40 cm2"))["P.As_req"].to("cm2") == pytest.approx(40)
    assert result(BASE + loads("utilisation = 1.5"))["P.status"].si == "fail"


def test_a_users_clauses_hold_where_their_names_are_known_and_reach_the_steel():
    clauses = (
        'clause 1 "Steel" in column.load { As_strength = cases { N < 200 kN: 40 cm2; otherwise: 1 cm2 } }\n'
        'clause 2 "Ratio" { check As_req <= 3 % * Ac }\n'
        'clause 3 "Of another code" in column.load { let half = K_r / 2 }\n'
    )
    found = result(BASE + clauses + loads())
    assert found["P.As_req"].to("cm2") == pytest.approx(40)
    assert "3 %" in found["P.status"].reason
    assert found["P.Z.half"].status == "not_covered"


@pytest.mark.parametrize("code", [NBR, EN])
def test_a_set_second_order_moment_is_resisted_by_a_short_column(code):
    text = BASE + "column P { load L { N = 1500 kN; M2.x = 200 kN.m } }\n"
    section = "section S { load L { N = 1500 kN; M.x = 200 kN.m } }"
    found = result(text + section, code)
    assert found["P.As_req"].si > found["S.As_req"].si > 5e-4


def test_a_set_total_moment_is_scaled_with_its_load():
    column = "column P { imperfections = none; load L { N = 500 kN; M_tot.x = 300 kN.m } }\n"
    found = result(BASE + "As = 8 cm2\n" + column + "section S { load L { N = 500 kN; M.x = 300 kN.m } }")
    assert found["P.utilisation"].si == pytest.approx(found["S.utilisation"].si)
    assert found["P.status"].si == "fail"


def test_a_let_of_any_dimension_has_a_unit_in_ascii():
    found = result("let root = sqrt(4 m); let q = 3 kN/m²; let strain = 2 ‰")
    assert [(found[name].value, found[name].unit) for name in ("root", "q", "strain")] == [
        (2, "m^(1/2)"),
        (3, "kN/m2"),
        (2, "permil"),
    ]


def test_a_let_may_be_called_depth():
    assert result("let depth = 40 cm; column P { hx = 20 cm; hy = depth / 2 }")["P.h.x"].to("cm") == pytest.approx(20)


def test_a_brace_may_open_the_next_line():
    assert result("column P\n{\n  fck = 28 MPa\n}")["P.fcd"].to("MPa") == pytest.approx(20)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("column P { load L { N = infinity } }", "too large"), ("let a = 1" + "+1" * 100_000, "limit")],
    ids=["infinite", "long"],
)
def test_refused(text, cause):
    with pytest.raises(estribo.EstriboError, match=cause):
        result(text)


@pytest.mark.parametrize(
    ("path", "more", "cause"),
    [
        ("column.As_req", {"le": 3, "M.x": 1e5}, "a column has M_top"),
        ("section.As_req", {"M_top.x": 1e5}, "not an input of a section"),
        ("section.geometry", {}, "not a number"),
    ],
)
def test_evaluate_refuses_what_it_would_ignore(path, more, cause):
    with pytest.raises(estribo.EstriboError, match=cause):
        estribo.evaluate(NBR, path, INPUTS | more)


def test_evaluate_takes_a_masked_value_as_unknown():
    found = estribo.evaluate(NBR, "section.fcd", {"fck": np.ma.array([28e6, 28e6], mask=[False, True])})
    assert found == pytest.approx([20e6, np.nan], nan_ok=True)
