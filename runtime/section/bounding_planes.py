"""Planes in the space of N, Mx and My that bound the resistance surface from inside: one for each cell of a mesh.

Every strain plane of a cell carries forces beyond the cell's bound, so a compressive load within all the bounds is
resisted. docs/internals/screening.md has the proof.
"""

import numpy as np

from estribo.runtime.array_types import Floats
from estribo.runtime.section.laws import NO_STRAIN
from estribo.runtime.section.strain_mesh import Mesh, corners

ROUNDING = 1e-5  # of the concrete's squash load; ten times the error of its integrals
SLIGHT = 0.1  # of its forces, over the number of meridians: a cell that is narrower has no direction of its own


def bounding_planes(mesh: Mesh, bars: Floats, stiffness: Floats, yields: Floats) -> Floats:
    """The bounds, as (force, cell, row). A load is within one if their product with (N, |Mx|, |My|) is under 1.

    All is in the mesh's scale. `bars` holds y, x and the share of each bar, `stiffness` is Es As, and `yields` the two
    strains at which the steel yields. A row with no bounds gets NaN.
    """
    y, x = bars[:2, :, None, None]
    strain = mesh.planes[0] + mesh.planes[1] * y + mesh.planes[2] * x
    weight = bars[2] * stiffness
    elastic = np.minimum(np.maximum(strain, yields[0]), yields[1])
    forces = mesh.forces + np.einsum("bmsr,kbr->kmsr", elastic, np.stack([weight, weight * bars[0], weight * bars[1]]))
    around, squash = corners(forces), mesh.forces[0, 0, -1]
    normal = _normals(around, corners(mesh.planes))
    offset = np.maximum(-normal[0] - (mesh.ends * normal[1:]).sum(axis=1).min(axis=0), 0)
    least = (np.einsum("ck...,k...->c...", np.stack(around) - mesh.sag, normal) - offset * mesh.slack).min(axis=0)
    least -= _lost_at_kinks(strain, normal[0] + normal[1] * y + normal[2] * x, weight, yields)
    least -= ROUNDING * squash * (np.abs(normal).sum(axis=0) + offset)
    is_embedded = (np.abs(strain - mesh.planes[0]).max(axis=0) <= mesh.reach + NO_STRAIN).all(axis=(0, 1))
    is_valid = mesh.is_valid & is_embedded & (least > 0).all(axis=(0, 1))
    return np.where(is_valid, normal / least, np.nan).reshape(3, -1, len(stiffness))


def _normals(forces: list[Floats], planes: list[Floats]) -> Floats:
    """The normal of each cell's bound: its strain plane, less the parts along diagonals that are not slight.

    Any normal would be safe; this one comes close to the surface.
    """
    one, other, plane = forces[2] - forces[0], forces[3] - forces[1], planes[0] + planes[2]
    cross, slight = np.cross(one, other, axis=0), (SLIGHT / one.shape[1]) ** 2 * _dot(forces[0], forces[0])
    normal = (slight + _dot(one, one) + _dot(other, other)) * plane + cross * (_dot(cross, plane) / slight)
    normal -= one * _dot(one, plane) + other * _dot(other, plane)
    np.maximum(normal[1:], 0, out=normal[1:])
    return normal


def _lost_at_kinks(strain: Floats, lever: Floats, weight: Floats, yields: Floats) -> Floats:
    """The most by which bars that yield within a cell fall short of the chord between its corners."""
    a, b, c, d = corners(strain)
    low, high = np.minimum(np.minimum(a, b), np.minimum(c, d)), np.maximum(np.maximum(a, b), np.maximum(c, d))
    kink = np.where(lever > 0, yields[0], yields[1])
    gap = np.maximum((kink - low) * (high - kink), 0) / (high - low + 1e-300)
    return np.einsum("bmsr,br->msr", gap * np.abs(lever), weight)


def _dot(one: Floats, other: Floats) -> Floats:
    return np.einsum("k...,k...->...", one, other)
