"""The notes and the unchecked requirements of a block, in words. Every output reads them from here."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from estribo.compiler.ir.code import NOTE, UNCHECKED, Clause, Place, Quantity, Wording
from estribo.compiler.ir.keys import name_of, shown
from estribo.compiler.ir.types import NAME, Type
from estribo.grammar.diagnostics import Diagnostic
from estribo.grammar.wording import phrase
from estribo.output.numbers import Display
from estribo.runtime.array_types import Ints, distinct_columns
from estribo.runtime.quantity_column import Column, ColumnSource
from estribo.runtime.reasons import MISSING, without_row
from estribo.runtime.remarks import RemarkRows, remark_rows
from estribo.runtime.run_state import RunState
from estribo.runtime.tables import Table
from estribo.runtime.trace import Cell
from estribo.trace.working import display_of, shown_value

LISTS = {"notes": NOTE, "not_checked": UNCHECKED}


class Remark(NamedTuple):
    clause: Clause
    wording: Wording
    values: tuple[Cell, ...]  # of its fields

    def filled(self, template: str, show: Callable[[Cell], str]) -> str:
        for (name, _), cell in zip(self.wording.fields, self.values, strict=True):
            template = template.replace(f"{{{name}}}", show(cell))
        return template

    def message(self, display: Display) -> str:
        return self.filled(self.wording.en, lambda cell: why_unknown(cell) or shown_value(cell, display))

    def text(self, display: Display) -> str:
        return ": ".join(filter(None, [str(self.clause), self.message(display)]))


def why_unknown(cell: Cell) -> str:
    """What a text shows in place of a value that is not known."""
    if not cell.why:
        return ""
    reason = cell.column.run.reasons.unpack(cell.why)[0]
    if reason.is_missing_input:
        return reason.after(shown(reason.column.key)) + reason.text
    return reason.text or MISSING


def remarks(
    scenario: ColumnSource, table: Table, rows: Ints, role: str, own_only: bool = False
) -> Iterator[tuple[Remark, Ints]]:
    """The remarks on some blocks, each with the places in `rows` of those that it applies to."""
    for found in remark_rows(scenario, table, rows, role, own_only):
        if found.unusual:
            wording = Wording(phrase("{} {}", name_of(shown(found.column.key)), found.unusual.text), "", ())
            yield Remark(scenario.run.code.clauses[found.unusual.clause], wording, ()), np.unique(found.owners)
        else:
            yield from _by_values(found)


def _by_values(found: RemarkRows) -> Iterator[tuple[Remark, Ints]]:
    """One remark for each group of rows that show the same values."""
    column, rule = found.column, found.column.rule
    assert rule and rule.wording
    fields = [column.scenario.column(column.table.kind.path, key) for _, key in rule.wording.fields]
    marks = [np.zeros(len(found.rows))]
    for field in fields:
        values, why = field.fetch(found.rows)
        marks.append(np.nan_to_num(values))
        if why is not None:
            marks.append(without_row(why).astype(float))
    group = distinct_columns(np.stack(marks))[1]
    order = np.argsort(group, kind="stable")
    alike = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    for places in sorted(alike, key=lambda places: places[0]):
        cells = tuple(Cell(field, int(found.rows[places[0]])) for field in fields)
        yield Remark(column.run.code.clauses[rule.clause], rule.wording, cells), np.unique(found.owners[places])


class RemarkList(Column):
    """`notes` or `not_checked`: for each row, a list of texts."""

    def __init__(self, scenario: ColumnSource, table: Table, name: str) -> None:
        super().__init__(scenario, table, f"{name}#0", Place())
        self.role = LISTS[name]
        self.quantity = Quantity(name, Type("list", of=NAME))

    def _work_out(self, rows: Ints) -> None:
        display = display_of(self.run)
        texts: list[dict[str, None]] = [{} for _ in rows]
        for remark, places in remarks(self.scenario, self.table, rows, self.role):
            text = remark.text(display)
            for place in places.tolist():
                texts[place][text] = None
        if self.role == NOTE and self.run.model.noted:
            for own, notes in zip(texts, _input_notes(self.run, self.table.scopes[rows]), strict=True):
                own |= dict.fromkeys(notes)
        self.put(rows, [self.run.store.box(tuple(each)) for each in texts])


def _input_notes(run: RunState[Column], scopes: Ints) -> Iterator[list[str]]:
    """For each scope, the notes on what is written in it, around it or inside it. They start with their line."""
    blocks = run.model.blocks
    own = {block: [_with_place(note) for note in notes] for block, notes in run.model.noted.items()}
    inner: dict[int, list[str]] = {}
    for block, texts in own.items():
        while block:
            block = blocks[block].parent
            inner.setdefault(block, []).extend(texts)
    for scope in scopes.tolist():
        around = [text for block in run.blocks_around(scope) for text in own.get(block, ())]
        yield around + [text for block in run.scopes[scope][0] for text in inner.get(block, ())]


def _with_place(note: Diagnostic) -> str:
    place = f"{note.span.brief}: " if note.span else ""
    return place + "; ".join(filter(None, [note.cause, note.mend]))


def remark_list(scenario: ColumnSource, table: Table, name: str) -> Column:
    key = table.kind.path, f"{name}#0"
    if key not in scenario.columns:
        scenario.columns[key] = RemarkList(scenario, table, name)
    return scenario.columns[key]
