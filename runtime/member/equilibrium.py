"""The deformed shape in which a member balances its load, by Newton steps on the strains at all stations at once."""

from dataclasses import dataclass

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.section import Model
from estribo.runtime.section.ray import NO_FORCE

MAX_STEPS = 25
BALANCED = 1e-7  # force left over, as a share of the load
DIVERGED = 4.0  # times the ultimate strain; a step that goes further has left the path


@dataclass(frozen=True)
class Members:
    """Members, a row for each under one diagram of first-order moments. Axes are in the order of (Mx, My)."""

    model: Model
    N: Floats
    first_order: Floats  # (axis, station, row)
    influence: Floats  # (axis, station, curved station, row): deflection per unit curvature
    correction: Floats | None  # (axis, row): how much more the first-order part of the curvature deflects
    gamma_f3: Floats  # strains are found under the load divided by this
    eps_cu: Floats

    def __len__(self) -> int:
        return len(self.N)

    def take(self, rows: Ints) -> "Members":
        return Members(
            self.model.take(rows),
            self.N[rows],
            self.first_order[..., rows],
            self.influence[..., rows],
            None if self.correction is None else self.correction[:, rows],
            self.gamma_f3[rows],
            self.eps_cu[rows],
        )

    def unstrained(self) -> Floats:
        return np.zeros((3, *self.first_order.shape[1:]))

    def at_stations(self) -> Model:
        return self.model.take(np.tile(np.arange(len(self)), self.first_order.shape[1]))

    def deflections(self, planes: Floats) -> tuple[Floats, Floats]:
        """The deflections, and the factor on the influence in their derivative."""
        plain = np.einsum("aijr,ajr->air", self.influence, planes[1:])
        if self.correction is None:
            return plain, np.ones_like(plain)
        # The improved model column: e2 = plain (1 + correction e1 / (e1 + e2)), a quadratic in e2.
        size, first = np.abs(plain), np.abs(self.first_order) / self.N
        raised = 2 * first * (1 + self.correction[:, None])
        root = np.sqrt((size - first) ** 2 + 2 * size * raised)
        slope = np.where(root > 0, (1 + (size - first + raised) / np.maximum(root, 1e-300)) / 2, 1.0)
        return np.sign(plain) * (size - first + root) / 2, slope

    def moments(self, planes: Floats) -> Floats:
        """Total moments per unit load factor."""
        return self.first_order + self.N * self.deflections(planes)[0]


def find_equilibrium(members: Members, factor: Floats, As: Floats, start: Floats) -> tuple[Floats, Mask]:
    """Planes (3, station, row), and which rows reached a stable balance. A far start may miss one that exists."""
    planes, is_stable = start.copy(), np.zeros(len(members), dtype=bool)
    rows, stations, model = np.arange(len(members)), start.shape[1], members.at_stations()
    radius = np.sqrt(members.model.moments[[3, 5]] / members.model.moments[0])
    scale = members.N + (np.abs(members.first_order).max(axis=1) / radius).sum(axis=0)
    rounding = NO_FORCE * members.model.moments[0] * members.model.concrete.curve(members.eps_cu / 2)
    allowed = (BALANCED * factor * scale + rounding) * np.concatenate([np.ones((1, len(rows))), radius])
    with np.errstate(all="ignore"):
        for _ in range(MAX_STEPS):
            here, share = planes[..., rows], factor[rows] / members.gamma_f3
            forces, tangent = model.forces_and_tangent(np.tile(As[rows], stations), here.reshape(3, -1))
            deflection, slope = members.deflections(here)
            gap = -forces.reshape(here.shape)
            gap[0] += share * members.N
            gap[1:] += share * (members.first_order + members.N * deflection)
            softening = (slope * share * members.N)[:, :, None] * members.influence
            step, stable = _newton_step(tangent.reshape(3, *here.shape), softening, gap)
            balanced = (np.abs(gap).max(axis=1) <= allowed[:, rows]).all(axis=0)
            is_stable[rows] = balanced & stable
            here += step
            going = stable & ~balanced & (here[0].max(axis=0) < DIVERGED * members.eps_cu)
            planes[..., rows[going]] = here[..., going]
            if not going.any():
                break
            if not going.all():
                rows, members = rows[going], members.take(np.flatnonzero(going))
                model = members.at_stations()
    return planes, is_stable


def _newton_step(tangent: Floats, softening: Floats, gap: Floats) -> tuple[Floats, Mask]:
    """The change of the planes that closes the gap, and whether the member's stiffness is positive definite."""
    stations, count = gap.shape[1:]
    axial, lever = tangent[0, 0], tangent[0, 1:] / tangent[0, 0]
    bending = tangent[1:, 1:] - lever * tangent[1:, :1]
    system = np.zeros((2 * stations, 2 * stations + 1, count))
    each = np.arange(stations)
    for axis in (0, 1):
        block = slice(axis * stations, (axis + 1) * stations)
        system[block, block] = -softening[axis]
        for other in (0, 1):
            system[each + axis * stations, each + other * stations] += bending[axis, other]
    system[:, -1] = (gap[1:] - lever * gap[0]).reshape(-1, count)
    solution, definite = _eliminate(system)
    curvatures = solution.reshape(2, stations, count)
    strain = gap[0] / axial - (lever * curvatures).sum(axis=0)
    return np.concatenate([strain[None], curvatures]), definite & (axial > 0).all(axis=0)


def _eliminate(system: Floats) -> tuple[Floats, Mask]:
    """Gauss without exchanges on (equation, unknown and right side, row). Positive pivots prove stability.

    LAPACK's Cholesky would refuse a whole batch for one unstable row, and a determinant misses a double root.
    """
    size = len(system)
    for k in range(size):
        system[k, k + 1 :] /= system[k, k]
        system[k + 1 :, k + 1 :] -= system[k + 1 :, k, None] * system[k, k + 1 :]
    solution = system[:, -1]
    for k in range(size - 1, 0, -1):
        solution[:k] -= system[:k, k] * solution[k]
    return solution, system[np.arange(size), np.arange(size)].min(axis=0) > 0
