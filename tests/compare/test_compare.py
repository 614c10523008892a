"""Effects are checked by hand, or against the same design with the other code's value written in as an override."""

import json

import pytest

import estribo
from estribo.api.open_design import open_design
from estribo.cli.text import compare
from estribo.compare import comparison
from estribo.compare.dependencies import Dependencies
from estribo.compare.divergences import CodePair
from estribo.compare.effects import attribute
from estribo.compare.reuse import Reuse
from estribo.grammar.source import Source
from support.designs import EN, NBR, ROOT, result, run_cli

IT = "EN1992:2004+IT"
MATERIALS = "fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm\n"
SIDES = "hx = 45 cm; hy = 25 cm; nx = 4; ny = 2; le = 3 m"
COLUMN = MATERIALS + f"column P {{ {SIDES}; load L {{ N = 2000 kN; M_top.x = 60 kN.m; M_bottom.x = 20 kN.m }} }}\n"


def opened(text, codes=(NBR, EN)):
    return open_design(Source("design.est", text), codes)


def explained(text, path, codes=(NBR, EN)):
    found = attribute(*opened(text, codes).values(), path)
    return found, {" ".join(sorted(compare._names(each))): each for each in found.divergences}


def test_a_quantity_is_no_divergence_where_only_its_inputs_differ():
    found, divergences = explained(COLUMN, "P.L.nu")
    assert list(divergences) == ["gamma_c"]  # fcd has another formula, but gives the same from the same inputs
    assert divergences["gamma_c"].effect == pytest.approx(2000e3 / (0.45 * 0.25 * 30e6) * (1.5 - 1.4))
    assert found.unexplained == 0


def test_a_rule_meets_the_first_codes_inputs_so_that_a_fact_is_not_counted_twice():
    text = COLUMN + "under EN1992 { column P { load L { N = 1000 kN } } }"
    found, divergences = explained(text, "P.L.M_min.x")
    assert divergences["N"].effect == pytest.approx(-1000e3 * 0.0225)
    assert divergences["M_min"].effect == pytest.approx(2000e3 * (0.02 - 0.0225))
    assert list(divergences) == ["N", "M_min"]
    assert found.difference == pytest.approx(1000e3 * 0.02 - 2000e3 * 0.0225)
    assert found.unexplained == pytest.approx(1000e3 * 0.0025)
    assert found.is_complete


def test_effects_on_the_steel_are_those_of_overrides():
    found, divergences = explained(COLUMN, "P.As_req")
    start = result(COLUMN)["P.As_req"].si
    for name, fact in {"gamma_c": "gamma_c = 1.5", "sigma_cd": "sigma_cd = fcd", "M_min": "M_min = Nd * 2 cm"}.items():
        assert divergences[name].effect == pytest.approx(result(COLUMN + fact)["P.As_req"].si - start, abs=1e-8)
    assert found.is_complete
    effects = [abs(each.effect) for each in found.divergences]
    assert effects == sorted(effects, reverse=True)


@pytest.mark.parametrize(
    ("path", "codes"), [("P.As_req", (EN, NBR)), ("P.L.M2.x", (NBR, EN)), ("P.L.N_ult", (NBR, EN))]
)
def test_all_the_swaps_at_once_give_the_other_code(path, codes):
    text = COLUMN + "As = 30 cm2" * ("N_ult" in path)
    found, _ = explained(text, path, codes)
    assert found.together.si == pytest.approx(result(text, codes[1])[path].si, rel=1e-5)


def test_one_factor_that_two_codes_put_in_different_places_is_one_divergence():
    text = MATERIALS + "section S { hx = 30 cm; hy = 30 cm; nx = 2; ny = 2; load L { N = 1500 kN; M.x = 90 kN.m } }"
    _, divergences = explained(text, "S.As_req", (NBR, IT))
    assert divergences["fcd sigma_cd"].effect == 0


def test_blocks_that_differ_by_code_are_swapped_whole():
    text = MATERIALS + f"column P {{ {SIDES}\n under NBR6118 {{ load A {{ N = 900 kN }} }}\n"
    found, divergences = explained(text + "under EN1992 { load B { N = 700 kN } } }", "P.Nd_max")
    assert [(name, each.effect) for name, each in divergences.items()] == [("the load blocks", -200e3)]
    assert found.is_complete


def test_another_elements_facts_are_no_divergence():
    other = f"column Q {{ {SIDES}; load L {{ N = 1 kN\n under EN1992 {{ N = 2 kN }} }} }}"
    assert list(explained(COLUMN + other, "P.L.M_min.x")[1]) == ["M_min"]


def test_a_fact_that_names_another_block_is_followed():
    other = f"column Q {{ {SIDES}; load L {{ N = 2 * P.L.M_min.x / 1 m }} }}"
    _, divergences = explained(COLUMN + other, "Q.L.N")
    assert divergences["M_min"].effect == pytest.approx(2 * 2000e3 * (0.02 - 0.0225))


def test_each_code_keeps_its_own_terrain_category():
    found = attribute(*estribo.design(ROOT / "examples/papers/lorenzon/corrected.est").values(), "B.V_wind.x")
    assert compare._names(found.divergences[0]) == ["q_wind"]
    assert all(each.effect is not None for each in found.divergences)
    assert found.is_complete


def test_keeping_what_a_swap_cannot_reach_changes_no_effect(monkeypatch):
    text = (ROOT / "tests/cases/building.est").read_text(encoding="utf-8").partition("expect")[0]
    text += "under EN1992 { vb0 = 28 m/s }"
    kept = explained(text, "B.P5.1.Nd_max")
    monkeypatch.setattr(Reuse, "seed", lambda *_: None)
    fresh = explained(text, "B.P5.1.Nd_max")
    assert len(fresh[1]) > 2
    assert {n: p.effect for n, p in kept[1].items()} == pytest.approx({n: p.effect for n, p in fresh[1].items()})
    assert kept[0].is_complete


def test_the_baseline_is_the_first_code_that_covers_the_result():
    results = opened(COLUMN.replace("30 MPa", "16 MPa"), (NBR, EN, IT))
    (line,) = comparison.chosen(results, ["P.fcd"])
    comparison.explain(line, results)
    assert (line.baseline, list(line.attributions)) == (EN, [IT])
    assert line.attributions[IT].divergences[0].effect == pytest.approx(-0.15 * 16e6 / 1.5)
    shown = compare.table([line], list(results))
    assert "not_covered" in shown
    assert "C20 to C90" in shown


def test_the_overview_lists_an_element_that_only_one_code_has():
    lines = comparison.overview(opened(COLUMN + f"under EN1992 {{ column Q {{ {SIDES}; load L {{ N = 9 kN }} }} }}"))
    assert [(line.path, list(line.values)) for line in lines] == [("P.As_req", [NBR, EN]), ("Q.As_req", [EN])]
    assert comparison.most_different(lines) == lines[:1]


def test_the_command_explains_the_largest_difference_unasked():
    answer = json.loads(run_cli("compare", ROOT / "examples/columns.est", "--json").stdout)
    assert answer["codes"][IT]["P20.As_req"]["value"] == pytest.approx(18.74, rel=0.01)
    (found,) = answer["comparisons"]
    assert (found["path"], found["from"], found["to"], found["unit"]) == ("P10.As_req", NBR, IT, "cm2")
    assert found["difference"] == pytest.approx(23.39 - 16.4, abs=0.1)
    assert sum(each["effect"] for each in found["partings"]) + found["unexplained"] == pytest.approx(
        found["difference"]
    )
    factor = next(each for each in found["partings"] if each["quantities"] == ["gamma_c"])
    assert "12.4.1" in factor["codes"][NBR]["clauses"][0]
    assert "2.4.2.4" in factor["codes"][IT]["clauses"][0]


def test_one_code_is_refused():
    done = run_cli("compare", ROOT / "examples/columns.est", "--code", NBR)
    assert done.returncode == 2
    assert "only one code" in done.stderr


def test_the_value_swapped_in_gives_the_effect_when_it_is_set_by_hand():
    text = COLUMN.replace("3 m", "4 m") + "under EN1992 { column P { load L { N = 1700 kN } } }\n"
    found, divergences = explained(text, "P.As_req")
    assert [taken.si for taken in divergences["M_min"].outcome.swapped_in] == pytest.approx([2000e3 * 0.02] * 2)
    (taken,) = divergences["kappa"].outcome.swapped_in
    by_hand = result(text + f"kappa.x = {taken.si:.9f} / 1 m")["P.As_req"].si
    assert divergences["kappa"].effect == pytest.approx(by_hand - found.ours.target.value, rel=1e-3)
    assert not divergences["gamma_c"].outcome.swapped_in


def test_a_divergence_that_counts_only_with_another_is_shown_and_the_pair_is_named():
    text = "under NBR6118 { let p = 1; let q = 1 }\nunder EN1992 { let p = 3; let q = 4 }\nlet least = min(p, q)"
    results = opened(text)
    (line,) = comparison.chosen(results, ["least"])
    comparison.explain(line, results)
    found = line.attributions[EN]
    assert [(each.effect, each.effect_last) for each in found.divergences] == [(0, 2), (0, 2)]
    assert (found.unexplained, found.pair.effect, found.pair.excess) == (2, 2, 2)
    shown = compare.explanation(line, EN)
    assert shown.count("swapped last, after all the others, its effect is +2.00") == 2
    assert "swapped together they give +2.00, not 0" in shown


def test_a_fixed_point_is_no_divergence():
    # Both define omega as As fyd / (Ac fcd). Sought in EN's way under ACI's magnifier, it runs away.
    results = opened(COLUMN + "beta_d = 0.6", ("ACI318:2019", EN))
    codes = CodePair(*(Dependencies(each, "P.As_req") for each in results.values()))
    assert all(("column", "omega") in side.rows for side in codes.sides)
    keys = {key for swap in codes.swaps() for _, key in swap.nodes}
    assert ("omega" in keys, "M2.x" in keys) == (False, True)


def test_a_status_is_explained_by_the_main_result():
    lines = comparison.chosen(opened(COLUMN + "As = 30 cm2"), ["P.status"])
    assert [line.path for line in lines] == ["P.status", "P.utilisation"]


def test_a_load_is_not_taken_for_a_quantity_with_axes():
    with pytest.raises(estribo.EstriboError, match="is a block, not a value"):
        comparison.chosen(opened(COLUMN), ["P.L"])
