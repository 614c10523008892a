"""Turns the trace of some results into the steps of a hand calculation, each after those that it rests on."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from math import inf

from estribo.compiler.ir.code import lineage
from estribo.compiler.ir.description import CASE
from estribo.compiler.ir.terms import Output, Over, Term, has_part
from estribo.output.numbers import Display
from estribo.report.step_filter import followed, handed_on_from, has_formula, is_telling, stand_in, twins
from estribo.runtime.object_store import BATCHED
from estribo.runtime.quantity_column import Column
from estribo.runtime.trace import Cell
from estribo.trace.working import Working

Block = tuple[str, ...]
Visit = Iterator["Visit"]
_EXAMPLES = 3  # of values that a table shows, this many of each column are derived
_LEAST_STAGE = 4  # steps; fewer get no title of their own
_MARK = 2  # letters; a single block with a longer name gets a heading


@dataclass(eq=False)
class Step:
    working: Working
    anchor: str
    cells: list[Cell]  # several, where one call gives them
    conditions: list[tuple[Working, Term]]
    operands: set["Step"]
    is_fixed: bool = False  # it is given, or it is written outside the element and rests on no force

    @property
    def cell(self) -> Cell:
        return self.working.cell


@dataclass(eq=False)
class Common:
    """The steps that rest on no force, written once for all the abridged elements of one section."""

    anchor: str
    title: str
    steps: dict[Step, "Calculation"] = field(default_factory=dict)  # each with the one that it came from
    _by_place: dict[object, tuple[object, Step]] = field(default_factory=dict)

    def take(self, step: Step, own: "Calculation") -> Step | None:
        """The step that stands for this one, unless it is the element's alone."""
        cell, term = step.cell, step.cell.term
        if cell.why or cell.is_override or cell.column.scenario.trial or not term:
            return None
        if not all(each.is_fixed for each in step.operands) or has_part(term, Over | Output):
            return None
        reads = {each: own.step_of.get(each) for each in cell.reads()}
        is_varied = any(
            own.is_shared(each) or (_is_of_a_load(each) and reads[each] not in self.steps) for each in reads
        )
        if is_varied or (_is_of_a_load(cell) and not step.operands):
            return None
        inputs = [(each.column, other if each.form in BATCHED else each.value) for each, other in reads.items()]
        signature = cell.setting, None if cell.form in BATCHED else cell.value, inputs
        is_named = "element" not in cell.column.table.kind.traits and not _is_of_a_load(cell)
        place = cell.column, tuple(cell.block[-1:]) * is_named
        first_signature, first = self._by_place.setdefault(place, (signature, step))
        if first_signature != signature:
            return None
        first.is_fixed = True
        self.steps.setdefault(first, own)
        return first


@dataclass(eq=False)
class Calculation:
    """`shared` takes the values that `is_shared` picks, so that a building's wind is derived only once."""

    display: Display
    anchors: Iterator[str]
    shared: "Calculation | None" = None
    is_shared: Callable[[Cell], bool] = lambda _: False
    follows_lists: bool = False  # into the blocks whose values a procedure takes as a list
    is_brief: bool = False
    common: Common | None = None
    data: dict[object, Step] = field(default_factory=dict)  # what the user simply gave, by its fact
    stages: list[tuple[str, list[Step]]] = field(default_factory=lambda: [("", [])])
    step_of: dict[Cell, Step | None] = field(default_factory=dict)
    tabled: dict[Cell, str] = field(default_factory=dict)  # the anchors of values that a table shows
    _same: dict[Cell, Cell] = field(default_factory=dict)
    _derived: Counter[Column] = field(default_factory=Counter)

    def begin(self, title: str) -> None:
        self.stages.append((title, []))

    def add(self, cell: Cell) -> None:
        visits = [self._visit(cell)]
        while visits:
            if inner := next(visits[-1], None):
                visits.append(inner)
            else:
                visits.pop()

    def anchor_of(self, cell: Cell) -> str:
        if step := self.step_of.get(cell):
            return step.anchor
        if cell in self._same and (anchor := self.anchor_of(self._same[cell])):
            return anchor
        own = self.tabled.get(cell) or (self.shared.anchor_of(cell) if self.shared else "")
        return own or (self.anchor_of(twin) if (twin := next(twins(cell), None)) else "")

    def given(self) -> list[Step]:
        """In the order of the file."""
        return sorted(self.data.values(), key=lambda step: step.cell.setting.span.start if step.cell.setting else inf)

    def in_order(self, home: Block) -> list[tuple[str, list[Step]]]:
        joined: list[tuple[str, list[Step]]] = []
        for title, steps in self.stages:
            if joined and (len(steps) < _LEAST_STAGE or title == joined[-1][0]):
                joined[-1][1].extend(steps)
            elif steps:
                joined.append((title, [*steps]))
        return [(title, list(_by_block(steps, home))) for title, steps in joined]

    def _visit(self, cell: Cell) -> Visit:
        if cell in self.step_of:
            return
        if self.shared and self.is_shared(cell):
            yield self.shared._visit(cell)
            return
        self.step_of[cell] = None
        working = Working(cell, self.display)
        if cell.given_at and not cell.is_override and not has_formula(cell):
            datum = Step(working, next(self.anchors), [cell], [], set(), is_fixed=True)
            self.step_of[cell] = self.data.setdefault((cell.setting or cell), datum)
            return
        if (same := stand_in(cell)) and not self._leads_to(same, cell):
            self._same[cell] = same
            yield self._visit(same)
            self.step_of[cell] = self.step_of.get(same)
            return
        self._derived[cell.column] += 1
        if cell in self.tabled and self._derived[cell.column] > _EXAMPLES and not cell.is_override:
            return
        operands = followed(working, self.follows_lists, self.is_brief)
        yield from map(self._visit, operands)
        self.step_of[cell] = self._step(working, {step for each in operands if (step := self.step_of.get(each))})

    def _leads_to(self, start: Cell, end: Cell) -> bool:
        """As it may inside an iteration."""
        while start != end and start in self._same:
            start = self._same[start]
        return start == end

    def _step(self, working: Working, operands: set[Step]) -> Step | None:
        cell = working.cell
        conditions = [(working, test) for test in working.conditions if is_telling(working, test)]
        if source := handed_on_from(working):
            same = self.step_of.get(source)
            if same and same in self.stages[-1][1]:
                same.conditions += conditions
                return same
            if not conditions and self.anchor_of(source) and not self._leads_to(source, cell):
                self._same[cell] = source
                return same
        call = working.source if working.source != cell else None
        if call and (sibling := self.step_of.get(call)):
            sibling.cells.append(cell)
            return sibling
        step = Step(working, next(self.anchors), [cell], conditions, operands)
        if self.common and (common := self.common.take(step, self)):
            return common
        self.stages[-1][1].append(step)
        if call:
            self.step_of[call] = step
        return step


def _is_of_a_load(cell: Cell) -> bool:
    kinds = cell.column.run.model.kinds
    return any(kinds[path].description.role == CASE for path in lineage(cell.column.table.kind.path))


def heading_block(cell: Cell) -> Block:
    """The block under whose heading a value stands."""
    return tuple(cell.block[: -1 if mark_of(cell) else None])


def mark_of(cell: Cell) -> str:
    """The name of an action, such as G, which is written on the symbol."""
    kind = cell.column.table.kind
    return kind.name if "single" in kind.traits and len(kind.name) <= _MARK else ""


def _by_block(steps: list[Step], block: Block) -> Iterator[Step]:
    """Stays in each block for as long as it has a step whose operands are all written."""
    waiting = {step: heading_block(step.cell) for step in steps}
    while waiting:
        for step in [step for step, own in waiting.items() if own == block]:
            if not any(operand in waiting for operand in step.operands):
                del waiting[step]
                yield step
        block = next(iter(waiting.values()), block)
