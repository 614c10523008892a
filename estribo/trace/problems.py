"""Puts into words why a value is not known, or why a block does not pass."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from estribo.compiler.ir.code import Clause
from estribo.compiler.ir.terms import Given, Guard, Nesting, Over, Read, Term, has_part
from estribo.formula.plain import text_of
from estribo.grammar.depth import deep_calls
from estribo.grammar.diagnostics import Diagnostic, EstriboError
from estribo.grammar.source import Span
from estribo.output.numbers import Display
from estribo.runtime.quantity_column import Column
from estribo.runtime.reasons import INVALID, Phrasing, Reason, status_of
from estribo.runtime.run_state import RunState
from estribo.runtime.trace import Cell, cells_in
from estribo.trace.working import shown_value

_USUAL_MEND = "check the value and its unit"


class Problem(NamedTuple):
    status: str
    block: str  # the path of the block in which it arose
    text: str
    clause: Clause | None
    cell: Cell

    def __str__(self) -> str:
        where = f"{self.block}: " if self.block else ""
        citation = f" [{self.clause.brief}]" if self.clause else ""
        return where + self.text + citation


@deep_calls()
def problem(run: RunState[Column], why: int, display: Display) -> Problem:
    reason, row = run.reasons.unpack(why)
    cell = Cell(reason.column, row)
    trials = {scenario.trial for scenario in cell.column.scenario.chain()}
    block = ".".join(part for place, part in enumerate(cell.block) if not place or part not in trials)
    is_cited = cell.clause and not cell.clause.is_convention
    return Problem(status_of(why), block, _text(reason, cell, display), cell.clause if is_cited else None, cell)


def raise_invalid(run: RunState[Column], whys: Iterable[int], display: Display) -> None:
    found: dict[Any, Diagnostic] = {}
    for why in (why for why in whys if status_of(why) == INVALID):
        diagnostic = _diagnostic(run, why, display)
        found.setdefault((diagnostic.span, run.reasons.unpack(why)[0].text), diagnostic)  # once for all storeys
    if found:
        raise EstriboError(found.values())


def _text(reason: Reason[Column], cell: Cell, display: Display) -> str:
    if isinstance(cell.term, Guard):
        if reason.text and isinstance(cell.term.condition, Read):  # the name of a flag would add nothing
            return reason.text
        return ": ".join(filter(None, [reason.text, _unmet(cell.term.condition, cell, display)]))
    if cell.clause and reason.phrasing is Phrasing.SENTENCE:  # a rule's own message stands alone
        return reason.text
    quantity = cell.column.quantity
    meaning = f" ({quantity.en})" if quantity and quantity.en and not cell.term else ""
    return reason.after(cell.name + meaning) + reason.text


def _unmet(condition: Term, guard: Cell, display: Display) -> str:
    """What a guard asks for, and the values that it met."""
    values = _with_values(cells_in(condition, guard.notes), display)
    return f"needs {text_of(condition)}, but {values}" if values else f"needs {text_of(condition)}"


def _with_values(cells: list[Cell], display: Display) -> str:
    return ", ".join(f"{cell.name} = {shown_value(cell, display)}" for cell in dict.fromkeys(cells))


def _diagnostic(run: RunState[Column], why: int, display: Display) -> Diagnostic:
    """The error for a bad input. The language has its message written as "cause; mend"."""
    reason, row = run.reasons.unpack(why)
    cell = Cell(reason.column, row)
    cause, mend = reason.text.rsplit("; ", maxsplit=1) if "; " in reason.text else (reason.text, _USUAL_MEND)
    test = cell.term.condition if isinstance(cell.term, Guard) else cell.term
    if cell.clause and test:
        lookups = (part for part in test.walk() if isinstance(part, Read | Given | Nesting))
        suspects = [Cell(*cell.notes[lookup.site]) for lookup in lookups if lookup.site in cell.notes]
    else:
        cause, suspects = reason.after(f"`{cell.name}`") + cause, [cell]
    if isinstance(cell.term, Guard):
        numbers = [each for each in suspects if each.form == "number" and not each.why and "#" not in each.column.key]
        cause += f" ({_with_values(numbers, display)})" if numbers else ""
    is_about_blocks = test is not None and has_part(test, Over)
    span = _span(cell, reason.about, suspects=[] if is_about_blocks else suspects)
    where = f"in {'.'.join(cell.block)}, " if cell.block else ""
    origin = f"{cell.given_at}: " if cell.given_at and not cell.setting else ""
    return Diagnostic(span, origin + where + cause, mend)


def _span(cell: Cell, inner_name: str, suspects: list[Cell]) -> Span | None:
    """Where an error points: at the inner block that is at fault, the first suspect that is given, or the block."""
    run, table = cell.column.run, cell.column.table
    inner = run.model.blocks[run.scopes[table.scopes[cell.row]][0][0]].children.get(inner_name)
    if inner is not None:
        return run.model.blocks[inner].span
    setting = next((each.setting for each in suspects if each.setting), None)
    return setting.span if setting else run.span_of(table, cell.row)
