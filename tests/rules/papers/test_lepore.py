"""Lépore (1998): the cross bars of her skin mesh, her stirrups and her moduli."""

from math import pi

import pytest
from pytest import approx

from estribo.elements.schedule import elements
from support.designs import NBR, result

MC, ENV, OLD_NBR = "MC:1990", "ENV1992:1992", "NBR6118:1978"
HERS = """fck = 20 MPa; fyk = 500 MPa; bw = 12 cm; h = 60 cm; d = 57 cm; cover_side = 1 cm; cover_bottom = 1.5 cm
span_length = 3 m; x_neutral = 19.95 cm; skin = always; skin_bar = 5 mm"""


def beam(facts, code):
    return result(f"{HERS}\nbeam V {{ {facts} }}", code)


def marks(found):
    return {mark.name: mark for mark in elements(found)[0].marks}


@pytest.mark.parametrize("code", [MC, ENV])
def test_the_cross_bars_are_those_of_table_3_1(code):
    """Her 32 bars at 10 cm cover 3.1 m, a little more than the span."""
    found = beam("span_length = 3.1 m", code)
    assert found["V.mesh_spacing"].to("cm") == approx(10)
    mesh = marks(found)["mesh_mark"]
    assert (mesh.shape, mesh.number, mesh.bar, mesh.gap) == ("u_bar", 32, approx(0.005), "")
    # Each arm runs from the neutral axis to under the stirrup, and the foot from one side of it to the other.
    arm, foot = 60 - 19.95 - 1.5 + 0.25, 10 + 0.5
    assert mesh.length == approx((2 * arm + foot) / 100, abs=0.01)
    assert mesh.b == approx(0.11)  # over the arms of 5 mm, which stand 10 cm apart
    assert mesh.mass == approx(32 * 0.89 * pi * 0.005**2 / 4 * 7850)


def test_one_cross_bar_has_her_area():
    assert beam("cover_bottom = 1 cm", MC)["V.mesh_bar_area"].to("cm2") == approx(0.1)


def test_a_thick_cover_closes_the_cross_bars():
    # 0.196 cm2 over 0.01 x 4 cm is 4.9 cm.
    assert beam("cover_bottom = 4 cm; d = 54 cm", MC)["V.mesh_spacing"].to("cm") == approx(4)


@pytest.mark.parametrize(
    ("facts", "cause"),
    [("mesh_spacing = 15 cm; mesh_bar = 8 mm", "too far apart"), ("mesh_spacing = 10 cm; mesh_bar = 4 mm", "too thin")],
)
def test_cross_bars_that_are_given_are_checked(facts, cause):
    assert cause in beam(facts, MC)["V.status"].reason


@pytest.mark.parametrize(("facts", "code"), [("skin = auto", MC), ("", OLD_NBR), ("", NBR)])
def test_there_are_no_cross_bars_without_a_mesh(facts, code):
    assert "mesh_mark" not in marks(beam(facts, code))


def test_cross_bars_that_are_given_without_a_mesh_get_a_note():
    assert "no skin mesh" in beam("skin = auto; mesh_bar = 8 mm", MC)["V.notes"].si[0]


def test_crowded_stirrups_get_a_note():
    # 0.393 cm2 over 0.25 % of 60 cm.
    assert "stirrups at 2.618 cm" in beam("bw = 60 cm; tie = 5 mm", OLD_NBR)["V.notes"].si[0]


def test_her_stirrups_have_her_spacing_but_half_her_minimum():
    found = beam("tie = 5 mm; tie_spacing = 25 cm", OLD_NBR)
    assert found["V.stirrup_spacing_max"].to("cm") == approx(28.5)
    assert found["V.Asw_min"].to("cm2/m") == approx(0.25 * 12)
    assert marks(found)["stirrup_mark"].number == 13
    assert "less than the minimum" in found["V.notes"].si[0]
    assert found["V.status"].si == "pass"


def test_stirrups_are_spaced_by_her_rule():
    spacings = [beam(f"tie = {tie} mm", OLD_NBR)["V.tie_spacing"].to("cm") for tie in (5, 8)]
    assert spacings == approx([13, 28])  # 0.393 cm2 over 0.03 cm2/cm, and half of d
    assert "apart" in beam("tie = 8 mm; tie_spacing = 30 cm", OLD_NBR)["V.notes"].si[0]


def test_moduli_from_small_cylinders_are_the_codes_at_nine_tenths_of_the_strength():
    found = result("fck = 70 MPa\nbeam V { }", NBR + "+LEPORE")
    moduli = [found[f"V.E_small_{name}"].to("MPa") for name in ("nbr", "ceb", "fip")]
    assert moduli == approx([6260 * 73.5**0.5, 9600 * 78 ** (1 / 3), 9200 * 70**0.3])
    assert moduli == approx([6600 * (0.9 * 73.5) ** 0.5, 1e4 * (0.9 * 78) ** (1 / 3), 9500 * 63**0.3], rel=0.006)
