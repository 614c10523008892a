"""The values of cases/sections.est, which come from an independent fibre model."""

import pytest

from estribo.runtime.section import circles, load_factor, moment_resistance, rectangles, required_steel
from support.section_laws import nbr

SECTION = rectangles(0.25, 0.45, 3, 3, 0.04)


@pytest.mark.parametrize(
    ("section", "fck", "load", "cm2"),
    [
        (SECTION, 30, (2136, 71.4, 60.9), 23.69),
        (SECTION, 30, (0, -90, 30), 12.77),
        (SECTION, 30, (-400, 30, -15), 12.98),
        (SECTION, 30, (2800, 0, 0), 17.88),
        (SECTION, 70, (3500, 200, 90), 39.72),
        (circles(0.5, 12, 0.05), 30, (2500, 300, 0), 33.3),
    ],
)
def test_required_steel(section, fck, load, cm2):
    found = required_steel(section, nbr(fck * 1e6), *(1e3 * part for part in load))
    assert found.value[0] * 1e4 == pytest.approx(cm2, rel=1e-3)


@pytest.mark.parametrize(
    ("load", "kNm", "utilisation"), [((2136e3, 71.4e3, 60.9e3), 98.72, 0.9801), ((2800e3, 40e3, 0), 55.31, 0.9703)]
)
def test_given_steel(load, kNm, utilisation):
    assert moment_resistance(SECTION, nbr(30e6), 25.13e-4, *load).value[0] / 1e3 == pytest.approx(kNm, rel=1e-3)
    assert 1 / load_factor(SECTION, nbr(30e6), 25.13e-4, *load).value[0] == pytest.approx(utilisation, rel=1e-3)
