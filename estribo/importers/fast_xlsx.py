"""Reads a large sheet quickly, where its workbook holds bare values and nothing else."""

import io
import re
import zipfile
from typing import Any

# calamine takes an error or a formula with no result for an empty cell, and keeps a whole grid up to the last cell.
_NOT_BARE = [
    re.compile(pattern) for pattern in (rb"<f[\s/>]", rb":f[\s/>]", rb'="e"', rb"r='", rb' r="(?:[B-Z][A-Z]|[A-Z]{3})')
]
_ROW = re.compile(rb'row r="([0-9]{1,9})"')
_EMPTY_ROWS = 1000


def bare_rows(data: bytes, sheet: str) -> list[list[Any]] | None:
    """A sheet's rows from cell A1 on, or None if the workbook needs the slower reader."""
    from python_calamine import CalamineError, CalamineWorkbook

    archive = zipfile.ZipFile(io.BytesIO(data))
    if not all(_is_bare(part) for part in map(archive.read, archive.namelist()) if b"sheetData" in part):
        return None
    try:
        return (
            CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        )
    except CalamineError:
        return None


def _is_bare(xml: bytes) -> bool:
    numbers = [*map(int, _ROW.findall(xml))]
    is_dense = max(numbers) < 2 * len(numbers) + _EMPTY_ROWS if numbers else b"<c " not in xml
    return is_dense and not any(pattern.search(xml) for pattern in _NOT_BARE)
