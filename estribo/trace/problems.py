"""Puts into words why a value is not known, or why a block does not pass."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from estribo.compiler.ir.code import Clause
from estribo.compiler.ir.terms import Given, Guard, Nesting, Over, Read, has_part
from estribo.formula.plain import text_of
from estribo.grammar.depth import deep_calls
from estribo.grammar.diagnostics import Diagnostic, EstriboError
from estribo.output.numbers import Display
from estribo.runtime.quantity_column import Column
from estribo.runtime.reasons import INVALID, status_of
from estribo.runtime.run_state import RunState
from estribo.runtime.trace import Cell, cells_in
from estribo.trace.working import shown_value

_GUARDS = ("scope", "check", "require")


class Problem(NamedTuple):
    status: str
    block: str  # the path of the block in which it arose
    text: str
    clause: Clause | None
    cell: Cell

    def __str__(self) -> str:
        return f"{self.block + ': ' if self.block else ''}{self.text}" + (
            f" [{self.clause.brief}]" if self.clause else ""
        )


@deep_calls()
def problem(run: RunState[Column], why: int, display: Display) -> Problem:
    reason, row = run.reasons.unpack(why)
    cell = Cell(reason.column, row)
    trials = {scenario.trial for scenario in cell.column.scenario.chain()}
    block = ".".join(part for place, part in enumerate(cell.block) if not place or part not in trials)
    rule = None if cell.given_at else cell.column.rule
    if rule and rule.role in _GUARDS:
        is_bare_flag = reason.text and isinstance(cell.guard.condition, Read)
        text = reason.text if is_bare_flag else ": ".join(filter(None, [reason.text, _broken(cell, display)]))
    elif rule and not reason.text.startswith("it"):
        text = reason.text
    else:
        quantity = cell.column.quantity
        meaning = f" ({quantity.en})" if quantity and quantity.en and not cell.term else ""
        text = f"{cell.name}{meaning}{':' * reason.text.startswith('it')} {reason.text}"
    is_cited = cell.clause and not cell.clause.is_convention
    return Problem(status_of(why), block, text, cell.clause if is_cited else None, cell)


def raise_invalid(run: RunState[Column], whys: Iterable[int], display: Display) -> None:
    found: dict[Any, Diagnostic] = {}
    for why in (why for why in whys if status_of(why) == INVALID):
        diagnostic = _diagnostic(run, why, display)
        found.setdefault((diagnostic.span, run.reasons.unpack(why)[0].text), diagnostic)  # once for all storeys
    if found:
        raise EstriboError(found.values())


def _broken(guard: Cell, display: Display) -> str:
    """What a guard asks for, and the values that it met."""
    test = guard.guard.condition
    values = _with_values(cells_in(test, guard.notes), display)
    return f"needs {text_of(test)}, but {values}" if values else f"needs {text_of(test)}"


def _with_values(cells: list[Cell], display: Display) -> str:
    return ", ".join(f"{cell.name} = {shown_value(cell, display)}" for cell in dict.fromkeys(cells))


def _diagnostic(run: RunState[Column], why: int, display: Display) -> Diagnostic:
    reason, row = run.reasons.unpack(why)
    cell = Cell(reason.column, row)
    cause, _, mend = (
        reason.text.rpartition("; ") if "; " in reason.text else (reason.text, "", "check the value and its unit")
    )
    rule = None if cell.given_at else cell.column.rule
    test = cell.term.condition if isinstance(cell.term, Guard) else cell.term
    named = (
        [
            Cell(*cell.notes[part.site])
            for part in test.walk()
            if isinstance(part, Read | Given | Nesting) and part.site in cell.notes
        ]
        if test
        else []
    )
    if not rule:
        cause, named = f"`{cell.name}` {cause}".replace("` its", "`: its"), [cell]
    elif rule.role in _GUARDS and (
        numbers := [c for c in dict.fromkeys(named) if c.form == "number" and not c.why and "#" not in c.column.key]
    ):
        cause += " (" + ", ".join(f"{c.name} = {shown_value(c, display)}" for c in numbers) + ")"
    table = cell.column.table
    inner = run.model.blocks[run.scopes[table.scopes[row]][0][0]].children.get(reason.about)
    span = run.span_of(table, row) if inner is None else run.model.blocks[inner].span
    is_about_values = not (test and has_part(test, Over))
    settings = [c.setting for c in named if c.setting and inner is None and is_about_values]
    where = f"in {'.'.join(cell.block)}, " if cell.block else ""
    origin = f"{cell.given_at}: " if cell.given_at and not cell.setting else ""
    return Diagnostic(settings[0].span if settings else span, origin + where + cause, mend)
