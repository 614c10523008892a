"""Under +HSC the report shows spalling and confinement, with the bars and ties that are built."""

from math import pi

import pytest
from pytest import approx

from support.report_pages import chapter, parsed, report, step, text

CODE = "NBR6118:1999+DINIZ+HSC"
FILE = "fck = 80 MPa; fyk = 500 MPa; cover = 1.5 cm; hx = 20 cm; hy = 30 cm\n"
# The first example of Aguiar (2000), 8.3. Its steel is designed with thinner ties than are then chosen.
P1 = "column P1 { le = 370 cm; second_order = moment_curvature; confinement = class_2; load L { N = 1.4 * 1469 kN } }"
STEEL, CORE = 8 * pi * 8**2, 162 * 262
SHOWN = {
    "N_spall": ("axial force at which the cover spalls", 2628),
    "sigma_spall": ("stress at which the cover buckles", 2628e3 / 60000),
    "N_core": ("centred resistance of the core", (0.85 * 80 / 1.4 * (CORE - STEEL) + STEEL * 500 / 1.15) / 1e3),
    "rho_g": ("longitudinal steel ratio", 100 * STEEL / 60000),
    "rho_h": ("volume of the ties over that of the concrete", 100 * pi * 4**2 * (4 * 162 + 2 * 262) / (70 * 60000)),
    "I_ec": ("effective confinement index", 0.0535),
    "confinement_class": ("class of confinement", 2),
}


def headlines(section):
    return {text(each): text(each.find("b")) for each in section.iterfind("div[@class='headlines']/p")}


@pytest.fixture(scope="module")
def column():
    return chapter(parsed(report(FILE + P1, code=CODE)), "P1")


@pytest.mark.parametrize("name", SHOWN)
def test_each_value_is_shown_and_derived(column, name):
    about, expected = SHOWN[name]
    (value,) = (value for line, value in headlines(column).items() if about in line)
    assert float(value.split()[0]) == approx(expected, rel=0.015 if name == "I_ec" else 0.003)
    assert value in text(step(column, name))


def test_a_section_without_ties_shows_no_confinement():
    section = chapter(parsed(report(FILE + "section S { load L { N = 2000 kN } }", code=CODE)), "S")
    shown = " ".join(headlines(section))
    assert "cover spalls" in shown and "confinement" not in shown
