"""No row of an exported table is lost: neither a station's axial force, nor an envelope that governs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from support.designs import NBR, result
from support.table_files import ETABS, ETABS_HEAD, FACTS, LOAD, design, etabs, forces, notes

HEAD = "Story,Column,Output Case,Case Type,Step Type,Station,P,M2,M3\n,,,,,m,kN,kN-m,kN-m\n"
SECTION = "hx = 50 cm; hy = 35 cm; nx = 3; ny = 3\n"
CORNERS = "unmatched = design; envelopes = corners"


def rows(case, *stations, step="", column="K"):
    """Each station is N, Mx and My, in kN and kN.m."""
    places = np.linspace(0, 3, len(stations))
    return "".join(
        f"L1,{column},{case},Combination,{step},{at:g},{-N:.2f},{Mx:.2f},{My:.2f}\n"
        for at, (N, Mx, My) in zip(places, stations, strict=True)
    )


def random_diagram(random, count):
    """Straight or not, with an axial force that changes by the member's weight, or by much more."""
    foot = random.uniform([-300, -70, -100], [random.choice([300, 2000]), 70, 100])
    top = random.uniform(-1, 1, 3) * [0, 70, 100] + [foot[0] - random.choice([0, 15, 40, 500]), 0, 0]
    stations = np.linspace(foot, top, count)
    stations[1:-1] += random.uniform(-1, 1, (count - 2, 3)) * random.choice([0, 0, 3, 60], 3)
    return stations.round(2)


def random_column(random):
    """Its rows by case and step: combinations, and some of a spectrum that lie within their range."""
    count = random.choice([2, 3, 5])
    cases = {(f"U{n}", ""): random_diagram(random, count) for n in range(random.choice([1, 3, 24]))}
    if len(cases) == 3:
        low, high = np.min(list(cases.values()), axis=0), np.max(list(cases.values()), axis=0)
        inner = 0.02 * (high - low)
        cases["Quake", "Max"] = np.where([True, False, False], low + inner, high - inner).round(2)
        cases["Quake", "Min"] = np.where([True, False, False], (low + high) / 2, low + inner).round(2)
    return cases


@pytest.mark.parametrize("code", [NBR, "EN1992:2004", "ACI318:2019"])
@settings(max_examples=3)
@given(seed=st.integers(0, 2**32))
def test_a_column_needs_the_steel_of_each_station_of_each_row(tmp_path, code, seed):
    random = np.random.default_rng(seed)
    columns = {f"K{number}": random_column(random) for number in range(20)}
    table, alone = HEAD, "section,N (kN),Mx (kN.m),My (kN.m)\n"
    for column, cases in columns.items():
        for (case, step), stations in cases.items():
            table += rows(case, *stations, step=step, column=column)
            alone += "".join(f"{column},{N},{Mx},{My}\n" for N, Mx, My in stations)
    # A stub with no imperfection, so that nothing but the table's rows adds to its steel.
    stubs = "".join(f"column {name} {{ le = 30 cm; imperfections = none }}\n" for name in columns)
    imported = design(tmp_path, table, SECTION + stubs, CORNERS, code=code)
    sections = design(tmp_path, alone, SECTION + "".join(f"section {name} {{}}\n" for name in columns), code=code)
    for name in columns:
        assert imported[f"{name}.As_req"].to("cm2") >= sections[f"{name}.As_req"].to("cm2") - 0.005, name


def test_the_least_compression_acts_with_the_same_moments(tmp_path):
    found = design(tmp_path, ETABS)
    assert forces(found, "P1.Térreo.ULS1-station3") == approx([2126.28, *LOAD[1:]])
    assert found["P1.Térreo.ULS1-station3.N"].clause.endswith("forces.csv:6")


def test_tension_at_one_end_takes_only_the_moments_of_that_end(tmp_path):
    found = design(tmp_path, HEAD + rows("W", (420, 50, 90), (-400, 20, -10)), SECTION, CORNERS)
    assert forces(found, "K.L1.W") == approx([420, 50, 20, 90, -10])
    assert forces(found, "K.L1.W-station2") == approx([-400, 0, 20, 10, -10])


def test_two_moments_that_peak_together_between_the_ends_act_together(tmp_path):
    stations = [(300, 0, 100), (300, 90, 50), (300, 60, 0), (300, 30, -50), (300, 0, -100)]
    found = design(tmp_path, HEAD + rows("W", *stations), SECTION, CORNERS)
    assert forces(found, "K.L1.W-station2") == approx([300, 90, 0, 50, -50])


@pytest.mark.parametrize(("shape", "is_kept"), [("hx = 50 cm; hy = 35 cm", False), ("D = 50 cm", True)])
def test_many_loads_keep_only_the_twins_that_may_govern(tmp_path, shape, is_kept):
    table = "".join(rows(f"U{n}", (200 + n * 50, 60 - n, 90), (190 + n * 50, 0, -90)) for n in range(12))
    found = design(tmp_path, HEAD + table, shape, CORNERS)
    assert found["K.L1.governing_load"].si == "U0-station2"
    assert ("K.L1.U5-station2.N" in found) == is_kept


def steady(case, N, My, step=""):
    return rows(case, (N, 0, My), (N, 0, My), step=step)


WIND = steady("A", 700, 90) + steady("B", 700, -90) + steady("Light", 100, 5)
QUAKE = steady("Quake", 100, 90, "Max") + steady("Quake", 300, -90, "Min")


@pytest.mark.parametrize("options", [CORNERS, "unmatched = design"])
def test_a_spectrum_within_the_range_of_the_others_is_designed_on(tmp_path, options):
    written = result(f"{FACTS}{SECTION}column K {{ load L {{ N = 100 kN; M_top.y = 90 kN.m }} }}")
    found = design(tmp_path, HEAD + WIND + QUAKE, SECTION, options)
    assert found["K.As_req"].si == approx(written["K.As_req"].si) and "their corners" in notes(found)


def test_an_envelope_of_some_combinations_or_of_a_spectrum_is_left_out(tmp_path):
    some = steady("Some", 700, 90, "Max") + steady("Some", 700, -90, "Min")
    everything = steady("All", 100, 90, "Max") + steady("All", 700, -90, "Min")
    found = design(tmp_path, HEAD + everything + WIND + QUAKE + some, SECTION, CORNERS)
    assert "left out: All, Some" in notes(found) and "more steel: Quake" in notes(found)


def test_an_envelope_must_be_one_in_every_member(tmp_path):
    true = (WIND + steady("Quake", 100, 90, "Max") + steady("Quake", 700, -90, "Min")).replace(",K,", ",J,")
    assert "more steel: Quake" in notes(design(tmp_path, HEAD + true + WIND + QUAKE, SECTION, CORNERS))


def test_a_plain_tables_spectrum_is_designed_on(tmp_path):
    table = "column,load,step type,N (kN),M_top.y (kN.m)\nK,A,,700,90\nK,B,,700,-90\nK,C,,100,5\n"
    found = design(tmp_path, table + "K,Q,Max,120,88\nK,Q,Min,300,-88\n", SECTION, CORNERS)
    assert forces(found, "K.Q-5") == approx([120, 0, 0, 0, 88])


def test_corners_reach_the_tension_of_either_end(tmp_path):
    table = rows("E", (420, 0, 30), (-400, 0, 40), step="Max") + rows("E", (900, 0, -35), (80, 0, -30), step="Min")
    found = design(tmp_path, HEAD + table, SECTION, CORNERS)
    assert forces(found, "K.L1.E-5-station2") == approx([-400, 0, 0, 35, 40])
    assert forces(found, "K.L1.E-9") == approx([900, 0, 0, 35, -40])


def test_max_and_min_that_differ_only_at_the_lighter_end_keep_both(tmp_path):
    table = rows("E", (420, 0, 30), (-400, 0, 30), step="Max") + rows("E", (420, 0, 30), (80, 0, 30), step="Min")
    found = design(tmp_path, HEAD + table, SECTION, "unmatched = design")
    assert [found[f"K.L1.{name}.N"].to("kN") for name in ("E", "E-station2", "E-station2-2")] == [420, -400, 80]


def test_a_load_with_stations_added_is_not_reported_as_more_loads(tmp_path):
    table = ETABS_HEAD + etabs() + etabs(load=[20, 1, 1, 1, 1], member="Roof,P1,16")
    assert notes(design(tmp_path, table)) == ""
