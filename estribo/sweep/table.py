"""The table of a sweep, and what it prints."""

from collections.abc import Iterator, Sequence
from typing import Any

from estribo.output.numbers import aligned, digits
from estribo.sweep.least_passing import Least
from estribo.sweep.plan import Plan
from estribo.sweep.points import Entry
from estribo.sweep.ranges import written
from estribo.sweep.run import Change, Series, changes

Table = tuple[list[str], list[list[Any]]]  # the headings and the rows
_CHANGES_SHOWN = 30


def table(plan: Plan, all_series: Sequence[Series]) -> Table:
    headings = ["code", *(each.heading for each in plan.inputs), *_output_headings(plan)]
    return headings, [
        [series.code, value, *series.held, *_output_cells(plan, row)]
        for series in all_series
        for value, row in zip(series.values, series.rows, strict=True)
    ]


def least_table(plan: Plan, found: Sequence[Least]) -> Table:
    searched, *others = plan.inputs
    of_outputs = _output_headings(plan)
    headings = ["code", *(each.heading for each in others), f"least {searched.heading}", "passes", "stopped by"]
    rows = []
    for each in found:
        cells = [None] * len(of_outputs) if each.at is None else _output_cells(plan, each.series.rows[each.at])
        passing, obstacle = _runs(plan, each), _obstacle(each.obstacle)
        rows.append([each.series.code, *each.series.held, each.value, passing, obstacle, *cells])
    return [*headings, *of_outputs], rows


def _output_headings(plan: Plan) -> list[str]:
    """Two for each output: of its value, and of what decides it."""
    headings = []
    for output in plan.outputs:
        headings += [output.heading, f"{output.path} reason" if output.is_status else f"{output.path} governed by"]
    return headings


def _output_cells(plan: Plan, row: Sequence[Entry]) -> list[Any]:
    cells: list[Any] = []
    for output, entry in zip(plan.outputs, row, strict=True):
        if output.is_status:
            cells += [entry.value or entry.status, _reason(entry)]
        else:
            cells += [entry.value, _obstacle(entry) if entry.status else entry.clause]
    return cells


def _reason(entry: Entry) -> str:
    return f"{entry.reason} [{entry.clause}]" if entry.clause else entry.reason


def _figure(entry: Entry) -> str:
    return digits(entry.value) if isinstance(entry.value, float) else entry.value or entry.status


def shown_table(plan: Plan, all_series: Sequence[Series]) -> str:
    """A table for each code. The governing clause is shown if there is one value to show it for."""
    values = [place for place, output in enumerate(plan.outputs) if not output.is_status]
    cited = values if len(values) == 1 else []
    headings = [each.heading for each in plan.inputs] + [each.heading for each in plan.outputs]
    if cited:
        headings.append("governed by")
    is_number = [*(each.form == "number" for each in plan.inputs), *(output.is_number for output in plan.outputs)]
    rows: dict[str, list[list[str]]] = {code: [headings] for code in plan.codes}
    for series in all_series:
        for value, row in zip(series.values, series.rows, strict=True):
            clauses = (row[place].clause or row[place].reason for place in cited)
            rows[series.code].append([*map(written, (value, *series.held)), *map(_figure, row), *clauses])
    right = frozenset(place for place, flag in enumerate(is_number) if flag)
    return "\n\n".join(f"{code}\n{aligned(each, right)}" for code, each in rows.items())


def label(plan: Plan, series: Series, with_code: bool = True) -> str:
    held = [each.equation(value) for each, value in zip(plan.inputs[1:], series.held, strict=True)]
    return ", ".join([series.code, *held] if with_code else held)


def all_changes(plan: Plan, all_series: Sequence[Series]) -> list[Change]:
    """The changes along every series. A value that is lost for the reason that its status gives is not told twice."""

    def is_of_status(change: Change) -> bool:
        return plan.outputs[change.output].is_status

    def cause(change: Change) -> tuple[Any, ...]:
        return change.at, *(entry.regime for entry in change.entries if entry.status)

    found = []
    for series in all_series:
        own = sorted(changes(series), key=lambda change: change.at)
        told = {cause(change) for change in own if is_of_status(change)}
        found += [change for change in own if is_of_status(change) or cause(change) not in told]
    return found


def change_lines(plan: Plan, all_series: Sequence[Series]) -> Iterator[str]:
    yield from _changes_along_the_first(plan, all_series)
    longest = max(plan.inputs, key=lambda each: len(each.values.items))
    if longest is not plan.inputs[0]:
        yield f"To see the changes along {longest.path}, give it as the first --vary."


def _changes_along_the_first(plan: Plan, all_series: Sequence[Series]) -> Iterator[str]:
    found, first = all_changes(plan, all_series), plan.inputs[0]
    if not found:
        yield f"No governing clause or status changes along {first.path}."
        return
    yield f"Where the governing clause or the status changes along {first.path}:"
    last = None
    for change in found[:_CHANGES_SHOWN]:
        if change.series is not last and len(all_series) > 1:
            last = change.series
            yield label(plan, last)
        low, high = change.series.values[change.at : change.at + 2]
        before, after = change.entries
        where = f"between {written(low)} and {written(high, first.values.unit)}"
        yield f"  {where}, {plan.outputs[change.output].path}: {before.regime} -> {after.regime}"
    if len(found) > _CHANGES_SHOWN:
        yield f"and {len(found) - _CHANGES_SHOWN} more; the table that -o writes has the clause of every point"


def change_json(plan: Plan, change: Change) -> dict[str, Any]:
    return {
        "code": change.series.code,
        "held": {each.heading: value for each, value in zip(plan.inputs[1:], change.series.held, strict=True)},
        "path": plan.outputs[change.output].path,
        "between": change.series.values[change.at : change.at + 2],
        "from": change.entries[0].regime,
        "to": change.entries[1].regime,
    }


def _runs(plan: Plan, least: Least) -> str:
    unit = plan.inputs[0].values.unit
    return ", ".join(
        written(high, unit) if low == high else f"{written(low)} to {written(high, unit)}"
        for low, high in least.passing
    )


def _obstacle(entry: Entry | None) -> str:
    return f"{entry.status}: {_reason(entry)}" if entry else ""


def _stop(least: Least, at: int, unit: str) -> str:
    return f"  at {written(least.series.values[at], unit)}, {_obstacle(least.obstacles[at])}"


def least_lines(plan: Plan, found: Sequence[Least]) -> Iterator[str]:
    searched = plan.inputs[0]
    unit = searched.values.unit
    elements = [output.path.removesuffix(".status") for output in plan.outputs if output.is_status]
    verb = "passes" if len(elements) == 1 else "pass"
    yield f"The least {searched.path} at which {', '.join(elements)} {verb}:"
    for each in found:
        values = each.series.values
        tried = f"{len(values)} values tried from {written(values[0])} to {written(values[-1], unit)}"
        if each.at is None:
            yield f"\n{label(plan, each.series)}: none of the {tried}"
            yield _stop(each, each.stopped_at or 0, unit)
            continue
        yield f"\n{label(plan, each.series)}: {searched.equation(values[each.at])}"
        entries = zip(plan.outputs, each.series.rows[each.at], strict=True)
        figures = [
            f"{output.path} = {_figure(entry)} {output.unit}".rstrip()
            for output, entry in entries
            if not output.is_status
        ]
        if figures:
            yield f"  there, {', '.join(figures)}"
        if each.at:
            yield _stop(each, each.at - 1, unit)
        else:
            yield "  this is the start of the range, so a smaller value may pass too"
        if each.passing == [(each.value, values[-1])]:
            yield f"  of the {tried}, every greater one passes"
        else:
            yield f"  not every greater value passes: of the {tried}, only {_runs(plan, each)}"
            yield _stop(each, next(at for at in range(each.at, len(values)) if each.obstacles[at]), unit)
