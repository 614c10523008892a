"""Follows members towards failure, each group of them as far as its weakest one stands."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask

WIDTH = 2e-5  # of the last bracket, relative
CLOSE = 2e-6  # a demand this near to 1 has reached its limit
GROWTH = 3.0
MAX_TRIALS = 300
NEGLIGIBLE = 1e-9

# (rows, severity, start planes) -> (planes, demand), where demand is 1 at a limit and inf with no stable balance
Trial = Callable[[Ints, Floats, Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Limit:
    severity: Floats  # for each group, the greatest at which all its rows stand
    unstable: Mask  # instability ends it, and not a limit on the demand
    reached_end: Mask
    unconverged: Mask  # the search did not close
    weakest: Ints  # a row
    planes: Floats  # of every row, when it last stood

    def where(self, groups: Mask, other: "Limit") -> "Limit":
        """This limit for some groups, and the other for the rest."""
        names = ("severity", "unstable", "reached_end", "unconverged", "weakest")
        return replace(self, **{name: np.where(groups, getattr(self, name), getattr(other, name)) for name in names})


def follow(trial: Trial, group: Ints, planes: Floats, *, start: Floats, first: Floats, end: Floats) -> Limit:
    """Raises a severity, such as a load factor, from `start`, where the planes hold, to the first failure or `end`.

    `first` is the first severity to try. A failure to balance proves nothing unless it is tried from close by, so the
    bracket opens again if it was false. Rows that stand where their group fails cannot be its weakest, and are skipped.
    """
    count, planes = len(start), planes.copy()
    low, high, next_try = start.copy(), np.full(count, np.inf), np.minimum(first, end)
    below, above = np.full(count, -1.0), np.full(count, np.inf)  # demand - 1 at each end of the bracket
    passed_last, unstable, going = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool), np.ones(count, dtype=bool)
    weakest, skipped, stood_at = np.zeros(count, dtype=np.intp), np.zeros(len(group), dtype=bool), start[group]
    failed_from = start.copy()
    for _ in range(MAX_TRIALS):
        rows = np.flatnonzero(going[group] & ~skipped)
        if not len(rows):
            break
        groups = group[rows]
        found, demand = trial(rows, next_try[groups], planes[..., rows])
        worst = np.zeros(count)
        np.maximum.at(worst, groups, demand)
        passed, failed = going & (worst <= 1), going & (worst > 1)
        close = passed & (worst > 1 - CLOSE)

        worst_rows = rows[(demand == worst[groups]) & (failed | close | np.isinf(high))[groups]][::-1]
        weakest[group[worst_rows]] = worst_rows
        failed_from[failed] = stood_at[weakest[failed]]
        kept = rows[passed[groups]]
        planes[..., kept], stood_at[kept] = found[..., passed[groups]], next_try[group[kept]]
        skipped[rows[failed[groups] & (demand <= 1)]] = True

        # Illinois: halve the end that stays twice.
        above = np.where(failed, worst - 1, np.where(passed_last, above / 2, above))
        below = np.where(passed, worst - 1, np.where(passed_last, below, below / 2))
        low, high, passed_last = np.where(passed, next_try, low), np.where(failed, next_try, high), passed
        reopened = passed & (low >= high)
        high[reopened] = above[reopened] = np.inf
        skipped &= ~reopened[group]

        narrow = (high - low <= WIDTH * low) | (high < NEGLIGIBLE)
        proven = np.isfinite(above) | (high - failed_from <= 4 * WIDTH * high) | (high < NEGLIGIBLE)
        unstable |= going & narrow & proven & np.isinf(above) & ~close
        going &= ~(close | (low >= end) | (narrow & proven))
        next_try = np.where(narrow, high, np.minimum(_between(low, high, below, above), end))
    return Limit(low, unstable, low >= end, going, weakest, planes)


def _between(low: Floats, high: Floats, below: Floats, above: Floats) -> Floats:
    """The next severity to try: by false position inside a bracket, or else further out."""
    with np.errstate(all="ignore"):
        share = np.where(np.isfinite(above), np.clip((-CLOSE / 2 - below) / (above - below), 1e-4, 1 - 1e-4), 0.5)
        growth = np.clip(1.1 / (1 + below), 1.5, GROWTH)
        return np.where(np.isfinite(high), low + share * (high - low), low * growth)
