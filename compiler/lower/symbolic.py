"""Terms as sympy expressions. They are built unevaluated, which is fast and keeps the form that the code gives them."""

from collections.abc import Callable
from typing import Any

import sympy

from estribo.compiler.ir.terms import (
    And,
    Cases,
    Compare,
    Function,
    Junction,
    Negative,
    Not,
    Number,
    Pick,
    Power,
    Product,
    Refusal,
    Sum,
    Term,
)

_FUNCTIONS = {
    **{name: getattr(sympy, name) for name in ("exp", "sin", "cos", "tan", "atan", "floor", "sign")},
    **{"ln": sympy.log, "abs": sympy.Abs, "ceil": sympy.ceiling},
}
_RELATIONS = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge, "==": sympy.Eq, "!=": sympy.Ne}


def number(value: float) -> Any:
    if abs(value) == float("inf"):
        return sympy.oo * (1 if value > 0 else -1)
    return sympy.Integer(int(value)) if value == int(value) and abs(value) < 1e15 else sympy.Float(repr(float(value)))


def arithmetic(term: Term, convert: Callable[[Term], Any]) -> Any:
    """A term's operation in sympy, or None if it is more than arithmetic. `convert` is applied to the operands."""
    match term:
        case Number():
            return sympy.pi if term.written == "pi" else number(term.si)
        case Sum():
            parts = (convert(part) if sign == "+" else _negative(convert(part)) for sign, part in term.signed)
            return sympy.Add(*parts, evaluate=False)
        case Product():
            factors = (convert(part) if sign == "*" else _inverse(convert(part)) for sign, part in term.signed)
            return sympy.Mul(*factors, evaluate=False)
        case Negative():
            return _negative(convert(term.operand))
        case Power():
            return sympy.Pow(convert(term.base), convert(term.exponent), evaluate=False)
        case Function():
            return _function(term.name, convert(term.operand))
    return None


def _function(name: str, operand: Any) -> Any:
    match name:
        case "sqrt":
            return sympy.Pow(operand, sympy.S.Half, evaluate=False)
        case "log10":
            return sympy.Mul(sympy.log(operand, evaluate=False), _inverse(sympy.log(10)), evaluate=False)
        case "round":
            return sympy.floor(sympy.Add(operand, sympy.S.Half, evaluate=False), evaluate=False)
    return _FUNCTIONS[name](operand, evaluate=False)


def to_sympy(term: Term, leaf: Callable[[Term], Any]) -> Any:
    """A term in ordinary sympy. `leaf` converts what has no closed form: names, words, procedures, sums over blocks."""

    def value(part: Term) -> Any:
        if (result := arithmetic(part, value)) is not None:
            return result
        match part:
            case Pick(name="clamp"):
                inner, low, high = map(value, part.parts)
                return sympy.Min(sympy.Max(inner, low, evaluate=False), high, evaluate=False)
            case Pick():
                return (sympy.Max if part.name == "max" else sympy.Min)(*map(value, part.parts), evaluate=False)
            case Cases():
                arms = (arm for arm in part.arms if not (isinstance(arm.value, Refusal) and arm.condition.is_always))
                return piecewise([(value(arm.value), truth(arm.condition)) for arm in arms])
            case Refusal():
                return sympy.Piecewise((sympy.nan, True), evaluate=False)
            case Compare() | Junction() | Not():
                return piecewise([(sympy.S.One, truth(part)), (sympy.S.Zero, sympy.true)])
        return leaf(part)

    def truth(part: Term) -> Any:
        match part:
            case Number():
                return sympy.true if part.si else sympy.false
            case Compare():
                return _RELATIONS[part.relation](value(part.left), value(part.right), evaluate=False)
            case Junction():
                return (sympy.And if isinstance(part, And) else sympy.Or)(*map(truth, part.parts), evaluate=False)
            case Not():
                return sympy.Not(truth(part.operand), evaluate=False)
        return sympy.Ne(value(part), 0, evaluate=False)

    return value(term)


def piecewise(arms: list[tuple[Any, Any]]) -> Any:
    # Pairs are made directly: their constructor would fold the cases inside a condition, which takes very long.
    pair = sympy.functions.elementary.piecewise.ExprCondPair
    return (
        sympy.Basic.__new__(sympy.Piecewise, *(sympy.Basic.__new__(pair, *arm) for arm in arms)) if arms else sympy.nan
    )


def _negative(part: Any) -> Any:
    return -part if part.is_Number else sympy.Mul(sympy.S.NegativeOne, part, evaluate=False)


def _inverse(part: Any) -> Any:
    return sympy.Pow(part, sympy.S.NegativeOne, evaluate=False)
