"""Forces in the concrete, and their tangent, as integrals round its outline (Green's theorem).

Vectors are in the order (y, x), to match (Mx, My) and (kx, ky). With u along the strain's gradient and v across it,
the area integral of stress times f is a line integral in du, and that of the law's slope times f, by parts, is one
in dv. So the tangent needs no slope, and is right for a law that jumps.
"""

from dataclasses import dataclass

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.section.laws import ConcreteLaw, gauss, rule

LEVEL = -1e-200  # stands for no change of strain along an edge; its sign gives a break to the piece below
ARC_POINTS = 12
ON_HULL = 1e-6
SYMMETRIC = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


@dataclass(frozen=True)
class Polygon:
    edges: Floats  # (y or x, start or step, edge, row)

    @property
    def edge_count(self) -> int:
        return self.edges.shape[2]

    def take(self, rows: Ints) -> "Polygon":
        return Polygon(self.edges.take(rows, axis=-1))

    def mapped(self, matrix: Floats) -> "Polygon":
        return Polygon(self.edges[0] * matrix[:, 0, None, None] + self.edges[1] * matrix[:, 1, None, None])

    def surrounds(self, point: Floats) -> Mask:
        """Whether the point is inside the convex hull: corners lie on every side of it."""
        bearings = np.sort(np.arctan2(*(self.edges[:, 0] - point[:, None])), axis=0)
        return np.diff(bearings, axis=0, append=bearings[:1] + 2 * np.pi).max(axis=0) < np.pi - ON_HULL

    def extremes(self, gradient: Floats) -> tuple[Floats, Floats]:
        """The points of most and of least strain."""
        vertices = self.edges[:, 0]
        height = vertices[0] * gradient[0] + vertices[1] * gradient[1]
        return pick(vertices, height.argmax(axis=0)), pick(vertices, height.argmin(axis=0))

    def integrate(self, law: ConcreteLaw, plane: Floats, *, tangent: bool) -> tuple[Floats, Floats | None]:
        curvature, along = _gradient(plane)
        across = np.array([along[1], -along[0]])
        u = self.edges[0] * along[0] + self.edges[1] * along[1]
        sums = _edge_sums(law, plane[0] + curvature * u[0], curvature * u[1] + LEVEL)
        start, step = self.edges[:, 0], self.edges[:, 1]
        # Along each edge, the mean of stress times 1, y, x, y², xy and x².
        means = np.empty((6, *u.shape[1:]))
        means[0] = sums[0]
        first = np.add(start * sums[0], step * sums[1], out=means[1:3])
        later = start * sums[1] + step * sums[2]
        np.add(first[0] * start, later[0] * step, out=means[3:5])
        np.add(first[1] * start[1], later[1] * step[1], out=means[5])

        by_u = np.einsum("ker,er->kr", means[1:], u[1])
        turned = by_u[2:4] * across[0] + by_u[3:5] * across[1]
        forces = np.empty_like(plane)
        forces[0] = -by_u[0] * across[0] - by_u[1] * across[1]
        forces[1:] = across * ((turned[0] * across[0] + turned[1] * across[1]) / 2) - turned
        if not tangent:
            return forces, None
        by_v = np.einsum("ker,er->kr", means, step[0] * across[0] + step[1] * across[1])
        by_v[1:3] -= along * forces[0]
        by_v[3::2] -= 2 * along * forces[1:]
        by_v[4] -= along[0] * forces[2] + along[1] * forces[1]
        by_v /= curvature
        return forces, by_v[SYMMETRIC]


@dataclass(frozen=True)
class Circle:
    radius: Floats
    edge_count = 4  # as much work as so many edges

    def take(self, rows: Ints) -> "Circle":
        return Circle(self.radius[rows])

    def mapped(self, matrix: Floats) -> "Circle":
        return Circle(self.radius * matrix[0, 0])

    def surrounds(self, point: Floats) -> Mask:
        return np.hypot(*point) < self.radius * (1 - ON_HULL)

    def extremes(self, gradient: Floats) -> tuple[Floats, Floats]:
        top = gradient * (self.radius / np.maximum(np.hypot(*gradient), -LEVEL))
        return top, -top

    def integrate(self, law: ConcreteLaw, plane: Floats, *, tangent: bool) -> tuple[Floats, Floats | None]:
        """Integrates over the angle whose sine is u / radius, in which the circle's width is smooth."""
        curvature, along = _gradient(plane)
        radius, swing = self.radius, curvature * self.radius
        cuts = np.arcsin(np.clip((law.curve.breaks - plane[0]) / (swing + LEVEL), -1, 1))
        ends = [-np.pi / 2, *cuts, np.pi / 2]
        sums = np.zeros((4, len(radius)))  # of stress times the sine's powers
        for piece, points in enumerate(law.points):
            if points:
                places, weights = gauss(max(points + 6, ARC_POINTS))
                arc = ends[piece + 1] - ends[piece]
                sine = np.sin(ends[piece] + places[:, None] * arc)
                term = law.stress(piece, plane[0] + swing * sine) * arc * weights[:, None]
                for power in range(4):
                    sums[power] += term.sum(axis=0)
                    term *= sine
        N, M = 2 * radius**2 * (sums[0] - sums[2]), 2 * radius**3 * (sums[1] - sums[3])
        forces = np.concatenate([N[None], M * along])
        if not tangent:
            return forces, None
        stiffness = np.empty((3, 3, len(radius)))
        stiffness[0, 0] = 2 * radius * sums[1]
        stiffness[0, 1:] = stiffness[1:, 0] = (2 * radius**2 * sums[2] - N) * along
        stiffness[1:, 1:] = (2 * radius**3 * sums[3] - 3 * M) * along * along[:, None] + M * np.eye(2)[..., None]
        return forces, stiffness / curvature


def pick(points: Floats, index: Ints) -> Floats:
    """One point for each row, from points shaped (y or x, point, row)."""
    return points[:, index, np.arange(len(index))]


def _gradient(plane: Floats) -> tuple[Floats, Floats]:
    """The curvature and its direction; a level plane is given a direction, and too little curvature to count."""
    along = plane[1:].copy()
    along[0] += (along[0] == 0) * 1e-100
    curvature = np.sqrt(along[0] * along[0] + along[1] * along[1])
    along /= curvature
    return curvature, along


def _edge_sums(law: ConcreteLaw, start: Floats, rise: Floats) -> Floats:
    """Integrals of stress times 1, t and t² along each edge, where the strain is start + rise * t."""
    cuts = (law.curve.breaks[:, None] - start) / rise
    np.minimum(np.maximum(cuts, 0, out=cuts), 1, out=cuts)
    falls = (rise < 0).astype(float)
    ends = [falls, *cuts, 1 - falls]
    sums = np.zeros((3, *start.shape))
    for piece, points in enumerate(law.points):
        if not points:
            continue
        first, span = ends[piece], ends[piece + 1] - ends[piece]
        if points == 1:
            total = law.stress(piece, start) * np.abs(span)
            middle = first + span / 2
            sums[0] += total
            sums[1] += total * middle
            sums[2] += total * (middle * middle + span * span / 12)
        else:
            places, weights = rule(points)
            t = first + places[:, None, None] * span
            term = law.stress(piece, start + rise * t) * np.abs(span)
            term *= weights[:, None, None]
            sums[0] += term.sum(axis=0)
            term *= t
            sums[1] += term.sum(axis=0)
            sums[2] += np.einsum("ger,ger->er", term, t)
    return sums
