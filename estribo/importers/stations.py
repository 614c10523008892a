"""From forces at stations along a member to loads that between them hold every station."""

from typing import NamedTuple

import numpy as np

from estribo.grammar.diagnostics import EstriboError
from estribo.importers.find_table import Table
from estribo.importers.loads import Loads
from estribo.importers.names import (
    AXIAL,
    M_BOTTOM,
    M_MID,
    M_TOP,
)
from estribo.runtime.array_types import Floats, Ints, Mask

# A diagram is curved where it leaves the line between its ends, or passes the larger end, by these shares of that end.
_OFF_THE_LINE, _PAST_THE_END = 0.05, 0.01
_LEAST_MOMENT = 100.0  # N.m; less is rounding
_LAST_DIGIT = 10.0  # N.m
_SAME_STATION = 1e-3  # of the member's length
_STEADY_N = 0.1  # N is steady where it varies along the member by less than this share

Picks = dict[str, tuple[Floats, Ints]]  # by quantity: its value in each load, and the place that it comes from


class Forces(NamedTuple):
    """The forces at stations, with an element for each row of the table that is used."""

    row: Ints
    load: Ints  # numbered from 0, across all members
    station: Floats
    N: Floats
    Mx: Floats
    My: Floats


class Diagrams:
    """The diagrams of N and of the moments along each load's member. A place is one station of one load."""

    def __init__(self, table: Table, forces: Forces, shears: dict[str, Floats]) -> None:
        order = np.lexsort((forces.station, forces.load))
        self.table, self.forces = table, Forces(*(column[order] for column in forces))  # type: ignore[arg-type]
        self.shears = {key: values[order] for key, values in shears.items()}
        self.moments = {"x": self.forces.Mx, "y": self.forces.My}
        load, station = self.forces.load, self.forces.station
        self.first = np.searchsorted(load, np.arange(load[-1] + 1))
        self.last = np.append(self.first[1:], len(load)) - 1
        self.length = station[self.last] - station[self.first]
        self._refuse(self.length == 0, "has forces at one end only", "export both ends of each column")
        self.along = (station - station[self.first][load]) / self.length[load]
        self.at_foot, self.at_top = self.along == 0, self.along == 1
        mend = "export Step Type and Step Number too, or remove the repeated rows"
        self._refuse(self._differ(self.at_foot) & self._differ(self.at_top), "has two sets of forces at each end", mend)

    def check_lengths(self, member: Ints) -> None:
        """Refuses a load that stops short of its member's other loads, since it has lost a row."""
        longest = np.zeros(member.max() + 1)
        np.maximum.at(longest, member, self.length)
        cause = "lacks a station at an end that the column's other loads have"
        self._refuse(self.length < longest[member] * (1 - _SAME_STATION), cause, "export the table again")

    def weight(self) -> Floats:
        """By how much the compression at the first end passes that at the last."""
        return self.forces.N[self.first] - self.forces.N[self.last]

    def end_forces(self) -> Floats:
        """A row for each load, with its N and its moments at both ends."""
        forces = (self.forces.N, *self.moments.values())
        return np.stack([values[end] for values in forces for end in (self.first, self.last)], axis=1)

    def loads(self, named: Loads) -> tuple[Loads, Ints]:
        """Fills in the named loads and adds those of stations. Also gives the named load that each comes from."""
        N, load = self.forces.N, self.forces.load
        whole = self._whole()
        greatest = whole[AXIAL][0]
        furthest = self._largest(N - greatest[load])
        change = np.abs(N[furthest] - greatest)
        is_steady = change <= _STEADY_N * np.abs(greatest)

        # Less compression can need more steel. Two loads hold the diagram at any N between theirs.
        twins = np.flatnonzero(is_steady & (change > 0))
        at_furthest = {key: (values[twins], at[twins]) for key, (values, at) in whole.items()}
        at_furthest[AXIAL] = N[furthest[twins]], furthest[twins]

        is_held = self._within(whole) & (is_steady[load] | (greatest[load] == N))
        alone = np.flatnonzero(~is_held & ~self._repeats())
        parts = (whole, at_furthest, self._alone(alone, whole))
        parent = np.concatenate([np.arange(len(self.first)), twins, load[alone]])
        loads = named.take(parent)
        for key in whole:
            loads.values[key] = np.concatenate([part[key][0] for part in parts])
            loads.rows[key] = self.forces.row[np.concatenate([part[key][1] for part in parts])]
        places = np.concatenate([furthest[twins], alone])
        loads.station[len(self.first) :] = places - self.first[load[places]] + 1
        loads.is_twin[len(self.first) : len(self.first) + len(twins)] = True
        return loads, parent

    def _whole(self) -> Picks:
        """The moment diagrams, with the largest N and shears along the member."""
        picks = {key: _picked(values, self._largest(values)) for key, values in self.shears.items()}
        picks = {AXIAL: _picked(self.forces.N, self._largest(self.forces.N)), **picks}
        is_between = ~self.at_foot & ~self.at_top
        for axis, moment in self.moments.items():
            picks[f"{M_BOTTOM}.{axis}"] = _picked(moment, self._largest(moment, self.at_foot))
            picks[f"{M_TOP}.{axis}"] = _picked(moment, self._largest(moment, self.at_top))
            foot, top, line = self._straight(picks, axis)
            larger = np.maximum(np.abs(foot), np.abs(top))
            is_past = np.abs(moment) > (1 + _PAST_THE_END) * larger + _LEAST_MOMENT
            is_curved = np.logical_or.reduceat(is_between & (_is_off(moment, line, larger) | is_past), self.first)
            if is_curved.any():
                peak = self._largest(moment, is_between)
                picks[f"{M_MID}.{axis}"] = np.where(is_curved, moment[peak], np.nan), peak
        return picks

    def _straight(self, whole: Picks, axis: str) -> tuple[Floats, Floats, Floats]:
        """At each place: the moment at the foot, that at the top, and the straight line between them."""
        foot, top = (whole[f"{end}.{axis}"][0][self.forces.load] for end in (M_BOTTOM, M_TOP))
        return foot, top, foot + (top - foot) * self.along

    def _within(self, whole: Picks) -> Mask:
        """The places near the straight diagrams, whose two moments are no larger than those at one point of them."""
        is_near = np.ones(len(self.along), dtype=bool)
        is_smaller = np.ones((3, len(self.along)), dtype=bool)
        for axis, moment in self.moments.items():
            foot, top, line = self._straight(whole, axis)
            is_near &= ~_is_off(moment, line, np.maximum(np.abs(foot), np.abs(top)))
            is_smaller &= np.abs(moment) <= np.abs([foot, top, line]) + _LAST_DIGIT
        return is_near & is_smaller.any(axis=0)

    def _alone(self, places: Ints, whole: Picks) -> Picks:
        """A load for each of these stations, whose moments act at the nearer end.

        The far end keeps only what bends the member the other way, up to the same size: so the load is no more
        slender than the whole diagram, and has no moment larger than the station's.
        """
        load, is_low = self.forces.load[places], self.along[places] < 0.5
        picks = dict.fromkeys(whole, (np.full(len(places), np.nan), places))
        picks |= {key: _picked(values, places) for key, values in {AXIAL: self.forces.N, **self.shears}.items()}
        for axis, moment in self.moments.items():
            own = moment[places]
            for key, is_nearer in ((f"{M_BOTTOM}.{axis}", is_low), (f"{M_TOP}.{axis}", ~is_low)):
                end, end_place = (each[load] for each in whole[key])
                value = np.where(is_nearer, own, np.clip(end, np.minimum(-own, 0), np.maximum(-own, 0))) + 0.0
                picks[key] = value, np.where(~is_nearer & (value == end), end_place, places)
        return picks

    def _repeats(self) -> Mask:
        """The places that say again what the one before says, as where two elements of a member meet."""
        columns = [*self.forces[1:], *self.shears.values()]
        return np.append(False, np.logical_and.reduce([values[1:] == values[:-1] for values in columns]))

    def _largest(self, values: Floats, among: Mask | bool = True) -> Ints:
        """For each load, the first place at which the magnitude is largest."""
        size = np.where(among, np.abs(values), -1.0)
        is_largest = size == np.maximum.reduceat(size, self.first)[self.forces.load]
        return np.minimum.reduceat(np.where(is_largest, np.arange(len(size)), len(size)), self.first)

    def _differ(self, among: Mask) -> Mask:
        found = np.zeros(len(self.first), dtype=bool)
        for values in (self.forces.N, self.forces.Mx, self.forces.My):
            largest = values[self._largest(values, among)][self.forces.load]
            is_other = among & (np.abs(values - largest) > _PAST_THE_END * np.abs(largest) + _LEAST_MOMENT)
            found |= np.logical_or.reduceat(is_other, self.first)
        return found

    def _refuse(self, is_wrong: Mask, cause: str, mend: str) -> None:
        if is_wrong.any():
            row = int(self.forces.row[self.first[is_wrong]].min())
            others = f" (and so do {is_wrong.sum() - 1} more)" if is_wrong.sum() > 1 else ""
            raise EstriboError.at(self.table.span(row), f"the load of this row {cause}{others}", mend)


def _picked(values: Floats, places: Ints) -> tuple[Floats, Ints]:
    return values[places], places


def _is_off(moment: Floats, line: Floats, larger_end: Floats) -> Mask:
    return np.abs(moment - line) > _OFF_THE_LINE * larger_end + _LEAST_MOMENT
