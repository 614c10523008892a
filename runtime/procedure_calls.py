"""Calls the runtime's procedures from compiled rules."""

import importlib
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.object_store import BATCHED, same_batch
from estribo.runtime.procedures import Gathered
from estribo.runtime.selection import Selection

_ROWS_AT_ONCE = 50_000  # each row takes a copy of its section and its laws, so this bounds the memory


def call(cursor: Selection, site: int, *arguments: Any) -> Floats:
    return _all_outputs(cursor, site, arguments, count=1)[0]


def outputs(cursor: Selection, site: int, *arguments: Any) -> Floats:
    return cursor.scenario.run.store.add_batch(_all_outputs(cursor, site, arguments), len(cursor.rows))


def output(cursor: Selection, handles: Floats, index: int) -> Floats:
    result, known = np.full(len(handles), np.nan), np.flatnonzero(~np.isnan(handles))
    for group in same_batch([handles[known]], len(known)):
        columns, places = cursor.scenario.run.store.batch_of(handles[known[group]])
        result[known[group]] = columns[index, places]
    return result


def _all_outputs(cursor: Selection, site: int, arguments: tuple[Any, ...], count: int | None = None) -> Floats:
    run, name = cursor.scenario.run, cursor.links[site]
    parameters, gives = run.code.procedures[name]
    columns = [argument if isinstance(argument, Gathered) else cursor.spread(argument) for argument in arguments]
    result = np.full((len(gives[:count]), len(cursor.rows)), np.nan)
    if cursor.notes is not None:  # a trace needs only what went in
        cursor.notes[site] = [None if isinstance(column, Gathered) else float(column[0]) for column in columns]
        if cursor.column.rule and cursor.column.rule.term.site == site:
            return result
    usable = cursor.has_no_reason()
    for column in columns:
        if not isinstance(column, Gathered):
            usable &= ~np.isnan(column)
    for at in _calls(columns, [type.form for _, type in parameters], np.flatnonzero(usable)):
        if run.on_progress:
            run.on_progress(name, len(at))
        keywords = {
            key.replace(".", "_"): _decoded(cursor, column, at, type.form)
            for (key, type), column in zip(parameters, columns, strict=True)
        }
        answer = _procedure(name)(**keywords)
        answer = answer if isinstance(answer, dict) else {gives[0][0].replace(".", "_"): answer}
        for index, (key, type) in enumerate(gives[:count]):
            result[index, at] = run.store.encode(answer[key.replace(".", "_")], type.form, len(at))
        for refusal in answer.get("refusals", ()):
            refused = at[np.asarray(refusal.rows)] if len(refusal.rows) else at[:0]
            if len(refused):
                why = cursor.column.refusal(cursor.origins[refused], refusal.status, refusal.text, refusal.about)
                cursor.add_reason(why, refused)
    return result


def _calls(columns: list[Any], forms: list[str], rows: Ints) -> Iterator[Ints]:
    """The rows of each call. Those of one call have their objects in one batch, and are few unless it gathers."""
    plain = [(column, form) for column, form in zip(columns, forms, strict=True) if not isinstance(column, Gathered)]
    handles = [column[rows] for column, form in plain if form in BATCHED]
    size = _ROWS_AT_ONCE if len(plain) == len(columns) else len(rows)
    for group in same_batch(handles, len(rows)):
        for start in range(0, len(group), size):
            yield rows[group[start : start + size]]


def _decoded(cursor: Selection, column: Any, at: Ints, form: str) -> Any:
    store = cursor.scenario.run.store
    if not isinstance(column, Gathered):
        return store.decode(column[at], form)
    place = np.full(len(cursor.rows), -1)
    place[at] = np.arange(len(at))
    kept = place[column.owner] >= 0
    return Gathered(store.decode(column.values[kept], form), place[column.owner[kept]], column.rows[kept])


@cache
def _procedure(name: str) -> Callable[..., Any]:
    module, _, function = name.rpartition(".")
    return getattr(importlib.import_module(f"estribo.runtime.procedures.{module}"), function)
