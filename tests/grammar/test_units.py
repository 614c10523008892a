import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.designs import EN, NBR, result

LENGTHS = {"m": 1, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
FORCES = {"kN": 1e3, "N": 1, "tf": 9806.65, "kgf": 9.80665, "kip": 4448.2216152605}
MOMENTS = {"kN.m": 1e3, "kN·m": 1e3, "kNm": 1e3, "kN-m": 1e3, "kN*m": 1e3, "kN.cm": 10, "kip.ft": 1355.8179483314}
STRESSES = {"MPa": 1e6, "GPa": 1e9, "kN/m2": 1e3, "kN/m²": 1e3, "kN/m^2": 1e3, "kN/cm2": 1e7, "psi": 6894.757293168}


def column(length, force, moment, stress):
    def put(value, unit, factors):
        return f"{value / factors[unit]:.14e} {unit}"

    return f"""column P {{
      fck = {put(50e6, stress, STRESSES)}; fyk = {put(500e6, stress, STRESSES)}; nx = 2; ny = 4
      hx = {put(0.19, length, LENGTHS)}; hy = {put(0.45, length, LENGTHS)}
      d_edge = {put(0.04, length, LENGTHS)}; le = {put(2.9, length, LENGTHS)}
      load L {{ N = {put(2.1e6, force, FORCES)}; M_top = {put(41e3, moment, MOMENTS)} }}
    }}"""


@settings(max_examples=12)
@given(*(st.sampled_from(sorted(units)) for units in (LENGTHS, FORCES, MOMENTS, STRESSES)), st.sampled_from([NBR, EN]))
def test_a_change_of_units_changes_nothing(length, force, moment, stress, code):
    """The column sits on two limits, 19 cm and C50, where rounding could tip a branch."""
    changed, plain = result(column(length, force, moment, stress), code), result(column("m", "N", "kN.m", "MPa"), code)
    for path in ("P.As_req", "P.L.M_tot.y", "P.eps_cu", "P.gamma_n"):
        assert changed[path].si == pytest.approx(plain[path].si, rel=1e-6)


@pytest.mark.parametrize(
    ("written", "si"),
    [
        ("2136,28 kN", 2136280),
        ("2.136,28 kN", 2136280),
        ("2,136.28 kN", 2136280),
        ("30 MPa / 250 MPa", 0.12),
        ("3.5 ‰", 0.0035),
        ("4 % * 2 m2", 0.08),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("1 ksi", 6894757.293168),
        ("12 m / 2 / 3", 2),
        ("sqrt(9 cm2)", 0.03),
    ],
)
def test_values(written, si):
    assert result(f"let value = {written}")["value"].si == pytest.approx(si)


def test_us_units_out():
    value = result("units = us\nsection S { hx = 254 mm }")["S.hx"]
    assert (value.value, value.unit) == (pytest.approx(10), "in")
