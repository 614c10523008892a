"""Least steel, load factor and total moments of slender columns, by the general method or a model column."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.member.equilibrium import Members, find_equilibrium
from estribo.runtime.member.first_order import Loading, situations
from estribo.runtime.member.search import WIDTH, Limit, Trial, follow
from estribo.runtime.member.stations import SEGMENTS, diagram, influence, peak
from estribo.runtime.section import Materials, Model, Sections, limit_ratio
from estribo.runtime.section import load_factor as section_factor

MOST_STEEL = 1.0  # of the concrete's area; the search for steel starts here
STEEL_OFFSET = 0.004  # of the concrete's area; keeps the severity 1 / (As + offset) finite with no steel
DESIGN_FACTOR = 1 + 2 * WIDTH  # so that designed steel passes when it is verified
LARGEST_FACTOR = 1e15
FAR_PAST = 3.0  # a greater utilisation would only slow the search
CHUNK_ROWS = 192


class Method(IntEnum):
    GENERAL = 0
    MODEL = 1
    IMPROVED_MODEL = 2


class Ending(IntEnum):
    NOTHING = 0  # it stands, even with no steel
    INSTABILITY = 1
    STRAIN_LIMIT = 2


@dataclass(frozen=True)
class Columns:
    """Columns in compression, all analysed by one method."""

    method: Method
    sections: Sections
    materials: Materials  # these give the curvatures
    resistance: Materials | None  # if given, each section must also resist its total moments with these
    gamma_f3: Floats
    c: Floats  # the model column deflects by the curvature times le² / c
    loading: Loading
    segments: int = SEGMENTS

    def take(self, rows: Ints) -> "Columns":
        resistance = None if self.resistance is None else self.resistance.take(rows)
        parts = self.sections.take(rows), self.materials.take(rows), resistance, self.gamma_f3[rows], self.c[rows]
        return Columns(self.method, *parts, self.loading.take(rows), self.segments)


@dataclass(frozen=True)
class Result:
    value: Floats  # nan where there is none
    ending: Ints
    cause: Ints  # of the weakest situation
    unconverged: Ints  # not 0 where the search did not close; a nan is otherwise a column that cannot stand


@dataclass(frozen=True)
class Moments:
    """The moments under the load. Each is (axis, row), and nan with no stable balance within the strain limits."""

    total: Floats  # the largest of any section in any situation
    second_order: Floats  # the same
    critical: Floats  # those that act together, with their signs, in the section that is nearest to its limit


def least_steel(columns: Columns) -> Result:
    """The least steel area with which each column stands. The search starts from plenty, and takes steel away."""

    def solve(batch: _Batch, rows: Ints) -> tuple[Floats, Limit]:
        area = columns.sections.area[rows]
        most, offset = MOST_STEEL * area, STEEL_OFFSET * area
        loaded = batch.load(most, end=DESIGN_FACTOR)
        start = 1 / (most + offset)
        trial = batch.trial(lambda severity, owner: (np.full(len(owner), DESIGN_FACTOR), 1 / severity - offset[owner]))
        end = np.where(loaded.reached_end, 1 / offset, start)
        limit = follow(trial, batch.owner, loaded.planes, start=start, first=25 * start, end=end)
        steel = np.where(limit.reached_end, 0.0, 1 / limit.severity - offset)
        return np.where(loaded.reached_end, steel, np.nan), limit.where(loaded.reached_end, loaded)

    return _solve(columns, solve)


def load_factor(columns: Columns, As: Floats) -> Result:
    """The factor on the whole load at which the column fails. It is 1 or more exactly when the column stands."""

    def solve(batch: _Batch, rows: Ints) -> tuple[Floats, Limit]:
        limit = batch.load(As[rows], end=LARGEST_FACTOR)
        return limit.severity, limit

    return _solve(columns, solve)


def stands(columns: Columns, As: Floats) -> Mask:
    """True only where one quick trial shows that the column carries its load."""
    result = np.ones(len(As), dtype=bool)
    for rows, batch in _batches(columns):
        trial, each = batch.under(As[rows]), np.arange(len(batch.owner))
        _, demand = trial(each, np.ones(len(each)), batch.members.unstrained())
        result[rows[batch.owner[demand > 1]]] = False
    return result


def moments(columns: Columns, As: Floats) -> Moments:
    result = np.zeros((3, 2, len(As)))
    for rows, batch in _batches(columns):
        limit, each = batch.load(As[rows], end=1.0, resisted=False), np.arange(len(batch.owner))
        totals = batch.totals(each, limit.planes)
        second_order = batch.members.N * batch.members.deflections(limit.planes)[0]
        for largest, values in zip(result, (totals, second_order), strict=False):
            np.maximum.at(largest.T, rows[batch.owner], batch.largest(np.abs(values).swapaxes(0, 1)).T)
        demands = batch.demands(each, limit.planes, np.ones(len(each)), As[rows][batch.owner], resisted=True)
        demand = np.fmax.reduce(demands)
        order = np.lexsort((-demand.max(axis=0), batch.owner))
        worst = order[np.searchsorted(batch.owner, np.arange(len(rows)))]
        result[2][:, rows] = totals[:, demand.argmax(axis=0)[worst], worst]
        result[..., rows[~limit.reached_end]] = np.nan
    return Moments(*result)


class _Batch:
    """The situations of some columns."""

    def __init__(self, columns: Columns) -> None:
        sections = columns.sections
        self.situations = situations(columns.loading, np.stack([sections.mirror_x, sections.mirror_y]))
        self.owner = self.situations.owner
        self.columns = each = columns.take(self.owner)
        model = Model.of(sections, columns.materials).take(self.owner)
        self.members = Members(model, each.loading.N, *self._shape(), each.gamma_f3, each.materials.eps_cu)

    def _shape(self) -> tuple[Floats, Floats, Floats | None]:
        """First-order moments, influence and correction. A model column has its ends and its critical section."""
        columns, load = self.columns, self.columns.loading
        given, added = self.situations.given[:, None], self.situations.added[:, None]
        moments = diagram(load.bottom, load.middle, load.top, load.pointed, columns.segments)
        bending = influence(load.cantilever, columns.segments)
        if columns.method is Method.GENERAL:
            return given * moments + added, bending * load.le[:, None, None] ** 2, None
        first_order = given * np.stack([load.bottom, load.equivalent, load.top], axis=1) + added
        sine = np.zeros((2, 3, 3, len(load.N)))
        sine[:, 1, 1] = load.le**2 / columns.c
        if columns.method is Method.MODEL:
            return first_order, sine, None
        end_moments_alone = ~load.cantilever & np.isclose(2 * load.middle, load.bottom + load.top)
        moments = given * np.where(end_moments_alone[:, None], load.equivalent[:, None], moments) + added
        first_order[:, 1] = np.take_along_axis(moments, np.abs(moments).argmax(axis=1)[:, None], axis=1)[:, 0]
        elastic = np.abs(np.einsum("aijr,ajr->air", bending, moments)).max(axis=1)
        largest = np.abs(first_order[:, 1])
        ratio = np.divide(columns.c * elastic, largest, out=np.ones_like(largest), where=largest > 0)
        return first_order, sine, ratio - 1

    def largest(self, values: Floats) -> Floats:
        return peak(values) if self.columns.method is Method.GENERAL else values.max(axis=0)

    def totals(self, rows: Ints, planes: Floats, factor: Floats | float = 1.0) -> Floats:
        moments = self.members.take(rows).moments(planes)
        return factor * np.copysign(np.maximum(np.abs(moments), self.situations.floor[:, None, rows]), moments)

    def load(self, As: Floats, *, end: float, resisted: bool = True) -> Limit:
        """Raises the load factor from zero, to failure or to `end`."""
        trial = self.under(As, resisted)
        first = np.full(len(As), 1.0 if end == LARGEST_FACTOR else end)
        return follow(
            trial, self.owner, self.members.unstrained(), start=0 * first, first=first, end=np.full(len(As), end)
        )

    def under(self, As: Floats, resisted: bool = True) -> Trial:
        """The trial whose severity is the load factor."""
        return self.trial(lambda severity, owner: (severity, As[owner]), resisted)

    def trial(self, factor_and_steel: Callable[[Floats, Ints], tuple[Floats, Floats]], resisted: bool = True) -> Trial:
        def run(rows: Ints, severity: Floats, start: Floats) -> tuple[Floats, Floats]:
            factor, As = factor_and_steel(severity, self.owner[rows])
            As = np.maximum(As, 0)
            planes, stable = find_equilibrium(self.members.take(rows), factor, As, start)
            demand = np.full(len(rows), np.inf)
            if stable.any():
                along = self.demands(rows[stable], planes[..., stable], factor[stable], As[stable], resisted)
                demand[stable] = np.max([self.largest(values) for values in along], axis=0)
            return planes, np.where(np.isnan(demand), np.inf, demand)

        return run

    def demands(self, rows: Ints, planes: Floats, factor: Floats, As: Floats, resisted: bool) -> list[Floats]:
        """The share of its strain limit that each (station, row) uses, and perhaps the share of its resistance."""
        columns, stations = self.columns, planes.shape[1]
        each = np.tile(rows, stations)
        shares = [limit_ratio(self.members.model.take(each), columns.materials.take(each), planes.reshape(3, -1))]
        if resisted and columns.resistance is not None:
            Mx, My = self.totals(rows, planes, factor).reshape(2, -1)
            N = np.tile(factor * self.members.N[rows], stations)
            found = section_factor(
                columns.sections.take(each), columns.resistance.take(each), np.tile(As, stations), N, Mx, My
            )
            shares.append(1 / np.maximum(found.value, 1 / FAR_PAST))
        return [share.reshape(stations, -1) for share in shares]


def _batches(columns: Columns) -> Iterator[tuple[Ints, _Batch]]:
    order = np.argsort(columns.sections.bar_count, kind="stable")
    for start in range(0, len(order), CHUNK_ROWS):
        rows = order[start : start + CHUNK_ROWS]
        yield rows, _Batch(columns.take(rows))


def _solve(columns: Columns, solve: Callable[[_Batch, Ints], tuple[Floats, Limit]]) -> Result:
    count = len(columns.sections)
    result = Result(np.empty(count), *np.empty((3, count), dtype=np.intp))
    for rows, batch in _batches(columns):
        value, limit = solve(batch, rows)
        result.value[rows] = np.where(limit.unconverged, np.nan, value)
        ending = np.where(limit.unstable, Ending.INSTABILITY, Ending.STRAIN_LIMIT)
        result.ending[rows] = np.where(limit.reached_end, Ending.NOTHING, ending)
        result.cause[rows], result.unconverged[rows] = batch.situations.cause[limit.weakest], limit.unconverged
    return result
