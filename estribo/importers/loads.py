"""The loads that a table of forces gives, by column length."""

import sys
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np

from estribo.importers.names import (
    M_BOTTOM,
    M_MID,
    M_SECTION,
    M_TOP,
    SHEAR,
)
from estribo.runtime.array_types import Floats, Ints, Mask

T = TypeVar("T", bound=Hashable)
SHEARS = (f"{SHEAR}.x", f"{SHEAR}.y")
_OTHER_END = {M_TOP: M_BOTTOM, M_BOTTOM: M_TOP}
_OTHER_AXIS = {"x": "y", "y": "x"}


class Member(NamedTuple):
    """One column length, as the table names it."""

    column: str
    storey: str = ""
    number: str = ""  # the program's own name for it, where it has a second one


class Ends(NamedTuple):
    """What the table shows of which end is the foot."""

    heavier: str = ""  # `first` or `last`: the end that carries the column's own weight
    nodes: tuple[str, ...] = ()  # where the table has nodes in place of stations
    length: float = 0.0  # between its end stations, where the table gives them in a unit of length


@dataclass(frozen=True)
class Loads:
    """The loads of all the members of a table, with an element for each load in every array."""

    members: list[Member]
    member: Ints  # of each load
    names: list[str]
    values: dict[str, Floats]  # in SI; NaN where not given. The first end is taken for the foot
    rows: dict[str, Ints]  # the row of the table that each value comes from
    station: Ints  # from 1, where a load is added to hold one station of a combination; else 0
    is_twin: Mask  # whether it is its combination again, but for the N of that station
    ends: list[Ends] | None = None  # by member; None where the table itself says top and bottom

    @classmethod
    def named(cls, members: list[Member], member: Ints, names: list[str], ends: list[Ends] | None = None) -> "Loads":
        """Loads with no values yet."""
        return cls(members, member, names, {}, {}, np.zeros_like(member), np.zeros(len(member), dtype=bool), ends)

    def take(self, which: Ints) -> "Loads":
        return replace(
            self,
            member=self.member[which],
            names=[self.names[index] for index in which.tolist()],
            values={key: values[which] for key, values in self.values.items()},
            rows={key: rows[which] for key, rows in self.rows.items()},
            station=self.station[which],
            is_twin=self.is_twin[which],
        )

    def joined(self, others: "Loads") -> "Loads":
        return replace(
            self,
            member=np.concatenate([self.member, others.member]),
            names=self.names + others.names,
            values={key: np.concatenate([values, others.values[key]]) for key, values in self.values.items()},
            rows={key: np.concatenate([rows, others.rows[key]]) for key, rows in self.rows.items()},
            station=np.concatenate([self.station, others.station]),
            is_twin=np.concatenate([self.is_twin, others.is_twin]),
        )

    def named_by_station(self) -> "Loads":
        """The same loads, with added ones named as `ULS1-station3`, or `ULS1-station3-2` for a second there."""
        names, added = list(self.names), np.flatnonzero(self.station)
        counts: Counter[tuple[int, str]] = Counter()
        columns = (each.tolist() for each in (added, self.member[added], self.station[added]))
        for index, member, station in zip(*columns, strict=True):
            name = sys.intern(f"{names[index]}-station{station}")
            counts[member, name] += 1
            names[index] = name if counts[member, name] == 1 else f"{name}-{counts[member, name]}"
        return replace(self, names=names)

    def by_member(self) -> list[Ints]:
        order = np.argsort(self.member, kind="stable")
        return np.split(order, np.searchsorted(self.member[order], np.arange(1, len(self.members))))

    def upside_down(self) -> "Loads":
        """The same loads with the top and the foot exchanged."""
        keys = {}
        for key in self.values:
            name, dot, axis = key.partition(".")
            keys[key] = _OTHER_END.get(name, name) + dot + axis
        return self._renamed(keys, negated=())

    def turned(self) -> "Loads":
        """The same loads where the table's x lies along the column's y, and its y along the column's -x."""
        keys = {}
        for key in self.values:
            name, dot, axis = key.partition(".")
            keys[key] = name + dot + _OTHER_AXIS.get(axis, "")
        return self._renamed(keys, negated=[key for key in keys if key.endswith(".x")])

    def _renamed(self, keys: dict[str, str], negated: Iterable[str]) -> "Loads":
        values = {keys[key]: 0.0 - values if key in negated else values for key, values in self.values.items()}
        return replace(self, values=values, rows={keys[key]: rows for key, rows in self.rows.items()})


def numbered(keys: Iterable[T]) -> tuple[list[T], Ints]:
    """The distinct keys in the order in which they come, and the number of each key among them."""
    numbers: dict[T, int] = defaultdict(count().__next__)
    found = np.fromiter(map(numbers.__getitem__, keys), dtype=np.intp)
    return list(numbers), found


def is_moment(key: str) -> bool:
    return key.partition(".")[0] in (M_TOP, M_BOTTOM, M_MID, M_SECTION)
