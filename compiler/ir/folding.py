"""The value of a formula that names nothing, found without compiling it."""

import math
import operator
from typing import Any

from estribo.compiler.ir.terms import Chain, Constant, Items, Negative, Number, Power, Term, Word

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
    """The value of a term: a float, a word or a tuple. NaN where arithmetic has no answer; None if it must be run."""
    match term:
        case Number():
            return term.si
        case Word():
            return term.text
        case Constant():
            return term.value
        case Negative() | Chain() | Power() | Items():
            values = [constant_of(operand) for operand in term.operands]
            return None if None in values else _combined(term, values)
    return None


def _combined(term: Term, values: list[Any]) -> Any:
    try:
        match term:
            case Negative():
                return -values[0]
            case Power():
                return math.pow(*values)
            case Chain():
                result, *others = values
                for (sign, _), value in zip(term.rest, others, strict=True):
                    result = _OPERATORS[sign](result, value)
                return result
    except (ArithmeticError, ValueError):
        return math.nan
    return tuple(values)
