"""Terms as sympy expressions. They are built unevaluated, which is fast and keeps the form that the code gives them."""

from collections.abc import Callable
from typing import Any

import sympy

from estribo.compiler.ir.terms import Term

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
    """None for a term that is more than arithmetic. `convert` is applied to the operands."""
    if term.op == "number":
        return sympy.pi if term.data[1] == "pi" else number(term.data[0])
    if term.op not in ("sum", "product", "negative", "power", "function"):
        return None
    first, *rest = map(convert, term.args)
    match term.op, term.data:
        case "sum", signs:
            signed = (part if sign == "+" else _negative(part) for sign, part in zip(signs, rest, strict=True))
            return sympy.Add(first, *signed, evaluate=False)
        case "product", signs:
            factors = (part if sign == "*" else _inverse(part) for sign, part in zip(signs, rest, strict=True))
            return sympy.Mul(first, *factors, evaluate=False)
        case "negative", _:
            return _negative(first)
        case "power", _:
            return sympy.Pow(first, rest[0], evaluate=False)
        case _, "sqrt":
            return sympy.Pow(first, sympy.S.Half, evaluate=False)
        case _, "log10":
            return sympy.Mul(sympy.log(first, evaluate=False), _inverse(sympy.log(10)), evaluate=False)
        case _, "round":
            return sympy.floor(sympy.Add(first, sympy.S.Half, evaluate=False), evaluate=False)
    return _FUNCTIONS[term.data](first, evaluate=False)


def to_sympy(term: Term, leaf: Callable[[Term], Any]) -> Any:
    """Ordinary sympy. `leaf` stands in for what has no closed form: names, words, procedures, sums over blocks."""

    def value(part: Term) -> Any:
        if (result := arithmetic(part, value)) is not None:
            return result
        match part.op, part.data:
            case "pick", "clamp":
                inner, low, high = map(value, part.args)
                return sympy.Min(sympy.Max(inner, low, evaluate=False), high, evaluate=False)
            case "pick", name:
                return (sympy.Max if name == "max" else sympy.Min)(*map(value, part.args), evaluate=False)
            case "cases", _:
                arms = zip(part.args[1::2], part.args[::2], strict=True)
                return piecewise(
                    [(value(arm), truth(test)) for arm, test in arms if arm.op != "refuse" or not test.is_always]
                )
            case "refuse", _:
                return sympy.Piecewise((sympy.nan, True), evaluate=False)
            case (("compare" | "and" | "or" | "not"), _):
                return piecewise([(sympy.S.One, truth(part)), (sympy.S.Zero, sympy.true)])
        return leaf(part)

    def truth(part: Term) -> Any:
        match part.op:
            case "number":
                return sympy.true if part.data[0] else sympy.false
            case "compare":
                return _RELATIONS[part.data](*map(value, part.args), evaluate=False)
            case "and" | "or":
                return (sympy.And if part.op == "and" else sympy.Or)(*map(truth, part.args), evaluate=False)
            case "not":
                return sympy.Not(truth(part.args[0]), evaluate=False)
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
