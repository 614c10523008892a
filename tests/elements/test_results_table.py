import csv

import pytest
from openpyxl import load_workbook

from estribo import EstriboError
from estribo.output.spreadsheets import csv_text, form_of, write_table
from support.designs import run_cli
from support.table_files import design

TABLE = "column,load,N (kN)\n=1+1,@São,900\nP9,A,900\n"


def test_design_writes_its_results_and_names_stay_text(tmp_path):
    design(tmp_path, TABLE, 'column "=1+1" { hx = 45 cm; hy = 25 cm }')
    done = run_cli("design", tmp_path / "design.est", "-o", tmp_path / "r.xlsx", "--csv", tmp_path / "r.txt")
    assert done.returncode == 1 and "match no column: P9" in done.stderr
    with (tmp_path / "r.txt").open(encoding="utf-8-sig", newline="") as file:
        first, second = csv.DictReader(file)
    assert (first["element"], first["governing load"], first["status"]) == ("'=1+1", "'@São", "pass")
    assert float(first["As_req (cm2)"]) == pytest.approx(0.004 * 45 * 25)
    assert "17.3.5.3.1" in first["governing clause"]
    assert (second["As_req (cm2)"], second["status"]) == ("", "missing_input") and "no block" in second["reason"]
    header, row, _ = load_workbook(tmp_path / "r.xlsx").active.rows
    cells = {heading.value: cell for heading, cell in zip(header, row, strict=True)}
    assert (cells["element"].value, cells["element"].data_type) == ("=1+1", "s")
    assert cells["As_req (cm2)"].value == pytest.approx(4.5)


def test_only_text_is_guarded():
    assert csv_text(["a"], [[-1.5, "-1", " =A1", "x;=A1", float("nan"), "a\x00b"]]) == "a\n-1.5,'-1,' =A1,x;'=A1,,a b\n"


def test_an_input_or_an_earlier_output_is_never_lost(tmp_path):
    path = tmp_path / "r.csv"
    path.write_text("before")
    with pytest.raises(EstriboError, match="is an input"):
        write_table(path, ["a"], [], inputs=[path])
    with pytest.raises(ZeroDivisionError):
        write_table(path, ["a"], ([1 / n] for n in (1, 0)))
    assert [file.read_text() for file in tmp_path.iterdir()] == ["before"]
    with pytest.raises(EstriboError, match="end it in"):
        form_of(tmp_path / "r.pdf")
