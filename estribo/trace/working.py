"""The working of one value, as in a hand calculation: the formula that applied, why it did, and what went into it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from estribo.compiler.ir.terms import Term
from estribo.compiler.ir.types import PURE, Type
from estribo.compiler.ir.words import word_of
from estribo.compiler.link.routes import Linker
from estribo.formula.plain import Notation, Substitute
from estribo.output.numbers import Display
from estribo.runtime.aggregates import Survey
from estribo.runtime.object_store import BATCHED
from estribo.runtime.quantity_column import Column
from estribo.runtime.reasons import status_of
from estribo.runtime.run_state import RunState
from estribo.runtime.trace import Cell, Notes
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


def shown_value(cell: Cell, display: Display) -> str:
    if cell.why:
        return status_of(cell.why).replace("_", " ")
    if cell.form in BATCHED:
        return cell.name
    if cell.form == "link":
        return _linked_name(cell)
    return display.text(cell.column.run.store.decode_one(cell.value, cell.form), type_of(cell))


@dataclass
class Working:
    cell: Cell
    display: Display

    @cached_property
    def source(self) -> Cell:
        """Where one call gives several quantities, the call."""
        term = self.cell.term
        if term and term.op == "output" and self.cell.notes:
            return Cell(*self.cell.notes[term.args[0].site])
        return self.cell

    @property
    def notes(self) -> Notes:
        return self.source.notes

    @cached_property
    def term(self) -> Term | None:
        """Its formula, with each `cases` replaced by the arm that applied."""
        if self.source.term is None or self.cell.closed_gate:
            return None
        return self._without_defaults(_chosen(self.source.term, self.notes))

    def _without_defaults(self, term: Term) -> Term:
        """Leaves out the arguments of a call that are just a constant of Estribo's own."""
        if term.op != "call":
            return term
        kept = [(name, arg) for name, arg in zip(term.data[1], term.args, strict=True) if not self._is_default(arg)]
        return term._replace(data=(term.data[0], tuple(name for name, _ in kept)), args=tuple(arg for _, arg in kept))

    def _is_default(self, term: Term) -> bool:
        cell = Cell(*self.notes[term.site]) if term.op == "ref" and term.site in self.notes else None
        if not cell or cell.form in BATCHED:  # to trace one of these, a whole frame may be built again
            return False
        outcome = cell.outcome() if is_convention(cell) and not cell.column.place.is_input else None
        return bool(outcome and outcome[0].op == "number")

    @property
    def _is_test(self) -> bool:
        return bool(self.term and self.term.op in ("and", "or", "not", "compare") and not self.cell.why)

    @cached_property
    def conditions(self) -> list[Term]:
        """The tests that chose those arms, each written so that it holds. Trivial ones are left out."""
        found = list(behind_cases(self.source.term, self.notes)) if self.term and self.source.term else []
        if self.term and self._is_test:
            found += behind_flag(self.term, self.cell.value == 1, self.notes)
        return list({Notation().write(test): test for test in found}.values())

    @cached_property
    def operands(self) -> list[Operand]:
        """The governing one first."""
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

    def values(self, notes: Notes | None = None) -> Substitute:
        """For a Notation: puts numbers in the place of names."""
        own = self.notes if notes is None else notes

        def substitute(term: Term) -> str | None:
            record = own.get(term.site)
            if term.op == "ref" and record:
                return shown_value(Cell(*record), self.display)
            return self._surveyed(term, record) if term.op == "over" and record else None

        return substitute

    def compared(self, term: Term) -> str | None:
        """For a Notation: puts the value of each operand into a min, a max or a clamp."""
        record = self.notes.get(term.site) if term.op == "pick" else None
        if not record:
            return self.values()(term)
        type = type_of(self.cell) if type_of(self.cell).dimension == term.type.dimension else term.type
        return f"{term.data}({', '.join(self.display.text(value, type) for value in record[1])})"

    def lines(self) -> list[str]:
        """The formula, the numbers put in, and the operands of a min or max worked out, as far as these differ."""
        if not self.term or self._is_test or (self.cell.setting and self.cell.setting.constant is not None):
            return []
        forms = [Notation(substitute).write(self.term) for substitute in (lambda _: None, self.values(), self.compared)]
        if self.term.op in ("call", "outputs"):
            forms = forms[1:2]
        return [form for form in dict.fromkeys(forms) if form != shown_value(self.cell, self.display)]

    def reasons(self) -> list[str]:
        found = []
        for test in self.conditions:
            names, numbers = Notation().write(test), Notation(self.values()).write(test)
            is_numeric = test.op == "compare" and {arg.type.form for arg in test.args} <= {"number", "any"}
            found.append(f"{names} ({numbers})" if is_numeric else names.replace("==", "is"))
        return found

    def _surveyed(self, term: Term, survey: Survey) -> str:
        operation, places = term.data[0], _ranked(term, survey)
        if operation in ("gather", "count", "any", "all") or operation.startswith("arg"):
            count = int(survey.values.sum()) if operation == "count" else f"{len(survey.values)} of {term.data[1]}"
            return str(count) if operation in ("count", "gather") else f"{operation}({count})"
        more = ["..."] if np.count_nonzero(survey.values) > len(places) else []
        if operation == "sum":
            members = [self.source.member(survey, place) for place in sorted(places)]
            parts = [Notation(self.values(notes)).write(_chosen(term.args[0], notes), 5) for notes in members]
            return " + ".join(parts + more) or self.display.text(0.0, term.type)
        parts = [self.display.text(float(survey.values[place]), term.type) for place in places]
        return f"{operation}({', '.join(parts + more)})" if len(parts) != 1 else parts[0]

    def _operands(self, term: Term, notes: Notes, role: str) -> Iterator[Operand]:
        record = notes.get(term.site)
        if term.op == "ref" and record:
            yield Operand(Cell(*record), role)
        elif term.op == "over" and record:
            for place in _ranked(term, record):
                member = self.source.member(record, place)
                inner = _role_among(role, place, record.winner)
                yield from self._operands(_chosen(term.args[0], member), member, inner)
        else:
            winner = record[0] if term.op == "pick" and record else -1
            for place, arg in enumerate(term.args):
                inner = _role_among(role, place, winner)
                is_losing_formula = inner == LOSES != role and arg.op not in ("ref", "over")
                yield from self._operands(arg, notes, DECIDES if is_losing_formula else inner)


def _role_among(role: str, place: int, winner: int) -> str:
    """The role of one operand of a term that has `role`. The winner is -1 where nothing is chosen."""
    if role == LOSES or winner not in (-1, place):
        return LOSES
    return ENTERS if role == GOVERNS and winner == -1 else role


def _chosen(term: Term, notes: Notes) -> Term:
    if term.op == "iterate":
        return _chosen(term.args[0], notes)
    if term.op == "cases" and term.site in notes:
        return _chosen(term.args[2 * notes[term.site] + 1], notes)
    if term.op == "over":
        is_screened = term.data[0] in ("max", "min") and term.args[-1].op == "ref"  # what is left out cannot count
        return term._replace(args=term.args[:1]) if is_screened else term
    return term._replace(args=tuple(_chosen(arg, notes) for arg in term.args))


def _ranked(term: Term, survey: Survey) -> list[int]:
    """The places of the few blocks that matter most to an `over`. Unknown ones come first."""
    operation = term.data[0]
    weights = {"max": survey.values, "min": -survey.values}.get(operation[-3:], np.abs(survey.values))
    order = np.argsort(-np.nan_to_num(weights, nan=math.inf), kind="stable")[: _MEMBERS.get(operation, _RIVALS)]
    return [place for place in order.tolist() if operation != "sum" or survey.values[place] != 0]


def _linked_name(cell: Cell) -> str:
    run, kind = cell.column.run, cell.column.table.kind.path
    is_relative = cell.column.place.link_kind and cell.column.place.link_kind not in cell.column.table.kind.made_of
    target = Linker(run.model.kinds).find_kind(kind, cell.column.place.link_kind, None)[1] if is_relative else kind
    return run.table(target).name(int(cell.value))
