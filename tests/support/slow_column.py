"""A slow column solver that shares nothing with the product: a fibre mesh, and deflections by repeated integration.

The repetition settles only on a stable shape, so it tells whether a column stands without any test of the stiffness.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


def parabola_rectangle(peak, eps_c2=0.002):
    return lambda strain: peak * (1 - (1 - np.clip(strain / eps_c2, 0, 1)) ** 2)


def sargin(peak, eps_c1, k):
    def stress(strain):
        eta = np.clip(strain / eps_c1, 0, k)
        return peak * (k * eta - eta**2) / (1 + (k - 2) * eta)

    return stress


@dataclass
class Rectangle:
    hx: float
    hy: float
    nx: int
    ny: int
    d_edge: float
    As: float
    concrete: Callable
    fy: float = 500e6 / 1.15
    Es: float = 210e9
    eps_cu: float = 0.0035
    eps_c2: float = 0.002
    eps_su: float = 0.010
    mesh: tuple = (24, 24)

    def __post_init__(self):
        # Two Gauss points to a cell, so that a coarse mesh still has the exact inertia.
        x, y = (
            ((np.arange(cells)[:, None] + 0.5 + np.array([-1, 1]) / 12**0.5) / cells - 0.5).ravel() * side
            for cells, side in zip((self.mesh[0] // 2, self.mesh[1] // 2), (self.hx, self.hy), strict=True)
        )
        self.fibres = np.array([(1, b, a) for a in x for b in y])
        xs = np.linspace(-1, 1, self.nx) * (self.hx / 2 - self.d_edge)
        ys = np.linspace(-1, 1, self.ny) * (self.hy / 2 - self.d_edge)
        self.bars = np.array([(1, b, a) for a in xs for b in ys if abs(a) == xs[-1] or abs(b) == ys[-1]])

    def steel(self, strain):
        return np.clip(self.Es * strain, -self.fy, self.fy)

    def strains(self, forces, start=None):
        """The plane (e0, kx, ky) for each row (N, Mx, My) of forces, or None if one is beyond the section."""
        plane = np.tile([1e-5, 0.0, 0.0], (len(forces), 1)) if start is None else start.copy()
        parts = (
            (self.fibres, self.concrete, self.hx * self.hy / len(self.fibres)),
            (self.bars, self.steel, self.As / len(self.bars)),
        )
        for _ in range(60):
            gap, stiffness = forces.copy(), np.zeros((len(forces), 3, 3))
            for points, law, area in parts:
                strain = plane @ points.T
                gap -= area * law(strain) @ points
                modulus = (law(strain + 1e-9) - law(strain - 1e-9)) / 2e-9
                stiffness += area * (points.T * modulus[:, None, :]) @ points
            if np.abs(gap).max() < 1e-9 * np.abs(forces).max():
                return plane
            if (np.linalg.eigvalsh(stiffness)[:, 0] <= 1e-3).any():
                return None
            plane += np.linalg.solve(stiffness, gap[..., None])[..., 0]
        return None

    def within_limits(self, plane):
        reach = np.abs(plane[:, 1]) * self.hy / 2 + np.abs(plane[:, 2]) * self.hx / 2
        top = plane[:, 0] + reach
        pivot = top - 2 * reach * (1 - self.eps_c2 / self.eps_cu)
        stretched = -(plane @ self.bars.T).min()
        return top.max() <= self.eps_cu and pivot.max() <= self.eps_c2 and stretched <= self.eps_su


def deflection(curvature, length, cantilever):
    """The distance from the line of the load, by the trapezoidal rule twice. Stations run from the bottom up."""
    step = length / (len(curvature) - 1)

    def integral(values):
        return np.concatenate([[0], np.cumsum(values[1:] + values[:-1]) * step / 2])

    sway = integral(integral(curvature))
    return sway[-1] - sway if cantilever else sway[-1] * np.linspace(0, 1, len(sway)) - sway


def outcome(section, N, first_order, lengths, cantilever=False, resistance=None, gamma_f3=1.0):
    """'stands', 'strain' or 'runs_away'. `first_order` has a row (Mx, My) for each of many even stations."""
    moments, plane = first_order.copy(), None
    moments[len(moments) // 3] += 1e-3  # so that a straight column can buckle
    for _ in range(3000):
        forces = np.column_stack([np.full(len(moments), N), moments])
        plane = section.strains(forces / gamma_f3, plane)
        if plane is None:
            return "runs_away"
        if not section.within_limits(plane):
            return "strain"
        sway = np.column_stack([deflection(plane[:, 1 + axis], lengths[axis], cantilever) for axis in (0, 1)])
        previous, moments = moments, first_order + N * sway
        if np.abs(moments - previous).max() < 1e-6 * np.abs(moments).max():
            break
    if resistance is not None:
        plane = resistance.strains(forces)
        if plane is None or not resistance.within_limits(plane):
            return "strain"
    return "stands"
