"""Formulas and the order of rows, in workbooks as libraries and spreadsheet programs store them."""

import io
import re
import zipfile

import pytest
from pytest import approx

from estribo import EstriboError
from support.table_files import design, notes, workbook

XLSXWRITER = '<calcPr calcId="124519" fullCalcOnLoad="1"/>'
ASKING = '<calcPr calcId="191029" fullCalcOnLoad="1"/>'
EXCEL = '<calcPr calcId="191029"/>'
TABLE = "column,load,N (kN),M_top.x (kN.m)\nP1,A,900,1\nP1,B,800,2"
ZERO = "><f>C2/20</f><v>0</v>"
ARRAY = '><f t="array" ref="D2:D3">C2:C3/20</f>'


def stored(calculation=EXCEL, table=TABLE, reorder=list, **cells):
    """Each cell is given as its XML after the address, or as nothing to leave it out."""
    source, saved = zipfile.ZipFile(io.BytesIO(workbook(Forces=table))), io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name in source.namelist():
            xml = re.sub("<calcPr[^>]*>", calculation, source.read(name).decode())
            for address, cell in cells.items():
                xml = re.sub(f'<c r="{address}".*?</c>', f'<c r="{address}"{cell}</c>' if cell else "", xml)
            if rows := re.findall("<row .*?</row>", xml):
                xml = xml.replace("".join(rows), "".join(reorder(rows)))
            archive.writestr(name, xml)
    return saved.getvalue()


def moments(folder, book):
    found = design(folder, book, name="forces.xlsx")
    return [found[f"P1.{load}.M_top.x"].to("kN.m") for load in "AB"]


@pytest.mark.parametrize(
    ("calculation", "cells", "row"),
    [
        (XLSXWRITER, {"D2": ZERO}, 2),
        (XLSXWRITER, {"D2": "><f>C2/20</f><v>45</v>", "D3": ZERO}, 3),
        (XLSXWRITER, {"D2": ARRAY + "<v>45</v>", "D3": "><v>0</v>"}, 3),
        (XLSXWRITER, {"B3": "><f>B2</f><v>0</v>"}, 3),
        (ASKING, {"D2": ZERO, "D3": ZERO}, 2),
        (EXCEL, {"D2": ARRAY + "<v/>", "D3": ""}, 2),
        (EXCEL, {"D2": ARRAY + "<v>45</v>", "D3": ""}, 3),
        (EXCEL, {"D2": ' t="str"><f>C2/20</f>'}, 2),
    ],
)
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, calculation, cells, row):
    with pytest.raises(EstriboError, match=f"forces.xlsx:{row}:.*the formula `=[BC]2.*never calculated"):
        moments(tmp_path, stored(calculation, **cells))


@pytest.mark.parametrize(
    ("calculation", "cells", "expected"),
    [
        (ASKING, {"D2": "><f>C2/20</f><v>45</v>", "D3": ZERO}, [45, 0]),
        (XLSXWRITER, {"D2": "><f>C2/20</f><v>45</v>", "D3": "><v>0</v>"}, [45, 0]),
        (EXCEL, {"D2": ARRAY + "<v>45</v>", "D3": "><v>40</v>"}, [45, 40]),
        (EXCEL, {"D2": ' t="str"><f>IF(C2,"",1)</f><v></v>'}, [0, 2]),
        (ASKING, {"D2": ' t="str"><f>IF(C2,"",1)</f><v/>'}, [0, 2]),
    ],
)
def test_saved_results_are_read(tmp_path, calculation, cells, expected):
    assert moments(tmp_path, stored(calculation, **cells)) == approx(expected)


def test_zeros_that_another_program_saved_again_are_noted(tmp_path):
    assert "every formula in sheet Forces gives 0" in notes(design(tmp_path, stored(D2=ZERO), name="forces.xlsx"))


def test_a_formula_in_a_table_of_sections(tmp_path):
    book = stored(XLSXWRITER, "column,hx (cm),hy (cm)\nP2,40,20", B2=ZERO)
    with pytest.raises(EstriboError, match="`hx` is the formula"):
        design(tmp_path, book, name="sections.xlsx")


@pytest.mark.parametrize("cells", [{}, {"D2": "><f>1</f><v>1</v>"}], ids=["bare", "formulas"])
@pytest.mark.parametrize("reorder", [reversed, lambda rows: [rows[0], *rows[2:], rows[1]]])
def test_rows_stored_out_of_order(tmp_path, cells, reorder):
    table = TABLE + "".join(f"\nP1,L{number},700,0" for number in range(120))
    assert moments(tmp_path, stored(table=table, reorder=reorder, **cells)) == approx([1, 2])
