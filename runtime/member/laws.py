"""Stress laws for deflections: any law of the concrete, made taller or stretched along its strains."""

from dataclasses import replace

import numpy as np

from estribo.runtime.array_types import Floats, Mask
from estribo.runtime.curve import Curve, Piece
from estribo.runtime.section import Materials

SMALL_STRAIN = 1e-9
JUMP = 1e-3  # of the peak stress


def scaled(materials: Materials, stress: Floats, strain: Floats) -> Materials:
    """Multiplies the concrete's stresses by one factor, and its strains and their limits by the other."""
    law = materials.concrete
    concrete = Curve(tuple(map(_scaled, law.pieces)), law.breaks * strain, (stress, strain, *law.params))
    eps_cu, eps_c2 = materials.eps_cu * strain, materials.eps_c2 * strain
    return replace(materials, concrete=concrete, eps_cu=eps_cu, eps_c2=eps_c2, reduction=None)


def gives_stiffness(materials: Materials) -> Mask:
    """Whether the concrete's stress rises from no strain and has no jump, as that of a stress block does not."""
    law, limit = materials.concrete, materials.eps_cu
    below, above = law(np.stack([law.breaks - SMALL_STRAIN, law.breaks + SMALL_STRAIN]))
    peak = law(np.linspace(0, 1, 9)[:, None] * limit).max(axis=0)
    jumps = (np.abs(above - below) > JUMP * peak) & (law.breaks < limit)
    return (law.slope(np.full(len(limit), SMALL_STRAIN)) > 0) & ~jumps.any(axis=0)


def _scaled(piece: Piece) -> Piece:
    return replace(
        piece,
        value=lambda x, stress, strain, *params: stress * piece.value(x / strain, *params),
        slope=lambda x, stress, strain, *params: stress / strain * piece.slope(x / strain, *params),
    )
