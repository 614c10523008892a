"""A cheap one-sided test of many loads on one section: whether each lies within the section's bounding planes."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from estribo.runtime.array_types import Floats, Ints, Mask, distinct_columns
from estribo.runtime.section.bounding_planes import bounding_planes
from estribo.runtime.section.integrator import Model, chunks, columns
from estribo.runtime.section.materials import Materials
from estribo.runtime.section.sections import Sections
from estribo.runtime.section.solvers import sound_rows
from estribo.runtime.section.strain_mesh import MERIDIANS, STEPS, half_sizes, meshes

# The fineness of each mesh in turn, and how many solves of one load a section must have left to be worth it.
MESHES = ((1, 6), (3, 100))
ELLIPSE_SOLVES = 10
CELLS = MERIDIANS * (len(STEPS) - 1)
CELLS_AT_ONCE = 120_000  # times bars or loads, so that the arrays stay in cache
BLOCK = 32  # loads of one section that are tested together


@dataclass(frozen=True)
class Resisting:
    """Sections with their steel. Each row is one of them, so that many loads can share it."""

    sections: Sections
    materials: Materials
    As: Floats
    kind: Ints  # of each row; sections that are alike share one

    @classmethod
    def of(cls, sections: Sections, materials: Materials, As: Floats) -> "Resisting":
        parameters: list[ArrayLike] = [_concrete_parameters(sections, materials)]
        parameters += [sections.scale, sections.layout, sections.bar_scale, As]
        parameters += [materials.deduct_bars, materials.steel.breaks, *materials.steel.params]
        first, kind = _distinct(np.vstack(parameters))
        return cls(sections.take(first), materials.take(first), As[first], kind)

    def take(self, rows: Ints) -> "Resisting":
        return replace(self, kind=self.kind[rows])

    def clears(self, loads: Floats, is_ellipse: Mask, *, only_where_faster: bool = True) -> Mask:
        """True where N, Mx and My are proved to be resisted.

        With `only_where_faster`, a section with so few loads that solving them costs less is not tested.
        """
        cleared = np.zeros(len(self.kind), dtype=bool)
        with np.errstate(all="ignore"):
            rows = np.flatnonzero(self._is_regular()[self.kind] & (loads[0] >= 0))
            for fineness, worthwhile in MESHES:
                solves = np.bincount(self.kind[rows], np.where(is_ellipse[rows], ELLIPSE_SOLVES, 1), len(self.As))
                kinds = np.flatnonzero(solves >= (worthwhile if only_where_faster or fineness > 1 else 1))
                for chunk in chunks(self.sections, kinds, points=16 * CELLS_AT_ONCE // (CELLS * fineness**2)):
                    place = np.full(len(self.As), -1)
                    place[chunk] = np.arange(len(chunk))
                    asked = rows[place[self.kind[rows]] >= 0]
                    bounds = self._bounds(chunk, fineness)
                    points, ellipses = asked[~is_ellipse[asked]], asked[is_ellipse[asked]]
                    for test, at in ((_holds_points, points), (_holds_ellipses, ellipses)):
                        if len(at):
                            cleared[at] = test(bounds, place[self.kind[at]], loads.take(at, axis=1))
                rows = rows[~cleared[rows]]
        return cleared

    def _is_regular(self) -> Mask:
        """Whether each section meets the premises of the proof that do not depend on its mesh."""
        sections, materials = self.sections, self.materials
        is_plain = ~materials.deduct_bars & (materials.reduction is None)
        return sections.mirror_x & sections.mirror_y & is_plain & sound_rows(sections, materials, self.As[None])

    def _bounds(self, kinds: Ints, fineness: int) -> Floats:
        """The bounding planes of some sections, in real units, shaped (section, cell, force)."""
        sections, materials = self.sections.take(kinds), self.materials.take(kinds)
        model, half = Model.of(sections, materials), half_sizes(sections)
        found = np.full((len(kinds), CELLS * fineness**2, 3), np.nan)
        if model.steel.modulus is None:
            return found
        first, which = _distinct(_concrete_parameters(sections, materials))
        mesh = meshes(sections.take(first), materials.take(first), fineness=fineness)
        model.bars[:2] /= half[:, None]
        stiffness = model.steel.modulus * self.As[kinds] / half.prod(axis=0)
        for rows in chunks(sections, points=2 * CELLS_AT_ONCE // found.shape[1]):
            bars = model.bars[:, : sections.bar_count[rows].max()].take(rows, axis=-1)
            own = mesh if len(first) == 1 else mesh.take(which[rows])
            found[rows] = bounding_planes(own, bars, stiffness[rows], materials.steel.breaks[:, rows]).T
        return found / (np.vstack([np.ones(len(kinds)), half]) * half.prod(axis=0)).T[:, None]


def surely_resists(
    sections: Sections,
    materials: Materials,
    As: ArrayLike,
    N: ArrayLike,
    Mx: ArrayLike,
    My: ArrayLike,
    group: ArrayLike,
    is_ellipse: ArrayLike = False,
) -> Mask:
    """True where the load is proved to be resisted. False says nothing: solve that row.

    Rows with the same `group` must have the same section, materials and As.
    """
    given = columns(sections, As, N, Mx, My)
    _, first, group = np.unique(np.broadcast_to(group, len(sections)), return_index=True, return_inverse=True)
    resisting = Resisting.of(sections.take(first), materials.take(first), given[0, first]).take(group)
    ellipses = np.broadcast_to(np.asarray(is_ellipse, dtype=bool), len(sections))
    return resisting.clears(given[1:], ellipses, only_where_faster=False) & (given[0] == given[0, first][group])


def surely_resists_ellipse(
    sections: Sections,
    materials: Materials,
    As: ArrayLike,
    N: ArrayLike,
    ax: ArrayLike,
    ay: ArrayLike,
    group: ArrayLike,
) -> Mask:
    """True where N is proved to be resisted with every moment (ax cos t, ay sin t)."""
    return surely_resists(sections, materials, As, N, ax, ay, group, is_ellipse=True)


def _concrete_parameters(sections: Sections, materials: Materials) -> Floats:
    """All that a mesh depends on."""
    limits, law = (materials.eps_cu, materials.eps_c2, materials.eps_su), materials.concrete
    return np.vstack([sections.shape, *limits, law.breaks, *law.params])


def _distinct(parameters: Floats) -> tuple[Ints, Ints]:
    """One row of each kind, and the kind of each row."""
    distinct, kind = distinct_columns(parameters)
    first = np.empty(distinct.shape[1], dtype=np.intp)
    first[kind] = np.arange(len(kind))
    return first, kind


def _holds_points(bounds: Floats, owner: Ints, loads: Floats) -> Mask:
    return _largest(bounds, owner, np.abs(loads)) < 1


def _holds_ellipses(bounds: Floats, owner: Ints, loads: Floats) -> Mask:
    """To lie within a bound (a, b, c), an ellipse needs a N < 1 and (b Mx)² + (c My)² < (1 - a N)²."""
    axial = bounds[..., :1]
    terms = np.concatenate([2 * axial, -(axial**2), bounds[..., 1:] ** 2], axis=-1)
    is_under = loads[0] * axial.max(axis=(1, 2))[owner] < 1
    return is_under & (_largest(terms, owner, np.vstack([loads[0], loads**2])) < 1)


def _largest(terms: Floats, owner: Ints, values: Floats) -> Floats:
    """For each column of `values`, its largest product with a line of its owner's terms."""
    order = np.argsort(owner, kind="stable")
    counts = np.bincount(owner, minlength=len(terms))
    blocks = -(-counts // BLOCK)
    slot = np.empty_like(order)
    padding = blocks * BLOCK - counts
    slot[order] = np.arange(len(order)) + np.repeat(np.cumsum(padding) - padding, counts)
    padded = np.zeros((len(values), blocks.sum() * BLOCK))
    padded[:, slot] = values
    stacked = padded.reshape(len(values), -1, BLOCK).transpose(1, 0, 2)
    owners = np.repeat(np.arange(len(terms)), blocks)
    step = max(CELLS_AT_ONCE // (BLOCK * terms.shape[1]), 1)
    parts = (slice(start, start + step) for start in range(0, len(owners), step))
    return np.concatenate([(terms[owners[part]] @ stacked[part]).max(axis=1) for part in parts]).ravel()[slot]
