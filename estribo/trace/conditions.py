"""Why a formula took the arms that it did: the tests that decided, each written so that it holds."""

from collections.abc import Iterator

from estribo.compiler.ir.code import BUILT_IN
from estribo.compiler.ir.terms import Term
from estribo.runtime.trace import Cell, Notes

BLOCK_KEYS = BUILT_IN.keys() - {"status"}  # they say only which block it is
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


def is_convention(cell: Cell) -> bool:
    return bool(cell.clause and cell.clause.is_convention)


def behind_cases(term: Term, notes: Notes) -> Iterator[Term]:
    arm = notes.get(term.site) if term.op == "cases" else None
    if arm is not None:
        for test in term.args[: 2 * arm : 2]:
            yield from (part for part in _decisive(test, False, notes) if _is_telling(part, notes))
        yield from (part for part in _decisive(term.args[2 * arm], True, notes) if not _is_bookkeeping(part, notes))
        yield from behind_cases(term.args[2 * arm + 1], notes)
    elif term.op not in ("over", "cases"):
        for arg in term.args[:1] if term.op == "iterate" else term.args:
            yield from behind_cases(arg, notes)


def behind_flag(term: Term, holds: bool, notes: Notes) -> list[Term]:
    tests = list(_decisive(term, holds, notes))
    return [test for test in tests if _is_telling(test, notes)] or tests


def _holds(test: Term, notes: Notes) -> bool | None:
    """None for a test that was not reached."""
    record = notes.get(test.site)
    match test.op:
        case "and" | "or":
            return (all if test.op == "and" else any)(_holds(arg, notes) for arg in test.args)
        case "not":
            return not _holds(test.args[0], notes)
        case "compare" if record:
            return record[0]
        case "ref" if record:
            return Cell(*record).value == 1
        case "given" if record:
            return bool(Cell(*record).given_at)
        case "known" if record:
            return not Cell(*record).why
    return None


def _decisive(test: Term, holds: bool, notes: Notes) -> Iterator[Term]:
    if test.op in ("and", "or"):
        parts = [arg for arg in test.args if _holds(arg, notes) == holds]
        for part in parts if (test.op == "and") == holds else parts[:1]:
            yield from _decisive(part, holds, notes)
    elif test.op == "not":
        yield from _decisive(test.args[0], not holds, notes)
    elif test.op == "compare":
        if not any(arg.op == "ref" and arg.data.key in BLOCK_KEYS for arg in test.args):
            yield test if holds else test._replace(data=OPPOSITE[test.data])
    elif test.op != "number":
        yield test if holds else Term("not", None, (test,), test.type)


def _is_bookkeeping(test: Term, notes: Notes) -> bool:
    cells = [Cell(*notes[part.site]) for part in test.walk() if part.op == "ref" and part.site in notes]
    return bool(cells) and all(is_convention(cell) and cell.form != "number" for cell in cells)


def _is_telling(test: Term, notes: Notes) -> bool:
    """Of the arms passed over, only a real comparison or a code's own criterion is worth a line."""
    if test.op == "compare":
        return test.data in ("<", "<=", ">", ">=") and all(arg.type.form == "number" for arg in test.args)
    flag = test.args[0] if test.op == "not" else test
    clause = Cell(*notes[flag.site]).clause if flag.op == "ref" and flag.site in notes else None
    return bool(clause and not clause.is_convention and "#" not in flag.data.key)
