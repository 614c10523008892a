"""Design charts against closed forms, and against a design of the loads that they show."""

import json
import re
import shlex

import numpy as np
import pytest

import estribo
from estribo.sweep.chart_plots import plot_charts
from estribo.sweep.design_charts import chart_table, make_charts
from estribo.sweep.varied_inputs import read_inputs
from support.by_fibres import AREA, HX, HY, SECTION, Fibres, block, parabola
from support.designs import EN, NBR, ROOT, result, run_cli

SIDES = "hx = 45 cm; hy = 25 cm; nx = 4; ny = 2"
TEXT = f"fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm\ncolumn P {{ {SIDES}; le = 9 m; As = 3 cm2 }}\n"
FORCE = 0.45 * 0.25 * 30e3 / 1.4  # kN


def curves(omegas, axis="x", nu=None, text=TEXT, code=NBR):
    (chart,) = make_charts({code: result(text, code)}, "P", [], omegas, axis, [nu])
    return chart.curves


def steel_for(nu, mu_x, mu_y):
    """As omega."""
    load = f"N = {nu * FORCE:f} kN; M.x = {mu_x * FORCE * 0.25:f} kN.m; M.y = {mu_y * FORCE * 0.45:f} kN.m"
    return result(TEXT + f"section S {{ {SIDES}; load L {{ {load} }} }}")["S.As_req"].si * 500e3 / 1.15 / FORCE


def test_the_ends_and_the_peak_of_plain_concrete_are_those_of_the_stress_law():
    plain, reinforced = curves([0.0, 0.6])
    assert (reinforced.nu[0], reinforced.nu[-1]) == pytest.approx((-0.6, 0.85 + 0.6 * 420 / (500 / 1.15)))
    # A parabola and rectangle fills 17/21 of its box, with its centroid at 99/238 of the depth.
    cracked = (plain.nu < 0.85 * 17 / 21) & (plain.nu > 0.85 * 17 / 21 * 0.3)
    assert plain.mu_x[cracked] == pytest.approx((plain.nu * (0.5 - 99 / 238 * plain.nu / (0.85 * 17 / 21)))[cracked])
    assert cracked.sum() > 20


@pytest.mark.parametrize(("axis", "nu"), [("x", None), ("y", None), ("x", 0.7)])
def test_a_load_on_a_curve_needs_that_curves_steel(axis, nu):
    (curve,) = curves([0.5], axis, nu)
    assert (curve.mu_y[50] > 0) == (axis == "y" or nu is not None)
    assert steel_for(curve.nu[50], curve.mu_x[50], curve.mu_y[50]) == pytest.approx(0.5, rel=1e-3)


def test_steel_that_cannot_carry_the_force_has_no_contour():
    assert [curve.omega for curve in curves([0.1, 0.5], nu=1.2)] == [0.5]


def test_the_strength_factor_and_the_cap_of_aci_count():
    (curve,) = curves([0.5], code="ACI318:1995")
    assert curve.nu.max() == pytest.approx(0.8 * 0.7 * (0.85 * (1 - 0.5 * 30 / 500) + 0.5))


def test_a_strength_outside_the_code_gives_no_chart():
    (chart,) = make_charts({NBR: result(TEXT.replace("30 MPa", "15 MPa"))}, "P", [], [0.5], "x", [None])
    assert (chart.curves, "C20 to C90" in chart.refusal) == ((), True)


def test_figure_2_13_shows_aci_above_csa_only_in_high_strength_concrete(tmp_path):
    results = estribo.design(ROOT / "examples/papers/aguiar/figure_2_13.est", ["ACI318:1995", "CSA:1994"])
    inputs = read_inputs(None, ["fck = 20, 80 MPa"], results)
    charts = make_charts(results, "S", inputs, [0.5], "x", [None])
    at_high_force = [np.interp(0.9, chart.curves[0].nu, chart.curves[0].mu_x) for chart in charts]
    assert at_high_force[0] == pytest.approx(at_high_force[1], rel=0.06)
    assert at_high_force[2] > 1.15 * at_high_force[3]
    assert chart_table(charts, inputs)[1][0] == ["ACI318:1995", 20, 0.5, pytest.approx(-0.5), 0, 0]
    plot_charts(tmp_path / "chart.svg", (), "S", charts, inputs, [0.5], "x")
    assert "fck = 80 MPa" in (tmp_path / "chart.svg").read_text(encoding="utf-8")


EIGHT_BARS = f"fck = 30 MPa; fyk = 500 MPa\nsection P {{ {SECTION} }}"
BY_FIBRES = {
    NBR: (30 / 1.4, 500 / 1.15, Fibres(parabola(0.85 * 30 / 1.4), 0.0035, 500 / 1.15, 210e3, 0.002, 0.01)),
    EN: (20, 500 / 1.15, Fibres(parabola(20), 0.0035, 500 / 1.15, eps_c2=0.002)),
    "ACI318:2019": (
        30,
        500,
        Fibres(
            block(0.85 * 30, 0.85 - 0.05 * 2 / 7, 0.003),
            0.003,
            500,
            deduct=True,
            phi=lambda eps: np.interp(eps, [0.0025, 0.0055], [0.65, 0.9]),
        ),
    ),
}


@pytest.mark.parametrize("code", BY_FIBRES)
@pytest.mark.parametrize(("axis", "nu"), [("x", None), ("y", None), ("x", 0.3)])
def test_curves_agree_with_fibres(code, axis, nu):
    fcd, fyd, fibres = BY_FIBRES[code]
    (curve,) = curves([0.5], axis, nu, EIGHT_BARS, code)
    for at in (25, 40, 55):
        Mx, My = curve.mu_x[at] * AREA * fcd * HY, curve.mu_y[at] * AREA * fcd * HX
        resisted = fibres.moment(0.5 * AREA * fcd / fyd, curve.nu[at] * AREA * fcd, Mx, My)
        assert np.hypot(Mx, My) == pytest.approx(resisted, rel=0.004)


def test_a_columns_bars_lie_where_its_own_tie_puts_them():
    text = "fck = 30 MPa; fyk = 500 MPa; hx = 30 cm; hy = 30 cm; nx = 2; ny = 2\n"
    (column,) = curves([0.5], text=text + "column P { cover = 3 cm }", code="ACI318:2019")
    # The cover, a No. 3 tie and half a bar of 20 mm.
    (section,) = curves([0.5], text=text + "section P { d_edge = 49.525 mm }", code="ACI318:2019")
    assert column.mu_x == pytest.approx(section.mu_x)


def test_a_users_clause_for_columns_counts():
    (curve,) = curves([0.5], text=TEXT + 'clause "Poor concrete" in column { gamma_c = 2 }')
    assert curve.nu[-1] == pytest.approx(0.85 + 0.5 * 420 / (500 / 1.15))


def test_a_stress_law_for_columns_alone_gives_no_chart():
    law = 'clause "Block" in column { sigma_c(eps) = cases { eps <= 0: 0; otherwise: fcd / 2 } }'
    (chart,) = make_charts({NBR: result(TEXT + law)}, "P", [], [0.5], "x", [None])
    assert (chart.curves, "sigma_c" in chart.refusal) == ((), True)


def redrawn(figure, tmp_path):
    """Runs the command at the head of the example, and gives the rows of its table."""
    file = ROOT / f"examples/papers/aguiar/figure_{figure}.est"
    text = file.read_text(encoding="utf-8").replace("\\\n#", "")
    _, *options = shlex.split(re.search("estribo sweep (.*)", text)[1])
    done = run_cli("sweep", file, *options, "--json", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / f"figure_{figure}.png").stat().st_size
    return json.loads(done.stdout)["rows"]


def squash_loads(rows, fck):
    return {row["code"]: row["nu"] for row in rows if row["fck (MPa)"] == fck}  # a curve ends at its squash load


def test_figure_2_13_has_all_five_codes(tmp_path):
    def squash(alpha):  # 8 % of the concrete is displaced
        return pytest.approx(0.92 * alpha + 0.5)

    assert squash_loads(redrawn("2_13", tmp_path), 80) == {
        "ACI318:1995": squash(0.85),
        "CSA:1994": squash(0.85 - 0.0015 * 80),
        "NZS3101:1995": squash(0.75),
        "NS3473:1992+BLOCK": pytest.approx(0.63 + 0.4),  # his table 2.1, and the bars at 2 ‰
        "MC:1990+BLOCK": pytest.approx(0.85 * (1 - 80 / 250) + 0.4),
    }


def test_figure_2_18_shows_diniz_too_high_under_centred_load(tmp_path):
    found = squash_loads(redrawn("2_18", tmp_path), 80)
    assert len(found) == 4
    assert found["ACI318:1995+IBRAHIM"] == pytest.approx(0.92 * 0.75 + 0.5)  # his table 2.4
    assert found["NBR6118:1999+DINIZ"] == max(found.values()) == pytest.approx(0.85 + 0.4)


def test_figure_3_8_follows_his_equations(tmp_path):
    equations = {
        "ACI318:1995": lambda ratio, _: 34 - 12 * max(ratio, -0.5),
        "CSA:1994": lambda ratio, nu: (25 - 10 * max(ratio, -0.5)) / nu**0.5,
        "NS3473:1992": lambda ratio, nu: (18 - 8 * ratio) / (nu / 3) ** 0.5,
        "MC:1990": lambda ratio, nu: (2 - ratio) * (7.5 / nu**0.5 if nu <= 0.39 else 12),
        "NBR6118:1978": lambda *_: 40,
        "NBR6118:1999": lambda ratio, _: 35 / max(0.6 + 0.4 * ratio, 0.4),
    }
    rows = redrawn("3_8", tmp_path)
    assert len(rows) == 6 * 2 * 41
    expected = [equations[row["code"]](row["M1_M2"], row["load_level"]) for row in rows]
    assert [row["P.L.lambda_lim.x"] for row in rows] == pytest.approx(expected)
