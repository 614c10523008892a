"""The working of one value, as in a hand calculation: the formula that applied, why it did, and what went into it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from estribo.compiler.ir.terms import (
    Call,
    Cases,
    Compare,
    Iterate,
    Junction,
    Not,
    Number,
    Output,
    Outputs,
    Over,
    Pick,
    Read,
    Term,
)
from estribo.compiler.ir.types import PURE, Type
from estribo.compiler.ir.words import word_of
from estribo.compiler.link.routes import Linker
from estribo.formula.notation import PRODUCT, SUM, Written
from estribo.formula.plain import Text, as_value, text_of
from estribo.output.numbers import Display
from estribo.runtime.aggregates import Survey
from estribo.runtime.object_store import BATCHED
from estribo.runtime.quantity_column import Column
from estribo.runtime.reasons import status_of
from estribo.runtime.run_state import RunState
from estribo.runtime.trace import Cell, Notes, cell_read
from estribo.trace.conditions import BLOCK_KEYS, behind_cases, behind_flag, is_convention

GOVERNS, ENTERS, DECIDES, LOSES = "governs", "enters", "decides", "loses"
_MEMBERS = {"sum": 12, "gather": 3}
_RIVALS = 4


class Operand(NamedTuple):
    cell: Cell
    role: str  # it governs, enters the formula, decides a case, or loses a min or max


def display_of(run: RunState[Column]) -> Display:
    units = Cell(run.column("", "units"), 0)
    return Display(us_units=not units.why and word_of(units.value) == "us")


def type_of(cell: Cell) -> Type:
    return cell.column.quantity.type if cell.column.quantity else cell.term.type if cell.term else PURE


def type_of_part(cell: Cell, part: Term) -> Type:
    """The type in which a part of a cell's formula is shown: the cell's own, if it has the same dimension."""
    own = type_of(cell)
    return own if own.form == "number" and own.dimension == part.type.dimension else part.type


def shown_value(cell: Cell, display: Display) -> str:
    if cell.why:
        return status_of(cell.why).replace("_", " ")
    if cell.form in BATCHED:
        return cell.name
    if cell.form == "link":
        return _linked_name(cell)
    return display.text(cell.column.run.store.decode_one(cell.value, cell.form), type_of(cell))


class _InWords(Text):
    """The notation for a test of a word or a flag, as in `shape is circle`."""

    signs = Text.signs | {"==": "is"}


@dataclass
class Working:
    cell: Cell
    display: Display

    @cached_property
    def source(self) -> Cell:
        """The cell that holds the formula: the shared call, where one call gives several quantities."""
        term = self.cell.term
        if isinstance(term, Output) and self.cell.notes:
            return Cell(*self.cell.notes[term.operand.site])
        return self.cell

    @property
    def notes(self) -> Notes:
        return self.source.notes

    @cached_property
    def term(self) -> Term | None:
        """The cell's formula, with each `cases` replaced by the arm that applied."""
        if self.source.term is None or self.cell.closed_gate:
            return None
        return self._without_defaults(_chosen(self.source.term, self.notes))

    def _without_defaults(self, term: Term) -> Term:
        """Leaves out the arguments of a call that are just a constant of Estribo's own."""
        if not isinstance(term, Call) or isinstance(term, Outputs):
            return term
        return replace(term, arguments=tuple(pair for pair in term.arguments if not self._is_default(pair[1])))

    def _is_default(self, term: Term) -> bool:
        cell = cell_read(term, self.notes)
        if not cell or cell.form in BATCHED:  # to trace one of these, a whole frame may be built again
            return False
        outcome = cell.outcome() if is_convention(cell) and not cell.column.place.is_input else None
        return bool(outcome and isinstance(outcome[0], Number))

    @property
    def _is_test(self) -> bool:
        return isinstance(self.term, Junction | Not | Compare) and not self.cell.why

    @cached_property
    def conditions(self) -> list[Term]:
        """The tests that chose those arms, each written so that it holds. Trivial ones are left out."""
        found = list(behind_cases(self.source.term, self.notes)) if self.term and self.source.term else []
        if self.term and self._is_test:
            found += behind_flag(self.term, self.cell.value == 1, self.notes)
        return list({text_of(test): test for test in found}.values())

    @cached_property
    def operands(self) -> list[Operand]:
        """The values that the formula and its conditions read, the governing one first."""
        if gate := self.cell.closed_gate:
            return Working(gate, self.display).operands
        found = list(self._operands(self.term, self.notes, GOVERNS)) if self.term else []
        found += [
            Operand(cell, DECIDES) for test in self.conditions for cell, _ in self._operands(test, self.notes, ENTERS)
        ]
        if self.cell.why:
            found += [Operand(cell, ENTERS) for cell in self.source.reads() if cell.why]
        found.sort(key=lambda operand: (GOVERNS, ENTERS, DECIDES, LOSES).index(operand.role))
        roles: dict[Cell, str] = {}
        for cell, role in found:
            roles.setdefault(cell, role)
        return [Operand(cell, role) for cell, role in roles.items() if cell.name not in BLOCK_KEYS]

    def with_values(self, notes: Notes | None = None) -> Text:
        """A notation that puts values in the place of names."""
        return Text(partial(self._value, notes=self.notes if notes is None else notes))

    def _value(self, term: Term, notes: Notes) -> Written | None:
        if cell := cell_read(term, notes):
            return as_value(shown_value(cell, self.display))
        return self._surveyed(term, notes[term.site]) if isinstance(term, Over) and term.site in notes else None

    def _compared(self, term: Term) -> Written | None:
        """Puts the value of each operand into a min, a max or a clamp."""
        if not isinstance(term, Pick) or term.site not in self.notes:
            return self._value(term, self.notes)
        _, values = self.notes[term.site]
        type = type_of_part(self.cell, term)
        return as_value(Text().call(term.name, (self.display.text(value, type) for value in values)))

    def lines(self) -> list[str]:
        """The formula, the numbers put in, and the operands of a min or max worked out, as far as these differ."""
        if not self.term or self._is_test or (self.cell.setting and self.cell.setting.constant is not None):
            return []
        numbers = self.with_values()
        notations = [numbers] if isinstance(self.term, Call) else [Text(), numbers, Text(self._compared)]
        forms = dict.fromkeys(notation.write(self.term) for notation in notations)
        return [form for form in forms if form != shown_value(self.cell, self.display)]

    def reasons(self) -> list[str]:
        """The conditions in words, each comparison of numbers with its values."""
        return [
            f"{text_of(test)} ({self.with_values().write(test)})"
            if isinstance(test, Compare) and test.is_numeric
            else _InWords().write(test)
            for test in self.conditions
        ]

    def _surveyed(self, term: Over, survey: Survey) -> Written:
        """An `over`, with the values of the blocks that matter most."""
        if term.operation == "count":
            return Written(str(int(survey.values.sum())))
        if term.operation != "sum" and not term.is_extreme:
            blocks = f"{len(survey.values)} of {term.kind}"
            return as_value(blocks if term.operation == "gather" else f"{term.operation}({blocks})")
        places = _ranked(term, survey)
        more = ["..."] if np.count_nonzero(survey.values) > len(places) else []
        if term.is_extreme:
            parts = [self.display.text(float(survey.values[place]), term.type) for place in places]
            return as_value(parts[0] if len(parts) == 1 else Text().call(term.operation, parts + more))
        members = [self.source.member(survey, place) for place in sorted(places)]
        addends = [self.with_values(notes).operand(_chosen(term.value, notes), PRODUCT) for notes in members]
        if len(addends) == 1:
            return addends[0]
        text = " + ".join([addend.text for addend in addends] + more)
        return Written(text, SUM) if text else as_value(self.display.text(0.0, term.type))

    def _operands(self, term: Term, notes: Notes, role: str) -> Iterator[Operand]:
        record = notes.get(term.site)
        if isinstance(term, Read) and record:
            yield Operand(Cell(*record), role)
        elif isinstance(term, Over) and record:
            for place in _ranked(term, record):
                member = self.source.member(record, place)
                inner = _role_among(role, place, record.winner)
                yield from self._operands(_chosen(term.value, member), member, inner)
        else:
            winner = record[0] if isinstance(term, Pick) and record else -1
            for place, arg in enumerate(term.operands):
                inner = _role_among(role, place, winner)
                is_losing_formula = inner == LOSES != role and not isinstance(arg, Read | Over)
                yield from self._operands(arg, notes, DECIDES if is_losing_formula else inner)


def _role_among(role: str, place: int, winner: int) -> str:
    """The role of one operand of a term that has `role`. The winner is -1 where nothing is chosen."""
    if role == LOSES or winner not in (-1, place):
        return LOSES
    return ENTERS if role == GOVERNS and winner == -1 else role


def _chosen(term: Term, notes: Notes) -> Term:
    """A formula with each `cases` that was reached replaced by the arm that applied."""
    if isinstance(term, Iterate):
        return _chosen(term.value, notes)
    if isinstance(term, Cases) and term.site in notes:
        return _chosen(term.arms[notes[term.site]].value, notes)
    if isinstance(term, Over):
        is_screened = term.is_extreme and isinstance(term.condition, Read)  # what is left out cannot count
        return replace(term, condition=None) if is_screened else term
    return term.map(lambda operand: _chosen(operand, notes))


def by_weight(term: Over, survey: Survey) -> list[int]:
    """The places of the blocks of an `over`, from the one that matters most. Unknown ones come first."""
    if term.operation in ("max", "argmax"):
        weights = survey.values
    else:
        weights = -survey.values if term.operation in ("min", "argmin") else np.abs(survey.values)
    return np.argsort(-np.nan_to_num(weights, nan=math.inf), kind="stable").tolist()


def _ranked(term: Over, survey: Survey) -> list[int]:
    """The places of the few blocks that an explanation shows of an `over`."""
    places = by_weight(term, survey)[: _MEMBERS.get(term.operation, _RIVALS)]
    return [place for place in places if term.operation != "sum" or survey.values[place] != 0]


def _linked_name(cell: Cell) -> str:
    run, kind = cell.column.run, cell.column.table.kind.path
    is_relative = cell.column.place.link_kind and cell.column.place.link_kind not in cell.column.table.kind.made_of
    target = Linker(run.model.kinds).find_kind(kind, cell.column.place.link_kind, None)[1] if is_relative else kind
    return run.table(target).name(int(cell.value))
