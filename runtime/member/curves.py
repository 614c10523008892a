"""Moment against curvature at a constant axial force (M-N-1/r), with the neutral axis held in one direction."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.section import Materials, Model, Sections

MAX_STEPS = 80
LAST_STEP = 3e-4  # relative; a Newton step this small is taken unchecked, and leaves about its square
BALANCED = 1e-9  # of the squash load
UNLIMITED_STRAIN = 1.0  # stands for steel with no strain limit
CHUNK_POINTS = 2400
SAMPLES = np.linspace(0, 1, 9)[:, None]  # of the way from the corner of the strain limits to even compression

Gap = Callable[[Ints, Floats], tuple[Floats, Floats, Floats]]  # (rows, x) -> the gap, its slope and the scale of x


@dataclass(frozen=True)
class Bending:
    """Sections under a force N, bent along `direction` (kx, ky), a unit vector for each row."""

    sections: Sections
    materials: Materials
    As: Floats
    N: Floats
    direction: Floats

    def take(self, rows: slice) -> "Bending":
        sections, materials = self.sections.take(rows), self.materials.take(rows)
        return Bending(sections, materials, self.As[rows], self.N[rows], self.direction[:, rows])


def curve(bending: Bending, points: int) -> tuple[Floats, Floats]:
    """Even curvatures (point, row) up to a strain limit, and moments (axis, point, row); nan if N is too much."""
    count = len(bending.N)
    curvatures, moments = np.empty((points, count)), np.empty((2, points, count))
    for rows in _chunks(count, CHUNK_POINTS):
        path = _Path(bending.take(rows))
        curvatures[:, rows] = np.linspace(0, 1, points)[:, None] * path.ultimate
        for part in _chunks(len(path.ultimate), max(CHUNK_POINTS // points, 1)):
            moments[..., rows][..., part] = path.moments(curvatures[:, rows][:, part], part)
    return curvatures, moments


def _chunks(count: int, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, count, size)]


class _Path:
    """The strain planes that carry each row's N, from no curvature to the `ultimate` one."""

    def __init__(self, bending: Bending) -> None:
        self.bending, limits, along = bending, bending.materials, bending.direction
        self.model = Model.of(bending.sections, limits)
        top, bottom = ((place * along).sum(axis=0) for place in self.model.outline.extremes(along))
        lowest_bar = (self.model.bars[:2] * along[:, None]).sum(axis=0).min(axis=0)
        eps_c2 = np.minimum(limits.eps_c2, limits.eps_cu)
        # The three pivots, each a strain at a height: the compressed face, within the section, and the lowest bar.
        self.strains = np.array([limits.eps_cu, eps_c2, -np.minimum(limits.eps_su, UNLIMITED_STRAIN)])
        self.heights = np.array([top, bottom + (top - bottom) * eps_c2 / limits.eps_cu, lowest_bar])
        with np.errstate(all="ignore"):
            self._find_end(limits.eps_cu / (top - bottom))

    def _find_end(self, unit: Floats) -> None:
        """Walks round the ultimate planes, by x = 1 / (1 + curvature / unit), in which N is nearly linear."""
        bending, all_rows = self.bending, np.arange(len(unit))
        corner = (self.strains[0] - self.strains[2]) / (self.heights[0] - self.heights[2])
        least = 1 / (1 + corner / unit)
        places = least + (1 - least) * SAMPLES
        sampled, pulled = self._sampled(unit * (1 / places - 1))
        self.squash, crushes = sampled[-1], sampled[0] <= bending.N

        def plane(rows: Ints, x: Floats) -> tuple[Floats, Floats, Floats]:
            curvature = unit[rows] * (1 / x - 1)
            at_centroid = self.strains[:, rows] - curvature * self.heights[:, rows]
            pivot = np.where(crushes[rows], at_centroid[1] < at_centroid[0], 2)
            return at_centroid[pivot, np.arange(len(rows))], curvature, self.heights[pivot, rows]

        def gap(rows: Ints, x: Floats) -> tuple[Floats, Floats, Floats]:
            strain, curvature, height = plane(rows, x)
            forces, tangent = self._balance(rows, strain, curvature)
            rate = (tangent[0, 1:] * bending.direction[:, rows]).sum(axis=0) - tangent[0, 0] * height
            sign = np.where(crushes[rows], 1, -1)
            return sign * (forces[0] - bending.N[rows]), -sign * rate * unit[rows] / x**2, x * (1 - x)

        after = np.maximum((sampled >= bending.N).argmax(axis=0), 1)
        low, high = sampled[after - 1, all_rows], np.where(crushes, sampled[after, all_rows], pulled)
        share = (bending.N - low) / (high - low)
        along = np.where(crushes, (after - 1 + share) * SAMPLES[1], 0.2 * share)
        guess = np.where((pulled <= bending.N) & (self.squash >= bending.N), least + (1 - least) * along, np.nan)
        found = _root(gap, least, np.ones(len(unit)), guess, tolerance=BALANCED * self.squash)
        self.last_strain, self.ultimate, _ = plane(all_rows, found)

    def _sampled(self, curvatures: Floats) -> tuple[Floats, Floats]:
        """N where the concrete crushes at each of the curvatures (sample, row), and in even tension."""
        crushing = (self.strains[:2, None] - curvatures * self.heights[:2, None]).min(axis=0)
        strain, curvature = np.append(crushing, self.strains[2]), np.append(curvatures, 0 * self.strains[2])
        each = np.arange(len(strain)) % curvatures.shape[1]
        planes = np.concatenate([strain[None], curvature * self.bending.direction[:, each]])
        forces = self.model.take(each).forces(self.bending.As[each], planes)[0].reshape(len(curvatures) + 1, -1)
        return forces[:-1], forces[-1]

    def _balance(self, rows: Ints, strain: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        planes = np.concatenate([strain[None], curvature * self.bending.direction[:, rows]])
        return self.model.take(rows).forces_and_tangent(self.bending.As[rows], planes)

    def moments(self, curvatures: Floats, part: slice) -> Floats:
        owner = np.tile(np.arange(len(self.ultimate))[part], len(curvatures))
        curvature, N = curvatures.ravel(), self.bending.N[owner]
        moments = np.full((2, len(owner)), np.nan)

        def gap(rows: Ints, strain: Floats) -> tuple[Floats, Floats, Floats]:
            forces, tangent = self._balance(owner[rows], strain, curvature[rows])
            excess, axial = forces[0] - N[rows], tangent[0, 0]
            moments[:, rows] = forces[1:] - tangent[1:, 0] * np.where(axial > 0, excess / axial, 0)
            return excess, axial, self.strains[1, owner[rows]]

        bounds = self.strains[:, owner] - curvature * self.heights[:, owner]
        high = np.minimum(bounds[0], bounds[1])
        with np.errstate(all="ignore"):
            # A parabola's strain with no curvature, and from there a bend towards the last plane.
            first = self.strains[1, owner] * (1 - np.sqrt(1 - N / self.squash[owner]))
            guess = first + (self.last_strain[owner] - first) * (curvature / self.ultimate[owner]) ** 1.5
            guess = np.where(self.ultimate[owner] == 0, high, np.clip(guess, bounds[2], high))
            found = _root(gap, bounds[2], high, guess, tolerance=BALANCED * self.squash[owner])
        return np.where(np.isnan(found), np.nan, moments).reshape(2, *curvatures.shape)


def _root(gap: Gap, low: Floats, high: Floats, guess: Floats, *, tolerance: Floats) -> Floats:
    """Where a rising gap is zero, by Newton steps inside a bracket. A nan guess stays so."""
    roots, rows = np.full(len(guess), np.nan), np.flatnonzero(np.isfinite(guess))
    x, low, high, before = guess[rows], low[rows], high[rows], np.full(len(rows), np.inf)
    for _ in range(MAX_STEPS):
        if not len(rows):
            break
        value, slope, scale = gap(rows, x)
        size, short = np.abs(value), value < 0
        newton = x - value / slope
        close = size < LAST_STEP * scale * slope
        roots[rows] = np.where(close, newton, x)
        going = ~close & (size > tolerance[rows])
        low, high = np.where(short, x, low), np.where(short, high, x)
        x = np.where((newton > low) & (newton < high) & (size < before), newton, (low + high) / 2)
        rows, x, low, high, before = rows[going], x[going], low[going], high[going], 0.8 * size[going]
    roots[rows] = np.nan
    return roots
