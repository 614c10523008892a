"""Every value that a block needs of the user, as lines to paste. Its status names only the first."""

import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from estribo.compiler.ir.code import Quantity
from estribo.grammar.depth import deep_calls
from estribo.grammar.diagnostics import EstriboError
from estribo.output.numbers import Display
from estribo.runtime.reasons import MISSING, NOT_COVERED, status_of
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row
from estribo.trace.unknown_reads import unknown_reads

_MOST_CELLS = 3000
_MEND = re.compile(r";.*?\b(set .*)")  # of a refusal that the user can lift
_NOT_GIVEN = re.compile(r"(\w+) is not given")


class Need(NamedTuple):
    quantity: Quantity
    is_sure: bool  # or else it lies behind a choice that another missing value decides
    hint: str  # the refusal's own words, where they offer another way


def missing_inputs(row: Row) -> list[Need]:
    """The inputs that are not given, and the values that the code asks to have set. The sure ones come first."""
    kind, reasons = row.table.kind, row.scenario.run.reasons
    waiting = deque((Cell(row.scenario.column(kind.path, key), row.row), True) for key in _starts(row))
    seen: set[Cell] = set()
    needs: dict[str, Need] = {}
    invalid = dict(reasons.invalid)
    while waiting and len(seen) < _MOST_CELLS:
        cell, is_sure = waiting.popleft()
        if cell in seen or not cell.why or status_of(cell.why) not in (MISSING, NOT_COVERED):
            continue
        seen.add(cell)
        if need := _need(cell, is_sure):
            needs.setdefault(need.quantity.name, need)
        for source, is_read in _sources(cell).items():
            if is_sure and is_read:
                waiting.appendleft((_outside_trials(source), True))
            else:
                waiting.append((_outside_trials(source), False))
    reasons.invalid = invalid  # a branch that was only explored makes no input bad
    order = {name: place for place, name in enumerate(row.scenario.run.code.quantities)}
    return sorted(needs.values(), key=lambda need: (not need.is_sure, order.get(need.quantity.name, len(order))))


def lines_to_paste(needs: list[Need], display: Display) -> Iterator[str]:
    """Facts with `?` for the value, each with its meaning as a comment."""
    facts = [f"{need.quantity.name} = ? {display.unit(need.quantity.type)}".rstrip() for need in needs]
    width = max(map(len, facts))
    first_unsure = next((need for need in needs if not need.is_sure), None)
    for fact, need in zip(facts, needs, strict=True):
        if need is first_unsure:
            yield "# Depending on those, it may also need:"
        hint = need.hint or " or ".join(need.quantity.type.words)
        yield f"{fact:{width}}  # {'; '.join(filter(None, [need.quantity.en, hint]))}"


def _starts(row: Row) -> list[str]:
    """What the status needs, and the objects for the mechanics: the blocks that read those may not be listed yet."""
    kind, model = row.table.kind, row.scenario.run.model
    objects = [key for key in kind.places if (quantity := model.quantity(key)) and quantity.type.form == "object"]
    return [*kind.reports, *kind.guards, *objects]


def _outside_trials(cell: Cell) -> Cell:
    """A trial needs what the block itself needs, but what it replaces is unknown and would leave more choices open."""
    scenario = cell.column.scenario
    while scenario.base:
        scenario = scenario.base
    return Cell(scenario.column(cell.column.table.kind.path, cell.column.key), cell.row)


def _origin(cell: Cell) -> tuple[Cell, str]:
    """Where the reason for an unknown value arose, and its text."""
    reason, row = cell.column.run.reasons.unpack(cell.why)
    return Cell(reason.column, row), reason.text


def _need(cell: Cell, is_sure: bool) -> Need | None:
    """What the user should give, if this value is refused by its own rule or scope."""
    origin, text = _origin(cell)
    own, model = cell.column.quantity, cell.column.run.model
    if not own or origin not in (cell, cell.closed_gate):
        return None
    if status_of(cell.why) == MISSING and origin == cell:
        named = _NOT_GIVEN.search(text)
        quantity = own if cell.column.place.is_input else named and model.quantity(named[1])
        others = [word for word in re.findall(r"\w+", text.partition(" nor ")[2]) if model.quantity(word)]
        return Need(quantity, is_sure, f"or give {' or '.join(others)}" if others else "") if quantity else None
    if not (mend := _MEND.search(text)):
        return None
    words = re.findall(r"\w+", mend[1])
    quantity = own if own.name in words else model.quantity(words[1])
    return Need(quantity, is_sure, mend[1] if " or " in mend[1] else "") if quantity else None


def _sources(cell: Cell) -> dict[Cell, bool]:
    """The values that may keep this one unknown, each with whether it is surely read."""
    origin, _ = _origin(cell)
    gates = [] if cell.given_at else [cell.beside(key) for key in cell.column.place.gates]
    found = dict.fromkeys([origin, *gates], True)
    is_out_of_scope = any(gate.why and _origin(gate)[0] == gate for gate in gates)
    if not is_out_of_scope:
        with deep_calls(), suppress(EstriboError):  # a branch that is never taken may hold a cycle
            found = unknown_reads(cell) | found
    return found
