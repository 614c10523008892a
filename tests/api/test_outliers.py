"""Slips of the hand, and facts that contradict one another, do not pass."""

import pytest
from pytest import approx

from estribo import EstriboError
from estribo.grammar.parser import parse
from estribo.grammar.printer import unparse
from estribo.grammar.source import Source
from support.buildings import Building
from support.designs import EN, NBR, result
from support.table_files import design

ACI = "ACI318:2019"
FACTS = "fck = 30 MPa; fyk = 500 MPa; cover = 4 cm; beta_d = 0.5; hx = 40 cm; hy = 40 cm; length = 3 m\n"
BEAM = "beam P {{ bw = 20 cm; h = 60 cm; load L {{ {} }} }}"


def column(facts="", code=NBR, load="N = 900 kN"):
    return result(f"{FACTS}column P {{ {facts}; load L {{ {load} }} }}", code)


def problems(found):
    return "\n".join(each.text for row in found.element_rows() for each in found.problems(row))


def said(found, name="notes", element="P"):
    return "\n".join(found[f"{element}.{name}"].value)


@pytest.mark.parametrize(
    ("slip", "code", "meant"),
    [
        ("length = 2.75 cm", NBR, "2.75 m"),
        ("gamma_c = 0.14", NBR, "1.4"),
        ("alpha_cc = 85", EN, "85 %"),
        ("fck = 5000 ksi", ACI, "5000 psi"),
        ("d_edge = 0.04 mm", NBR, "0.04 m"),
    ],
)
def test_a_slip_does_not_pass_and_is_named(slip, code, meant):
    found = column(slip, code)
    assert found["P.status"].value != "pass" and f"perhaps {meant} was meant" in problems(found)


def test_a_wind_that_is_no_wind():
    assert Building(V0="0.04 m/s")["status"] == "not_covered"


def test_an_unusual_value_gets_a_note_and_a_specimen_still_runs():
    found = column("gamma_c = 1; gamma_s = 1")
    assert found["P.status"].value == "pass" and "gamma_c is 1, outside the usual" in said(found)


@pytest.mark.parametrize("code", ["NBR6118:2026", EN + "+IT", EN + "+UK", ACI, NBR + "+HSC+BUFFONI"])
def test_every_input_that_is_a_measure_has_a_range(code):
    compiled = result("", code).model.code
    inputs = {
        key.partition(".")[0] for kind in compiled.kinds.values() for key, at in kind.places.items() if at.is_input
    }
    types = {name: compiled.quantities[name].type for name in inputs}
    assert [name for name, type in types.items() if type.form == "number" and not type.whole] != []
    assert [
        name for name in inputs - {*compiled.ranges} if types[name].form == "number" and not types[name].whole
    ] == []


def test_a_user_may_widen_a_range():
    clause = 'clause "Models" { range length: 1 cm to 5 m within 1 mm to 50 m }\n'
    assert "range length: 1 cm to 5 m within 1 mm to 50 m" in unparse(parse(Source("a.est", clause)))
    assert result(f"{FACTS}{clause}column P {{ length = 5 cm; load L {{ N = 900 kN }} }}")["P.status"].value == "pass"


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ("bar = 40 mm; nx = 12; ny = 2; d_edge = 5 cm", "the bars overlap"),
        ("bars = (-19 cm, 0 cm, 32 mm), (19 cm, 0 cm, 32 mm)", "stands out of the concrete"),
        ("As = 1000 cm2", "more steel than"),
    ],
)
def test_a_section_that_cannot_be_built(facts, cause):
    found = result(f"{FACTS}section P {{ {facts}; load L {{ N = 900 kN }} }}")
    assert found["P.status"].value == "fail" and cause in problems(found)


def test_a_section_of_absurd_size_is_refused_before_it_gets_bars():
    found = column("hx = 600 m; hy = 600 m")
    assert found["P.status"].value == "not_covered" and found["P.bar_count"].si is None


def test_a_cross_tie_beyond_its_leg():
    leg = (
        "bar = 20 mm; span = 40 cm; tie = 6.3 mm; tie_spacing = 15 cm; bar_places = [20 cm]; cross_tie_places = [20 m]"
    )
    with pytest.raises(EstriboError, match="cross-tie"):
        result(f"{FACTS}tie_leg T {{ {leg} }}", NBR + "+BUFFONI").work_out()


@pytest.mark.parametrize("facts", ["support = sway; le = 2 m; delta_s = 1", "support = cantilever; le = 3 m"])
def test_a_column_that_sways_is_not_shorter_than_itself(facts):
    assert "le is too short" in problems(column(facts, ACI))


@pytest.mark.parametrize("service", ["140 kN.m", "-140 kN.cm"])
def test_a_service_moment_of_the_wrong_sign_or_unit(service):
    assert "check its sign and unit" in problems(result(FACTS + BEAM.format(f"M = -200 kN.m; M_service = {service}")))


def test_a_service_force_of_the_wrong_sign():
    assert "check its sign and unit" in problems(column(load="N = -820 kN; N_service = 585 kN"))


def test_a_beam_with_no_shear_says_so_and_one_with_no_real_moment_too():
    assert "no load gives `V`" in said(result(FACTS + BEAM.format("M = 200 kN.m")), "not_checked")
    assert "no load gives `V`" not in said(result(FACTS + BEAM.format("M = 200 kN.m; V = 0 kN")), "not_checked")
    assert "next to nothing" in said(result(FACTS + BEAM.format("M = 200 N.m")))


def stations(length):
    head = "Story,Column,Output Case,Case Type,Station (m),P (kN),M2 (kN-m),M3 (kN-m)\n"
    return f"{head}1,P,U,Combination,0,-900,0,-100\n1,P,U,Combination,{length},-900,0,100\n"


def test_the_shear_of_a_table_is_the_slope_between_its_stations(tmp_path):
    found = design(tmp_path, stations(2.2), "column P { hx = 50 cm; hy = 30 cm; length = 3 m }")
    assert found["P.1.U.Vd.y"].to("kN") == approx(200 / 2.2)


def test_stations_that_run_further_than_the_column(tmp_path):
    (tmp_path / "forces.csv").write_text(stations(7))
    text = f'{FACTS}forces "{(tmp_path / "forces.csv").as_posix()}"\ncolumn P {{ }}'
    assert "run further than the column's length" in problems(result(text))
    assert "run over 700 cm" in said(result(text + "\nle = 3 m"), element="P.1")
