"""The value of a formula that names nothing, found without compiling it."""

import math
import operator
from typing import Any

from estribo.compiler.ir.terms import Term

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def constant_of(term: Term) -> Any:
    """A float, a word or a tuple; NaN where arithmetic has no answer; None if the formula must be run."""
    if term.op == "number":
        return term.data[0]
    if term.op in ("word", "constant"):
        return term.data
    if term.op not in ("negative", "sum", "product", "power", "items"):
        return None
    values = [constant_of(arg) for arg in term.args]
    if None in values:
        return None
    if term.op == "items":
        return tuple(values)
    try:
        if term.op in ("negative", "power"):
            return -values[0] if term.op == "negative" else math.pow(*values)
        result = values[0]
        for symbol, value in zip(term.data, values[1:], strict=True):
            result = _OPERATORS[symbol](result, value)
    except (ArithmeticError, ValueError):
        return math.nan
    return result
