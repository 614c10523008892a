"""How the working of a value, and the reason for one that is not known, are put into words."""

from support.designs import result

BASE = "fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm; le = 2 m; hx = 30 cm; hy = 40 cm; nx = 2; ny = 2\n"
COLUMN = "column P { load L { N = 500 kN } }\n"


def reason(formula):
    return result(BASE + f'clause 1 "Own" in column {{ let own = {formula} }}\n' + COLUMN)["P.own"].reason


def test_a_rules_message_stands_alone_whatever_its_first_word():
    assert reason('cases { hx < 1 m: not_covered("items are missing"); otherwise: 1 }').startswith("P: items are")


def test_a_formula_with_no_value_is_named():
    assert reason("sqrt(1 - hy / hx)").startswith("P: own: its formula has no value")


def test_a_sum_over_one_block_keeps_its_brackets_as_a_divisor():
    found = result(BASE + "column P { let share = 1 kN / sum(2 * N over load); load L { N = 500 kN } }")
    assert "1 kN / (2 × 500 kN)" in str(found.explain("P.share"))
