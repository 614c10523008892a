"""Works out the parts of a Term whose operands are all constant, and drops the cases that cannot apply."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from estribo.compiler.ir.folding import COMPARISONS, constant_of
from estribo.compiler.ir.terms import (
    ALWAYS,
    NEVER,
    And,
    Cases,
    Compare,
    Function,
    Junction,
    Not,
    Number,
    Pick,
    Product,
    Sum,
    Term,
)
from estribo.compiler.ir.types import COUNT, Type
from estribo.grammar.units import NUMBER

Write = Callable[[float, Type], str]
_DECIMALS = 9  # kept before rounding to a whole number, so that 2.9999999999 counts as 3
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log10", "sin", "cos", "tan", "atan")},
    "ln": math.log,
    "abs": abs,
    "sign": lambda x: (x > 0) - (x < 0),
    "floor": lambda x: math.floor(round(x, _DECIMALS)),
    "ceil": lambda x: math.ceil(round(x, _DECIMALS)),
    "round": lambda x: math.floor(round(x, _DECIMALS) + 0.5),
    "min": min,
    "max": max,
    "clamp": lambda x, low, high: min(max(x, low), high),
}


def simplified(term: Term, write: Write | None = None) -> Term:
    """Simplifies a term, given simplified operands. Arithmetic is folded only with `write`, which words the result."""
    match term:
        case Cases():
            return _reachable(term)
        case Junction():
            return _undecided(term)
    values = [constant_of(operand) for operand in term.operands]
    match term:
        case Product(rest=(("*", second), *rest)) if values[0] == 1 and term.first.type.dimension == NUMBER:
            return simplified(replace(term, first=second, rest=tuple(rest)), write) if rest else second
        case Pick() | Sum() if all(isinstance(part, Number) and part.type.whole for part in term.operands):
            return whole_number(int(_value(term, values)))
        case Not() if values[0] is not None:
            return flag(not values[0])
        case Compare() if None not in values:
            left, right = values
            is_close = isinstance(left, float) and isinstance(right, float) and math.isclose(left, right, rel_tol=1e-9)
            return flag(COMPARISONS[term.relation](left, left if is_close else right))
    if write and values and all(isinstance(value, float) for value in values):
        try:
            value = _value(term, values)
        except (ArithmeticError, ValueError):
            return term
        if isinstance(value, int | float) and math.isfinite(value):
            return Number(float(value), write(float(value), term.type), type=term.type)
    return term


def _value(term: Term, operands: list[float]) -> Any:
    return _FUNCTIONS[term.name](*operands) if isinstance(term, Function | Pick) else constant_of(term)


def _reachable(cases: Cases) -> Term:
    """The arms that can apply, or their one value."""
    arms = []
    for arm in cases.arms:
        if arm.condition != NEVER:
            arms.append(arm)
        if arm.condition.is_always:
            break
    is_one_value = all(arm.value == arms[0].value for arm in arms[1:])
    return arms[0].value if is_one_value else cases.with_arms(tuple(arms))


def _undecided(junction: Junction) -> Term:
    """The parts of an `and` or an `or` that are still open, or the flag that settles it."""
    decisive, neutral = (NEVER, ALWAYS) if isinstance(junction, And) else (ALWAYS, NEVER)
    parts = tuple(part for part in junction.parts if part != neutral)
    if decisive in parts:
        return decisive
    if len(parts) > 1:
        return replace(junction, parts=parts)
    return parts[0] if parts else neutral


def flag(holds: object) -> Term:
    return ALWAYS if holds else NEVER


def whole_number(value: int) -> Term:
    return Number(float(value), str(int(value)), type=COUNT)
