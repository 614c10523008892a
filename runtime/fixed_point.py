"""Solves `iterate x = g from start` for all rows at once."""

import numpy as np

from estribo.compiler.ir.code import STATUSES
from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.reasons import FAIL, NOT_COVERED, Phrasing, severity
from estribo.runtime.selection import Formula, Selection

TOLERANCE = 1e-6
JUMP_TOLERANCE = 1e-8  # the width to which a jump across g = x is closed in
STEPS = 80
DOUBLINGS = 12


def iterate(cursor: Selection, site: int, formula: Formula, start: Formula) -> Floats:
    """The first x from the start at which g(x) = x, by secant steps and then inside a bracket.

    Where g fails, x is taken to be too small. Where g jumps past x, the side with g <= x is taken.
    """
    x = cursor.evaluate(start).copy()
    if cursor.notes is not None:
        return cursor.evaluate(formula)
    result = np.full(len(x), np.nan)
    low, high, last = np.full((3, 2, len(x)), np.nan)  # each an x and its g - x
    failures = np.zeros(len(x), dtype=np.int64)
    at = np.flatnonzero(cursor.has_no_reason())
    for step in range(STEPS):
        if not len(at):
            return result
        now = x[at]
        value, why = _evaluate_at(cursor, formula, at, now)
        fails = severity(why) == STATUSES.index(FAIL)
        failures[at] = np.where(failures[at] == 0, why, failures[at])
        gap = np.where(fails, np.inf, value - now)
        point = np.stack([now, gap])
        low[:, at[gap > 0]] = point[:, gap > 0]
        high[:, at[gap < 0]] = point[:, gap < 0]
        met = np.abs(gap) <= TOLERANCE * np.abs(now)
        closed = np.abs(high[0, at] - low[0, at]) <= JUMP_TOLERANCE * np.abs(now)
        always_fails = fails & np.isnan(high[0, at]) & (step >= DOUBLINGS)
        result[at[closed]] = high[0, at[closed]]
        result[at[met]] = value[met]
        cursor.add_reason(np.where(always_fails, failures[at], np.where(fails, 0, why)), at)
        x[at] = _next(now, gap, last[:, at], low[:, at], high[:, at], step)
        last[:, at] = now, gap
        at = at[~(met | closed | always_fails | np.isnan(gap))]
    unsettled = np.isin(np.arange(len(x)), at)
    cursor.refuse_where(unsettled, NOT_COVERED, "its iteration does not settle", phrasing=Phrasing.PRONOUN)
    return result


def _evaluate_at(cursor: Selection, formula: Formula, at: Ints, x: Floats) -> tuple[Floats, Ints]:
    """The value of g at x, and why it has none."""
    kind, key = cursor.table.kind.path, cursor.column.key
    part = cursor.part(at)
    part.scenario = cursor.scenario.replacing(kind, key)
    part.scenario.column(kind, key).put(part.rows, x)
    value = part.evaluate(formula)
    if part.why is None:
        part.scenario.release()
        return value, np.zeros(len(at), dtype=np.int64)
    return np.where(part.why == 0, value, np.nan), part.why


def _next(x: Floats, gap: Floats, last: Floats, low: Floats, high: Floats, step: int) -> Floats:
    """The next x to try: a secant step, or the middle of the bracket where that is slow or leaves it."""
    bisect = step > 5 and step % 2 == 1
    stride = (last[0] - x) / (gap - last[1])
    secant = x + gap * np.where(stride > 0, np.minimum(stride, 2.0 ** (step + 1)), 1.0)
    secant = np.where(np.isinf(gap), np.where(x > 0, 2 * x, 1.0), secant)
    secant = np.where((secant * (x + gap) <= 0) & np.isfinite(gap), x + gap, secant)  # a stride must not cross zero
    is_inside = (secant - low[0]) * (high[0] - secant) > 0
    bracketed = ~np.isnan(low[0] + high[0])
    return np.where(bracketed & (bisect | ~is_inside), (low[0] + high[0]) / 2, secant)
