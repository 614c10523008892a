"""The formula of one result as a sympy expression."""

from functools import partial
from typing import Any

import numpy as np
import sympy

from estribo.compiler.ir.terms import (
    Apply,
    Call,
    Cases,
    Constant,
    Contains,
    Curve,
    Given,
    Items,
    Iterate,
    Known,
    Length,
    Lookup,
    Named,
    Nesting,
    Nth,
    Number,
    Output,
    Over,
    Pick,
    Read,
    Ref,
    Sum,
    Term,
    Word,
)
from estribo.compiler.ir.types import ANY
from estribo.compiler.lower.symbolic import to_sympy
from estribo.formula.expander import MOST_PARTS, NO_VALUE, expand
from estribo.formula.plain import text_of
from estribo.formula.simplify import flag, whole_number
from estribo.grammar import limits
from estribo.runtime.aggregates import Survey
from estribo.runtime.cursor import Cursor
from estribo.runtime.trace import Cell, Notes
from estribo.trace.working import type_of

_OPAQUE = Call | Output | Apply | Curve | Nth | Length | Contains | Items | Named | Constant | Iterate


class _NoClosedForm(Exception):
    pass


def formula_of(cell: Cell, deep: bool) -> Any:
    """A value's formula in sympy, with words and choices settled as in its block. If `deep`, so is every `cases`."""
    term = _Formulas(deep).formula(cell) if cell.form in ("number", "flag") else None
    return to_sympy(term or _symbol(cell), _leaf)


def _leaf(term: Term) -> Any:
    return sympy.Symbol(term.ref.key if isinstance(term, Read) else text_of(term))


class _Formulas:
    """Says what each name stands for in one block, for the expander."""

    def __init__(self, deep: bool) -> None:
        self.deep = deep
        self.done: dict[Cell, Term] = {}

    def formula(self, cell: Cell) -> Term | None:
        is_constant = cell.setting and cell.setting.constant is not None
        if not cell.term or is_constant:
            return None
        try:
            return self._term(cell.term, cell, member=None)
        except _NoClosedForm:
            return None

    def _term(self, term: Term, cell: Cell, member: Notes | None) -> Term:
        """A part of a cell's formula, expanded. Inside an `over`, `member` holds the notes of one of its blocks."""
        return expand(term, partial(self._resolved, cell=cell, member=member), spreads_refusals=True)

    def _resolved(self, term: Term, cell: Cell, member: Notes | None) -> Term | None:
        if isinstance(term, _OPAQUE):
            raise _NoClosedForm
        notes = cell.notes if member is None else member
        match term:
            case Nesting():
                named = _follow(cell, term.site)
                return whole_number(int(named.column.nesting(np.array([named.row]))[0]) if named else 0)
            case Lookup() if member is None:
                return self._looked_up(term, _follow(cell, term.site))
            case Lookup():
                return self._looked_up(term, Cell(*notes[term.site])) if term.site in notes else NO_VALUE
            case Over():
                return self._over(term, cell, notes.get(term.site))
            case Cases() if self.deep and term.site in notes:
                return self._term(term.arms[notes[term.site]].value, cell, member)
        return None

    def _looked_up(self, term: Lookup, named: Cell | None) -> Term:
        if isinstance(term, Given):
            return flag(named and (named.given_at or named.column.has_users_rule))
        if isinstance(term, Known):
            return flag(named and not named.why)
        return self._read(named) if named else NO_VALUE

    def _over(self, term: Over, cell: Cell, survey: Survey | None) -> Term:
        is_sum = term.operation == "sum"
        if not survey or not (is_sum or term.is_extreme) or len(survey.values) > limits.OPERANDS:
            raise _NoClosedForm
        parts = tuple(self._term(term.value, cell, cell.member(survey, place)) for place in range(len(survey.values)))
        if not parts:
            return Number(0.0, "0", type=ANY) if is_sum else NO_VALUE
        if len(parts) == 1:
            return parts[0]
        if is_sum:
            return Sum(parts[0], tuple(("+", part) for part in parts[1:]), type=term.type)
        return Pick(parts, term.operation, type=term.type)

    def _read(self, cell: Cell) -> Term:
        if cell not in self.done:
            self.done[cell] = _symbol(cell)  # stands if the formula comes back to it
            self.done[cell] = self._opened(cell)
        return self.done[cell]

    def _opened(self, cell: Cell) -> Term:
        if cell.why:
            return NO_VALUE
        if cell.form in ("word", "name"):
            return Word(cell.column.run.store.decode_one(cell.value, cell.form), type=type_of(cell))
        if cell.form not in ("number", "flag"):
            raise _NoClosedForm
        is_default = cell.column.place.is_input and not cell.given_at and not cell.reads()
        inner = self.formula(cell) if (self.deep and not is_default) or cell.form == "flag" else None
        if inner and sum(1 for _ in inner.walk()) < MOST_PARTS:
            return inner
        return flag(cell.value) if cell.form == "flag" else _symbol(cell)


def _symbol(cell: Cell) -> Term:
    return Read(Ref((), cell.path), type=type_of(cell))


def _follow(cell: Cell, site: int) -> Cell | None:
    """What a name stands for, even in a branch that this block does not take."""
    column, notes = cell.column, dict[int, Any]()
    links = column.run.links(cell.setting, column.table.kind.path) if cell.setting else column.place.links
    Cursor(column, np.array([cell.row]), links, notes).given(site)
    return Cell(*notes[site]) if site in notes else None
