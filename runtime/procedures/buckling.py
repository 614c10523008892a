"""The buckling of bars between ties, for rule packs. `Bar` says what `bays`, `series` and `spliced` mean."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from estribo.runtime.array_types import Floats, Mask
from estribo.runtime.detailing import buckling, legs
from estribo.runtime.detailing.buckling import Bar
from estribo.runtime.detailing.restrained_bars import ROUNDING, held_places, runs
from estribo.runtime.procedures import Refusal

_CHART_POINTS = 41


def support_needed(Gamma: Floats, bays: Floats, series: Floats, spliced: Mask) -> dict[str, Any]:
    return _each(buckling.support_needed, spliced, series, bays, Gamma)


def critical_load(eta: Floats, bays: Floats, series: Floats, spliced: Mask) -> dict[str, Any]:
    return _each(buckling.critical_load, spliced, series, bays, eta)


def bays_needed(Gamma: Floats, spring: Floats, series: Floats, spliced: Mask) -> dict[str, Any]:
    return _each(buckling.bays_needed, spliced, series, np.zeros_like(Gamma), Gamma, spring)


def chart(largest: Floats, series: Floats) -> dict[str, Any]:
    """Γ against η on a foundation, with the points closer where the curves bend."""
    etas = largest[:, None] * np.linspace(0, 1, _CHART_POINTS) ** 2
    rows = list(zip(etas.tolist(), series.tolist(), strict=True))
    curves = {
        name: [[buckling.critical_load(Bar(spliced, round(terms)), eta) for eta in row] for row, terms in rows]
        for name, spliced in (("clamped", False), ("free", True))
    }
    return {"eta": etas, **curves, "refusals": [_not_converged(np.isnan(list(curves.values())).any(axis=(0, 2)))]}


def evenly(span: Floats, number: Floats) -> list[Any]:
    return [np.linspace(0, length, round(bars) + 2)[1:-1] for length, bars in zip(span, number, strict=True)]


def leg_flexibility(span: Floats, bar_places: Any, cross_tie_places: Any, alternate: Mask) -> dict[str, Any]:
    def is_off(places: Any) -> Mask:
        reach = span * (1 + ROUNDING)
        return np.array([not all(0 <= at <= end for at in row) for row, end in zip(places, reach, strict=True)])

    stray_bar, stray_tie = is_off(bar_places), is_off(cross_tie_places)
    rows = zip(span.tolist(), bar_places, cross_tie_places, alternate.tolist(), strict=True)
    value = [np.nan if off else legs.flexibility(*row) for row, off in zip(rows, stray_bar | stray_tie, strict=True)]
    refusals = [
        Refusal(stray_tie, "invalid", "a cross-tie lies off the leg; keep cross_tie_places between 0 and span"),
        Refusal(stray_bar & ~stray_tie, "invalid", "a bar lies off the leg; keep bar_places between 0 and span"),
    ]
    return {"value": value, "refusals": refusals}


def side_flexibility(held: Any, pitch: Floats, alternate: Mask) -> Floats:
    rows = zip(held, alternate.tolist(), strict=True)
    return pitch**3 * [legs.side_flexibility(tuple(round(bar) - 1 for bar in bars), flag) for bars, flag in rows]


def side_legs(
    number: Floats, pitch: Floats, most: Floats, alternate: Mask, corner: Floats, cross: Floats, loose: Floats
) -> list[int]:
    """The fewest legs with which the side's flexibility is at most `most`. With every bar held, it is zero."""

    def fewest(bars: int, limit: float, flag: bool, end: float, inner: float) -> int:
        flexibilities = (legs.side_flexibility(held_places(bars, k, end, inner), flag) for k in range(2, bars + 1))
        return next(k for k, value in enumerate(flexibilities, 2) if value <= limit)

    allowed = runs(pitch, corner, cross, loose)
    columns = np.round(number).astype(int), most / pitch**3, alternate, allowed.end, allowed.inner
    return list(map(fewest, *(column.tolist() for column in columns)))


def _each(solve: Callable[..., float], spliced: Mask, series: Floats, bays: Floats, *more: Floats) -> dict[str, Any]:
    bars = map(Bar, spliced.tolist(), np.round(series).astype(int).tolist(), bays.tolist())
    value = np.array(list(map(cache(solve), bars, *(column.tolist() for column in more))))
    too_far = Refusal(np.isinf(value), "fail", "the bar buckles between the ties, however stiff they are")
    return {"value": value, "refusals": [too_far, _not_converged(np.isnan(value))]}


def _not_converged(rows: Any) -> Refusal:
    return Refusal(rows, "not_covered", "the bar is too long for its series to converge; give a shorter length")
