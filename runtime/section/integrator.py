"""Sections and materials joined and laid out for repeated integration."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estribo.runtime.array_types import Floats, Ints
from estribo.runtime.section.concrete import SYMMETRIC, Circle, Polygon
from estribo.runtime.section.laws import BarLaw, ConcreteLaw
from estribo.runtime.section.materials import Materials
from estribo.runtime.section.sections import Sections

CHUNK_POINTS = 48_000  # bars and edge points in a chunk of rows, so that its arrays stay in cache
POINTS_PER_EDGE = 3
NEARLY_LEVEL = 1e-10  # strain across the section below which the tangent comes from the law's slope


@dataclass(frozen=True)
class Model:
    """Sections with their materials, ready to integrate many times. A plane is (e0, kx, ky), shaped (3, rows)."""

    outline: Polygon | Circle
    concrete: ConcreteLaw
    steel: BarLaw
    bars: Floats  # (y or x or share, bar, row)
    moments: Floats  # integrals of 1, y, x, y², xy, x² over the concrete

    @classmethod
    def of(cls, sections: Sections, materials: Materials) -> "Model":
        outline: Polygon | Circle
        if sections.outlines.is_round:
            outline = Circle(sections.scale[0] / 2)
        else:
            edges = sections.outlines.edges[:, :, : sections.edge_count.max(initial=1)]
            outline = Polygon(edges.take(sections.shape, axis=-1) * sections.scale[:, None, None])
        count = sections.bar_count.max(initial=1)
        bars = np.empty((3, count, len(sections)))
        bars[:2] = sections.layouts.points[:, :count].take(sections.layout, axis=-1) * sections.bar_scale[:, None]
        bars[2] = sections.layouts.share[:count].take(sections.layout, axis=-1)
        zero = np.zeros(len(sections))
        moments = np.stack([sections.area, zero, zero, sections.Ix, sections.Ixy, sections.Iy])
        with np.errstate(all="ignore"):
            concrete = ConcreteLaw.of(materials.concrete, materials.eps_cu)
            steel = BarLaw.of(materials.steel, concrete, materials.deduct_bars.astype(float))
        return cls(outline, concrete, steel, bars, moments)

    def __len__(self) -> int:
        return self.bars.shape[-1]

    def take(self, rows: Ints) -> "Model":
        return Model(
            self.outline.take(rows),
            self.concrete.take(rows),
            self.steel.take(rows),
            self.bars.take(rows, axis=-1),
            self.moments.take(rows, axis=-1),
        )

    def bar_strains(self, plane: Floats) -> Floats:
        return plane[0] + plane[1] * self.bars[0] + plane[2] * self.bars[1]

    def bar_forces(self, stress: Floats) -> Floats:
        """N, Mx and My per unit As."""
        force = stress * self.bars[2]
        return np.concatenate([force.sum(axis=0)[None], np.einsum("kbr,br->kr", self.bars[:2], force)])

    def bar_tangent(self, slope: Floats) -> Floats:
        stiffness = slope * self.bars[2]
        first = self.bars[:2] * stiffness
        sums = np.empty((6, len(self)))
        stiffness.sum(axis=0, out=sums[0])
        first.sum(axis=1, out=sums[1:3])
        np.einsum("kbr,br->kr", first, self.bars[0], out=sums[3:5])
        np.einsum("br,br->r", first[1], self.bars[1], out=sums[5])
        return sums[SYMMETRIC]

    def forces(self, As: Floats, plane: Floats) -> Floats:
        """N, Mx and My, shaped (3, rows). No strain limit and no reduction applies."""
        with np.errstate(all="ignore"):
            concrete, _ = self.outline.integrate(self.concrete, plane, tangent=False)
            return concrete + As * self.bar_forces(self.steel.stress(self.bar_strains(plane)))

    def forces_and_tangent(self, As: Floats, plane: Floats) -> tuple[Floats, Floats]:
        """The forces, and their derivatives by the plane, shaped (3, 3, rows). With no strain, concrete is whole."""
        with np.errstate(all="ignore"):
            concrete, tangent = self.outline.integrate(self.concrete, plane, tangent=True)
            assert tangent is not None
            level = (plane[1] ** 2 + plane[2] ** 2) * self.moments[0] < NEARLY_LEVEL**2
            if level.any():
                slope = self.concrete.curve.slope(np.where(plane[0] == 0, NEARLY_LEVEL, plane[0]))
                tangent = np.where(level, slope * self.moments[SYMMETRIC], tangent)
            strain = self.bar_strains(plane)
            return (
                concrete + As * self.bar_forces(self.steel.stress(strain)),
                tangent + As * self.bar_tangent(self.steel.slope(strain)),
            )


def chunks(sections: Sections, rows: Ints | None = None, *, points: int = CHUNK_POINTS) -> Iterator[Ints]:
    """The rows in cache-sized chunks, those with about as many bars and edges together."""
    rows = np.arange(len(sections)) if rows is None else rows
    size = sections.bar_count[rows] + POINTS_PER_EDGE * np.maximum(sections.edge_count[rows], 4)
    order = np.argsort(size, kind="stable")
    rows, size = rows[order], size[order]
    start = 0
    while start < len(rows):
        ahead = size[start : start + points // size[start] + 1]
        count = max(int(np.searchsorted(ahead * np.arange(1, len(ahead) + 1), points, side="right")), 1)
        yield rows[start : start + count]
        start += count


def columns(sections: Sections, *values: ArrayLike) -> Floats:
    """The values as the lines of one array, each with an entry for every section."""
    lines = np.empty((len(values), len(sections)))
    for line, value in zip(lines, values, strict=True):
        line[:] = value
    return lines


def forces(
    sections: Sections, materials: Materials, As: ArrayLike, e0: ArrayLike, kx: ArrayLike, ky: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """N, Mx and My where the strain is e0 + kx y + ky x. No strain limit and no reduction applies."""
    given = columns(sections, As, e0, kx, ky)
    result = np.empty((3, len(sections)))
    for rows in chunks(sections):
        part = given.take(rows, axis=1)
        result[:, rows] = Model.of(sections.take(rows), materials.take(rows)).forces(part[0], part[1:])
    return result[0], result[1], result[2]


def forces_and_tangent(
    sections: Sections, materials: Materials, As: ArrayLike, e0: ArrayLike, kx: ArrayLike, ky: ArrayLike
) -> tuple[Floats, Floats, Floats, Floats]:
    """N, Mx, My and their derivatives by e0, kx and ky, shaped (3, 3, rows)."""
    given = columns(sections, As, e0, kx, ky)
    result, tangent = np.empty((3, len(sections))), np.empty((3, 3, len(sections)))
    for rows in chunks(sections):
        part, model = given.take(rows, axis=1), Model.of(sections.take(rows), materials.take(rows))
        result[:, rows], tangent[..., rows] = model.forces_and_tangent(part[0], part[1:])
    return result[0], result[1], result[2], tangent
