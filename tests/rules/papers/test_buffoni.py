"""Buffoni and Rosas e Silva (2005) on a whole column: the laps, and bars gathered as in their figure 13."""

from itertools import product
from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import eigh

from estribo.runtime.detailing.gathered_bars import Side, layout
from support.designs import EN, NBR, result

EI, P_REQ = 210e9 * pi * 0.016**4 / 64, 1.2 * 500e6 / 1.15 * pi * 0.016**2 / 4
THEIR_COLUMN = "hx = 110 cm; hy = 25 cm; bar = 16 mm; d_edge = 43 mm"
# They let a cross-tie hold the bars beside it, which our reading of NBR 6118 does not.
FIGURE_13 = f"{THEIR_COLUMN}; nx = 10; ny = 3; legs.x = 2; legs.y = 4; gathered_pitch = 46 mm"
AS_THEY_DO = "cross_tie_reach = 5 cm; terms = 6"
CASE_4 = "hx = 25 cm; hy = 26.4 cm; nx = 2; ny = 5; bar = 16 mm; d_edge = 4 cm; tie = 6.3 mm; legs = 2"


def column(facts, code=NBR + "+BUFFONI", load="N = 600 kN"):
    text = f"fck = 20 MPa; fyk = 500 MPa; length = 3.5 m\ncolumn P {{ {facts}\nload L {{ {load} }} }}"
    return result(text, code)


def notes(found):
    return "\n".join(found["P.notes"].si)


def free_ended_load(spring, spacing, overhang):
    """By cubic beam elements: a bar on 18 springs, clamped at one end, which runs past the last spring."""
    lengths = [spacing / 4] * 72 + [overhang / 2] * 2 * bool(overhang)
    K, G = np.zeros((2, 2 * len(lengths) + 2, 2 * len(lengths) + 2))
    for number, h in enumerate(lengths):
        scale, at = np.outer([1, h, 1, h], [1, h, 1, h]), slice(2 * number, 2 * number + 4)
        K[at, at] += EI / h**3 * scale * [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
        G[at, at] += scale / (30 * h) * [[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]
    for node in range(4, 73, 4):
        K[2 * node, 2 * node] += spring
    return eigh(K[2:, 2:], G[2:, 2:], eigvals_only=True, subset_by_index=[0, 0])[0]


def test_a_lap_halves_the_buckling_load_and_gets_a_note():
    found = column(CASE_4)
    on_a_long_foundation = sqrt(found["P.K_tie"].si / found["P.tie_spacing_chosen"].si * EI)
    assert found["P.P_cr_lap"].si == approx(on_a_long_foundation, rel=0.01)
    assert found["P.P_cr"].si == approx(2 * on_a_long_foundation + 4 * pi**2 * EI / 3.5**2, rel=0.02)
    assert "write `spliced = true`" in notes(found)
    assert found["P.status"].si == "pass"


def test_ties_that_are_sized_for_laps_hold_them_and_name_the_last_tie():
    found = column(CASE_4.replace("tie = 6.3 mm", "spliced = true"))
    assert found["P.P_cr_lap"].si >= P_REQ
    assert "at the very end of each bar" in notes(found)
    assert "continuous bars" not in notes(found)


def test_bars_that_are_said_to_be_continuous_get_no_note():
    assert "Buffoni" not in notes(column(f"{CASE_4}; spliced = false"))


@pytest.mark.parametrize("spacing", [0.1, 0.19, 0.25])
def test_the_foundation_is_safe_only_with_a_tie_at_the_end_of_the_bar(spacing):
    leg = f"tie_leg T {{ bar = 16 mm; length = 3.5 m; span = 184 mm; bars_on_leg = 3; tie_spacing = {spacing} m }}"
    found = result(f"fyk = 500 MPa; spliced = true\n{leg}", NBR + "+BUFFONI")
    assert free_ended_load(found["T.K_tie"].si, spacing, 0) >= P_REQ
    assert free_ended_load(found["T.K_tie"].si, spacing, spacing) < 0.7 * P_REQ
    assert "very end of the bar" in found["T.notes"].si[0]


def test_the_bars_stand_as_in_figure_13():
    found = column(f"{FIGURE_13}; {AS_THEY_DO}; tie = 5 mm")
    places = np.array(found["P.gathered_places.x"].si) * 1000 + 507
    assert places == approx([0, 46, 292, 338, 384, 630, 676, 722, 968, 1014], abs=1e-6)
    assert [line[0][0] for line in found["P.cross_tie_lines"].si] == approx([-0.169, 0.169])
    squares = 2 * np.sum((places - 507) ** 2) + 2 * 507**2
    assert found["P.built.i_s.y"].to("mm") == approx(sqrt(squares / 22))


@pytest.mark.parametrize(
    ("gamma", "spacing", "tie"),
    [(1, 190, 5.48), (1, 150, 5.16), (1.2, 190, 5.83), (1.2, 150, 5.49), (1.2, 50, 4.17)],
)
def test_a_column_gives_the_ties_of_table_5(gamma, spacing, tie):
    found = column(f"{FIGURE_13}; {AS_THEY_DO}; gamma_buckling = {gamma}; tie_spacing = {spacing} mm")
    assert found["P.tie_buckling"].to("mm") == approx(tie, rel=0.007)
    assert found["P.status"].si == "pass"


def test_a_column_gives_the_spacing_of_table_5():
    assert column(f"{FIGURE_13}; {AS_THEY_DO}; tie = 5 mm")["P.tie_spacing_req"].to("mm") == approx(103, rel=0.025)


def test_figure_13_fails_where_a_cross_tie_holds_only_its_own_bar():
    assert "not held by a tie" in column(FIGURE_13)["P.status"].reason


def test_gathering_saves_cross_ties():
    facts = "hx = 110 cm; hy = 30 cm; bar = 16 mm; nx = 10; ny = 2; cover = 3 cm; tie = 8 mm; tie_spacing = 15 cm"
    even, gathered = (column(f"{facts}; gather_bars = {flag}", EN + "+BUFFONI") for flag in ("false", "true"))
    assert gathered["P.legs_chosen.y"].si == 4 < even["P.legs_chosen.y"].si
    assert gathered["P.status"].si == "pass"


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ("gathered_pitch = 30 mm", "too close together"),
        ("gather_bars = true; legs = 2", "not held by a tie"),
        ("gathered_pitch = 40 mm; legs.y = 3; cross_tie_reach = 20 cm; tie = 12.5 mm", "not held by a tie"),
    ],
)
def test_gathered_bars_meet_the_limits_of_the_code(facts, cause):
    assert cause in column(f"{THEIR_COLUMN}; nx = 15; ny = 2; {facts}", NBR)["P.status"].reason


def test_groups_may_not_stand_further_apart_than_bars():
    facts = f"{THEIR_COLUMN}; nx = 6; ny = 2; gathered_pitch = 40 mm; tie = 8 mm"
    assert "groups of bars are too far apart" in column(f"{facts}; legs = 2", NBR)["P.status"].reason
    assert max(np.diff(column(facts, NBR)["P.gathered_places.x"].si)) <= 0.4


@pytest.mark.parametrize(
    ("facts", "load"), [("D = 40 cm", "N = 600 kN"), ("hx = 60 cm; hy = 30 cm", "N = -300 kN")], ids=["circle", "tie"]
)
def test_bars_that_cannot_be_gathered_get_a_note(facts, load):
    assert "not gathered" in notes(column(f"{facts}; cover = 3 cm; gather_bars = true", NBR, load))


def test_under_aci_a_loose_bar_is_near_a_held_one_on_both_sides():
    facts = "hx = 100 cm; hy = 30 cm; cover = 4 cm; beta_d = 0.6; nx = 6; ny = 2; bar = 25 mm; gather_bars = true"
    found = column(facts, "ACI318:2019")
    # 87.6 cm in five gaps leaves 150.2 mm clear, so no bar may be loose.
    assert found["P.legs_chosen.y"].si == 6
    assert "not gathered" in notes(found)


@pytest.mark.parametrize(
    "facts", ["hx = 30 cm; nx = 2; gathered_pitch = 30 mm", "hx = 60 cm; nx = 6; gathered_pitch = 14 cm"]
)
def test_bars_that_do_not_move_are_not_called_gathered(facts):
    found = column(f"{facts}; hy = 30 cm; ny = 2; bar = 20 mm; cover = 3 cm", EN)
    assert found["P.status"].si == "pass"
    assert "stay evenly spaced" in notes(found)
    assert "are gathered at" not in notes(found)


@pytest.mark.parametrize(("pitch", "is_noted"), [(46, True), (56, False)])
def test_a_pitch_too_tight_for_the_laps_gets_a_note(pitch, is_noted):
    """Two bars of 16 mm and a gap of 1.2 times an aggregate of 19 mm take 54.8 mm."""
    found = column(f"{FIGURE_13.replace('46 mm', f'{pitch} mm')}; {AS_THEY_DO}")
    assert ("a lapped bar does not fit" in notes(found)) is is_noted


def test_a_pitch_that_rules_out_diameters_is_named():
    found = column("hx = 100 cm; hy = 30 cm; cover = 3 cm; gathered_pitch = 25 mm", EN, "N = 5000 kN")
    assert "too close together at 25 mm" in notes(found)
    assert "not gathered" not in notes(found)


def test_every_layout_mirrors_and_keeps_its_pitch():
    for bars, width, reach, loose in product(range(2, 16), (0.3, 1.0), (0, 0.15), (1, 4, np.inf)):
        for legs in range(2, bars + 1):
            found = layout(Side(bars, width, 0.05, 0.15, reach, loose), legs)
            places = np.array(found.places)
            assert (len(places), len(found.held), found.held[-1]) == (bars, legs, bars - 1)
            assert places == approx(width - places[::-1])
            assert np.diff(places).min() >= min(0.05, width / (bars - 1)) - 1e-12
