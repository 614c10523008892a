"""The rows of a CSV, TSV or XLSX file, before anything is known of what they mean."""

import csv
import io
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import accumulate, chain, islice
from pathlib import Path
from typing import Any

from estribo.grammar import limits
from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.encodings import decode, read_bytes
from estribo.grammar.source import Source, Span
from estribo.importers.fast_xlsx import bare_rows
from estribo.importers.stored_cells import Cell as Cell
from estribo.importers.stored_cells import Stored, calculation_of, cell_of, stored_rows

Rows = Iterator[tuple[int, Sequence[Cell]]]  # each with its number in the file, from 1
_SEPARATORS = ",;\t|"
_HEAD_ROWS = 100
_PIECE = 50_000  # characters
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def open_sheets(path: Path, named_at: Span) -> list["Sheet"]:
    """The sheets of a file, told by its content and not its name: programs write tabs to .csv and .xls alike."""
    data = read_bytes(path, named_at, limits.TABLE_BYTES)
    if data.startswith(b"PK\x03\x04"):
        workbook = _Workbook(path, data, named_at)
        return [_Worksheet(workbook, name) for name in workbook.names]
    if data.startswith(_OLD_EXCEL):
        cause = f"{path} is an old .xls workbook, or one with a password"
        raise EstriboError.at(named_at, cause, "save it as .xlsx or .csv")
    try:
        source = Source(str(path), decode(data))
    except UnicodeError:
        cause = f"{path} is neither text nor an XLSX workbook"
        raise EstriboError.at(named_at, cause, "save it as .xlsx, or as CSV in UTF-8") from None
    return [_Text(source, separator) for separator in _SEPARATORS]


def text_of(cell: Cell) -> str:
    """A cell's text, with single spaces, and none of the double quotes that a path could not spell."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    cell = unicodedata.normalize("NFC", cell)
    return " ".join(cell.replace("\u200b", "").replace("\ufeff", "").replace('"', "'").split())


class Sheet:
    """A sheet of a workbook, or a text file as one separator would split it."""

    name = ""
    separator = "\t"
    are_results_zero = False  # it has formulas, and all of them give 0

    @property
    def source(self) -> Source:
        raise NotImplementedError

    def rows(self, first: int = 1) -> Rows:
        raise NotImplementedError

    def head(self) -> Rows:
        """The rows among which a header is looked for."""
        return islice(self.rows(), _HEAD_ROWS)

    def span(self, line: int, place: int | None = None) -> Span:
        """The place of a whole row, or of one cell."""
        start, end = self._line_starts[line - 1], self._line_starts[line] - 1
        passed, is_quoted = 0, False
        for at, char in enumerate(self.source.text[start:end] if place is not None else "", start):
            is_quoted ^= char == '"'
            if char == self.separator and not is_quoted:
                if passed == place:
                    return Span(self.source, start, at)
                passed, start = passed + 1, at + 1
        return Span(self.source, start, end)

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate((len(line) + 1 for line in self.source.text.split("\n")), initial=0))


class _Text(Sheet):
    def __init__(self, source: Source, separator: str) -> None:
        self._source, self.separator = source, separator

    @property
    def source(self) -> Source:
        return self._source

    def rows(self, first: int = 1) -> Rows:
        reader, line = self._reader(first), first
        try:
            for cells in reader:
                following = first + reader.line_num
                if following > line + 1 and any(map(self._holds_rows, cells)):
                    raise csv.Error
                yield line, cells
                line = following
        except csv.Error:
            cause = 'this row has a `"` that is not closed, or a cell that is too long'
            raise EstriboError.at(self.span(line), cause, "close the quotes or remove them") from None

    def head(self) -> Rows:
        """The first rows. Each line is tried as the start of one, so a stray quote in a title swallows nothing."""
        lines = list(islice(self._lines(), _HEAD_ROWS))
        for start in range(len(lines)):
            with suppress(csv.Error):
                yield start + 1, next(csv.reader(lines[start:], delimiter=self.separator, skipinitialspace=True))

    def _reader(self, first: int) -> Any:
        return csv.reader(islice(self._lines(), first - 1, None), delimiter=self.separator, skipinitialspace=True)

    def _holds_rows(self, cell: str) -> bool:
        return "\n" in cell and cell.count(self.separator) > 1

    def _lines(self) -> Iterator[str]:
        return chain.from_iterable(map(io.StringIO, self._pieces()))

    def _pieces(self) -> Iterator[str]:
        text, start = self._source.text, 0
        while start < len(text):
            end = text.find("\n", start + _PIECE) + 1 or len(text)
            yield text[start:end]
            start = end


class _Workbook:
    def __init__(self, path: Path, data: bytes, named_at: Span) -> None:
        self.path, self.data, self.named_at = path, data, named_at
        with self.reading():
            from openpyxl import load_workbook

            archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES:
                cause = f"{path} unpacks to more than the limit of {limits.WORKBOOK_BYTES / 1e6:g} MB"
                raise EstriboError.at(named_at, cause, "save the one sheet as CSV")
            self._calculation = calculation_of(archive)
            self._book = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
            self.names = [sheet.title for sheet in self._book.worksheets]

    def stored(self, name: str, count: int | None = None) -> Stored:
        with self.reading():
            return stored_rows(self._book[name], self._calculation, count)

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except (EstriboError, MemoryError):
            raise
        except Exception:  # openpyxl passes on whatever a damaged archive or its XML raises
            cause = f"{self.path} is damaged, or is not an XLSX workbook"
            raise EstriboError.at(self.named_at, cause, "save it again as .xlsx or .csv") from None


class _Worksheet(Sheet):
    def __init__(self, workbook: _Workbook, name: str) -> None:
        self.workbook, self.name = workbook, name

    @cached_property
    def source(self) -> Source:
        """The sheet as text with tabs, for messages to quote."""
        return Source(str(self.workbook.path), "\n".join("\t".join(map(text_of, row)) for row in self._all))

    def rows(self, first: int = 1) -> Rows:
        return enumerate(self._all[first - 1 :], first)

    def head(self) -> Rows:
        return enumerate(self._head, 1)

    @cached_property
    def _head(self) -> list[list[Cell]]:
        return self.workbook.stored(self.name, _HEAD_ROWS).rows[:_HEAD_ROWS]

    @cached_property
    def _all(self) -> list[list[Cell]]:
        with self.workbook.reading():
            bare = bare_rows(self.workbook.data, self.name)
        if bare is not None:
            return [[*map(cell_of, row)] for row in bare]
        rows, self.are_results_zero = self.workbook.stored(self.name)
        return rows
