"""Reads a sheet cell by cell, so that a formula that was never calculated is taken for neither 0 nor nothing."""

import re
import zipfile
from collections.abc import Iterator
from itertools import chain, islice, product
from typing import Any, NamedTuple

from estribo.grammar import limits

Cell = str | float
Place = tuple[int, int]  # row and column, from 1
_ROW = re.compile(rb'row [^>]*?\br=["\']([0-9]+)')
_ASKS_TO_CALCULATE = re.compile(rb'fullCalcOnLoad=["\'](1|true)')
_LIBRARY_ID = b'calcId="124519"'  # XlsxWriter's and openpyxl's; a program that calculates writes its own


class Uncalculated(str):
    """The text of a formula that has no result to trust."""


class Stored(NamedTuple):
    rows: list[list[Cell]]  # from cell A1 on
    are_results_zero: bool  # it has formulas, and all of them give 0


def cell_of(value: Any) -> Cell:
    if isinstance(value, (str, float)):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        return float(value)
    return "" if value is None else str(value)


def calculation_of(archive: zipfile.ZipFile) -> bytes:
    """The workbook's settings for calculation, as stored: openpyxl fills in defaults of its own."""
    books = (archive.read(name) for name in archive.namelist() if name.lower().endswith("workbook.xml"))
    return b"".join(found for book in books for found in re.findall(rb"calcPr\b[^>]*", book))


def stored_rows(sheet: Any, calculation: bytes, count: int | None = None) -> Stored:
    """The cells of a read-only sheet of openpyxl. With a count, at least so many of its first rows."""
    values: dict[int, dict[int, Cell]] = {}
    formulas: dict[Place, str] = {}
    arrays: dict[str, str] = {}
    for cell in chain.from_iterable(islice(_parsed(sheet), count)):
        if cell["value"] is not None:
            values.setdefault(cell["row"], {})[cell["column"]] = cell_of(cell["value"])
        if (formula := cell["formula"]) is not None:
            text = formulas[cell["row"], cell["column"]] = f"={formula.text or '...'}"
            if formula.get("t") in ("array", "dataTable") and formula.get("ref"):
                arrays[formula.get("ref")] = text
    if count and not values.keys() >= set(range(1, count + 1)) and not _is_in_order(sheet):
        return stored_rows(sheet, calculation)
    for area, text in arrays.items():
        formulas |= dict.fromkeys(_places_in(area, max(values, default=0)), text)

    results = {(row, column): values.get(row, {}).get(column) for row, column in formulas}
    are_zero = not any(results.values())
    # Libraries save 0 for a result, and ask for a calculation. Real workbooks may ask too, but have other results.
    are_placeholders = bool(_ASKS_TO_CALCULATE.search(calculation)) and (are_zero or _LIBRARY_ID in calculation)
    for (row, column), result in results.items():
        if result is None or (are_placeholders and result == 0):
            values.setdefault(row, {})[column] = Uncalculated(formulas[row, column])
    return Stored(_grid(values), are_zero and not are_placeholders and 0 in results.values())


def _parsed(sheet: Any) -> Iterator[list[dict[str, Any]]]:
    """The stored cells of each row.

    openpyxl's own iterator drops what is stored out of order, and gives a formula or its result, never both.
    """
    from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> dict[str, Any]:
            cell: dict[str, Any] = super().parse_cell(element)
            cell["formula"] = element.find(FORMULA_TAG)
            if element.get("t") == "str" and element.findtext(VALUE_TAG) == "":
                cell["value"] = ""
            return cell

    book = sheet.parent
    dates = {"epoch": book.epoch, "date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
    with sheet._get_source() as source:
        for _, cells in Parser(source, sheet._shared_strings, data_only=True, **dates).parse():
            yield cells


def _is_in_order(sheet: Any) -> bool:
    with sheet._get_source() as source:
        numbers = [*map(int, _ROW.findall(source.read()))]
    return numbers == sorted(numbers)


def _places_in(area: str, last_row: int) -> Iterator[Place]:
    """The cells of an array formula, of which only the first holds its text."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(area)
    rows = range(top, min(bottom, last_row) + 1)
    return product(rows, range(left, min(right, limits.TABLE_COLUMNS) + 1))


def _grid(values: dict[int, dict[int, Cell]]) -> list[list[Cell]]:
    if (last := max(values, default=0)) > limits.ROWS:
        raise ValueError("no sheet has so many rows")
    rows: list[list[Cell]] = [[]] * last
    for row, cells in values.items():
        width = min(max(cells), limits.TABLE_COLUMNS)
        rows[row - 1] = [cells.get(column, "") for column in range(1, width + 1)]
    return rows
