"""How much of the difference between two codes each of their divergences makes."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import reduce
from itertools import combinations, permutations
from operator import or_
from typing import Any, NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.compare.dependencies import Dependencies
from estribo.compare.divergences import CodePair
from estribo.compare.reuse import Reuse
from estribo.compare.swap import Mixer, Swap
from estribo.elements.main_results import exists
from estribo.grammar.diagnostics import EstriboError
from estribo.runtime.object_store import BATCHED, BOXED
from estribo.runtime.run import Run
from estribo.runtime.trace import Cell

NOISE = 2e-5  # relative; the solvers and the iterations end within this
_LARGE_SHARE = 0.25  # of the difference
_PAIRED = 3  # so many divergences, which depend most on the others, are also swapped in pairs


class SwappedValue(NamedTuple):
    """What the second code's rule gives for the first code's inputs, where that is not what it gives for its own."""

    cell: Cell  # of the quantity
    si: float


class Outcome(NamedTuple):
    """The result with a swap made."""

    si: Any
    status: str | None = None
    reason: str | None = None
    changes_itself: bool = True  # whether what was swapped in gives other values from the same inputs
    swapped_in: tuple[SwappedValue, ...] = ()


@dataclass
class Divergence:
    """A place at which the codes differ, and the effect on the result of swapping it alone."""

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
    first: Divergence
    second: Divergence
    effect: float  # of both at once

    @property
    def excess(self) -> float:
        return self.effect - (self.first.effect or 0.0) - (self.second.effect or 0.0)


@dataclass
class Attribution:
    """The difference in one result between two codes, shared out among their divergences."""

    ours: Dependencies
    theirs: Dependencies
    difference: float | None
    divergences: list[Divergence] = field(default_factory=list)  # the largest effect first
    together: Outcome = Outcome(None)  # with all of them swapped at once
    pair: Pair | None = None  # two that together account for much of what is unexplained

    @property
    def unexplained(self) -> float | None:
        if self.difference is None:
            return None
        rest = self.difference - sum(divergence.effect or 0.0 for divergence in self.divergences)
        return 0.0 if abs(rest) <= NOISE * abs(self.ours.target.value) else rest

    @property
    def is_complete(self) -> bool:
        """Whether all the swaps at once turn the one code's result into the other's."""
        return alike(self.together.si, _si(self.theirs.target))


class _Trials:
    """Works the result out under the first code with parts of the second swapped in, once for each swap."""

    def __init__(self, ours: Result, theirs: Result, path: str, on_swap: Callable[[], None]) -> None:
        self.path, self.document, self.on_swap = path, ours.document, on_swap
        self.codes = CodePair(Dependencies(ours, path), Dependencies(theirs, path))
        self.mixer = Mixer(ours.model, theirs.model, self.codes.shared)
        self.baseline = _si(self.codes.ours.target)
        self.reuse = Reuse(self.codes.ours)
        self.always_swapped = self.codes.blocks_only_theirs_lists()
        self._outcomes: dict[tuple[Swap, bool], Outcome] = {}

    def outcome(self, swap: Swap, *, in_detail: bool = True) -> Outcome:
        """The result with a swap made. `in_detail` also looks at the values that were swapped in."""
        if (swap, in_detail) not in self._outcomes:
            self._outcomes[swap, in_detail] = self._try(swap, in_detail)
        return self._outcomes[swap, in_detail]

    def _try(self, swap: Swap, in_detail: bool) -> Outcome:
        self.on_swap()
        result = self._swapped(swap)
        try:
            value = result[self.path]
            if not in_detail:
                return Outcome(value.si, value.status, value.reason)
            changes = _has_other_values(self.codes.ours, result.run, swap)
            swapped_in = tuple(_swapped_values(self.codes, result, swap))
            return Outcome(value.si, value.status, value.reason, changes, swapped_in)
        except EstriboError as error:
            return Outcome(None, "not_covered", error.diagnostics[0].cause)

    def _swapped(self, swap: Swap) -> Result:
        swap |= self.always_swapped
        result = Result(self.mixer.mixed(swap), self.document)
        self.reuse.seed(result.run, swap)
        return result

    def swaps(self) -> list[Swap]:
        """The swaps to rank, with any two that only work together joined."""
        swaps = self.codes.swaps()
        for belong_together in (self._needs_other, self._cancel_out):
            while pair := next((pair for pair in permutations(swaps, 2) if belong_together(*pair)), None):
                swaps = [swap for swap in swaps if swap not in pair]
                swaps.append(pair[0] | pair[1])
        return swaps

    def _needs_other(self, swap: Swap, other: Swap) -> bool:
        """Whether a swap has no result without the other, as where a rule reads a word that only its code gives."""
        if self.outcome(swap).status in (None, "fail"):
            return False
        are_neighbours = self.codes.feeds(swap, other) or self.codes.feeds(other, swap)
        return are_neighbours and self.outcome(swap | other).status is None

    def _cancel_out(self, upper: Swap, lower: Swap) -> bool:
        """Whether two swaps undo each other, as where one code puts a factor in a strength and the other in a law."""
        if {kind for kind, _ in upper.nodes} != {kind for kind, _ in lower.nodes}:
            return False
        both_change = self.outcome(upper).changes_itself and self.outcome(lower).changes_itself
        if not (both_change and self.codes.feeds(upper, lower)):
            return False
        try:
            return not _has_other_values(self.codes.ours, self._swapped(upper | lower).run, lower)
        except EstriboError:
            return False


def attribute(ours: Result, theirs: Result, path: str, on_swap: Callable[[], None] = lambda: None) -> Attribution:
    """Swaps each divergence of `theirs` into `ours`, one at a time. The result must be known under both."""
    trials = _Trials(ours, theirs, path, on_swap)
    codes, baseline, swaps = trials.codes, trials.baseline, trials.swaps()
    divergences = []
    for swap in swaps:
        outcome = trials.outcome(swap)
        if outcome.changes_itself or not alike(outcome.si, baseline):
            divergences.append(_described(codes, swap, outcome, _change(baseline, outcome.si)))
    difference = _change(baseline, _si(codes.theirs.target))
    together = trials.outcome(_joined(swaps), in_detail=False)
    found = Attribution(codes.ours, codes.theirs, difference, divergences, together)
    unexplained = found.unexplained
    if unexplained and found.is_complete and abs(unexplained) > _LARGE_SHARE * abs(difference or 0):
        for divergence in divergences:
            others = _joined(swap for swap in swaps if swap != divergence.swap)
            divergence.effect_last = _change(trials.outcome(others, in_detail=False).si, together.si)
        found.pair = _interacting_pair(trials, divergences, unexplained)
    divergences.sort(key=lambda divergence: _rank(divergence, baseline))
    return found


def _joined(swaps: Iterable[Swap]) -> Swap:
    return reduce(or_, swaps, Swap())


def _interacting_pair(trials: _Trials, divergences: list[Divergence], unexplained: float) -> Pair | None:
    """The two divergences that together account for most of what is unexplained, if that is a large share."""
    dependent = sorted((each for each in divergences if each.shift), key=lambda each: -each.shift)[:_PAIRED]
    best, least_left = None, (1 - _LARGE_SHARE) * abs(unexplained)
    for first, second in combinations(dependent, 2):
        effect = _change(trials.baseline, trials.outcome(first.swap | second.swap, in_detail=False).si)
        if effect is None:
            continue
        pair = Pair(first, second, effect)
        left = abs(unexplained - pair.excess)
        if left < least_left:
            best, least_left = pair, left
    return best


def _rank(divergence: Divergence, baseline: Any) -> tuple[bool, bool, float, float]:
    """A key that sorts the largest effect first, and last the swaps that give no value."""
    outcome = divergence.outcome
    has_no_value, has_no_effect = outcome.status is not None, alike(outcome.si, baseline)
    return has_no_value, has_no_effect, -abs(divergence.effect or 0), -abs(divergence.effect_last or 0)


def _swapped_values(codes: CodePair, swapped: Result, swap: Swap) -> Iterator[SwappedValue]:
    for ours, theirs in (codes.cells(node) for node in codes.shared if node in swap.nodes):
        named = (cell for cell in (ours, theirs) if cell and cell.form == "number" and exists(swapped, cell.path))
        if theirs and (cell := next(named, None)):
            with suppress(EstriboError):
                si = _si(swapped.cell(cell.path))
                if isinstance(si, float) and math.isfinite(si) and not alike(si, _si(theirs)):
                    yield SwappedValue(cell, si)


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


def _has_other_values(before: Dependencies, after: Run, swap: Swap) -> bool:
    """Whether the swapped quantities have other values in `after`, in the rows that the result read."""
    if swap.blocks:
        return True
    for node in sorted(swap.nodes, key=lambda node: not node[1].startswith("rows:")):
        if len(after.table(node[0])) != len(before.run.table(node[0])):
            return True
        governing = [before.governing[node[0]]] if node[0] in before.governing else []
        rows = before.rows.get(node, np.array(governing, dtype=int))
        if not len(rows):
            continue
        old, new = (run.base.column(*node).fetch(rows)[0] for run in (before.run, after))
        form = before.cell(node, 0).form
        if form in BATCHED or (form in BOXED and _unboxed(before.run, old) != _unboxed(after, new)):
            return True
        tolerance = 1e-9 if form == "number" else 0.0
        if form not in BOXED and not np.allclose(old, new, rtol=tolerance, atol=0, equal_nan=True):
            return True
    return False


def _unboxed(run: Run, handles: Any) -> list[Any]:
    return [None if math.isnan(handle) else run.store.decode_one(handle, "list") for handle in handles.tolist()]


def _described(codes: CodePair, swap: Swap, outcome: Outcome, effect: float | None) -> Divergence:
    pairs = [codes.cells(node) for node in codes.shared if node in swap.nodes]
    differing = [(a, b) for a, b in pairs if not (a and b and a.form not in BATCHED and alike(_si(a), _si(b)))]
    deciding = {cell.column for side in codes.sides for cell in side.target.winners()}

    def numbers_and_deciding_first(pair: tuple[Cell | None, Cell | None]) -> tuple[bool, bool]:
        is_number = pair[0] and pair[0].form == "number"
        return not is_number, not any(cell and cell.column in deciding for cell in pair)

    shown = sorted(differing or pairs, key=numbers_and_deciding_first)
    cells = [a for a, _ in shown if a], [b for _, b in shown if b]
    return Divergence(swap, outcome, effect, cells, (codes.own(codes.ours, swap), codes.own(codes.theirs, swap)))
