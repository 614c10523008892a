"""ACI 318-19 against StructurePoint (2022), "Interaction Diagram - Tied Reinforced Concrete Column Design Strength"."""

import pytest
from pytest import approx

from support.designs import result

ACI = "ACI318:2019"
SECTION = "fck = 5000 psi; fyk = 60 ksi; hx = 16 in; hy = 16 in; nx = 4; ny = 2; d_edge = 2.5 in; As = 8 in2"
# The far bars at no stress, at half their yield, at yield, and 3 ‰ past it: phi, Pn in kip and Mn in kip.ft.
CONTROL_POINTS = [(0.65, 957.4, 261.33), (0.65, 649.1, 338.54), (0.65, 416.8, 385.81), (0.90, 190.7, 318.61)]


@pytest.mark.parametrize(("phi", "Pn", "Mn"), CONTROL_POINTS)
def test_control_points(phi, Pn, Mn):
    load = f"load L {{ N = {phi * Pn} kip; M.x = {phi * Mn} kip.ft }}"
    found = result(f"units = us\nsection S {{ {SECTION}\n{load} }}", ACI)
    assert found["S.L.M_Rd"].to("kip.ft") == approx(phi * Mn, rel=0.001)
    assert found["S.L.phi_resistance"].si == approx(phi, rel=0.001)
    assert found["S.L.utilisation"].si == approx(1, rel=0.002)
    assert found["S.L.As_strength"].to("in2") == approx(8, rel=0.005)


def test_both_ends_of_the_diagram():
    found = result(
        f"units = us\nsection S {{ {SECTION}\nload T {{ N = -432 kip }}\nload C {{ N = 877.47 kip }} }}", ACI
    )
    assert found["S.T.utilisation"].si == approx(432 / (0.90 * 8 * 60), rel=0.001)
    assert found["S.C.utilisation"].si == approx(877.47 / 797.7, rel=0.001)
    assert found["S.C.M_Rd"].status == "fail"


@pytest.mark.parametrize(
    ("facts", "beta_1"),
    [
        ("", 0.80376),
        ("units = us", 0.80),
        ("units = us; aci_edition = metric", 0.80376),
        ("aci_edition = inch_pound", 0.80),
    ],
)
def test_the_edition_follows_the_units_unless_it_is_set(facts, beta_1):
    found = result(f"{facts}\nsection S {{ fck = 5000 psi }}", ACI)
    assert found["S.beta_1"].si == approx(beta_1, abs=1e-5)
    assert "aci_edition" in str(found.explain("S.beta_1"))
