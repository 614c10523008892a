"""A fibre model that shares no code with the solver: strips across the strain's gradient, cut by brute force."""

import numpy as np

STRIPS = 1500


def strips(rings, along):
    """Area, x and y of thin strips at right angles to the unit vector `along`, from rings of (x, y)."""
    across = np.array([along[1], -along[0]])
    heights = np.concatenate(rings) @ along
    cuts = np.union1d(np.linspace(heights.min(), heights.max(), STRIPS + 1), heights)
    u, width, moment = (cuts[1:] + cuts[:-1]) / 2, 0.0, 0.0
    for ring in rings:
        for start, end in zip(ring, np.roll(ring, -1, axis=0), strict=True):
            if (rise := (end - start) @ along) != 0:
                t = (u - start @ along) / rise
                v = start @ across + t * ((end - start) @ across)
                side = np.sign(rise) * ((t > 0) & (t < 1))
                width, moment = width + side * v, moment + side * v * v / 2
    x, y = along[:, None] * u + across[:, None] * moment / np.where(width > 0, width, 1)
    return width * np.diff(cuts), x, y


def disc(radius, along):
    cuts = np.linspace(-1, 1, STRIPS + 1)
    area = np.diff(np.arcsin(cuts) + cuts * np.sqrt(1 - cuts**2)) * radius**2
    return area, *(along[:, None] * (cuts[1:] + cuts[:-1]) / 2 * radius)


def state(sections, materials, row, As, e0, kx, ky):
    """The design forces of one row's plane, and its strain over the limit at each of the three pivots."""
    laws, curvature = materials.take([row]), np.hypot(kx, ky)
    along = np.array([ky, kx]) / curvature if curvature else np.array([0.0, 1.0])
    if sections.outlines.is_round:
        radius = sections.width[row] / 2
        (area, x, y), heights = disc(radius, along), np.array([-radius, radius])
    else:
        (area, x, y), heights = strips(sections.outline(row), along), sections.outline(row)[0] @ along
    bar_x, bar_y, share = sections.bars(row).T
    bar_strain = e0 + kx * bar_y + ky * bar_x
    bar_stress = laws.steel(bar_strain) - laws.deduct_bars * laws.concrete(bar_strain)
    force = np.concatenate([area * laws.concrete(e0 + kx * y + ky * x), As * share * bar_stress])
    forces = np.array([force.sum(), force @ np.concatenate([y, bar_y]), force @ np.concatenate([x, bar_x])])
    if laws.reduction is not None:
        forces *= laws.reduction(-bar_strain.min(keepdims=True))

    top, bottom = e0 + curvature * heights.max(), e0 + curvature * heights.min()
    eps_cu, eps_c2 = laws.eps_cu[0], min(laws.eps_c2[0], laws.eps_cu[0])
    at_third = top + (bottom - top) * (1 - eps_c2 / eps_cu)
    return forces, np.array([-bar_strain.min() / laws.eps_su[0], top / eps_cu, at_third / eps_c2])
