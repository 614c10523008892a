"""The loads that Aguiar (2000) computes in tables 8.2 to 8.4, and the provisions of the 1999 draft by hand."""

import csv

import pytest

from support.designs import ROOT, result

DRAFT = "NBR6118:1999"
SPECIMENS = list(csv.DictReader((ROOT / "validation" / "lloyd_rangan.csv").read_text(encoding="utf-8").splitlines()))
# He does not state the ultimate strain at 92 MPa. His P2 follow table 2.3 extended, and his P5 its last value.
STRAINS = {"P2": "eps_cu = 2.2 ‰", "P5": "eps_cu = 2.4 ‰"}


@pytest.mark.parametrize(
    ("printed", "law", "facts", "count", "tolerance"),
    [
        ("general", "DINIZ", "second_order = general", 6, 0.007),
        ("model", "DINIZ", "second_order = moment_curvature", 15, 0.007),
        ("model_k3", "DINIZ", "second_order = moment_curvature; k3 = 0.6 + 10 MPa / fck", 6, 0.007),
        # Lloyd and Rangan's own loads, by a method that the source does not describe.
        ("collins", "COLLINS", "second_order = general", 15, 0.05),
    ],
)
def test_tables_8_2_to_8_4(printed, law, facts, count, tolerance):
    rows = [row for row in SPECIMENS if row[printed]]
    text = f"""gamma_c = 1; gamma_s = 1; gamma_n = 1; imperfections = none; {facts}
    fyk = 430 MPa; bar = 12 mm; d_edge = 25 mm; le = 1680 mm; nx = 2\n"""
    for row in rows:
        text += """column {column} {{ fck = {fc} MPa; hx = {depth} mm; hy = {width} mm; ny = {bars} / 2; {0}
        load L {{ N = 100 kN; M_top.y = N * {e} mm; M_bottom.y = N * {e} mm }} }}
        """.format(STRAINS.get(row["column"][:2], "") if law == "DINIZ" else "", **row)
    found = result(text, f"{DRAFT}+{law}")
    assert len(rows) == count
    assert [found[f"{row['column']}.L.N_ult"].to("kN") for row in rows] == pytest.approx(
        [float(row[printed]) for row in rows], tolerance
    )


def column(facts, load="N = 1000 kN", code=DRAFT):
    base = "fck = 30 MPa; fyk = 500 MPa; hx = 20 cm; hy = 40 cm; d_edge = 3 cm"
    return result(f"{base}\ncolumn P {{ {facts}\nload L {{ {load} }} }}", code)


@pytest.mark.parametrize(
    ("facts", "le"),
    [
        ("length = 3 m", 3.0),
        ("length = 3 m; clear_length = 2.5 m", 2.7),
        ("length = 3 m; psi_top = 1; psi_bottom = 1", 2.55),
        ("length = 3 m; psi_top = 10; psi_bottom = 1", 2.7),
        ("length = 3 m; psi_top = 10; psi_bottom = 10", 3.0),
        ("length = 3 m; support = cantilever", 6.0),
    ],
)
def test_effective_length(facts, le):
    assert column(facts)["P.le.y"].si == pytest.approx(le)


@pytest.mark.parametrize(
    ("top", "bottom", "limit"), [(0, 0, 35), (50, 0, 35 / 0.6), (50, -50, 87.5), (200, 200, 37.5), (240, -240, 90)]
)
def test_limit_slenderness(top, bottom, limit):
    found = column("le = 3 m", f"N = 1000 kN; M_top.y = {top} kN.m; M_bottom.y = {bottom} kN.m")
    assert found["P.L.lambda_lim.y"].si == pytest.approx(limit)


@pytest.mark.parametrize(("side", "factor"), [(25, 1), (19, 1), (15.5, 1.175), (12, 1.35)])
def test_added_factor(side, factor):
    assert column(f"le = 2 m; hx = {side} cm")["P.gamma_n"].si == pytest.approx(factor)


def test_approximate_methods():
    # e_a = 10 mm, so M1 = 50 kN.m; nu = 0.58333; 1/r = 0.023077 /m; lambda² = 4800
    load = "N = 1000 kN; M_top.y = 40 kN.m; M_bottom.y = 40 kN.m"
    assert column("le = 4 m", load)["P.L.M_tot.y"].to("kN.m") == pytest.approx(50 + 1600 * 0.023077, 1e-5)
    total = column("le = 4 m; second_order = stiffness", load)["P.L.M_tot.y"].to("kN.m")
    assert total == pytest.approx(50 / (1 - 4800 / (120 * 32 * (1 + 5 * total / 200))))


def test_the_minimum_acts_about_one_axis_at_a_time():
    found = column("le = 1.5 m")
    assert [found[f"P.L.top_x.Md.{axis}"].to("kN.m") for axis in "xy"] == pytest.approx([27, 0])
    assert [found[f"P.L.top_y.Md.{axis}"].to("kN.m") for axis in "xy"] == pytest.approx([0, 21])


@pytest.mark.parametrize(
    ("code", "fck", "status"),
    [
        (DRAFT, 50, "pass"),
        (DRAFT, 55, "not_covered"),
        (DRAFT + "+DINIZ", 80, "pass"),
        (DRAFT + "+DINIZ", 85, "not_covered"),
    ],
)
def test_range_of_strength(code, fck, status):
    assert column(f"le = 3 m; fck = {fck} MPa", code=code)["P.status"].value == status
