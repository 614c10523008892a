"""Why a formula took the arms that it did: the tests that decided, each written so that it holds."""

from collections.abc import Iterator
from dataclasses import replace

from estribo.compiler.ir.code import BUILT_IN
from estribo.compiler.ir.terms import (
    And,
    Cases,
    Compare,
    Given,
    Iterate,
    Junction,
    Known,
    Not,
    Number,
    Over,
    Read,
    Term,
)
from estribo.runtime.trace import Cell, Notes, cell_read, cells_in

BLOCK_KEYS = BUILT_IN.keys() - {"status"}  # they say only which block it is
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


def is_convention(cell: Cell) -> bool:
    return bool(cell.clause and cell.clause.is_convention)


def opposite(test: Compare) -> Compare:
    return replace(test, relation=_OPPOSITE[test.relation])


def without_not(test: Term) -> Term:
    return test.operand if isinstance(test, Not) else test


def behind_cases(term: Term, notes: Notes) -> Iterator[Term]:
    """The tests that chose the arm of each `cases` that was reached."""
    if isinstance(term, Cases) and term.site in notes:
        *passed_over, taken = term.arms[: notes[term.site] + 1]
        for arm in passed_over:
            yield from (part for part in _decisive(arm.condition, notes, holds=False) if _is_informative(part, notes))
        yield from (part for part in _decisive(taken.condition, notes, holds=True) if not _is_bookkeeping(part, notes))
        yield from behind_cases(taken.value, notes)
    elif isinstance(term, Iterate):
        yield from behind_cases(term.value, notes)
    elif not isinstance(term, Over | Cases):
        for operand in term.operands:
            yield from behind_cases(operand, notes)


def behind_flag(term: Term, holds: bool, notes: Notes) -> list[Term]:
    """The tests that made a condition true or false."""
    tests = list(_decisive(term, notes, holds))
    return [test for test in tests if _is_informative(test, notes)] or tests


def _holds(test: Term, notes: Notes) -> bool | None:
    """Whether a test came out true, or None if it was not reached."""
    record = notes.get(test.site)
    match test:
        case Junction():
            return (all if isinstance(test, And) else any)(_holds(part, notes) for part in test.parts)
        case Not():
            return not _holds(test.operand, notes)
        case Compare() if record:
            return record[0]
        case Read() if record:
            return Cell(*record).value == 1
        case Given() if record:
            return bool(Cell(*record).given_at)
        case Known() if record:
            return not Cell(*record).why
    return None


def _decisive(test: Term, notes: Notes, holds: bool) -> Iterator[Term]:
    """The parts of a test that gave it this outcome, each written so that it holds."""
    if isinstance(test, Junction):
        parts = [part for part in test.parts if _holds(part, notes) == holds]
        for part in parts if isinstance(test, And) == holds else parts[:1]:
            yield from _decisive(part, notes, holds)
    elif isinstance(test, Not):
        yield from _decisive(test.operand, notes, not holds)
    elif isinstance(test, Compare):
        if not any(isinstance(side, Read) and side.ref.key in BLOCK_KEYS for side in test.operands):
            yield test if holds else opposite(test)
    elif not isinstance(test, Number):
        yield test if holds else Not(test, type=test.type)


def _is_bookkeeping(test: Term, notes: Notes) -> bool:
    """Whether a test reads only Estribo's own switches."""
    cells = cells_in(test, notes)
    return bool(cells) and all(is_convention(cell) and cell.form != "number" for cell in cells)


def _is_informative(test: Term, notes: Notes) -> bool:
    """Whether a test is worth a line though its arm was passed over: an inequality, or a code's own criterion."""
    if isinstance(test, Compare):
        return test.relation not in ("==", "!=") and all(side.type.form == "number" for side in test.operands)
    flag = cell_read(without_not(test), notes)
    return bool(flag and flag.clause and not flag.clause.is_convention and "#" not in flag.column.key)
