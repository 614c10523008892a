"""The one problem behind every solver: where a ray meets the resistance surface, in mapped coordinates."""

from dataclasses import dataclass

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask

TOLERANCE = 1e-9  # of the forces
ACCEPTED = 1e-7  # of the forces, in the few rows that Newton's method finds hard
NO_FORCE = 1e-13  # of the concrete's squash load: rounding


@dataclass(frozen=True)
class Ray:
    """Find the factor at which origin + factor * load is on the surface.

    With no steel area given, find the least for which the factor is at least 1.
    """

    load: Floats
    steel_area: Floats | None = None
    origin: Floats | None = None  # inside the surface; by default no force

    def take(self, rows: Ints) -> "Ray":
        return Ray(
            self.load.take(rows, axis=-1),
            None if self.steel_area is None else self.steel_area[rows],
            None if self.origin is None else self.origin.take(rows, axis=-1),
        )


@dataclass(frozen=True)
class Intersection:
    """Where each row's ray meets the surface, or the latest trial where `found` is false."""

    state: Floats  # the plane's three terms, the steel area, the factor, and the three of `normal`
    found: Mask

    @classmethod
    def blank(cls, rows: int) -> "Intersection":
        return cls(np.zeros((8, rows)), np.zeros(rows, dtype=bool))

    @property
    def plane(self) -> Floats:
        return self.state[:3]

    @property
    def steel_area(self) -> Floats:
        return self.state[3]

    @property
    def factor(self) -> Floats:
        return self.state[4]

    @property
    def normal(self) -> Floats:
        """The gradient by the load of the steel area where that is sought and above zero, or else of 1 / factor."""
        return self.state[5:]

    def take(self, rows: Ints) -> "Intersection":
        return Intersection(self.state.take(rows, axis=-1), self.found[rows])

    def put(self, rows: Ints, other: "Intersection") -> None:
        self.state[:, rows], self.found[rows] = other.state, other.found
