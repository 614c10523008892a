"""The resistance surface: the forces of every strain plane that just reaches a strain limit.

The solvers see each section mapped so that its radius of gyration is 1 in every direction. A slim or skew wall is
then as easy as a square, and N, Mx and My, like e0, kx and ky, are of one size and can be measured as a vector.
"""

from dataclasses import dataclass, replace

import numpy as np

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.curve import Curve
from estribo.runtime.section.concrete import pick
from estribo.runtime.section.integrator import Model
from estribo.runtime.section.materials import Materials
from estribo.runtime.section.sections import Sections

NO_STEEL_LIMIT = 1e6  # a strain that stands for none: the compression zone is then a billionth of the depth
JUST_SHORT = 1 - 1e-12  # a law may drop to zero at its limit


def dot(one: Floats, other: Floats) -> Floats:
    return np.einsum("ir,ir->r", one, other)


def norm(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def limit_ratio(model: Model, materials: Materials, plane: Floats) -> Floats:
    """The largest ratio of a strain to its limit, over the three pivots: 1 where the section fails."""
    return _pivots(model, _limits(materials), plane)[0].max(axis=0)


def _limits(materials: Materials) -> Floats:
    eps_c2, eps_su = np.minimum(materials.eps_c2, materials.eps_cu), np.minimum(materials.eps_su, NO_STEEL_LIMIT)
    return np.stack([materials.eps_cu, eps_c2, -eps_su]) * JUST_SHORT


def _pivots(model: Model, limits: Floats, plane: Floats) -> tuple[Floats, Floats, Floats]:
    """The ratio of strain to limit at each pivot, the pivots as (y or x, pivot, row), and the bars' strains."""
    strain = model.bar_strains(plane)
    top, bottom = model.outline.extremes(plane[1:])
    points = np.empty((2, 3, len(model)))
    points[:, 0] = top
    points[:, 1] = bottom + limits[1] / limits[0] * (top - bottom)
    points[:, 2] = pick(model.bars[:2], strain.argmin(axis=0))
    return (plane[0] + plane[1] * points[0] + plane[2] * points[1]) / limits, points, strain


@dataclass(frozen=True)
class SurfacePoint:
    """A plane scaled to its strain limit, and what it carries."""

    plane: Floats
    pivot: Floats  # the limit holds while pivot . plane = 1
    top: Floats  # the most compressed point
    strain: Floats  # of each bar
    concrete: Floats
    steel: Floats  # per unit of steel area
    stiffness: Floats | None  # of the concrete
    reduction: Floats | float
    reduction_gradient: Floats | None

    def forces(self, steel_area: Floats) -> Floats:
        return self.reduction * (self.concrete + steel_area * self.steel)


@dataclass(frozen=True)
class Surface:
    """The resistance surface of each row, in mapped coordinates."""

    model: Model
    limits: Floats  # eps_cu, eps_c2, -eps_su
    reduction: Curve | None
    matrix: Floats  # maps (y, x); lower triangular
    apexes: Floats  # (concrete in compression or steel in compression or steel in tension, force, row)

    @classmethod
    def of(cls, sections: Sections, materials: Materials) -> "Surface":
        model, limits = Model.of(sections, materials), _limits(materials)
        yy, xy, xx = model.moments[3:] / model.moments[0]
        matrix = np.zeros((2, 2, len(model)))
        matrix[0, 0], matrix[1, 1] = yy**-0.5, (xx - xy * xy / yy) ** -0.5
        matrix[1, 0] = -xy / yy * matrix[1, 1]
        model.bars[:2] = model.bars[0] * matrix[:, 0, None] + model.bars[1] * matrix[:, 1, None]
        area = model.moments[0] * matrix[0, 0] * matrix[1, 1]
        moments = np.array([1, 0, 0, 1, 0, 1])[:, None] * area
        model = replace(model, outline=model.outline.mapped(matrix), moments=moments)

        apexes = np.zeros((3, 3, len(model)))
        apexes[0, 0] = model.concrete.curve(limits[1]) * area
        apexes[1:] = model.steel.stress(limits[1:])[:, None] * model.bar_forces(np.ones(len(model)))
        if materials.reduction is not None:
            apexes *= materials.reduction(-limits[[1, 1, 2]])[:, None]
        return cls(model, limits, materials.reduction, matrix, apexes)

    def __len__(self) -> int:
        return len(self.model)

    def take(self, rows: Ints) -> "Surface":
        return Surface(
            self.model.take(rows),
            self.limits.take(rows, axis=-1),
            None if self.reduction is None else self.reduction.take(rows),
            self.matrix.take(rows, axis=-1),
            self.apexes.take(rows, axis=-1),
        )

    @property
    def area(self) -> Floats:
        return self.model.moments[0]

    @property
    def area_scale(self) -> Floats:
        return self.matrix[0, 0] * self.matrix[1, 1]

    @property
    def squash(self) -> Floats:
        """The concrete's own centred resistance: the scale of forces."""
        return self.apexes[0, 0]

    def to_mapped(self, forces: Floats) -> Floats:
        (a, _), (b, c) = self.matrix
        return np.stack([forces[0], a * forces[1], b * forces[1] + c * forces[2]]) * (a * c)

    def real_forces(self, forces: Floats) -> Floats:
        (a, _), (b, c) = self.matrix
        return np.stack([forces[0], forces[1] / a, (forces[2] - b / a * forces[1]) / c]) / (a * c)

    def real_plane(self, plane: Floats) -> Floats:
        (a, _), (b, c) = self.matrix
        return np.stack([plane[0], a * plane[1] + b * plane[2], c * plane[2]])

    def compressed(self, steel_area: Floats) -> Floats:
        """The forces under uniform compression."""
        return self.apexes[0] + steel_area * self.apexes[1]

    def stretched(self, steel_area: Floats) -> Floats:
        return steel_area * self.apexes[2]

    def at(self, direction: Floats, *, tangent: bool = False) -> SurfacePoint:
        """The point of the surface whose plane is a positive multiple of `direction`."""
        model = self.model
        ratios, points, strain = _pivots(model, self.limits, direction)
        governing, scale = ratios.argmax(axis=0), 1 / ratios.max(axis=0)
        plane, pivot = direction * scale, np.ones_like(direction)
        pivot[1:] = pick(points, governing)
        pivot /= pick(self.limits[None], governing)
        strain *= scale
        steel = model.bar_forces(model.steel.stress(strain))
        concrete, stiffness = model.outline.integrate(model.concrete, plane, tangent=tangent)
        reduction: Floats | float = 1.0
        gradient = None
        if self.reduction is not None:
            stretch = -ratios[2] * self.limits[2] * scale
            reduction, gradient = self.reduction(stretch), np.ones_like(plane)
            gradient[1:] = points[:, 2]
            gradient *= -self.reduction.slope(stretch)
        return SurfacePoint(plane, pivot, points[:, 0], strain, concrete, steel, stiffness, reduction, gradient)
