"""The strains at which a section fails."""

from typing import Any

import numpy as np

from estribo.runtime import section
from estribo.runtime.array_types import Floats
from estribo.runtime.procedures import Refusal
from estribo.runtime.section import Materials, Sections


def most_stretched_bar(
    geometry: Sections, materials: Materials, As: Floats, N: Floats, Mx: Floats, My: Floats
) -> dict[str, Any]:
    """Its strain, positive in tension, under N and the resisting moment in the direction of the given one."""
    plane = section.moment_resistance(geometry, materials, As, N, Mx, My)
    bars = [geometry.bars(row) for row in range(len(N))]
    curved = np.array(
        [(kx * at[:, 1] + ky * at[:, 0]).min() for kx, ky, at in zip(plane.kx, plane.ky, bars, strict=True)]
    )
    refusals = [
        Refusal(plane.status == section.CANNOT_RESIST, "fail", "the section cannot carry this axial force"),
        Refusal(plane.status == section.NOT_CONVERGED, "not_covered", "the section solver did not converge"),
    ]
    return {"value": -(plane.e0 + curved), "refusals": refusals}
