"""One quantity over the rows of one table, filled in as rows are asked for."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from estribo.compiler.design.model import Setting
from estribo.compiler.ir.code import Place, Quantity, Rule
from estribo.compiler.ir.keys import shown
from estribo.grammar.depth import deep_calls
from estribo.grammar.diagnostics import EstriboError
from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.reasons import Phrasing, Reason
from estribo.runtime.run_state import RunState
from estribo.runtime.tables import Table


class ColumnSource(Protocol):
    """The scenario that a column belongs to, as the column and its rule see it. `Scenario` documents the methods."""

    run: RunState["Column"]
    kind: str
    trial: str
    columns: dict[tuple[str, str], "Column"]

    @property
    def base(self) -> "ColumnSource | None": ...
    def column(self, kind: str, key: str) -> "Column": ...
    def chain(self) -> Iterator["ColumnSource"]: ...
    def enter(self, kind: str, trial: str) -> "ColumnSource": ...
    def replacing(self, kind: str, key: str) -> "ColumnSource": ...
    def release(self) -> None: ...


class Column:
    def __init__(self, scenario: ColumnSource, table: Table, key: str, place: Place, is_replaced: bool = False) -> None:
        self.scenario, self.run, self.table, self.key, self.place = scenario, scenario.run, table, key, place
        self.is_replaced = is_replaced
        self.values: Floats = np.empty(len(table))
        self.done: Mask = np.zeros(len(table), dtype=bool)
        self.why: Ints | None = None
        self._left = len(table)
        self._requests: list[Ints] = []

    @property
    def rule(self) -> Rule | None:
        return self.run.code.rules[self.place.rule] if self.place.rule >= 0 else None

    @cached_property
    def quantity(self) -> Quantity | None:
        return self.run.model.quantity(self.key)

    @property
    def has_users_rule(self) -> bool:
        """Whether a user's clause gives this derived quantity. That counts as setting it, for shipped rules."""
        rule = None if self.place.is_input or self.is_replaced else self.rule
        return bool(rule and self.run.code.clauses[rule.clause].is_users)

    @cached_property
    def is_never_given(self) -> bool:
        is_written = self.key in self.table.imported or self.run.settings(self.table, self.key) is not None
        return not (self.is_replaced or is_written or self.has_users_rule)

    def fetch(self, rows: Ints) -> tuple[Floats, Ints | None]:
        """The values, NaN where they are not known, and why not."""
        if self._left:
            wanted = rows if self._left == len(self.done) else rows[~self.done[rows]]
            if len(wanted) > 1 and not (wanted[1:] > wanted[:-1]).all():
                wanted = np.flatnonzero(np.bincount(wanted))
            if len(wanted) and self.run.active:
                self._work_out(wanted)
            elif len(wanted):
                self._start(wanted)
        return self.values[rows], None if self.why is None else self.why[rows]

    def put(self, rows: Ints, values: Any, why: Ints | None = None) -> None:
        self._left -= len(rows) - int(np.count_nonzero(self.done[rows]))
        self.values[rows], self.done[rows] = values, True
        if why is not None and why.any():
            if self.why is None:
                self.why = np.zeros(len(self.table), dtype=np.int64)
            self.why[rows] = why
            self.values[rows[why != 0]] = np.nan

    def is_given(self, rows: Ints) -> Mask:
        if self.is_replaced:
            return np.full(len(rows), bool(self.scenario.trial))
        settings, imported = self.run.settings(self.table, self.key), self.table.imported.get(self.key)
        given = np.zeros(len(rows), dtype=bool) if settings is None else settings[rows] >= 0
        return given if imported is None else given | ~np.isnan(imported[rows])

    def nesting(self, rows: Ints) -> Floats:
        """How deep the fact stands that gives each row: 1 at the top level, and 0 if there is none."""
        model, settings = self.run.model, self.run.settings(self.table, self.key)
        depths = np.where(self.is_given(rows), self.table.kind.path.count(".") + 2.0, 0.0)
        if settings is not None and not self.is_replaced:
            numbers, where = np.unique(settings[rows], return_inverse=True)
            written = np.array([model.blocks[model.settings[number].block].depth + 1.0 for number in numbers.tolist()])
            depths = np.where(settings[rows] >= 0, written[where], depths)
        return depths

    def setting_of(self, row: int) -> Setting | None:
        settings = None if self.is_replaced or self.is_imported(row) else self.run.settings(self.table, self.key)
        return None if settings is None or settings[row] < 0 else self.run.model.settings[settings[row]]

    def is_imported(self, row: int) -> bool:
        return (
            not self.is_replaced
            and self.key in self.table.imported
            and not np.isnan(self.table.imported[self.key][row])
        )

    def refusal(
        self, rows: Ints, status: str, text: str, about: str = "", *, phrasing: Phrasing = Phrasing.SENTENCE
    ) -> Ints:
        """Records why these rows have no value, and returns that reason packed for each."""
        is_in_trial = self.scenario.base is not None
        return self.run.reasons.pack(Reason(status, text, self, about, phrasing), rows, is_in_trial=is_in_trial)

    def _start(self, rows: Ints) -> None:
        try:
            with np.errstate(all="ignore"), deep_calls():
                self._work_out(rows)
        except RecursionError:
            cause = f"`{shown(self.key)}` rests on a chain of formulas that is too long"
            setting = self.setting_of(int(rows[0]))
            span = setting.span if setting else self.run.span_of(self.table, int(rows[0]))
            raise EstriboError.at(span, cause, "shorten it") from None

    def _work_out(self, rows: Ints) -> None:
        if any(np.array_equal(rows, request) for request in self._requests):
            raise self._cycle(rows)
        self._requests.append(rows)
        self.run.active.append((self, rows))
        try:
            self.run.fill(self, rows)
        finally:
            self._requests.pop()
            self.run.active.pop()

    def _cycle(self, rows: Ints) -> EstriboError:
        start = max(
            i for i, (column, asked) in enumerate(self.run.active) if column is self and np.array_equal(asked, rows)
        )
        loop = self.run.active[start:]
        facts = [(i, fact) for i, (column, asked) in enumerate(loop) if (fact := column.setting_of(int(asked[0])))]
        first = facts[0][0] if facts else 0
        names = [
            shown(column.key)
            for column, _ in [*loop[first:], *loop[: first + 1]]
            if not column.key.startswith("outputs#")
        ]
        span = facts[0][1].span if facts else self.run.span_of(self.table, int(rows[0]))
        return EstriboError.at(
            span, f"these depend on each other in a cycle: {' -> '.join(names)}", "give one of them a value"
        )
