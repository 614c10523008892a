"""The bar schedule, against a column counted by hand."""

import csv
from math import pi

import pytest
import typer
from openpyxl import load_workbook

from estribo.cli.commands.schedule import command
from estribo.grammar.diagnostics import EstriboError

COLUMN = """code NBR6118:2014
fck = 30 MPa; fyk = 500 MPa; cover = 3 cm; hx = 20 cm; hy = 50 cm; nx = 2; ny = 3; bar = 16 mm; stress_share = 1
column "=P1" { length = 3 m; load L { N = 900 kN } }
"""
# Bars: 300 + 33.4 × 1.6 cm. Ties of 5 mm at 19 cm, on pins of 15 mm, with tails of 5 cm.
COUNTED = {"main_bars": (16, 6, 354), "closed_ties": (5, 16, 126), "cross_ties_x": (5, 16, 27)}
MASS = sum(count * length / 100 * pi * (bar / 1000) ** 2 / 4 * 7850 for bar, count, length in COUNTED.values())


def schedule(folder, text, output=None, **options):
    (folder / "design.est").write_text(text)
    with pytest.raises(typer.Exit) as exit:
        command(folder / "design.est", output=output and folder / output, **options)
    return exit.value.exit_code


def test_the_lines_and_totals_are_those_counted_by_hand(tmp_path):
    assert schedule(tmp_path, COLUMN, "bars.csv") == 0
    rows = {row["item"]: row for row in csv.DictReader((tmp_path / "bars.csv").read_text().splitlines())}
    for item, counted in COUNTED.items():
        assert tuple(float(rows[item][name]) for name in ("diameter (mm)", "count", "cut length (cm)")) == counted
    assert "cross_ties_y" not in rows
    totals = [float(rows["all"][name]) for name in ("mass (kg)", "concrete (m3)", "formwork (m2)")]
    assert totals == pytest.approx([MASS, 0.3, 4.2], rel=1e-4)


def test_a_workbook_has_numbers_as_numbers_and_no_formula(tmp_path):
    schedule(tmp_path, COLUMN, "bars.xlsx")
    heading, *rows = load_workbook(tmp_path / "bars.xlsx").active.iter_rows()
    assert rows[-1][[cell.value for cell in heading].index("mass (kg)")].value == pytest.approx(MASS, rel=1e-4)
    assert all(cell.data_type != "f" for row in rows for cell in row)


def test_totals_say_what_they_leave_out(tmp_path, capsys):
    assert schedule(tmp_path, COLUMN + "column P2 { le = 3 m; load L { N = 900 kN } }", totals=True) == 1
    printed = capsys.readouterr().out
    assert "all (incomplete)" in printed and f"{MASS:.1f}" in printed
    assert "P2: not in the totals: length" in printed


def test_bars_that_fail_are_marked(tmp_path, capsys):
    assert schedule(tmp_path, COLUMN.replace("900 kN", "2900 kN")) == 1
    assert "its status is fail" in capsys.readouterr().out


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(EstriboError, match="csv"):
        command(tmp_path / "design.est", output=tmp_path / "bars.pdf")
