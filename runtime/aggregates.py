"""Sums, extremes and gatherings over other blocks."""

from typing import Any, NamedTuple

import numpy as np

from estribo.compiler.ir.code import lineage
from estribo.compiler.link.routes import Reach
from estribo.grammar.wording import phrase
from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.procedures import Gathered
from estribo.runtime.reasons import MISSING
from estribo.runtime.selection import Formula, Selection
from estribo.runtime.tables import Table, ranges


class Survey(NamedTuple):
    """What a trace keeps of one row's `over`."""

    cursor: Selection  # on the blocks that met the condition
    formula: Formula
    values: Floats
    winner: int  # a place among them, or -1
    left_out: int


def over(cursor: Selection, site: int, formula: Formula, condition: Formula | None = None) -> Any:
    reach: Reach = cursor.links[site]
    inner, owners = _pairs(cursor, reach)
    candidates = len(owners)
    if condition and len(owners):
        holds = (inner.evaluate(condition) != 0) & inner.has_no_reason()
        _pass_reasons_up(cursor, inner, owners)
        inner, owners = inner.part(np.flatnonzero(holds)), owners[holds]
    values = inner.evaluate(formula) if len(owners) else np.empty(0)
    _pass_reasons_up(cursor, inner, owners)
    result, winners = _reduced(cursor, reach, values, owners, inner.rows)
    if cursor.notes is not None:
        cursor.notes[site] = Survey(
            inner, formula, values, int(winners[0]) if len(winners) else -1, candidates - len(owners)
        )
    return result


def named(cursor: Selection, site: int, name: Any) -> Floats:
    reach: Reach = cursor.links[site]
    table = _table(cursor, reach)
    distinct, numbers = np.unique(np.concatenate([table.names, cursor.spread(name)]), return_inverse=True)
    keys = table.up(reach.within) * len(distinct) + numbers[: len(table)]
    wanted = cursor.table.up(reach.within)[cursor.rows] * len(distinct) + numbers[len(table) :]
    order = np.argsort(keys, kind="stable")
    places = np.searchsorted(keys[order], wanted)
    found = np.append(keys[order], -1)[places] == wanted
    cursor.refuse_where(~found, MISSING, phrase("there is no {} of that name", table.kind.word))
    return np.where(found, np.append(order, 0)[places], np.nan)


def _table(cursor: Selection, reach: Reach) -> Table:
    """The table that is reached. A block in which some of its rows could not be listed takes that reason."""
    run = cursor.scenario.run
    for path in lineage(reach.kind):
        if path == reach.within:
            break
        table = run.table(path)
        if table.gaps is not None and table.parent:
            worst = np.zeros(len(run.table(reach.within)), dtype=np.int64)
            np.maximum.at(worst, table.parent.up(reach.within), table.gaps)
            cursor.add_reason(worst[cursor.table.up(reach.within)[cursor.rows]])
    return run.table(reach.kind)


def _pairs(cursor: Selection, reach: Reach) -> tuple[Selection, Ints]:
    """A cursor on the blocks that each row reaches, and the place of the row that each belongs to."""
    table = _table(cursor, reach)
    homes, wanted = table.up(reach.within), cursor.table.up(reach.within)[cursor.rows]
    rows = None
    if reach.link:
        rows = _matching(homes, np.unique(wanted))[0]
        targets, why = cursor.scenario.column(reach.kind, reach.link).fetch(rows)
        if why is not None:
            worst = np.zeros(len(cursor.scenario.run.table(reach.within)), dtype=np.int64)
            np.maximum.at(worst, homes[rows], why)
            cursor.add_reason(worst[wanted])
        order = np.argsort(targets, kind="stable")
        rows, homes, wanted = rows[order], np.nan_to_num(targets[order], nan=2**40).astype(np.intp), cursor.rows
    places, owners = _matching(homes, wanted)
    inner = cursor.part(owners)
    inner.table, inner.rows = table, places if rows is None else rows[places]
    inner.outer, inner.notes = (cursor, owners), None
    return inner, owners


def _matching(ordered: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    starts = np.searchsorted(ordered, wanted)
    counts = np.searchsorted(ordered, wanted + 1) - starts
    return ranges(starts, counts), np.repeat(np.arange(len(wanted)), counts)


def _pass_reasons_up(cursor: Selection, inner: Selection, owners: Ints) -> None:
    if inner.why is not None:
        worst = np.zeros(len(cursor.rows), dtype=np.int64)
        np.maximum.at(worst, owners, inner.why)
        cursor.add_reason(worst)


def _reduced(cursor: Selection, reach: Reach, values: Floats, owners: Ints, rows: Ints) -> tuple[Any, Ints]:
    """The result for each row and, for an extreme, the places among the values of those that gave it."""
    count, operation, no_winners = len(cursor.rows), reach.operation, owners[:0]
    if operation == "gather":
        return Gathered(values, owners, rows), no_winners
    if operation in ("sum", "count", "any", "all"):
        total = np.bincount(owners, 1 - values if operation == "all" else values, count).astype(float)
        if operation == "all":
            return total == 0, no_winners
        return total > 0 if operation == "any" else total, no_winners
    signed = values if operation.endswith("max") else -values
    best = np.full(count, -np.inf)
    np.maximum.at(best, owners, signed)
    winners = np.flatnonzero(signed == best[owners])
    winners = winners[np.diff(owners[winners], prepend=-1) > 0]  # the first, where several tie
    result = np.full(count, np.nan)
    result[owners[winners]] = (rows if operation.startswith("arg") else values)[winners]
    word = cursor.scenario.run.model.kinds[reach.kind].word
    cursor.refuse_where(np.bincount(owners, minlength=count) == 0, MISSING, f"there is no {word}")
    return result, winners
