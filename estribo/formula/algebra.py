"""Differentiates and solves formulas with sympy. Everything here is in SI."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice, product
from typing import Any

import numpy as np
import sympy

from estribo.compiler.check.simplify import simplified
from estribo.compiler.ir.terms import Term
from estribo.compiler.lower.symbolic import number, piecewise, to_sympy
from estribo.formula.plain import Notation
from estribo.grammar.diagnostics import EstriboError

_BRANCHES = 24
_SEARCH = np.logspace(-9, 13, 441)


def symbol(name: str) -> Any:
    return sympy.Symbol(name, real=True)


def expression(term: Term) -> Any:
    return to_sympy(term, lambda leaf: symbol(Notation().write(leaf)))


def derivative(term: Term, name: str, values: Mapping[str, float]) -> Any:
    """`values` are put in afterwards."""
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
    """Its text and, if that is long, a line for each part that comes more than once."""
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
        if counts[part] > 1 and isinstance(part, sympy.Function | sympy.Min | sympy.Max) and len(write(part)) > 24:
            lines.append(f"t{len(names) + 1} = {write(part)}")
            names[part] = f"t{len(names) + 1}"
    return [write(expr), *lines]


def _slope(expr: Any, x: Any) -> Any:
    """As sympy's own, but a min or a max gives cases, and nothing is multiplied out."""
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
    if term.op in ("pick", "cases"):
        for arg in term.args if term.op == "pick" else term.args[1::2]:
            yield from _branches(arg)
    elif term.op in ("sum", "product", "power", "negative", "function"):
        for args in product(*(_distinct_branches(arg) for arg in term.args)):
            yield term._replace(args=args)
    elif term.op != "refuse":
        yield term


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
                for _ in range(50):
                    middle = (low + high) / 2
                    low, high = (middle, high) if miss(middle) * first > 0 else (low, middle)
                if abs(miss(high)) <= 1e-6 * max(abs(target), abs(first) * 1e-3):  # not a jump
                    roots.append(sympy.Float(high, 10))
    return roots


def _value(term: Term, name: str, x: float) -> float:
    def put(part: Term) -> Term:
        if part.op == "ref" and str(part.data) == name:
            return Term("number", (x, ""), (), part.type)
        return simplified(part._replace(args=tuple(map(put, part.args))), lambda *_: "") if part.args else part

    result = put(term)
    return result.data[0] if result.op == "number" else float("nan")
