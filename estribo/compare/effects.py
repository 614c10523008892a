"""How much of the difference between two codes each of their partings makes."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import combinations, permutations
from operator import or_
from typing import Any, NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.compare.dependencies import Footprint
from estribo.compare.divergences import Meeting
from estribo.compare.reuse import Reuse
from estribo.compare.swap import Blender, Swap
from estribo.elements.main_results import exists
from estribo.grammar.diagnostics import EstriboError
from estribo.runtime.object_store import BATCHED, BOXED
from estribo.runtime.run import Run
from estribo.runtime.trace import Cell

NOISE = 2e-5  # relative; the solvers and the iterations end within this
_MUCH = 0.25  # of the difference
_PAIRED = 3  # so many partings, which depend most on the others, are also swapped in pairs


class Taken(NamedTuple):
    """What the second code's rule gives for the first code's inputs, where that is not what it gives for its own."""

    cell: Cell  # names it
    si: float


class Outcome(NamedTuple):
    """The result with a swap made."""

    si: Any
    status: str | None = None
    reason: str | None = None
    changes_itself: bool = True  # whether what was swapped in gives other values from the same inputs
    swapped_in: tuple[Taken, ...] = ()


@dataclass
class Parting:
    swap: Swap
    outcome: Outcome
    effect: float | None  # None where the result is not a number
    cells: tuple[list[Cell], list[Cell]]  # its quantities under each code
    own: tuple[list[Cell], list[Cell]]  # what each code alone reads for it
    effect_last: float | None = None  # when it is swapped after all the others; only where much is unexplained

    @property
    def shift(self) -> float:
        return 0.0 if self.effect is None or self.effect_last is None else abs(self.effect_last - self.effect)


class Pair(NamedTuple):
    first: Parting
    second: Parting
    effect: float  # of both at once

    @property
    def excess(self) -> float:
        return self.effect - (self.first.effect or 0.0) - (self.second.effect or 0.0)


@dataclass
class Attribution:
    ours: Footprint
    theirs: Footprint
    difference: float | None
    partings: list[Parting] = field(default_factory=list)  # the largest effect first
    together: Outcome = Outcome(None)  # with all of them swapped at once
    pair: Pair | None = None  # two that together account for much of what is unexplained

    @property
    def unexplained(self) -> float | None:
        if self.difference is None:
            return None
        rest = self.difference - sum(parting.effect or 0.0 for parting in self.partings)
        return 0.0 if abs(rest) <= NOISE * abs(self.ours.target.value) else rest

    @property
    def is_complete(self) -> bool:
        """Whether all the swaps at once turn the one code's result into the other's."""
        return alike(self.together.si, _si(self.theirs.target))


def attribute(ours: Result, theirs: Result, path: str, on_swap: Callable[[], None] = lambda: None) -> Attribution:
    """Swaps each of `theirs` into `ours`, one at a time. The result must be known under both."""
    meeting = Meeting(Footprint(ours, path), Footprint(theirs, path))
    blender = Blender(ours.model, theirs.model, meeting.shared)
    start, reuse, always = _si(meeting.ours.target), Reuse(meeting.ours), meeting.guests_own_blocks()

    def blended(swap: Swap) -> Result:
        result = Result(blender.blend(swap | always), ours.document)
        reuse.seed(result.run, swap | always)
        return result

    @cache
    def tried(swap: Swap, is_examined: bool = True) -> Outcome:
        on_swap()
        result = blended(swap)
        try:
            value = result[path]
            if not is_examined:
                return Outcome(value.si, value.status, value.reason)
            changes = _changes(meeting.ours, result.run, swap)
            return Outcome(value.si, value.status, value.reason, changes, tuple(_taken(meeting, result, swap)))
        except EstriboError as error:
            return Outcome(None, "not_covered", error.diagnostics[0].cause)

    def effect(swap: Swap) -> float | None:
        return _change(start, tried(swap).si)

    def cancels(upper: Swap, lower: Swap) -> bool:
        """As where one code puts a factor in fcd and the other in the stress law that reads it."""
        is_near = {kind for kind, _ in upper.nodes} == {kind for kind, _ in lower.nodes}
        if not (
            is_near and tried(upper).changes_itself and tried(lower).changes_itself and meeting.feeds(upper, lower)
        ):
            return False
        try:
            return not _changes(meeting.ours, blended(upper | lower).run, lower)
        except EstriboError:
            return False

    def rescues(stuck: Swap, other: Swap) -> bool:
        """As where a rule reads a word or a curve in a form that only its own code gives."""
        if tried(stuck).status in (None, "fail") or not (meeting.feeds(stuck, other) or meeting.feeds(other, stuck)):
            return False
        return tried(stuck | other).status is None

    swaps = meeting.swaps()
    for belong_together in (rescues, cancels):
        while pair := next((pair for pair in permutations(swaps, 2) if belong_together(*pair)), None):
            swaps = [*(swap for swap in swaps if swap not in pair), pair[0] | pair[1]]
    real = [swap for swap in swaps if tried(swap).changes_itself or not alike(tried(swap).si, start)]
    partings = [_described(meeting, swap, tried(swap), effect(swap)) for swap in real]
    difference = _change(start, _si(meeting.theirs.target))
    found = Attribution(meeting.ours, meeting.theirs, difference, partings, tried(reduce(or_, swaps, Swap()), False))
    if found.unexplained and found.is_complete and abs(found.unexplained) > _MUCH * abs(difference or 0):
        for parting in partings:
            others = reduce(or_, (swap for swap in swaps if swap != parting.swap), Swap())
            parting.effect_last = _change(tried(others, False).si, found.together.si)
        shifting = sorted((each for each in partings if each.shift), key=lambda each: -each.shift)[:_PAIRED]
        both = ((a, b, _change(start, tried(a.swap | b.swap, False).si)) for a, b in combinations(shifting, 2))
        rest, pairs = found.unexplained, [Pair(a, b, effect) for a, b, effect in both if effect is not None]
        telling = (pair for pair in pairs if abs(rest - pair.excess) < (1 - _MUCH) * abs(rest))
        found.pair = min(telling, key=lambda pair: abs(rest - pair.excess), default=None)
    partings.sort(
        key=lambda each: (
            each.outcome.status is not None,
            alike(each.outcome.si, start),
            -abs(each.effect or 0),
            -abs(each.effect_last or 0),
        )
    )
    return found


def _taken(meeting: Meeting, blended: Result, swap: Swap) -> Iterator[Taken]:
    for ours, theirs in (meeting.cells(node) for node in meeting.shared if node in swap.nodes):
        named = (cell for cell in (ours, theirs) if cell and cell.form == "number" and exists(blended, cell.path))
        if theirs and (cell := next(named, None)):
            with suppress(EstriboError):
                si = _si(blended.cell(cell.path))
                if isinstance(si, float) and math.isfinite(si) and not alike(si, _si(theirs)):
                    yield Taken(cell, si)


def alike(first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=NOISE)
    return bool(first == second)


def _change(start: Any, end: Any) -> float | None:
    if not (isinstance(start, float) and isinstance(end, float) and math.isfinite(end - start)):
        return None
    return 0.0 if alike(start, end) else end - start


def _si(cell: Cell) -> Any:
    return None if cell.why or cell.form in BATCHED else cell.column.run.store.decode_one(cell.value, cell.form)


def _changes(before: Footprint, after: Run, swap: Swap) -> bool:
    """Whether the swapped quantities have other values in `after`, in the rows that the result read."""
    if swap.blocks:
        return True
    for node in sorted(swap.nodes, key=lambda node: not node[1].startswith("rows:")):
        if len(after.table(node[0])) != len(before.run.table(node[0])):
            return True
        rows = before.rows.get(node, np.array([before.governing[node[0]]] if node[0] in before.governing else [], int))
        if not len(rows):
            continue
        old, new = (run.base.column(*node).fetch(rows)[0] for run in (before.run, after))
        form = before.cell(node, 0).form
        if form in BATCHED or (form in BOXED and _unboxed(before.run, old) != _unboxed(after, new)):
            return True
        if form not in BOXED and not np.allclose(old, new, rtol=1e-9 * (form == "number"), atol=0, equal_nan=True):
            return True
    return False


def _unboxed(run: Run, handles: Any) -> list[Any]:
    return [None if math.isnan(handle) else run.store.decode_one(handle, "list") for handle in handles.tolist()]


def _described(meeting: Meeting, swap: Swap, outcome: Outcome, effect: float | None) -> Parting:
    pairs = [meeting.cells(node) for node in meeting.shared if node in swap.nodes]
    differing = [(a, b) for a, b in pairs if not (a and b and a.form not in BATCHED and alike(_si(a), _si(b)))]
    deciding = {cell.column for side in meeting.sides for cell in side.target.winners()}
    shown = sorted(
        differing or pairs,
        key=lambda pair: (
            not (pair[0] and pair[0].form == "number"),
            not any(cell and cell.column in deciding for cell in pair),
        ),
    )
    cells = [a for a, _ in shown if a], [b for _, b in shown if b]
    return Parting(swap, outcome, effect, cells, (meeting.own(meeting.ours, swap), meeting.own(meeting.theirs, swap)))
