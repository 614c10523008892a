"""Writes a table as CSV, TSV or XLSX. Text stays text, whatever a spreadsheet would make of it."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from estribo.grammar.diagnostics import EstriboError
from estribo.output.atomic import replacing

Value = str | float | int | bool | None
FORMS = ("csv", "tsv", "xlsx")
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"\s*[=+\-@]|\t")
_XLSX_ROWS = 1_048_576
_WIDEST = 60


def form_of(path: Path) -> str:
    """The form that a file's name asks for. Call it before a long run, to refuse a wrong name at once."""
    form = path.suffix.lower().removeprefix(".")
    if form not in FORMS:
        raise EstriboError.at(None, f"cannot tell the form of {path} from its name", "end it in .csv, .tsv or .xlsx")
    return form


def write_table(
    path: Path,
    header: Sequence[str],
    rows: Iterable[Sequence[Value]],
    inputs: Iterable[Path] = (),
    title: str = "Results",
    form: str | None = None,
) -> None:
    """Writes a table, but never over one of `inputs`. `title` names the sheet.

    None, NaN and infinity leave a cell empty.
    """
    form = form or form_of(path)
    with replacing(path, inputs) as draft:
        if form == "xlsx":
            _write_workbook(draft, [[*map(_cleaned, row)] for row in (header, *rows)], title)
        else:
            text = csv_text(header, rows, "\t" if form == "tsv" else ",")
            # Excel takes a file for UTF-8 only if it has the mark.
            draft.write_text(text, "utf-8" if text.isascii() else "utf-8-sig", newline="")


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Value]], separator: str = ",") -> str:
    """A table as CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows([_csv_cell(_cleaned(value)) for value in row] for row in (header, *rows))
    return text.getvalue()


def _cleaned(value: Any) -> Value:
    if isinstance(value, str):
        return _UNWRITABLE.sub(" ", value)
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _csv_cell(value: Value) -> Value:
    if isinstance(value, str):
        # Where the list separator is `;`, Excel starts a new cell after each one.
        return re.sub(r';(?=[\s"]*[=+\-@])', ";'", f"'{value}" if _FORMULA.match(value) else value)
    return str(value).lower() if isinstance(value, bool) else value


def _write_workbook(path: Path, rows: list[list[Value]], title: str) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    if len(rows) > _XLSX_ROWS:
        raise EstriboError.at(None, f"a sheet holds {_XLSX_ROWS} rows, and this table has {len(rows)}", "write CSV")
    workbook = Workbook()
    sheet = workbook.active
    sheet.title = re.sub(r"[\\/*?:\[\]]", " ", title)[:31]
    for number, row in enumerate(rows, 1):
        for place, value in enumerate(row, 1):
            cell = sheet.cell(number, place, value)
            if isinstance(value, str):
                cell.data_type = "s"
                if _FORMULA.match(value):
                    cell.quotePrefix = True
    for heading, *cells in sheet.iter_cols(max_row=min(len(rows), 200)):
        heading.font = Font(bold=True)
        longest = max(len(cell.value) if isinstance(cell.value, str) else 8 for cell in (heading, *cells))
        sheet.column_dimensions[heading.column_letter].width = min(longest + 2, _WIDEST)
    sheet.freeze_panes = "A2"
    workbook.save(path)
