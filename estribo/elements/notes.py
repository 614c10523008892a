"""The notes and unchecked requirements of a whole design, each once for all the elements that share it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.compiler.ir.code import NOTE, UNCHECKED
from estribo.elements.reading import batched
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row
from estribo.trace.remarks import Remark, remark_list, remarks

_NAMED = 8  # elements
_VARIANTS = 3  # of one note, with other values in its text


class Shared(NamedTuple):
    remark: Remark
    rows: list[Row]  # the nearest elements around the blocks that it is said of


def shared_remarks(result: Result, role: str, within: Sequence[Row] | None = None) -> list[list[Shared]]:
    """A list for each statement, with an entry for each text that its values give it."""
    found: dict[tuple[str, str], dict[str, Shared]] = {}
    elements = result.element_rows() if within is None else within
    for path in dict.fromkeys(row.table.kind.path for row in elements):
        rows = sorted((row for row in elements if row.table.kind.path == path), key=lambda row: row.row)
        numbers = np.array([row.row for row in rows])
        for remark, places in remarks(result.run.base, rows[0].table, numbers, role, own_only=True):
            variants = found.setdefault((str(remark.clause), remark.wording.en), {})
            shared = variants.setdefault(remark.message(result.display), Shared(remark, []))
            shared.rows.extend(rows[place] for place in places.tolist())
    return [[Shared(remark, list(dict.fromkeys(rows))) for remark, rows in each.values()] for each in found.values()]


def listed_cell(row: Row, name: str) -> Cell:
    """`notes` or `not_checked` of one element."""
    return batched(remark_list(row.scenario, row.table, name), row)


def note_lines(result: Result) -> Iterator[str]:
    for variants in shared_remarks(result, NOTE):
        for remark, rows in variants[:_VARIANTS]:
            cited = "" if remark.clause.is_convention else f" [{remark.clause.brief}]"
            yield f"  note: {_named(rows)}: {remark.message(result.display)}{cited}"
        if others := [row for shared in variants[_VARIANTS:] for row in shared.rows]:
            yield f"    and likewise, with other values: {_named(others)}"


def unchecked_line(result: Result) -> Iterator[str]:
    titles = dict.fromkeys(
        _in_a_line(variants[0].remark.clause.title) for variants in shared_remarks(result, UNCHECKED)
    )
    if titles:
        yield f"Not checked: {', '.join(titles)}."


def _in_a_line(title: str) -> str:
    """In lower case, unless it starts with a symbol or an abbreviation."""
    return title[0].lower() + title[1:] if title.partition(" ")[0].istitle() else title


def _named(rows: list[Row]) -> str:
    names = ", ".join(row.path for row in rows[:_NAMED])  # paths are slow to spell, and there may be thousands
    return names if len(rows) <= _NAMED else f"{names} and {len(rows) - _NAMED} more"
