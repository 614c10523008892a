"""The bar schedule of a design, and its totals of steel, concrete and formwork. All in SI."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.compiler.ir.code import Kind, lineage
from estribo.compiler.ir.words import word_of
from estribo.elements.reading import holds
from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.tables import Table
from estribo.trace.paths import Row
from estribo.trace.problems import problem, raise_invalid


class Mark(NamedTuple):
    """Like bars of one element. What is not known is NaN, and `gap` says why."""

    name: str
    shape: str
    bar: float
    number: float
    a: float
    b: float
    length: float
    mass: float
    gap: str


@dataclass
class Element:
    path: str
    group: str  # of the totals, such as columns
    remark: str  # on the whole group
    status: str
    concrete: float
    formwork: float
    gap: str
    marks: list[Mark] = field(default_factory=list)


class Total(NamedTuple):
    name: str
    bar: float = np.nan
    length: float = np.nan
    mass: float = np.nan
    concrete: float = np.nan
    formwork: float = np.nan


def elements(result: Result) -> list[Element]:
    """In the order of the file."""
    result.work_out()
    kinds, run = result.model.kinds, result.run
    written = {block.kind for block in result.model.blocks}
    found: list[tuple[int, Element]] = []
    for path, mark_kinds in _scheduled(kinds).items():
        if path.partition(".")[0] in written and len(table := run.table(path)):
            blocks = [run.blocks_around(int(scope))[-2:][0] for scope in table.scopes]
            found += zip(blocks, _elements_of(result, table, mark_kinds), strict=True)
    raise_invalid(run, run.reasons.invalid, result.display)
    return [element for _, element in sorted(found, key=lambda each: each[0])]


def _scheduled(kinds: Mapping[str, Kind]) -> dict[str, list[str]]:
    """Each kind that has concrete or bars, with the kinds of its lines of bars, however deep they lie."""
    found: dict[str, list[str]] = {path: [] for path, kind in kinds.items() if kind.description.schedule.concrete}
    for path, kind in kinds.items():
        if kind.description.mark.number:
            holders = (each for each in lineage(kind.parent) if each in found or "element" in kinds[each].traits)
            found.setdefault(next(holders, kind.parent or path), []).append(path)
    return found


def totals(listed: list[Element]) -> Iterator[Total]:
    """For each diameter, for each kind of element, and for all. What is not known is left out."""
    by_bar: dict[float, list[Mark]] = defaultdict(list)
    for mark in (mark for element in listed for mark in element.marks if not mark.gap):
        by_bar[mark.bar].append(mark)
    for bar, marks in sorted(by_bar.items()):
        yield Total("steel", bar, sum(m.number * m.length for m in marks), sum(m.mass for m in marks))
    groups: dict[str, list[Element]] = defaultdict(list)
    for element in listed:
        groups[element.group].append(element)
    for name, group in {**(groups if len(groups) > 1 else {}), "all": listed}.items():
        yield Total(
            name,
            mass=_sum([mark.mass for element in group for mark in element.marks]),
            concrete=_sum([element.concrete for element in group]),
            formwork=_sum([element.formwork for element in group]),
        )


def _sum(values: list[float]) -> float:
    return np.nan if np.isnan(values).all() else float(np.nansum(values))


def _elements_of(result: Result, table: Table, mark_kinds: list[str]) -> list[Element]:
    rows, schedule = np.arange(len(table)), table.kind.description.schedule
    (concrete, formwork, status), why = _fetched(result, table, rows, schedule.concrete, schedule.formwork, "status")
    group = schedule.group.en or f"{table.kind.word}s"
    remark = schedule.remark.en or ("" if mark_kinds else f"the steel of {group} is not in the totals")
    lacking = {"volume of concrete": not schedule.concrete, "area of formwork": not schedule.formwork}
    names = " or ".join(name for name, is_lacking in lacking.items() if is_lacking)
    lasting_gap = names and f"the rules give no {names} for {group}"
    listed = [
        Element(
            path=Row(result.run.base, table, row).path,
            group=group,
            remark=remark,
            status=word_of(status[row]),
            concrete=concrete[row],
            formwork=formwork[row],
            gap=gap or lasting_gap,
        )
        for row, gap in enumerate(_reasons(result, why))
    ]
    for path in mark_kinds:
        for owner, mark in _marks(result, result.run.table(path), table.kind.path):
            listed[owner].marks.append(mark)
    return listed


def _marks(result: Result, table: Table, element: str) -> Iterator[tuple[int, Mark]]:
    """Each mark that has any bars, with the row of its element."""
    keys, rows = table.kind.description.mark, np.arange(len(table))
    rows = rows[_fetched(result, table, rows, keys.number)[0][0] != 0]
    wanted = keys.number, keys.shape, keys.diameter, keys.a, keys.length, keys.mass
    (count, shape, bar, a, length, mass), why = _fetched(result, table, rows, *wanted)
    shapes = ["" if np.isnan(code) else word_of(code) for code in shape]
    has_b = np.array([holds(Row(result.run.base, table, row), keys.b_when) for row in rows.tolist()], dtype=bool)
    b = np.full(len(rows), np.nan)
    b[has_b] = _fetched(result, table, rows[has_b], keys.b)[0][0]
    owners, inner = table.up(element), takewhile(lambda path: path != element, lineage(table.kind.path))
    named = [(result.run.table(path), table.up(path)) for path in inner][::-1]
    for i, gap in enumerate(_reasons(result, why)):
        name = ".".join(holder.name(places[rows[i]]) for holder, places in named) or table.name(rows[i])
        yield int(owners[rows[i]]), Mark(name, shapes[i], bar[i], count[i], a[i], b[i], length[i], mass[i], gap)


def _fetched(result: Result, table: Table, rows: Ints, *keys: str) -> tuple[list[Floats], Ints]:
    """The values of each key, and for each row the worst reason why one is not known. A key of "" is blank."""
    values, worst = [], np.zeros(len(rows), dtype=np.int64)
    for key in keys:
        if not key:
            values.append(np.full(len(rows), np.nan))
            continue
        column, why = result.run.base.column(table.kind.path, key).fetch(rows)
        values.append(column)
        worst = worst if why is None else np.maximum(worst, why)
    return values, worst


def _reasons(result: Result, whys: Ints) -> list[str]:
    texts = {why: problem(result.run, why, result.display).text for why in np.unique(whys).tolist() if why}
    return [texts.get(why, "") for why in whys.tolist()]
