"""Stress laws made ready to integrate. What a law allows (few Gauss points, a clip) is found by probing it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.curve import Curve, Piece

INSIDE = 1e-13  # of a break; keeps rounding from leaving a piece, where a power may have no value
NO_STRAIN = 1e-15
PARABOLA_POINTS, GRADED_POINTS, SMOOTH_POINTS, SHARP_POINTS = 3, 6, 8, 20
QUADRATURE_ERROR = 1e-6  # of the peak stress, over a whole piece
SAME_STRESS = 1e-9


@cache
def gauss(points: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre places and weights on [0, 1], as eigenvalues of the Jacobi matrix."""
    degree = np.arange(1, points)
    places, vectors = np.linalg.eigh(np.diag(degree / np.sqrt(4.0 * degree**2 - 1), -1))
    return (places + 1) / 2, vectors[0] ** 2


@cache
def rule(points: int) -> tuple[Floats, Floats]:
    """Places and weights along a piece. The graded rule crowds them at its peak, for a power such as (1 - x)^1.4."""
    places, weights = gauss(points)
    return (1 - places**2, 2 * places * weights) if points == GRADED_POINTS else (places, weights)


@dataclass(frozen=True)
class ConcreteLaw:
    curve: Curve
    points: tuple[int, ...]  # Gauss points for each piece: 0 if it is zero and 1 if it is constant
    bounds: Floats  # (lower or upper, piece, row), just inside each piece
    has_gaps: bool  # some piece has no width in some row, and may have no value there

    @classmethod
    def of(cls, curve: Curve, eps_cu: Floats) -> "ConcreteLaw":
        curve = Curve(curve.pieces, np.maximum.accumulate(curve.breaks, axis=0), curve.params)
        far = np.full((1, len(eps_cu)), np.inf)
        nudge = INSIDE * np.sign(curve.breaks)
        lower, upper = curve.breaks * (1 + nudge), curve.breaks * (1 - nudge)
        bounds = np.stack([np.concatenate([-far, lower]), np.concatenate([upper, far])])
        spans = np.clip(bounds, -eps_cu, eps_cu)
        points = tuple(_points(piece, curve.params, *spans[:, i]) for i, piece in enumerate(curve.pieces))
        return cls(curve, points, bounds, bool((bounds[0] >= bounds[1]).any()))

    def take(self, rows: Ints | slice) -> "ConcreteLaw":
        return ConcreteLaw(self.curve.take(rows), self.points, self.bounds[..., rows], self.has_gaps)

    def stress(self, piece: int, strain: Floats) -> Floats:
        """One piece's stress, at the nearest strain that it covers."""
        if self.points[piece] > 1:
            strain = np.minimum(np.maximum(strain, self.bounds[0, piece]), self.bounds[1, piece])
        stress = self.curve.pieces[piece].value(strain, *self.curve.params)
        if self.has_gaps:
            return np.where(self.bounds[0, piece] < self.bounds[1, piece], stress, 0.0)
        return stress

    def jumps(self) -> Floats:
        """The rise in stress at each break."""
        breaks = self.curve.breaks
        below, above = self.curve(np.stack([breaks - NO_STRAIN, breaks + NO_STRAIN]))
        repeated = np.diff(breaks, axis=0, prepend=-np.inf) < NO_STRAIN
        return np.where(repeated, 0.0, above - below)


@dataclass(frozen=True)
class BarLaw:
    """The steel's stress, less that of the concrete which it displaces."""

    steel: Curve
    modulus: Floats | None  # set if the law is elastic between its two breaks and flat beyond them
    displaced: Curve | None
    deduct: Floats
    ramps: Floats  # (strain or rise or half-width, jump, row)

    @classmethod
    def of(cls, steel: Curve, concrete: ConcreteLaw, deduct: Floats) -> "BarLaw":
        if not deduct.any():
            return cls(steel, _plastic_modulus(steel), None, deduct, np.zeros((3, 0, len(deduct))))
        # A bar enters a stress block gradually. The ramp is as short as it can be without the net stress falling.
        breaks, rise = concrete.curve.breaks, concrete.jumps()
        half = np.minimum(rise / (2 * steel.slope(breaks)), np.abs(breaks))
        real = (rise > 0) & (half > 1e3 * NO_STRAIN)
        ramps = np.stack([breaks, np.where(real, rise, 0.0), np.where(real, half, 1.0)])
        return cls(steel, _plastic_modulus(steel), concrete.curve, deduct, ramps[:, real.any(axis=1)])

    def take(self, rows: Ints | slice) -> "BarLaw":
        return BarLaw(
            self.steel.take(rows),
            None if self.modulus is None else self.modulus[rows],
            None if self.displaced is None else self.displaced.take(rows),
            self.deduct[rows],
            self.ramps[..., rows],
        )

    def stress(self, strain: Floats) -> Floats:
        if self.modulus is None:
            stress = self.steel(strain)
        else:
            stress = np.minimum(np.maximum(strain, self.steel.breaks[0]), self.steel.breaks[1]) * self.modulus
        if self.displaced is None:
            return stress
        lost = self.displaced(strain)
        for at, rise, half in zip(*self.ramps, strict=True):
            lost += rise * (np.clip((strain - at) / (2 * half) + 0.5, 0, 1) - (strain > at))
        return stress - self.deduct * lost

    def slope(self, strain: Floats) -> Floats:
        if self.modulus is None:
            slope = self.steel.slope(strain)
        else:
            slope = ((strain > self.steel.breaks[0]) & (strain <= self.steel.breaks[1])) * self.modulus
        if self.displaced is None:
            return slope
        lost = self.displaced.slope(strain)
        for at, rise, half in zip(*self.ramps, strict=True):
            lost += (np.abs(strain - at) < half) * (rise / (2 * half))
        return slope - self.deduct * lost


def _points(piece: Piece, params: tuple[Floats, ...], lower: Floats, upper: Floats) -> int:
    if piece.is_zero or piece.is_constant:
        return 0 if piece.is_zero else 1

    def sample(places: Floats) -> Floats:
        strain = lower + places[:, None] * (upper - lower)
        return np.where(lower < upper, piece.value(strain, *params), np.zeros_like(strain))

    even = sample(np.linspace(0, 1, 5))
    peak = np.abs(even).max(axis=0)
    if not (np.abs(np.diff(even, 3, axis=0)) > 1e-12 * peak).any():
        return PARABOLA_POINTS
    places, weights = gauss(2 * GRADED_POINTS)
    fine = (2 * places * weights) @ sample(1 - places**2)
    for points in (GRADED_POINTS, SMOOTH_POINTS):
        places, weights = rule(points)
        if not (np.abs(weights @ sample(places) - fine) > QUADRATURE_ERROR * peak).any():
            return points
    return SHARP_POINTS


def _plastic_modulus(steel: Curve) -> Floats | None:
    if len(steel.pieces) != 3 or not all(piece.is_constant for piece in steel.pieces[::2]):
        return None
    lower, upper = steel.breaks
    strain = lower + np.array([-1, 0.1, 0.45, 0.7, 0.95, 2])[:, None] * (upper - lower)
    stress = steel(strain)
    modulus = stress[-1] / upper
    misfit = np.abs(stress - modulus * np.clip(strain, lower, upper))
    return modulus if (misfit <= SAME_STRESS * stress[-1]).all() else None
