"""A mesh of strain planes within the limits, and what the concrete carries over each of its cells.

It covers the planes that compress a doubly symmetric outline, in the quadrant of positive curvatures. The outline is
scaled to fit the square from -1 to 1, so all rectangles of one concrete share a mesh.
Arrays end in (meridian, step, mesh).
"""

from dataclasses import dataclass, replace

import numpy as np

from estribo.runtime.array_types import Floats, Ints, Mask
from estribo.runtime.curve import Curve, Piece
from estribo.runtime.section.concrete import Circle
from estribo.runtime.section.integrator import Model
from estribo.runtime.section.laws import ConcreteLaw
from estribo.runtime.section.materials import Materials
from estribo.runtime.section.sections import Sections
from estribo.runtime.section.surface import dot

# The bound holds whatever these are. They only decide how close to the resistance it comes.
MERIDIANS = 6
STEPS = (0, 0.02, 0.05, 0.09, 0.14, 0.2, 0.27, 0.35, 0.44, 0.54, 0.65, 0.77, 0.89, 1, 1.25, 1.55, 2)
MOST_TENSION = 6  # times the concrete's ultimate strain

INSIDE = 1 - 1e-9
PROBES = 24  # of the slope in each piece of a law
RAMP = (Piece(lambda x, E: 0 * x, lambda x, E: 0 * x, True, True), Piece(lambda x, E: E * x, lambda x, E: E + 0 * x))


@dataclass(frozen=True)
class Mesh:
    """Over a cell, n . forces is at least the least, among its corners, of n . (forces - sag) - m * slack.

    That holds for any n whose moment terms are not negative, where m >= 0 is no less than -n at both `ends`.
    """

    planes: Floats  # (e0 or kx or ky, ...) at the nodes
    reach: Floats  # the most that a strain differs from e0, at the nodes
    forces: Floats  # of the concrete, at the nodes
    sag: Floats  # (corner, force, ...) of each cell
    slack: Floats  # (corner, ...)
    ends: Floats  # (end, y or x, ...) of a line beyond which the concrete is cracked throughout the cell
    is_valid: Mask

    def take(self, meshes: Ints) -> "Mesh":
        return Mesh(*(values.take(meshes, axis=-1) for values in vars(self).values()))


def corners(nodes: Floats) -> list[Floats]:
    """The values at the four corners of each cell, in order round it."""
    return [nodes[..., :-1, :-1, :], nodes[..., 1:, :-1, :], nodes[..., 1:, 1:, :], nodes[..., :-1, 1:, :]]


def half_sizes(sections: Sections) -> Floats:
    return np.stack([sections.height, sections.width]) / 2


def meshes(sections: Sections, materials: Materials, *, fineness: int) -> Mesh:
    """A mesh for each row. The stress is a ramp less a shortfall: both convex, so between chord and tangent."""
    model = Model.of(replace(sections, scale=sections.scale / half_sizes(sections)), materials)
    eps_cu, eps_c2 = materials.eps_cu * INSIDE, np.minimum(materials.eps_c2, materials.eps_cu) * INSIDE
    eps_su = np.minimum(materials.eps_su * INSIDE, MOST_TENSION * eps_cu)
    planes, reach = _planes(model, eps_cu, eps_c2, eps_su, fineness)
    around = np.stack(corners(planes))
    modulus = model.concrete.curve.slope(1e-12 * eps_cu)
    ramp = ConcreteLaw.of(Curve(RAMP, 0 * modulus[None], (modulus,)), eps_cu)
    forces, bulge = _integrated(model, model.concrete, planes, around)
    _, sag = _integrated(model, ramp, planes, around)
    is_valid = (2 * eps_c2 >= eps_cu) & _is_concave(model.concrete, modulus, eps_su, eps_cu)
    return Mesh(planes, reach, forces, sag, 2 * sag[:, 0] - bulge[:, 0], _cracked_beyond(around), is_valid)


def _planes(model: Model, eps_cu: Floats, eps_c2: Floats, eps_su: Floats, fineness: int) -> tuple[Floats, Floats]:
    """Up to step 1, about that share of the section is compressed. From there to step 2, the strain evens out.

    The steel's limit is applied to the outline, which is on the safe side and the same for every layout.
    """
    steps = np.interp(np.arange((len(STEPS) - 1) * fineness + 1) / fineness, np.arange(len(STEPS)), STEPS)
    turn = np.linspace(0, 1, MERIDIANS * fineness + 1)[:, None]
    tilt, depth = _neutral_axes(1 - np.abs(2 * turn - 1), np.minimum(steps, 1), isinstance(model.outline, Circle))
    top, bottom = depth[..., None], (depth - 1 + np.maximum(steps - 1, 0))[..., None]
    pivot = bottom + (top - bottom) * eps_c2 / eps_cu
    scale = 1 / np.maximum(np.maximum(top / eps_cu, pivot / eps_c2), -bottom / eps_su)
    along = np.repeat(np.where(np.array([turn < 0.5, turn >= 0.5]), 1, tilt).reshape(2, -1), len(model), axis=1)
    farthest, _ = model.outline.take(np.arange(scale.size) % len(model)).extremes(along)
    e0, reach = (top + bottom) * scale / 2, np.maximum(top - bottom, 0) * scale / 2
    return np.concatenate([e0[None], (along / dot(farthest, along)).reshape(2, *scale.shape) * reach]), reach


def _neutral_axes(aside: Floats, share: Floats, is_round: bool) -> tuple[Floats, Floats]:
    """The slope from the nearer side, and the depth as a share of the whole. `aside` is 1 on the diagonal."""
    if is_round:
        return np.tan(aside * np.pi / 4) + 0 * share, share + 0 * aside
    # A thin zone of compression swings from a side to the corner at a slight tilt.
    thin = 0.1 + 1.5 * share
    tilt = thin * ((1 + 1 / thin) ** aside - 1)
    depth = np.where(2 * share < tilt, np.sqrt(2 * share * tilt), share + tilt / 2) / (1 + tilt)
    return tilt, depth + share * np.maximum(share - depth, 0)


def _integrated(model: Model, law: ConcreteLaw, planes: Floats, around: Floats) -> tuple[Floats, Floats]:
    """The forces at the nodes, and how far those at each cell's corners exceed the tangent at its centre."""
    centre = around.mean(axis=0)
    every = np.hstack([planes.reshape(3, -1), centre.reshape(3, -1)])
    owner, nodes = np.arange(every.shape[1]) % len(model), planes[0].size
    forces, stiffness = model.outline.take(owner).integrate(law.take(owner), every, tangent=True)
    assert stiffness is not None
    rise = np.einsum("ij...,cj...->ci...", stiffness[..., nodes:].reshape(3, *centre.shape), around - centre)
    at_nodes = forces[:, :nodes].reshape(planes.shape)
    return at_nodes, np.stack(corners(at_nodes)) - forces[:, nodes:].reshape(centre.shape) - rise


def _cracked_beyond(around: Floats) -> Floats:
    """The farthest that a corner's neutral axis lies along each way round the square, from (1, 1) to (-1, -1)."""
    e0, curvature = around[:, :1], np.maximum(around[:, 1:], 1e-100)
    first, then = (np.clip((side * curvature[:, ::-1] - e0) / curvature, -1, 1).min(axis=0) for side in (-1, 1))
    return np.stack([[first[0], then[1]], [then[0], first[1]]])


def _is_concave(law: ConcreteLaw, modulus: Floats, eps_su: Floats, eps_cu: Floats) -> Mask:
    """Whether the stress is nothing in tension, and then rises ever more slowly, with no jump, up to its limit."""
    lower, upper = np.clip(law.bounds, -eps_su, eps_cu)[:, :, None]
    places = np.linspace(1e-6, 1 - 1e-6, PROBES)[:, None]
    strain = (lower + places * (upper - lower)).reshape(-1, len(modulus)) * INSIDE
    slope, small = law.curve.slope(strain), 1e-9 * modulus
    is_compressed = strain > 0
    bends_down = np.diff(np.where(is_compressed, slope, modulus), axis=0, prepend=modulus[None]) <= small
    is_plain = np.where(is_compressed, slope >= -small, law.curve(strain) == 0)
    is_smooth = (np.abs(law.jumps()) <= small * eps_cu) | (law.curve.breaks >= eps_cu)
    return (bends_down & is_plain).all(axis=0) & is_smooth.all(axis=0) & (modulus > 0) & np.isfinite(modulus)
