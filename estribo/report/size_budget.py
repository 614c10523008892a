"""Which calculations a report writes out, and how much of each."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from estribo.elements.reading import is_a
from estribo.report.code_part import Part
from estribo.report.element_chapter import Depth
from estribo.trace.paths import Row

ROOM = 9_550_000  # bytes, for all that grows with the design
IN_FULL = 40  # elements; where there are more, most are abridged
_LEAST_ROOM, _TABLE_LINE, _BUILDING = 5_000_000, 350, 200_000  # bytes
_COLUMN, _SPAN, _MAIN_STEEL, _FULL = 48_000, 34_000, 17_000, 170_000  # bytes, on the high side; all but one abridged
_LEAST_SHARE = 0.5  # of those sizes, that the smallest calculations take


class Place(NamedTuple):
    part: Part
    row: Row

    @property
    def is_leading(self) -> bool:
        return self.row in self.part.elements.leading

    @property
    def rank(self) -> tuple[object, ...]:
        """The worst part of each member; other parts that do not pass; other lengths of columns; all the rest."""
        standing = self.part.elements.standing[self.row]
        return self.is_leading, standing.severity, is_a(self.row, "column") and not self.is_leading, standing.weight

    @property
    def size(self) -> int:
        return _SPAN if is_a(self.row, "beam") else _COLUMN


class Room:
    def __init__(self, members: list[Place], buildings: int, listed: int, has_no_limit: bool) -> None:
        """`listed` is what the design's files take."""
        self._is_small = len(members) <= IN_FULL
        room = max(ROOM - _TABLE_LINE * len(members) - _BUILDING * buildings - listed, _LEAST_ROOM)
        self._left, total = float("inf") if has_no_limit else room, 0
        ranked = sorted(members, key=lambda place: place.rank, reverse=True)
        self.places = [place for place in ranked if _LEAST_SHARE * (total := total + place.size) <= self._left]
        self._is_short = any(is_a(place.row, "column") for place in ranked[len(self.places) :])

    def filled(self, size_of: Callable[[Place], int]) -> Iterator[tuple[Place, Depth]]:
        """The worst come last, and are in full as far as the room that is left allows."""
        worst = [place for place in self.places[:IN_FULL] if place.is_leading or self._is_small]
        others = self.places[len(worst) :]
        kept = sum(_FULL // 2 if self._is_short else place.size for place in worst)  # for the worst
        for number, place in enumerate(others):
            is_tight = self._left - kept < _MAIN_STEEL * (len(others) - number) + place.size
            is_plain = not place.is_leading and not place.part.elements.standing[place.row].severity
            depth = Depth.MAIN_STEEL if is_tight and is_plain and is_a(place.row, "beam") else Depth.ABRIDGED
            if self._left - kept > place.size:
                yield place, depth
                self._left -= size_of(place)
        kept = sum(place.size for place in worst)
        for place in worst:
            kept -= place.size
            yield place, Depth.FULL if self._is_small or self._left - kept > _FULL else Depth.ABRIDGED
            self._left -= size_of(place)
