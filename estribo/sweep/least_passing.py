"""The least value of an input that passes. Every point of the range is tried, since more is not always safer."""

import math
from itertools import groupby
from typing import NamedTuple

from estribo.runtime.reasons import FAIL, INVALID
from estribo.sweep.plan import Plan
from estribo.sweep.points import Entry
from estribo.sweep.ranges import tidy
from estribo.sweep.run import Series, Sweep

_FIGURES = 3
_TRIES_IN_A_ROUND = 12


class Least(NamedTuple):
    series: Series
    at: int | None  # the place in the series of the least value that passes
    passing: list[tuple[float, float]]  # each unbroken run of values that pass
    obstacles: list[Entry | None]  # what stops each value

    @property
    def stopped_at(self) -> int | None:
        """The value before the least. If none passes, the greatest that fails says more than one out of scope."""
        if self.at is not None:
            return self.at - 1 if self.at else None
        ranks = [(each.status == FAIL, each.status != INVALID) if each else () for each in self.obstacles]
        return max(range(len(ranks)), key=lambda at: (ranks[at], at))

    @property
    def obstacle(self) -> Entry | None:
        return None if self.stopped_at is None else self.obstacles[self.stopped_at]

    @property
    def value(self) -> float | None:
        return None if self.at is None else float(self.series.values[self.at])


def search(sweep: Sweep) -> list[Least]:
    """The least passing value of the first input in each series. The sweep's own grid must have been run.

    A range with no step is narrowed below its first pass.
    """
    while True:
        found = [_least(sweep.plan, series) for series in sweep.series()]
        tries = _TRIES_IN_A_ROUND if sweep.plan.chunk > 1 else 1
        wanted = []
        for each in found:
            if each.at and sweep.plan.inputs[0].values.is_open:
                failing, passing = map(float, each.series.values[each.at - 1 : each.at + 1])
                wanted += [(each.series.code, (at, *each.series.held)) for at in _between(failing, passing, tries)]
        if not wanted:
            return found
        sweep.add(wanted)


def _least(plan: Plan, series: Series) -> Least:
    statuses = [place for place, output in enumerate(plan.outputs) if output.is_status]
    obstacles = [next((row[place] for place in statuses if row[place].value != "pass"), None) for row in series.rows]
    runs = [list(run) for passes, run in groupby(range(len(obstacles)), lambda at: obstacles[at] is None) if passes]
    passing = [(float(series.values[run[0]]), float(series.values[run[-1]])) for run in runs]
    return Least(series, runs[0][0] if runs else None, passing, obstacles)


def _between(low: float, high: float, count: int) -> list[float]:
    """Some round values strictly inside, evenly spread; none once the two are neighbours at three figures."""
    unit = 10.0 ** (math.floor(math.log10(max(abs(low), abs(high)))) - _FIGURES + 1)
    if not (low and high):  # figures would never run out on the way to zero
        unit = max(unit, 1e-6)
    places = (round((low + (high - low) * part / (count + 1)) / unit) for part in range(1, count + 1))
    return [value for value in dict.fromkeys(tidy(place * unit) for place in places) if low < value < high]
