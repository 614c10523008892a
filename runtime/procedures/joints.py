"""The members that meet at the end of a lone column."""

from typing import Any

from estribo.runtime.array_types import Mask
from estribo.runtime.procedures import Refusal

_NOT_SIZES = "a member needs three sizes above zero; write them as (20 cm, 50 cm, 5 m)"
_TOO_SHORT = "a member is no longer than its section is wide or deep; write the two sides first, and then the length"


def stiffness(members: Any, turned: Mask) -> dict[str, Any]:
    """The sum of I/l of rectangular members, each given as (width, depth, length)."""
    sums, refusals = [0.0] * len(members), []
    for row, listed in enumerate(members):
        if any(len(member) != 3 or min(member) <= 0 for member in listed):
            refusals.append(Refusal([row], "invalid", _NOT_SIZES))
        elif any(length <= max(sides) for *sides, length in listed):
            refusals.append(Refusal([row], "invalid", _TOO_SHORT))
        else:
            sums[row] = sum(b * h * (b if turned[row] else h) ** 2 / (12 * length) for b, h, length in listed)
    return {"value": sums, "refusals": refusals}
