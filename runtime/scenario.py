"""The values of a run, or the same values with some of them replaced: a trial, or one step towards a fixed point."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from estribo.compiler.ir.code import Place, is_within
from estribo.compiler.link.routes import needs_of
from estribo.grammar.diagnostics import EstriboError
from estribo.runtime.quantity_column import Column
from estribo.runtime.run_state import RunState


class Scenario:
    """A set of columns. Only what depends on a replaced quantity, in its kind or inside it, is worked out again."""

    def __init__(
        self,
        run: RunState[Column],
        base: "Scenario | None" = None,
        kind: str = "",
        replaced: Mapping[str, Place] | None = None,
        trial: str = "",
    ) -> None:
        self.run, self.base, self.kind, self.replaced, self.trial = run, base, kind, replaced or {}, trial
        self.columns: dict[tuple[str, str], Column] = {}
        self._trials: dict[tuple[str, str], Scenario] = {}

    def column(self, kind: str, key: str) -> Column:
        column = self.columns.get((kind, key))
        if column is None:
            column = self.columns[kind, key] = self._find(kind, key)
        return column

    def _find(self, kind: str, key: str) -> Column:
        if kind == self.kind and key in self.replaced:
            return Column(self, self.run.table(kind), key, self.replaced[key], is_replaced=True)
        is_replaced_before = any(kind == outer.kind and key in outer.replaced for outer in self.chain())
        if self.base and (is_replaced_before or (kind, key) not in self._affected()):
            return self.base.column(kind, key)
        return Column(self, self.run.table(kind), key, self.run.model.kinds[kind].places.get(key, Place()))

    def chain(self) -> Iterator["Scenario"]:
        """This scenario, then those that it is based on."""
        scenario: Scenario | None = self
        while scenario:
            yield scenario
            scenario = scenario.base

    def enter(self, kind: str, trial: str) -> "Scenario":
        """The scenario of a kind's trial. Inside that trial already, it is this one."""
        if any((outer.kind, outer.trial) == (kind, trial) for outer in self.chain()):
            return self
        if (kind, trial) not in self._trials:
            self._trials[kind, trial] = Scenario(self.run, self, kind, self.run.model.kinds[kind].trials[trial], trial)
        return self._trials[kind, trial]

    def replacing(self, kind: str, key: str) -> "Scenario":
        """A new scenario in which one column is empty, for the caller to put values in."""
        return Scenario(self.run, self, kind, {key: Place()})

    def release(self) -> None:
        """Frees the arrays now. Columns refer back to their scenario, and would otherwise wait for the collector."""
        for trial in self._trials.values():
            trial.release()
        self.columns.clear()

    def _affected(self) -> frozenset[tuple[str, str]]:
        question = self.kind, tuple(self.replaced)
        if question not in self.run.affected:
            if self.kind not in self.run.readers:
                self.run.readers[self.kind] = _readers(self.run, self.kind)
            readers = self.run.readers[self.kind]
            found = {(self.kind, key) for key in self.replaced}
            found |= {(path, "status") for path in self.run.model.kinds if is_within(path, self.kind)}
            waiting = list(found)
            while waiting:
                new = readers[waiting.pop()] - found
                found |= new
                waiting += new
            self.run.affected[question] = frozenset(found)
        return self.run.affected[question]


def _readers(run: RunState[Column], outer: str) -> dict[tuple[str, str], set[tuple[str, str]]]:
    readers: dict[tuple[str, str], set[tuple[str, str]]] = defaultdict(set)
    kinds = run.model.kinds
    formulas = {(setting.key, setting.term): setting for setting in run.model.settings if setting.constant is None}
    for path in (path for path in kinds if is_within(path, outer)):
        for key, place in kinds[path].places.items():
            for need in place.needs:
                readers[need].add((path, key))
        for setting in (setting for setting in formulas.values() if setting.key in kinds[path].places):
            try:
                needs = list(needs_of(run.links(setting, path), kinds))
            except EstriboError:  # it is reported if a row of this kind reads it
                continue
            for need in needs:
                readers[need].add((path, setting.key))
    return readers
