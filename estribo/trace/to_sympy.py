"""The formula of one result as a sympy expression."""

from typing import Any

import numpy as np
import sympy

from estribo.compiler.check.simplify import flag, simplified, whole_number
from estribo.compiler.ir.terms import Ref, Term
from estribo.compiler.ir.types import ANY
from estribo.compiler.lower.symbolic import to_sympy
from estribo.grammar import limits
from estribo.runtime.cursor import Cursor
from estribo.runtime.trace import Cell, Notes
from estribo.trace.working import type_of

_OPAQUE = ("call", "output", "outputs", "apply", "curve", "nth", "length", "contains", "items", "named", "constant")
_NO_VALUE = Term("refuse", ("not_covered", ""), (), ANY)


class _NoClosedForm(Exception):
    pass


def formula_of(cell: Cell, expand: bool) -> Any:
    """Words and the user's choices are settled as in this block. With `expand`, so is every `cases`."""
    term = _Expander(expand).formula(cell) if cell.form in ("number", "flag") else None
    return to_sympy(term or _symbol(cell), lambda leaf: sympy.Symbol(leaf.data.key))


class _Expander:
    def __init__(self, expand: bool) -> None:
        self.expand = expand
        self.done: dict[Cell, Term] = {}

    def formula(self, cell: Cell) -> Term | None:
        is_constant = cell.setting and cell.setting.constant is not None
        if not cell.term or is_constant:
            return None
        try:
            return self._term(cell.term, cell, None)
        except _NoClosedForm:
            return None

    def _term(self, term: Term, cell: Cell, member: Notes | None) -> Term:
        if term.op in _OPAQUE:
            raise _NoClosedForm
        if term.op in ("ref", "given", "known"):
            if member is not None and term.site not in member:
                return _NO_VALUE
            read = Cell(*member[term.site]) if member is not None else _follow(cell, term.site)
            if term.op == "ref":
                return self._read(read) if read else _NO_VALUE
            return flag(read and (read.given_at or read.column.has_users_rule if term.op == "given" else not read.why))
        if term.op == "nesting":
            named = _follow(cell, term.site)
            return whole_number(int(named.column.nesting(np.array([named.row]))[0]) if named else 0)
        if term.op == "over":
            return self._over(term, cell, cell.notes if member is None else member)
        if term.op == "iterate":
            raise _NoClosedForm
        if term.op == "cases":
            return self._cases(term, cell, member)
        args = tuple(self._term(arg, cell, member) for arg in term.args)
        if term.op not in ("and", "or") and any(arg.op == "refuse" for arg in args):
            return _NO_VALUE
        return simplified(term._replace(args=tuple(flag(False) if arg.op == "refuse" else arg for arg in args)))

    def _cases(self, term: Term, cell: Cell, member: Notes | None) -> Term:
        chosen = (cell.notes if member is None else member).get(term.site)
        if self.expand and chosen is not None:
            return self._term(term.args[2 * chosen + 1], cell, member)
        arms: list[Term] = []
        for condition, value in zip(term.args[::2], term.args[1::2], strict=True):
            test = self._term(condition, cell, member)
            if test.op == "refuse":
                arms += [flag(True), _NO_VALUE]
            elif test != flag(False):
                arms += [test, self._term(value, cell, member)]
            if arms and arms[-2].is_always:
                break
        return simplified(term._replace(args=tuple(arms)))

    def _over(self, term: Term, cell: Cell, notes: Notes) -> Term:
        survey, operation = notes.get(term.site), term.data[0]
        if not survey or operation not in ("max", "min", "sum") or len(survey.values) > limits.OPERANDS:
            raise _NoClosedForm
        args = tuple(self._term(term.args[0], cell, cell.member(survey, place)) for place in range(len(survey.values)))
        if len(args) < 2:
            return args[0] if args else Term("number", (0.0, "0"), (), ANY) if operation == "sum" else _NO_VALUE
        op, data = ("sum", ("+",) * (len(args) - 1)) if operation == "sum" else ("pick", operation)
        return Term(op, data, args, term.type)

    def _read(self, cell: Cell) -> Term:
        if cell not in self.done:
            self.done[cell] = _symbol(cell)  # stands if the formula comes back to it
            self.done[cell] = self._opened(cell)
        return self.done[cell]

    def _opened(self, cell: Cell) -> Term:
        if cell.why:
            return _NO_VALUE
        if cell.form in ("word", "name"):
            return Term("word", cell.column.run.store.decode_one(cell.value, cell.form), (), type_of(cell))
        if cell.form not in ("number", "flag"):
            raise _NoClosedForm
        is_default = cell.column.place.is_input and not cell.given_at and not cell.reads()
        inner = self.formula(cell) if (self.expand and not is_default) or cell.form == "flag" else None
        if inner and sum(1 for _ in inner.walk()) < limits.FORMULA_SIZE // 10:
            return inner
        return flag(cell.value) if cell.form == "flag" else _symbol(cell)


def _symbol(cell: Cell) -> Term:
    return Term("ref", Ref((), cell.path), (), type_of(cell))


def _follow(cell: Cell, site: int) -> Cell | None:
    """What a name stands for, even in a branch that this block does not take."""
    column, notes = cell.column, dict[int, Any]()
    links = column.run.links(cell.setting, column.table.kind.path) if cell.setting else column.place.links
    Cursor(column, np.array([cell.row]), links, notes).given(site)
    return Cell(*notes[site]) if site in notes else None
