"""The numbers of a table. Its clear ones show whether `1.234` has a decimal point or a thousands separator."""

import re
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.units import Dimension
from estribo.importers.find_table import Table
from estribo.importers.headings import FORCE, LENGTH, MOMENT, Heading, unit_in
from estribo.importers.sheets import Cell, text_of
from estribo.runtime.array_types import Floats

_LOOKALIKES = str.maketrans("−–‒‑", "----")
_GROUPED = re.compile(r"(?<=[0-9])[ '’](?=[0-9]{3}(?![0-9]))")
_NUMBER = re.compile(r"([-+]?) ?([0-9][0-9.,]*|[.,][0-9]+)([eE][-+]?[0-9]{1,3})? ?(.*)")
_FORMS = {
    ".": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]*)?"),
    ",": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(\.[0-9]{3})+)(,[0-9]*)?"),
}
# Among cells that hold nothing else, one that can only have this decimal mark.
_CLEAR = r"(?<![0-9])(0?|[0-9]{{4,}}){0}[0-9]|{0}([0-9]{{1,2}}|[0-9]{{4,}})(?![0-9])|{0}[0-9]+[eE]"
_NOT_SIMPLE = re.compile(r"[^-+0-9.,eE\n]")
_TWO_MARKS = re.compile(r"[.,][0-9]*+[.,]")
_ACCOUNTING = re.compile(r"\(([0-9.,]+)\)|([0-9.,]+)-")
_LARGEST = 1e15


class Numbers:
    """Reads the numbers of a table. `headings` are all that hold numbers, and together show the decimal mark."""

    def __init__(self, table: Table, headings: Iterable[Heading]) -> None:
        self.table, self.headings = table, list(headings)
        for heading in self.headings:
            table.check_calculated(heading)

    def measures(self, role: str, dimension: Dimension, may_be_empty: bool = False) -> Floats:
        """The values under a role's heading, in SI, with NaN for an empty cell."""
        heading = self.table.roles[role]
        if (values := self._at_once(heading)) is not None:
            return values * self._factor(heading, heading.unit, dimension, None)
        values = np.full(len(self.table), np.nan)
        factors: dict[str, float] = {}
        for row, cell in enumerate(self.table.cells[heading.place]):
            if number := self.read(row, heading):
                values[row], unit = number
                if unit not in factors:
                    factors[unit] = self._factor(heading, unit or heading.unit, dimension, row if unit else None)
                values[row] *= factors[unit]
            elif text_of(cell):
                raise self._not_a_number(row, heading)
            elif not may_be_empty:
                raise EstriboError.at(self.table.span(row), f"this row has no `{heading.name}`", "give its value, or 0")
        return values

    def read(self, row: int, heading: Heading) -> tuple[float, str] | None:
        """The number that a cell starts with, and the rest of the cell."""
        cell, rest = self.table.cells[heading.place][row], ""
        if not isinstance(cell, float):
            if not (number := _split(cell)):
                return None
            sign, digits, exponent, rest = number
            mark = self._mark_of(digits, bool(exponent), row, heading)
            cell = float(sign + digits.replace("," if mark == "." else ".", "").replace(",", ".") + exponent)
        if not abs(cell) < _LARGEST:
            raise EstriboError.at(self.table.span(row, heading), "this number is too large", "check it and its unit")
        return cell, rest

    def _at_once(self, heading: Heading) -> Floats | None:
        """A whole column, if it is of bare numbers with no thousands separators, as most are."""
        cells = self.table.cells[heading.place]
        try:
            if not all(isinstance(cell, float) for cell in cells):
                text = "\n".join(cells)  # type: ignore[arg-type]
                marks = {mark for mark in ".," if mark in text}
                if _NOT_SIMPLE.search(text) or text.count("\n") >= len(cells) or not marks <= {self._table_mark}:
                    return None
                cells = list(text.replace(",", ".").split("\n"))
            values = np.array(cells, dtype=float)
        except (TypeError, ValueError):
            return None
        return values if (np.abs(values) < _LARGEST).all() else None

    @cached_property
    def _table_mark(self) -> str:
        """The decimal mark, or nothing if the table shows neither or both."""
        if said := self.table.options.word("decimal"):
            return "." if said == "point" else ","
        seen: set[str] = set()
        has_commas = False
        for heading in self.headings:
            cells = [cell for cell in self.table.cells[heading.place] if isinstance(cell, str)]
            text = "\n".join(cells)
            has_commas |= "," in text
            if not _NOT_SIMPLE.search(text) and not _TWO_MARKS.search(text):
                seen |= {mark for mark in ".," if mark in text and re.search(_CLEAR.format(re.escape(mark)), text)}
                continue
            for _, digits, exponent, _ in filter(None, map(_split, set(cells))):
                if len(marks := _possible_marks(digits, bool(exponent))) == 1:
                    seen |= set(marks)
        if not seen and self.table.sheet.separator == "," and not has_commas:
            return "."
        return seen.pop() if len(seen) == 1 else ""

    def _mark_of(self, digits: str, has_exponent: bool, row: int, heading: Heading) -> str:
        marks = _possible_marks(digits, has_exponent)
        if digits.isdigit() or self._table_mark in marks:
            return self._table_mark or "."
        if len(marks) == 1 and not self._table_mark:
            return marks[0]
        span = self.table.span(row, heading)
        if len(marks) < 2:
            raise EstriboError.at(
                span, f"`{digits}` is not a number of this table", "write one decimal mark throughout"
            )
        whole, decimals = re.split("[.,]", digits)
        cause = f"`{digits}` could be {whole}.{decimals} (a decimal) or {whole}{decimals} (with a thousands separator)"
        mend = f"name the decimal mark: {self.table.options.example('decimal = comma')}, or `point`"
        raise EstriboError.at(span, cause, mend)

    def _factor(self, heading: Heading, text: str, dimension: Dimension, row: int | None) -> float:
        if dimension == LENGTH and row is None:
            unit = unit_in(text, LENGTH)
            return float(unit.factor) if unit else 1.0  # only the order and ratios of stations count
        text = text or self._said_unit(dimension)
        if unit := unit_in(text, dimension):
            return float(unit.factor)
        if row is not None:
            raise self._not_a_number(row, heading)
        span, usual = self.table.heading_span(heading), dimension.usual_unit
        if not text:
            mend = f"write `{heading.name} ({usual})`, or say {self.table.options.example('units = kN, m')}"
            raise EstriboError.at(span, f"`{heading.name}` has no unit", mend)
        mend = "write tonf for 1000 kgf, or use kip" if text.lower().startswith("ton") else f"write one such as {usual}"
        raise EstriboError.at(span, f"`{heading.name}` is {dimension}, and `{text}` is not a unit of one", mend)

    def _said_unit(self, dimension: Dimension) -> str:
        if not (words := self.table.options.words("units")):
            return ""
        force = next((word for word in words if unit_in(word, FORCE)), "")
        moments = [word if unit_in(word, MOMENT) else f"{force}.{word}" for word in words if word != force]
        if not force or len(moments) != 1 or not unit_in(moments[0], MOMENT):
            cause = "`units` takes a force and a length"
            raise EstriboError.at(self.table.options.span_of("units"), cause, "write `units = kN, m`")
        return force if dimension == FORCE else moments[0]

    def _not_a_number(self, row: int, heading: Heading) -> EstriboError:
        text = text_of(self.table.cells[heading.place][row])[:40]
        cause = f"`{heading.name}` is `{text}`, not a number"
        return EstriboError.at(self.table.span(row, heading), cause, "write one")


def _split(cell: Cell) -> tuple[str, str, str, str] | None:
    """The sign, the digits, the exponent and the rest of a cell that starts with a number."""
    text = text_of(cell).translate(_LOOKALIKES).removeprefix("'")
    text = _GROUPED.sub("", text)
    if negative := _ACCOUNTING.fullmatch(text):
        text = f"-{negative[1] or negative[2]}"
    number = _NUMBER.fullmatch(text) if len(text) < 100 else None
    return number.groups("") if number else None  # type: ignore[return-value]


def _possible_marks(digits: str, has_exponent: bool) -> list[str]:
    marks = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
    return ([mark for mark in marks if mark in digits] or marks) if has_exponent else marks
