"""ACI 318-19 holds the magnified moment, real or minimum, to 1.4 times the first-order one."""

from math import pi, sqrt

import pytest

from support.designs import result

COLUMN = (
    "fck = 40 MPa; fyk = 420 MPa; hx = 40 cm; hy = 40 cm; nx = 3; ny = 3; bar = 20 mm; d_edge = 5 cm; beta_d = 0.6\n"
    "column C {{ le = 4.5 m; {facts}\nload L {{ N = {N} N; {moments} }} }}"
)
EI = (0.2 * 4700 * sqrt(40) * 400**4 / 12 + 200e3 * 6 * pi * 10**2 * 150**2) / 1.6
AT_THE_LIMIT = 0.75 * pi**2 * EI / 4500**2 * (1 - 1 / 1.4)  # with Cm = 1


def status(N, moments="", facts=""):
    return result(COLUMN.format(N=round(N), moments=moments, facts=facts), "ACI318:2019")["C.status"]


@pytest.mark.parametrize("moments", ["", "M_top = 60 kN.m; M_bottom = 60 kN.m"], ids=["minimum", "real"])
def test_each_side_of_the_limit(moments):
    assert status(0.99 * AT_THE_LIMIT, moments).value == "pass"
    over = status(1.01 * AT_THE_LIMIT, moments)
    assert over.value == "fail"
    assert "6.2.5.3" in over.reason and "larger section or more steel" in over.reason


def test_the_limit_can_be_set_for_one_axis():
    moments = "M_top.x = 100 kN.m; M_bottom.x = 50 kN.m"
    assert "M_tot.y" in status(2e6, moments).reason
    assert status(2e6, moments, "delta_max.y = 2").value == "pass"
