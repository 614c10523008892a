"""Differentiates and solves formulas with sympy. Everything here is in SI."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice, product
from typing import Any

import numpy as np
import sympy

from estribo.compiler.ir.terms import ARITHMETIC, Cases, Number, Pick, Read, Refusal, Term
from estribo.compiler.lower.symbolic import number, piecewise, to_sympy
from estribo.formula.expander import expand
from estribo.formula.plain import text_of
from estribo.grammar.diagnostics import EstriboError

_BRANCHES = 24
_SEARCH = np.logspace(-9, 13, num=441)
_BISECTIONS = 50
_ROOT_TOLERANCE = 1e-6
_SHORTEST_NAMED = 24  # characters; a shorter part is written out each time


def symbol(name: str) -> Any:
    return sympy.Symbol(name, real=True)


def expression(term: Term) -> Any:
    return to_sympy(term, lambda leaf: symbol(text_of(leaf)))


def derivative(term: Term, name: str, values: Mapping[str, float]) -> Any:
    """The derivative of a formula by a name, with `values` put in afterwards."""
    slope = _slope(expression(term), symbol(name))
    return slope.xreplace({symbol(key): number(value) for key, value in values.items()})


def solutions(term: Term, name: str, target: Any) -> tuple[list[Any], bool]:
    """Where the formula equals `target`, and whether each is sure. If not, each solves one branch of the formula."""
    unknown, whole = symbol(name), expression(term)
    if whole.free_symbols == {unknown} and target.is_number:
        return _roots(term, name, float(target)), True
    branches = _distinct_branches(term)
    if len(branches) > _BRANCHES:
        raise EstriboError.at(
            None, "this formula has too many branches to solve in symbols", "add --given for the others"
        )
    found = [root for branch in branches for root in _closed_forms(expression(branch).doit() - target, unknown)]
    return list(dict.fromkeys(found)), len(branches) == 1


def written(expr: Any, longest: int) -> list[str]:
    """The text of an expression and, if that is long, a line for each part that comes more than once."""
    names: dict[Any, str] = {}

    class Printer(sympy.StrPrinter):
        def _print(self, part: Any, **options: Any) -> str:
            return names.get(part) or super()._print(part, **options)

        def parenthesize(self, part: Any, level: int, strict: bool = False) -> str:
            return names.get(part) or super().parenthesize(part, level, strict)

    write = Printer({"full_prec": False}).doprint
    if len(text := write(expr)) <= longest:
        return [text]
    counts: Counter[Any] = Counter()
    order = []

    def visit(part: Any) -> None:
        counts[part] += 1
        if counts[part] == 1:
            for arg in part.args:
                visit(arg)
            order.append(part)

    visit(expr)
    lines = []
    for part in order:
        is_call = isinstance(part, sympy.Function | sympy.Min | sympy.Max)
        if counts[part] > 1 and is_call and len(write(part)) > _SHORTEST_NAMED:
            lines.append(f"t{len(names) + 1} = {write(part)}")
            names[part] = f"t{len(names) + 1}"
    return [write(expr), *lines]


def _slope(expr: Any, x: Any) -> Any:
    """A derivative like sympy's own, but a min or a max gives cases, and nothing is multiplied out."""
    if not expr.has(x):
        return sympy.S.Zero
    if isinstance(expr, sympy.Min | sympy.Max):
        first, rest = expr.args[0], expr.func(*expr.args[1:], evaluate=False)
        wins = (sympy.Ge if isinstance(expr, sympy.Max) else sympy.Le)(first, rest, evaluate=False)
        return _cases([(_slope(first, x), wins), (_slope(rest, x), sympy.true)])
    if isinstance(expr, sympy.Piecewise):
        return _cases([(_slope(value, x), test) for value, test in expr.args])
    if isinstance(expr, sympy.floor | sympy.ceiling | sympy.sign):
        return sympy.S.Zero
    if expr == x:
        return sympy.S.One
    stand_ins = [
        sympy.Dummy(real=True) if arg.has(x, sympy.Min, sympy.Max, sympy.Piecewise) else arg.doit() for arg in expr.args
    ]
    back = {dummy: arg for dummy, arg in zip(stand_ins, expr.args, strict=True) if dummy.is_Dummy}
    outer = expr.func(*stand_ins)
    return sympy.Add(*(sympy.powsimp(outer.diff(dummy)).xreplace(back) * _slope(arg, x) for dummy, arg in back.items()))


def _cases(arms: list[tuple[Any, Any]]) -> Any:
    return arms[0][0] if len({value for value, _ in arms}) == 1 and arms[-1][1] is sympy.true else piecewise(arms)


def _distinct_branches(term: Term) -> list[Term]:
    return list(islice(dict.fromkeys(islice(_branches(term), _BRANCHES**2)), _BRANCHES + 1))


def _branches(term: Term) -> Iterator[Term]:
    """The formula with each choice made in every way."""
    if isinstance(term, Pick | Cases):
        for option in term.options:
            yield from _branches(option)
    elif isinstance(term, ARITHMETIC):
        for operands in product(*map(_distinct_branches, term.operands)):
            yield _with_operands(term, iter(operands))
    elif not isinstance(term, Refusal):
        yield term


def _with_operands(term: Term, operands: Iterator[Term]) -> Term:
    return term.map(lambda _: next(operands))


def _closed_forms(difference: Any, x: Any) -> list[Any]:
    if not difference.has(x):
        return []
    numerator = sympy.together(sympy.nsimplify(difference, rational=True)).as_numer_denom()[0]
    is_simple = difference.count(x) == 1 or (numerator.is_polynomial(x) and sympy.degree(numerator, x) <= 2)
    try:
        if is_simple:
            plain = sympy.Dummy()
            return sympy.solve(numerator.xreplace({x: plain}), plain, check=False, simplify=False)
    except NotImplementedError:
        pass
    raise EstriboError.at(None, f"there is no closed form for `{x}`", "add --given for the other names and the result")


def _roots(term: Term, name: str, target: float) -> list[Any]:
    """Every crossing between 1e-9 and 1e13 of either sign, closed in by bisection."""

    def miss(x: float) -> float:
        return _value(term, name, x) - target

    roots = []
    for grid in (_SEARCH, -_SEARCH):
        misses = [miss(x) for x in grid.tolist()]
        for low, high, first, last in zip(grid.tolist(), grid[1:].tolist(), misses, misses[1:], strict=False):
            if first * last < 0 or (first != 0 and last == 0):
                for _ in range(_BISECTIONS):
                    middle = (low + high) / 2
                    low, high = (middle, high) if miss(middle) * first > 0 else (low, middle)
                scale = max(abs(target), abs(first) / 1000)
                if abs(miss(high)) <= _ROOT_TOLERANCE * scale:  # a root, and not a jump
                    roots.append(sympy.Float(high, dps=10))
    return roots


def _value(term: Term, name: str, x: float) -> float:
    def put_in(part: Term) -> Term | None:
        return Number(x, "", type=part.type) if isinstance(part, Read) and str(part.ref) == name else None

    result = expand(term, put_in, write=lambda *_: "")
    return result.si if isinstance(result, Number) else float("nan")
