"""What a checker works through by hand."""

import numpy as np
import pytest

from support.designs import result
from support.report_pages import chapter, parsed, report, step, text

MATERIALS = "fck = 30 MPa; fyk = 500 MPa; cover = 3 cm\n"
DESIGN = (
    MATERIALS
    + """
section S { hx = 20 cm; hy = 50 cm; nx = 2; ny = 2; d_edge = 5 cm; As = 12 cm2
  load L { N = 512.345 kN; M.x = 150 kN.m } }
section Empty { hx = 30 cm; hy = 30 cm; As = 5 cm2 }
column Close { hx = 13.9996 cm; hy = 40 cm; le = 3 m; load L { N = 300 kN } }
column Slender { hx = 25 cm; hy = 25 cm; nx = 2; ny = 2; bar = 16 mm; le = 5 m; load L { N = 700 kN } }
column Designed { hx = 30 cm; hy = 30 cm; le = 2 m; load L { N = 2000 kN } }
beam V { bw = 20 cm; h = 50 cm; load L { M = 120 kN.m; V = 90 kN } }
beam Crushed { bw = 14 cm; h = 30 cm; load L { M = 20 kN.m; V = 500 kN } }
"""
)


@pytest.fixture(scope="module")
def tree():
    return parsed(report(DESIGN))


def equilibrium(section):
    table = next(each for each in section.iter("table") if "Equilibrium" in text(each))
    return {
        text(line[0]): [float(text(each).replace("−", "-") or "nan") for each in line[1:]]
        for line in table.iterfind("tbody/tr")
    }


def test_the_forces_under_the_strain_plane_can_be_added_up_by_hand(tree):
    lines = equilibrium(chapter(tree, "S"))
    bars = np.array([lines[f"bar {number}"] for number in range(1, 5)])
    _, y, area, strain, stress, N, Mx, _ = bars.T
    assert stress == pytest.approx(np.clip(210 * strain, -500 / 1.15, 500 / 1.15), abs=0.2)
    assert (N, Mx) == (pytest.approx(area * stress / 10, abs=0.1), pytest.approx(N * y / 100, abs=0.02))
    slope = (strain[0] - strain[-1]) / 40
    assert strain[0] + 5 * slope == pytest.approx(3.5, abs=0.002)
    # The parabola and rectangle fill 17/21 of x, with their centroid at 99/238 of it.
    depth, concrete = 3.5 / slope, lines["concrete"]
    assert concrete[5] == pytest.approx(17 / 21 * depth * 20 * 0.85 * 3 / 1.4, rel=1e-3)
    assert concrete[1] == pytest.approx(25 - 99 / 238 * depth, abs=0.02)
    total = np.add(concrete[5:7], bars[:, 5:7].sum(axis=0))
    assert lines["resistance"][5:7] == pytest.approx(total, abs=0.1)
    assert total[1] / total[0] == pytest.approx(150 / 512.345, rel=1e-3)


def test_a_strength_reduction_and_displaced_concrete_are_shown():
    facts = "fck = 5000 psi; fyk = 60 ksi; d_edge = 2.5 in; hx = 16 in; hy = 16 in; nx = 2; ny = 2; As = 8 in2"
    design = f"units = us\nsection S {{ {facts}; load L {{ N = 500 kip; M.x = 150 kip.ft }} }}"
    lines = equilibrium(chapter(parsed(report(design, code="ACI318:2019")), "S"))
    assert lines["bar 1"][4] == pytest.approx(60_000 - 0.85 * 5000)
    assert lines["resistance, with φ = 0.65"][5:7] == pytest.approx(0.65 * np.array(lines["sum"][5:7]), rel=1e-3)


def test_the_force_in_a_beams_stress_block_is_derived(tree):
    beam = chapter(tree, "V")
    # 0.85 x 30 MPa / 1.4 x 20 cm x 0.8
    assert text(step(beam, "block_force").findall("p")[1]).endswith("=2914 kN/m")
    assert text(step(beam, "As_strength").findall("p")[1]).startswith("As,calc=rc·x")


def test_a_users_name_that_starts_with_block_is_explained():
    designed = result("section S { hx = 20 cm; hy = 30 cm; let block_area = hx * hy; let twice = 2 * block_area }")
    assert "block_area = 600 cm2" in str(designed.explain("S.twice"))


def test_a_given_value_is_not_rounded(tree):
    assert "512.345 kN" in text(chapter(tree, "S").find("div[@class='data']"))


def test_a_broken_limit_is_a_true_statement_with_the_digits_that_show_it(tree):
    assert "13.9996 cm<14 cm" in text(chapter(tree, "Close").find("div[@class='checks']"))


def test_allowances_for_rounding_are_not_printed(tree):
    assert not [each for each in map(text, tree.iter("mn")) if each.startswith("1.0000") or each == "1×10⁻⁶"]


def test_a_check_that_could_not_be_made_is_not_said_to_fail(tree):
    beam = chapter(tree, "Crushed")
    failed = [text(each) for each in beam.iterfind("div[@class='checks']/div") if text(each).endswith("fail")]
    assert len(failed) == 1 and "crushes the web" in failed[0]
    assert "Stirrups" in text(beam.find("p[@class='remark unmade']"))


def test_what_is_not_known_is_explained_once(tree):
    unknown = chapter(tree, "Close").findall(".//div[@class='steps']/div[@class='not_covered']")
    assert [text(each.find("p/code")) for each in unknown] == ["gamma_n"]
    assert len(chapter(tree, "Empty").findall("p[@class='finding missing_input']")) == 1


def test_an_iterated_utilisation_states_its_condition(tree):
    line = text(step(chapter(tree, "Slender"), "utilisation").findall("p")[1])
    assert "since usultimate=1" in line and "·" not in line


def test_the_utilisation_of_the_chosen_bars_is_derived_from_linked_values(tree):
    steps = chapter(tree, "Designed").findall(".//div[@class='steps']/div")
    *_, built = (each for each in steps if text(each.find("p/code")) == "ellipse_utilisation")
    linked = [text(each) for each in built.iterfind("p//a")]
    assert linked.count("48 kN·m") == 2 and "outline and bars" in linked  # 2000 kN (1.5 cm + 0.03 x 30 cm)
