"""Checks `cases`, `table` and `interpolate`, which all become cases, and curves, which are cases on one variable."""

from typing import TYPE_CHECKING

from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.terms import Term
from estribo.compiler.ir.types import ANY, FLAG, PURE, Type
from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.syntax import Curve, Expr, parts_of

if TYPE_CHECKING:
    from estribo.compiler.check.checker import Checker

ALWAYS = Term("number", (1.0, "true"), (), FLAG)
_SMOOTH = {"number", "variable", "sum", "product", "negative", "power", "function"}
_KINKED = {"abs", "sign", "floor", "ceil", "round"}


def check(checker: "Checker", expr: Expr, wanted: Type, column: tuple[int, int]) -> Term:
    arms = expr.args if expr.op == "cases" else expr.args[1:]
    if not arms:
        raise EstriboError.at(expr.span, "this has no lines", "write `condition: value` on each line")
    cells = [_cell(arm, column) for arm in arms]
    values = [checker.check(cell, wanted, column if cell.op in ("cases", "table") else (0, 1)) for cell in cells]
    type = checker.alike(cells, values, "choose between")
    if expr.data == "interpolate":
        pairs = _segments(checker, expr, arms, values, type)
    else:
        pairs = [(_condition(checker, expr, arm), value) for arm, value in zip(arms, values, strict=True)]
    for (condition, _), arm in zip(pairs[:-1], arms, strict=False):
        if condition.is_always and _is_otherwise(arm):
            raise EstriboError.at(arm.span, "the lines after `otherwise` can never apply", "put it last")
    if not pairs[-1][0].is_always:
        message = (
            "none of its cases applies" if expr.op == "cases" else f"{expr.args[0].span.text} is outside its table"
        )
        pairs.append((ALWAYS, checker.sited(expr.span, "refuse", ("not_covered", message), (), ANY)))
    return checker.sited(expr.span, "cases", None, (term for pair in pairs for term in pair), type)


def check_curve(checker: "Checker", curve: Curve, gives: Type) -> Term:
    name = curve.variable.text
    variable = Term("variable", name, (), PURE)
    checker.bound[name] = lambda _: variable
    term = checker.expect(curve.value, gives.of or ANY, f"`{curve.name.text}`")
    conditions, pieces = (term.args[::2], term.args[1::2]) if term.op == "cases" else ((ALWAYS,), (term,))
    mend = f"write `cases {{ {name} <= ...: ...; otherwise: ... }}`, in rising order, with a line for each smooth part"
    for condition in conditions[:-1]:
        is_break = condition.op == "compare" and condition.data in ("<", "<=") and condition.args[0] == variable
        if not is_break or varies(condition.args[1]):
            raise EstriboError.at(curve.span, f"each line of a curve must set an upper limit on `{name}`", mend)
    if pieces[-1].op == "refuse":
        raise EstriboError.at(curve.span, "a curve needs a last line for `otherwise`", mend)
    for part in (part for piece in pieces for part in piece.walk() if varies(part)):
        if part.op not in _SMOOTH or (part.op == "function" and part.data in _KINKED):
            raise EstriboError.at(curve.span, f"each line of a curve must be smooth in `{name}`", mend)
    breaks = [condition.args[1] for condition in conditions[:-1]]
    return checker.sited(curve.span, "curve", (name, len(breaks)), (*breaks, *pieces), gives)


def varies(term: Term) -> bool:
    return any(part.op == "variable" for part in term.walk())


def _is_otherwise(arm: Expr) -> bool:
    return arm.args[0].op == "name" and arm.args[0].data == "otherwise"


def _cell(arm: Expr, column: tuple[int, int]) -> Expr:
    which, count = column
    cells = parts_of(arm.args[1])
    if count == 1 or (len(cells) == 1 and cells[0].op in ("cases", "table", "call")):
        return arm.args[1]
    if len(cells) != count:
        raise EstriboError.at(arm.span, f"this line has {len(cells)} values for {count} names", f"write {count}")
    return cells[which]


def _condition(checker: "Checker", expr: Expr, arm: Expr) -> Term:
    if _is_otherwise(arm):
        return ALWAYS
    if expr.op == "cases":
        return checker.expect(arm.args[0], FLAG, "a condition")
    keys, entries = parts_of(expr.args[0]), parts_of(arm.args[0])
    if len(keys) not in (1, len(entries)):
        raise EstriboError.at(arm.span, f"this line has {len(entries)} keys, not {len(keys)}", f"write {len(keys)}")
    tests = tuple(checker.compare("==", keys[i % len(keys)], entry) for i, entry in enumerate(entries))
    return tests[0] if len(tests) == 1 else Term("or" if len(keys) == 1 else "and", None, tests, FLAG)


def _segments(
    checker: "Checker", expr: Expr, arms: tuple[Expr, ...], values: list[Term], type: Type
) -> list[tuple[Term, Term]]:
    key = checker.number(expr.args[0])
    knots = [checker.expect(arm.args[0], key.type) for arm in arms]
    places = [constant_of(knot) for knot in knots]
    if len(arms) < 2 or (None not in places and places != sorted(set(places))) or type.form not in ("number", "any"):
        raise EstriboError.at(
            expr.span, "interpolation needs two or more numbers, in rising order", "reorder the lines"
        )
    pairs = []
    for low, high, first, last in zip(knots, knots[1:], values, values[1:], strict=False):
        tests = (checker.sited(expr.span, "compare", "<=", pair, FLAG) for pair in ((low, key), (key, high)))
        factors = (_minus(last, first, type), _minus(key, low, key.type), _minus(high, low, key.type))
        line = Term("sum", ("+",), (first, Term("product", ("*", "/"), factors, type)), type)
        pairs.append((Term("and", None, tuple(tests), FLAG), first if first == last else line))
    return pairs


def _minus(left: Term, right: Term, type: Type) -> Term:
    return Term("sum", ("-",), (left, right), type)
