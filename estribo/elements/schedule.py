"""The bar schedule of a design, and its totals of steel, concrete and formwork. All in SI."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.compiler.ir.words import word_of
from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.tables import Table
from estribo.trace.paths import Row
from estribo.trace.problems import problem, raise_invalid

_MARK_KEYS = ("mark_count", "mark_shape", "mark_bar", "mark_a", "mark_length", "mark_mass")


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
    kind: str  # column, beam or slab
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
    for path, kind in kinds.items():
        if "concrete_volume" in kind.places and path.partition(".")[0] in written and len(table := run.table(path)):
            blocks = [run.blocks_around(int(scope))[-2:][0] for scope in table.scopes]
            found += zip(blocks, _elements_of(result, table), strict=True)
    raise_invalid(run, run.reasons.invalid, result.display)
    return [element for _, element in sorted(found, key=lambda each: each[0])]


def totals(listed: list[Element]) -> Iterator[Total]:
    """For each diameter, for each kind of element, and for all. What is not known is left out."""
    by_bar: dict[float, list[Mark]] = defaultdict(list)
    for mark in (mark for element in listed for mark in element.marks if not mark.gap):
        by_bar[mark.bar].append(mark)
    for bar, marks in sorted(by_bar.items()):
        yield Total("steel", bar, sum(m.number * m.length for m in marks), sum(m.mass for m in marks))
    groups = {f"{kind}s": [e for e in listed if e.kind == kind] for kind in dict.fromkeys(e.kind for e in listed)}
    for name, group in {**(groups if len(groups) > 1 else {}), "all": listed}.items():
        yield Total(
            name,
            mass=_sum([mark.mass for element in group for mark in element.marks]),
            concrete=_sum([element.concrete for element in group]),
            formwork=_sum([element.formwork for element in group]),
        )


def _sum(values: list[float]) -> float:
    return np.nan if np.isnan(values).all() else float(np.nansum(values))


def _elements_of(result: Result, table: Table) -> list[Element]:
    rows, kinds = np.arange(len(table)), result.model.kinds
    (concrete, formwork, status), why = _fetched(result, table, rows, "concrete_volume", "formwork", "status")
    word = next((name for name in ("column", "beam") if name in table.kind.made_of), "slab")
    listed = [
        Element(Row(result.run.base, table, row).path, word, word_of(status[row]), concrete[row], formwork[row], gap)
        for row, gap in enumerate(_reasons(result, why))
    ]
    for path in table.kind.children:
        if "bar_mark" in kinds[path].made_of:
            for owner, mark in _marks(result, result.run.table(path)):
                listed[owner].marks.append(mark)
    return listed


def _marks(result: Result, table: Table) -> Iterator[tuple[int, Mark]]:
    rows = np.arange(len(table))
    rows = rows[_fetched(result, table, rows, "mark_count")[0][0] != 0]
    (count, shape, bar, a, length, mass), why = _fetched(result, table, rows, *_MARK_KEYS)
    shapes = ["" if np.isnan(code) else word_of(code) for code in shape]
    b, is_tie = np.full(len(rows), np.nan), np.array([name == "tie" for name in shapes], dtype=bool)
    b[is_tie] = _fetched(result, table, rows[is_tie], "mark_b")[0][0]
    for i, gap in enumerate(_reasons(result, why)):
        mark = Mark(table.name(rows[i]), shapes[i], bar[i], count[i], a[i], b[i], length[i], mass[i], gap)
        yield int(table.parent_rows[rows[i]]), mark


def _fetched(result: Result, table: Table, rows: Ints, *keys: str) -> tuple[list[Floats], Ints]:
    values, worst = [], np.zeros(len(rows), dtype=np.int64)
    for key in keys:
        column, why = result.run.base.column(table.kind.path, key).fetch(rows)
        values.append(column)
        worst = worst if why is None else np.maximum(worst, why)
    return values, worst


def _reasons(result: Result, whys: Ints) -> list[str]:
    texts = {why: problem(result.run, why, result.display).text for why in np.unique(whys).tolist() if why}
    return [texts.get(why, "") for why in whys.tolist()]
