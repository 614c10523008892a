"""Works out the parts of a Term whose operands are all constant, and drops the cases that cannot apply."""

import math
from collections.abc import Callable

from estribo.compiler.check.choices import ALWAYS
from estribo.compiler.ir.folding import COMPARISONS, constant_of
from estribo.compiler.ir.terms import Term
from estribo.compiler.ir.types import COUNT, FLAG, Type
from estribo.grammar.units import NUMBER

NEVER = Term("number", (0.0, "false"), (), FLAG)
Write = Callable[[float, Type], str]
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log10", "sin", "cos", "tan", "atan")},
    "ln": math.log,
    "abs": abs,
    "sign": lambda x: (x > 0) - (x < 0),
    "floor": lambda x: math.floor(round(x, 9)),
    "ceil": lambda x: math.ceil(round(x, 9)),
    "round": lambda x: math.floor(round(x, 9) + 0.5),
    "min": min,
    "max": max,
    "clamp": lambda x, low, high: min(max(x, low), high),
}


def simplified(term: Term, write: Write | None = None) -> Term:
    """Its operands are already simplified. Arithmetic is folded only with `write`, which words the result."""
    values = [constant_of(arg) for arg in term.args]
    match term.op:
        case "cases":
            arms = [(test, value) for test, value in zip(term.args[::2], term.args[1::2], strict=True) if test != NEVER]
            arms = arms[: next(i for i, (test, _) in enumerate(arms) if test.is_always) + 1]
            return arms[0][1] if len({value for _, value in arms}) == 1 else term._replace(args=sum(arms, ()))
        case "and" | "or":
            decisive, idle = (NEVER, ALWAYS) if term.op == "and" else (ALWAYS, NEVER)
            left = tuple(arg for arg in term.args if arg != idle)
            return decisive if decisive in left else term._replace(args=left) if len(left) > 1 else (*left, idle)[0]
        case "product" if values[0] == 1 and term.args[0].type.dimension == NUMBER and term.data[0] == "*":
            rest = term._replace(data=term.data[1:], args=term.args[1:])
            return simplified(rest, write) if rest.data else rest.args[0]
        case "pick" | "sum" if all(arg.op == "number" and arg.type.whole for arg in term.args):
            return whole_number(int(_FUNCTIONS[term.data](*values) if term.op == "pick" else constant_of(term)))
        case "not" if values[0] is not None:
            return flag(not values[0])
        case "compare" if None not in values:
            is_close = all(isinstance(value, float) for value in values) and math.isclose(*values, rel_tol=1e-9)
            return flag(COMPARISONS[term.data](values[0], values[0] if is_close else values[1]))
    if write and values and all(isinstance(value, float) for value in values):
        try:
            value = _FUNCTIONS[term.data](*values) if term.op in ("function", "pick") else constant_of(term)
        except (ArithmeticError, ValueError):
            return term
        if isinstance(value, int | float) and math.isfinite(value):
            return Term("number", (float(value), write(float(value), term.type)), (), term.type)
    return term


def flag(holds: object) -> Term:
    return ALWAYS if holds else NEVER


def whole_number(value: int) -> Term:
    return Term("number", (float(value), str(int(value))), (), COUNT)
