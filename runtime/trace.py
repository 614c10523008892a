"""Rebuilds, for one row, what a value was made from and which branch decided it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from estribo.compiler.design.model import Setting
from estribo.compiler.ir.code import BUILT_IN, Clause
from estribo.compiler.ir.keys import shown
from estribo.compiler.ir.terms import Cases, Guard, Iterate, Over, Pick, Read, Term, reads_in
from estribo.runtime.aggregates import Survey
from estribo.runtime.cursor import Cursor
from estribo.runtime.programs import function_of
from estribo.runtime.quantity_column import Column

Notes = dict[int, Any]


@dataclass(frozen=True)
class Cell:
    """One quantity of one block."""

    column: Column
    row: int
    _members: dict[tuple[int, int], Notes] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def _fetched(self) -> tuple[float, int]:
        column, row = self.column, self.row
        if not column.done[row]:
            column.fetch(np.array([row]))
        return float(column.values[row]), 0 if column.why is None else int(column.why[row])

    @property
    def value(self) -> float:
        return self._fetched[0]

    @property
    def why(self) -> int:
        return self._fetched[1]

    @property
    def form(self) -> str:
        quantity = self.column.quantity
        return quantity.type.form if quantity else self.term.type.form if self.term else "number"

    @property
    def name(self) -> str:
        return shown(self.column.key)

    @cached_property
    def block(self) -> list[str]:
        """The path of the cell's block, with the trials that it lies in."""
        path = self.column.run.path_of(self.column.table, self.row)
        trials = [
            (scenario.kind.count(".") + 1, scenario.trial)
            for scenario in self.column.scenario.chain()
            if scenario.trial
        ]
        for depth, trial in sorted(trials, key=lambda trial: -trial[0]):
            path.insert(depth, trial)
        return path

    @property
    def path(self) -> str:
        return ".".join([*self.block, self.name])

    @cached_property
    def setting(self) -> Setting | None:
        return self.column.setting_of(self.row)

    @property
    def given_at(self) -> str:
        """Where the user gave the value, if so."""
        if self.column.is_imported(self.row):
            return self.column.table.origin(self.column.key, self.row)
        return self.setting.span.brief if self.setting else ""

    @property
    def is_override(self) -> bool:
        """Whether the user set the value in place of a rule."""
        return bool(self.given_at) and not self.column.place.is_input and not (self.setting and self.setting.is_let)

    @property
    def clause(self) -> Clause | None:
        rule = None if self.given_at else self.column.rule
        return self.column.run.code.clauses[rule.clause] if rule else None

    @cached_property
    def term(self) -> Term | None:
        if self.setting or self.given_at or self.column.key in BUILT_IN:
            return self.setting.term if self.setting else None
        return self.column.rule.term if self.column.rule else None

    @property
    def guard(self) -> Guard:
        """The formula of a cell that is a scope, a check or a requirement."""
        assert isinstance(self.term, Guard)
        return self.term

    @property
    def is_exempt(self) -> bool:
        """Whether the cell is a guard whose `when` is false."""
        return isinstance(self.term, Guard) and self.term.is_exempt_by(self.notes.get(self.term.site))

    @cached_property
    def closed_gate(self) -> "Cell | None":
        """The scope or requirement that kept the cell's rule from running."""
        gates = () if self.given_at or not self.why else self.column.place.gates
        return next((cell for cell in map(self.beside, gates) if cell.why), None)

    @cached_property
    def notes(self) -> Notes:
        return {} if self.closed_gate else self.rerun()

    def rerun(self, cursor: Callable[..., Cursor] = Cursor) -> Notes:
        """What the cell's formula reads and chooses, whether or not a gate is closed."""
        notes: Notes = {}
        if self.setting:
            program, links = self.setting.program, self.column.run.links(self.setting, self.column.table.kind.path)
        else:
            program, links = self.column.rule.program if self.column.rule else b"", self.column.place.links
        if program and self.term:
            with np.errstate(all="ignore"):
                cursor(self.column, np.array([self.row]), links, notes).evaluate(function_of(program))
        return notes

    def beside(self, key: str) -> "Cell":
        return Cell(self.column.scenario.column(self.column.table.kind.path, key), self.row)

    def member(self, survey: Survey, place: int) -> Notes:
        """The notes of one of the blocks that an `over` ran on."""
        if (id(survey), place) not in self._members:
            cursor = survey.cursor.part(np.array([place]))
            cursor.notes = self._members[id(survey), place] = {}
            with np.errstate(all="ignore"):
                cursor.evaluate(survey.formula)
        return self._members[id(survey), place]

    def outcome(self) -> tuple[Term, Notes] | None:
        """The part of the cell's formula that is left when every choice in it has been made."""
        term, notes = self.term, self.notes
        while term:
            record = notes.get(term.site)
            if isinstance(term, Iterate):
                term = term.value
            elif isinstance(term, Cases) and record is not None:
                term = term.arms[record].value
            elif isinstance(term, Pick) and record and record[0] >= 0:
                term = term.parts[record[0]]
            elif isinstance(term, Over) and term.is_extreme and record and record.winner >= 0:
                term, notes = term.value, self.member(record, record.winner)
            else:
                return term, notes
        return None

    def winner(self) -> "Cell | None":
        """The quantity that this one simply takes its value from."""
        term, notes = self.outcome() or (None, {})
        return cell_read(term, notes) if term else None

    def winners(self) -> Iterator["Cell"]:
        """This cell, its winner, that one's winner, and so on to a value that is computed or given."""
        cell: Cell | None = self
        seen = set()
        while cell and cell not in seen:
            seen.add(cell)
            yield cell
            cell = None if cell.is_override else cell.winner()

    def governor(self) -> "Cell":
        """The cell in which the value is computed or overridden; for a plain input, the last rule that chose it."""
        chain = list(self.winners())
        return next((cell for cell in reversed(chain) if cell.clause or cell.is_override), chain[-1])

    def reads(self) -> list["Cell"]:
        """The quantities that the cell's formula read outside any `over`."""
        return list(dict.fromkeys(cells_in(self.term, self.notes))) if self.term else []


def cell_read(term: Term, notes: Notes) -> Cell | None:
    """The value that a term read, if it is a name and was reached."""
    return Cell(*notes[term.site]) if isinstance(term, Read) and term.site in notes else None


def cells_in(term: Term, notes: Notes) -> list[Cell]:
    """The values that the names of a formula read, in the order in which they are written."""
    return [Cell(*notes[read.site]) for read in reads_in(term) if read.site in notes]
