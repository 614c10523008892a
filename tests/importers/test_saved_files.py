"""Design files and tables give one result however they were saved."""

import csv
import io
import os
import re
import subprocess
import sys

import pytest
from pytest import approx

import estribo
from estribo import EstriboError
from support.designs import NBR, ROOT, run_cli
from support.table_files import ETABS, FACTS, LOAD, PLAIN, design, forces

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
DESIGN = f"""code {NBR}  # Edifício São João
{FACTS}column Térreo {{
  hx = 45 cm; hy = 25 cm
  load L {{ N = 2136.28 kN; M_bottom.x = -35.53 kN·m; M_top.x = 35.6 kN.m
    M_bottom.y = 50.98 kN.m; M_top.y = -56.66 kN.m }}
}}
"""


def saved(table, separator=",", number=lambda text: text, **dialect):
    text = io.StringIO()
    rows = [[number(c) if re.fullmatch(r"-?[0-9.]+", c) else c for c in line.split(",")] for line in table.splitlines()]
    csv.writer(text, delimiter=separator, **dialect).writerows(rows)
    return text.getvalue()


def grouped(thousands, decimal):
    return lambda text: f"{float(text):,}".removesuffix(".0").translate({44: thousands, 46: decimal})


FORMS = {
    "tabs": lambda table: saved(table, "\t"),
    "quoted": lambda table: saved(table, quoting=csv.QUOTE_ALL),
    "semicolons": lambda table: saved(table, ";"),
    "decimal commas": lambda table: saved(table, ";", grouped("", ",")),
    "quoted decimal commas": lambda table: saved(table, ",", grouped("", ",")),
    "thousands points": lambda table: saved(table, ";", grouped(".", ",")),
    "thousands commas": lambda table: saved(table, ",", grouped(",", ".")),
    "thousands spaces": lambda table: saved(table, ";", grouped(" ", ",")),
    "no-break spaces": lambda table: saved(table, ";", grouped("\u00a0", ",")).replace(" (", "\u00a0("),
    "narrow spaces": lambda table: saved(table, "\t", grouped("\u202f", ".")),
    "apostrophes": lambda table: saved(table, ";", grouped("'", ".")),
    "typographic minus": lambda table: saved(table, number=lambda text: text.replace("-", "−")),
    "negatives in brackets": lambda table: saved(table, number=lambda text: re.sub("-(.*)", r"(\1)", text)),
    "exponents": lambda table: saved(table, number=lambda text: f"{float(text):.6E}"),
    "padded": lambda table: table.replace(",", " , "),
    "old line ends": lambda table: table.replace("\n", "\r"),
    "titles": lambda table: 'sep=,\nTower "A", columns; rev. 2\n"12 in\n\n' + table,
    "empty rows": lambda table: table.replace("\n", "\n\n,,,,\n"),
    "empty columns": lambda table: "".join(f",{line},\n" for line in table.splitlines()),
    "footer": lambda table: table + "\nExported on 3 May\n",
    "capitals": lambda table: re.sub(r"(?m)^(column|Story).*", lambda row: row[0].upper(), table),
    "combining accents": lambda table: table.replace("é", "e\u0301"),
}


@pytest.mark.parametrize("table", [PLAIN, ETABS], ids=["plain", "etabs"])
@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_table(tmp_path, table, form):
    found = design(tmp_path, FORMS[form](table))
    assert forces(found) == approx(LOAD)
    assert found["P1.Térreo.ULS2.N"].to("kN") == 1700


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings(tmp_path, encoding):
    assert forces(design(tmp_path, ETABS.replace("\n", "\r\n").encode(encoding))) == approx(LOAD)
    (tmp_path / "a.est").write_bytes(DESIGN.replace("\n", "\r\n").encode(encoding))
    assert forces(estribo.design(tmp_path / "a.est")[NBR], "Térreo.L") == approx(LOAD)


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    assert forces(design(tmp_path, "Edifício\n".encode("cp1252") + PLAIN.encode())) == approx(LOAD)


@pytest.mark.parametrize(
    "text",
    [
        re.sub(r"(?<=\d)\.(?=\d)", ",", DESIGN),
        re.sub(r"(?<=\d)\.(?=\d)", ",", DESIGN).replace("2136", "2.136"),
        DESIGN.replace("2136", "2,136"),
        DESIGN.replace("2136", "2\u00a0136"),
        DESIGN.replace("2136", "2\u202f136"),
        DESIGN.replace("2136", "2 136"),
        DESIGN.replace(" ", "\u00a0"),
        DESIGN.replace(" ", "\t"),
        DESIGN.replace("-", "−"),
        DESIGN.replace("column Térreo", "column “Térreo”"),
    ],
)
def test_forms_of_a_design_file(tmp_path, text):
    (tmp_path / "a.est").write_text(text, "utf-8")
    assert forces(estribo.design(tmp_path / "a.est")[NBR], "Térreo.L") == approx(LOAD)


@pytest.mark.parametrize(("separator", "number"), [(";", "2.136"), (";", "2,136"), ("\t", "2.136"), (",", '"2,136"')])
def test_an_ambiguous_number_shows_both_readings(tmp_path, separator, number):
    table = separator.join(["column", "load", "N (kN)\nP1", "A", number])
    with pytest.raises(EstriboError, match=r"forces.csv:2:6: .* could be 2.136 \(a decimal\) or 2136"):
        design(tmp_path, table)
    read = [design(tmp_path, table, options=f"decimal = {mark}")["P1.A.N"].to("kN") for mark in ("point", "comma")]
    assert read == approx([2.136, 2136] if "." in number else [2136, 2.136])


def test_two_decimal_marks_leave_a_number_ambiguous(tmp_path):
    with pytest.raises(EstriboError, match="could be 1.700"):
        design(tmp_path, "column;load;N (kN);M_top.x (kN.m)\nP1;A;1.700;2,5\nP1;B;900;2.5\n")


def test_output_survives_a_cp1252_console():
    done = run_cli(
        "rules", "--diff", NBR, "NBR6118:2026", env=os.environ | {"PYTHONIOENCODING": "cp1252"}, errors="replace"
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "fck <= 40 MPa" in done.stdout


def test_output_survives_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "estribo", "design", ROOT / "tests/cases/force_table.est"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, timeout=300, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_closed_pipe_for_the_notes_loses_neither_the_results_nor_the_status(tmp_path):
    design(tmp_path, PLAIN.replace("P1,Térreo,ULS2", "P9,Térreo,ULS2"))
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "estribo", "design", tmp_path / "design.est", "-o", tmp_path / "r.csv"]
    done = subprocess.run(command, stdout=writer, stderr=writer, timeout=300, check=False)
    os.close(writer)
    assert done.returncode == 1 and "P9" in (tmp_path / "r.csv").read_text("utf-8")
