import numpy as np
import pytest
import sympy

import estribo
from support.designs import NBR, ROOT

SECTION = {"fck": 30e6, "fyk": 500e6, "hx": 0.25, "hy": 0.45, "nx": 3, "ny": 3, "d_edge": 0.04}


@pytest.fixture(scope="module")
def found():
    return estribo.design(ROOT / "tests/cases/published_nbr.est")[NBR]


def test_a_value_has_its_unit_and_clause(found):
    value = found["P16.L.M_tot.x"]
    assert (value.to("kN.m"), value.si) == (pytest.approx(71.38, rel=1e-3), pytest.approx(71380, rel=1e-3))
    assert value.governed_by.startswith("NBR 6118:2014 15.8.3.3.2")
    with pytest.raises(estribo.EstriboError, match="a moment"):
        value.to("cm")


def test_an_unknown_value_is_never_a_number(found):
    value = found["Tall.As_req"]
    assert (value.si, value.to("cm2"), value.status) == (None, None, "not_covered")


def test_a_wrong_path_is_a_key_error_with_a_mend(found):
    with pytest.raises(KeyError, match="As_req"):
        found["P16.As_rq"]
    assert "P16.As_req" in found


@pytest.mark.parametrize("expand", [False, True])
@pytest.mark.parametrize("path", ["P16.L.M_tot.x", "P10.L.lambda_lim.y", "P16.As_req", "P16.E_cs"])
def test_a_formula_gives_the_value_from_its_symbols(found, path, expand):
    formula = found.formula(path, expand=expand)
    values = {symbol: sympy.Float(found[symbol.name].si) for symbol in formula.free_symbols}
    assert float(formula.xreplace(values)) == pytest.approx(found[path].si)


def test_an_expanded_formula_holds_only_inputs(found):
    names = {symbol.name for symbol in found.formula("P16.L.M_min.x", expand=True).free_symbols}
    assert names == {"P16.L.N", "P16.hx", "P16.hy"}


def test_a_trace_reads_as_a_calculation(found):
    trace = found.explain("P16.L.M_tot.x")
    assert "2136 kN × (275 cm)^2 / 10" in str(trace)
    assert str(trace).index("M_min.x = 48.07 kN.m") < str(trace).index("does not govern")
    assert len(str(found.explain("P16.As_req")).splitlines()) < 60
    assert len(str(found.explain("P16.As_req", depth=1)).splitlines()) < 8
    assert "&lt;" in trace._repr_html_()


def test_evaluate_broadcasts():
    loads = {"N": np.array([[2136e3], [1e9]]), "M.x": np.array([71.4e3, -71.4e3, np.nan]), "M.y": 60.9e3}
    steel = estribo.evaluate(NBR, "section.load.As_strength", SECTION | loads)
    assert steel[0, :2] == pytest.approx(23.69e-4, rel=5e-3)
    assert np.isnan(steel).tolist() == [[False, False, True], [True, True, True]]


def test_evaluate_gives_nan_for_an_impossible_row():
    areas = estribo.evaluate(NBR, "section.Ac", {"hx": [0.2, -0.2], "hy": 0.5})
    assert areas == pytest.approx([0.1, np.nan], nan_ok=True)


def test_evaluate_reaches_columns_and_words():
    column = {"hx": 0.3, "hy": 0.3, "le": 2.8, "N": [500e3, 9000e3], "second_order": "curvature"}
    assert estribo.evaluate(NBR, "column.As_req", SECTION | column)[0] == pytest.approx(3.6e-4)
    assert estribo.evaluate(NBR, "column.status", SECTION | column).tolist() == ["pass", "fail"]


@pytest.mark.parametrize(
    ("path", "inputs", "words"),
    [
        ("section.load.As_strength", SECTION, "N .* is not given"),
        ("section.load.As_strenght", SECTION, "As_strength"),
        ("section.Ac", {"hz": 1}, "unknown input"),
        ("section.Ac", {"hx": [1, 2], "hy": [1, 2, 3]}, "broadcast"),
        ("section.Ac", {"hx": "wide", "hy": 1}, "numbers"),
    ],
)
def test_evaluate_refuses_bad_input(path, inputs, words):
    with pytest.raises(estribo.EstriboError, match=words):
        estribo.evaluate(NBR, path, inputs)
