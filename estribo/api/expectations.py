"""Runs the `expect` lines of a design file."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.api.value import Value
from estribo.compiler.check.checker import Checker
from estribo.compiler.design.binding import compile_settings, names_in
from estribo.compiler.design.model import Setting
from estribo.compiler.ir.code import STATUSES, Place
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.types import PURE, Type
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, Faults
from estribo.grammar.printer import unparse
from estribo.grammar.source import Span
from estribo.runtime.cursor import Cursor
from estribo.runtime.programs import function_of
from estribo.runtime.quantity_column import Column
from estribo.trace.paths import Row
from estribo.trace.working import type_of

_EXACT = 1e-9


class Outcome(NamedTuple):
    span: Span
    expectation: str
    is_met: bool
    found: str


def outcomes(result: Result, faults: Faults) -> Iterator[Outcome]:
    for block, expect in result.model.expectations:
        with faults.caught():
            run = result.run
            start = Row(run.base, run.table(result.model.blocks[block].kind), run.row_of_block(block))
            cell = result.cell(expect.path.text, expect.path.span, start)
            value = Value(expect.path.text, cell, result.display)
            is_met, found = _judged(result, block, start, expect, value, type_of(cell))
            yield Outcome(expect.span, unparse((expect,)).strip(), is_met, found)


def cites(citation: str, wanted: str) -> bool:
    """Whether a citation holds this text. 17.3.5.3 is found in 17.3.5.3.1, but 5.8 is not found in 15.8."""
    return bool(re.search(rf"(?<![\w.]){re.escape(wanted)}(?![0-9])", citation))


def _judged(
    result: Result, block: int, start: Row, expect: syntax.Expect, value: Value, type: Type
) -> tuple[bool, str]:
    """Whether an expectation is met, and what was found."""
    found = f"{value}: {value.reason}" if value.reason else str(value)
    if expect.value is None:
        return cites(value.governed_by or "", expect.clause or ""), value.governed_by or found
    if expect.value.op == "name" and expect.value.data in STATUSES and "pass" not in type.words:
        return value.status == expect.value.data, found
    if value.status and type.form == "number" and not type.unit:  # its type is not known if its block is not
        return False, found
    wanted = _worked_out(result, block, start, expect.value, type)
    if not (isinstance(wanted, float) and isinstance(value.si, float)):
        return wanted is not None and wanted == value.si, found
    allowed = _EXACT * abs(wanted)
    if tolerance := expect.tolerance:
        is_relative = any(part.op == "measure" and part.data.unit in ("%", "‰") for part in tolerance.walk())
        size = _worked_out(result, block, start, tolerance, PURE if is_relative else type) or 0.0
        allowed += size * abs(wanted) if is_relative else size
    off = f" ({100 * (value.si / wanted - 1):+.2f} %)" if wanted else ""
    return value.si == wanted or abs(value.si - wanted) <= allowed, found + off


def _worked_out(result: Result, block: int, start: Row, expr: syntax.Expr, type: Type) -> Any:
    """The value of an expected value's formula, or None if it has none."""
    checker = Checker(names_in(result.model, start.table.kind.path))
    term = checker.expect(expr, type, "the expected value")
    constant = constant_of(term)
    if constant is not None:
        if isinstance(constant, float) and np.isnan(constant):
            raise EstriboError.at(expr.span, "this has no value", "check it for a division by zero")
        return bool(constant) if type.form == "flag" else constant
    setting = Setting("expected", expr.span, block, term, checker.spans)
    compile_settings([setting])
    column = Column(start.scenario, start.table, "expected", Place())
    cursor = Cursor(column, np.array([start.row]), result.model.link(setting, start.table.kind.path))
    with np.errstate(all="ignore"):
        number = float(cursor.evaluate(function_of(setting.program))[0])
    return None if np.isnan(number) else result.run.store.decode_one(number, type.form)
