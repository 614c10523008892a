"""Which values a quantity can have."""

import math
from typing import Any

from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.folding import COMPARISONS

_BOUND_WORDS = {">": "greater than", ">=": "at least", "<": "less than", "<=": "at most", "==": "", "!=": "other than"}


def impossible(quantity: Quantity, value: Any) -> str:
    """Why a quantity cannot have this value, or nothing if it can."""
    if isinstance(value, tuple):
        return next(filter(None, (impossible(quantity, each) for each in value)), "")
    if not isinstance(value, float):
        return ""
    if math.isnan(value):
        return "has no value: it divides by zero or takes the root of a negative number"
    if (quantity.type.of or quantity.type).whole and not (math.isfinite(value) and abs(value - round(value)) < 1e-9):
        return "must be a whole number"
    broken = (bound for bound in quantity.bounds if not COMPARISONS[bound.operator](value, bound.si))
    return next((f"must be {_BOUND_WORDS[bound.operator]} {bound.written}" for bound in broken), "")
