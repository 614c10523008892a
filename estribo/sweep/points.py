"""Works out the points of a sweep as rows of one table: the file itself gets a row for each."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.api.value import citation
from estribo.compiler.design.model import Model
from estribo.compiler.ir.code import lineage
from estribo.compiler.ir.words import code_of, word_of
from estribo.grammar.depth import deep_calls
from estribo.grammar.diagnostics import EstriboError
from estribo.output.numbers import Display, convert
from estribo.runtime.array_types import Floats
from estribo.runtime.quantity_column import Column
from estribo.runtime.reasons import INVALID, NOT_COVERED, status_of
from estribo.runtime.run import Run
from estribo.runtime.run_state import RunState
from estribo.runtime.tables import Table
from estribo.runtime.trace import Cell
from estribo.runtime.verdict import verdict
from estribo.sweep.plan import Output, Plan, product_digest
from estribo.sweep.ranges import Setting, to_si
from estribo.sweep.varied_inputs import Input, bind_varied, inner_facts, settings_of
from estribo.trace.paths import NoRows, Row, UnknownPath, find_cell
from estribo.trace.problems import problem
from estribo.trace.working import shown_value

Point = tuple[Setting, ...]
ABSENT = "absent"
_KEPT_MODELS = 40
_BOUND: dict[tuple[str, str], tuple[Model, Display]] = {}


class Entry(NamedTuple):
    """One output at one point."""

    value: float | str | None
    status: str = ""  # why there is no value, or what a status is if not `pass`
    clause: str = ""  # the one that governs, or that refuses
    reason: str = ""

    @property
    def regime(self) -> str:
        """What decides the entry: its governing clause, or its status and the cause."""
        return f"{self.status}: {self.clause or self.reason}" if self.status else self.clause or str(self.value)


class PointsRun(Run):
    """A run with every block once for each point. `varied` gives, for some facts by number, their value at each.

    A table's own values hold against the facts of `yielding`. `cells` gives the values of inputs in a table's rows.
    """

    def __init__(
        self,
        model: Model,
        count: int,
        varied: Mapping[int, Floats],
        yielding: Collection[int] = (),
        cells: Sequence[tuple[Input, Floats]] = (),
    ) -> None:
        super().__init__(model)
        self.varied, self.yielding, self.cells = varied, yielding, cells
        one, rows = self.tables[""], np.zeros(count, dtype=np.intp)
        self.tables[""] = Table(one.kind, None, rows, one.names[rows], one.scopes[rows])
        self._vary(self.tables[""])

    def table(self, path: str) -> Table:
        if path not in self.tables:
            self._vary(super().table(path))
        return self.tables[path]

    def _vary(self, table: Table) -> None:
        before, origin = table.imported, table.origin
        table.imported = imported = dict(before)
        table.origin = lambda key, row: origin(key, row) if imported[key] is before.get(key) else "the sweep"
        for number, values in self.varied.items():
            key = self.model.settings[number].key
            if (winners := self.settings(table, key)) is not None and (winners == number).any():
                old = imported.get(key, np.nan)
                is_set = (winners == number) & (np.isnan(old) | (number not in self.yielding))
                imported[key] = np.where(is_set, values[table.up("")], old)
        for each, values in (cell for cell in self.cells if cell[0].cells[0] == table.kind.path):
            names = zip(lineage(table.kind.path), reversed(each.block), strict=False)
            is_set = np.all([self.tables[kind].names[table.up(kind)] == code_of(name) for kind, name in names], axis=0)
            for key in each.cells[1:]:
                imported[key] = np.where(is_set, values[table.up("")], imported.get(key, np.nan))


@deep_calls()
def work_out(plan: Plan, code: str, points: Sequence[Point]) -> list[list[Entry]]:
    """For each point, an entry for each output."""
    model, display = _bound(plan, code)
    given = [(each, np.array([_encoded(each, point[at]) for point in points])) for at, each in enumerate(plan.inputs)]
    varied = {number: values for each, values in given for number in settings_of(model, each)}
    held = (each for each in plan.inputs if not inner_facts(model, each, plan.inputs).give_way)
    yielding = {number for each in held for number in settings_of(model, each)}
    try:
        run = PointsRun(model, len(points), varied, yielding, [cell for cell in given if cell[0].cells])
        refused = _bad_input(run, plan, display)
        columns = [_entries(run, output, display) for output in plan.outputs]
    except EstriboError as error:
        if len(points) > 1:  # some point cannot even be listed
            return [entries for point in points for entries in work_out(plan, code, [point])]
        return [[Entry(None, INVALID, "", error.diagnostics[0].cause) for _ in plan.outputs]]
    rows = [list(entries) for entries in zip(*columns, strict=True)]
    for point, row in enumerate(rows):
        if bad := refused.get(point) or next((entry for entry in row if entry.status == INVALID), None):
            row[:] = [bad._replace(value=None)] * len(row)
    return rows


def _bad_input(run: Run, plan: Plan, display: Display) -> dict[int, Entry]:
    """The points at which the file would be refused before anything is designed, and why."""
    checked = Result(run.model, plan.document)
    checked.run, checked.display = run, display
    try:
        checked.check_input()
    except EstriboError:
        worst = np.zeros(len(run.table("")), dtype=np.int64)
        for column in run.base.columns.values():
            if column.why is not None:
                np.maximum.at(worst, column.table.up(""), column.why)
        found = {at: why for at, why in enumerate(worst.tolist()) if status_of(why) == INVALID}
        if not found:
            raise
        return {at: _refusal(run, why, display, None) for at, why in found.items()}
    return {}


def _bound(plan: Plan, code: str) -> tuple[Model, Display]:
    """The plan's model under one code, kept between chunks. It never changes, so a worker's threads may share it."""
    if not (found := _BOUND.get((plan.key, code))):
        if plan.product != product_digest():
            cause = "a worker has another version of Estribo"
            raise EstriboError.at(None, cause, "install the same on every machine of the cluster")
        if len(_BOUND) >= _KEPT_MODELS:
            _BOUND.clear()
        result = bind_varied(plan.document, plan.inputs, code)
        found = _BOUND[plan.key, code] = result.model, result.display
    return found


def _encoded(varied: Input, value: Setting) -> float:
    if isinstance(value, str):
        return float(value == "true") if varied.form == "flag" else code_of(value)
    return to_si(value, varied.values.unit)


def _entries(run: Run, output: Output, display: Display) -> list[Entry]:
    found: list[Cell | Entry] = []
    for point in range(len(run.table(""))):
        try:
            found.append(find_cell(Row(run.base, run.table(""), point), output.path))
        except NoRows as gap:
            found.append(_refusal(run, gap.why, display, None))
        except UnknownPath as error:
            found.append(Entry(None, ABSENT, "", error.diagnostics[0].cause))
    by_column: dict[Column, list[int]] = defaultdict(list)
    for cell in (each for each in found if isinstance(each, Cell)):
        by_column[cell.column].append(cell.row)
    verdicts: dict[tuple[Column, int], int] = {}
    for column, rows in by_column.items():
        column.fetch(np.array(rows))
        if column.key == "status":
            whys = verdict(column.scenario, column.table, np.array(rows)).tolist()
            verdicts |= {(column, row): why for row, why in zip(rows, whys, strict=True)}
    return [
        _entry(each, verdicts.get((each.column, each.row), 0), output, display) if isinstance(each, Cell) else each
        for each in found
    ]


def _entry(cell: Cell, against: int, output: Output, display: Display) -> Entry:
    run = cell.column.run
    if cell.why or against:
        return _refusal(run, cell.why or against, display, None if cell.why else word_of(cell.value))
    if cell.column.key == "status":
        return Entry(word_of(cell.value))
    if output.is_number and not np.isfinite(cell.value):
        return Entry(None, NOT_COVERED, "", "the code sets no limit")
    value = convert(cell.value, output.unit) if output.is_number else shown_value(cell, display)
    return Entry(value, "", citation(cell.governor()) or "")


def _refusal(run: RunState[Column], why: int, display: Display, value: str | None) -> Entry:
    found = problem(run, why, display)
    reason = f"{found.block}: {found.text}" if found.block else found.text
    return Entry(value, status_of(why), str(found.clause or ""), reason)
