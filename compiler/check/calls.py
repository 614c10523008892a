"""Checks calls: built-in functions, a pack's own functions, curves and the runtime's procedures."""

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING

from estribo.compiler.check.choices import ALWAYS
from estribo.compiler.ir.code import STATUSES, Signature
from estribo.compiler.ir.terms import ABOUT_A_NAME, Term, name_of
from estribo.compiler.ir.types import ANY, COUNT, FLAG, NAME, PURE, Type, measured, of_dimension, read_type
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.syntax import Expr

if TYPE_CHECKING:
    from estribo.compiler.check.checker import Checker, Names

_OF_PURE_NUMBERS = ("exp", "ln", "log10", "sin", "cos", "tan", "atan", "floor", "ceil", "round")
_OVER = ("sum", "max", "min", "argmax", "argmin", "count", "any", "all")
_ARITY = {"clamp": 3, "nth": 2, "contains": 2, "named": 2}
_ARITY |= dict.fromkeys((*_OF_PURE_NUMBERS, *STATUSES[1:], "sqrt", "abs", "sign", "length", *ABOUT_A_NAME), 1)


def check(checker: "Checker", expr: Expr, wanted: Type) -> Term:
    name, args = expr.data, expr.args
    if name in checker.names.procedures:
        return check_procedure(checker, expr)
    if name in checker.names.functions:
        return _inlined(checker, expr, checker.names.functions[name], wanted)
    if name in _OVER and len(args) == 1 and (args[0].op == "over" or name == "count"):
        return _over(checker, args[0], name)
    if name in ("min", "max") or name in _ARITY:
        _need_arguments(expr, _ARITY.get(name, max(2, len(args))))
        return _built_in(checker, expr)
    if name in _OVER:
        raise EstriboError.at(expr.span, f"`{name}` runs over blocks", f"write `{name}(value over load)`")
    curve = checker.names.find(name.rpartition(".")[2])
    if curve and curve.type.form == "curve" and curve.type.of:
        _need_arguments(expr, 1)
        ref, type = checker.reference(expr, name)
        operands = (checker.sited(expr.span, "ref", ref, (), type), checker.expect(args[0], PURE))
        return Term("apply", None, operands, curve.type.of)
    known = [*_OVER, *_ARITY, *checker.names.functions, *checker.names.procedures]
    raise EstriboError.at(expr.span, f"unknown function `{name}`", suggest(name, known, "to multiply, write `*`"))


def signature(procedure: syntax.Procedure, names: "Names") -> Signature:
    """A parameter with no type is a quantity, and has its type."""

    def typed(parameter: syntax.Parameter) -> tuple[str, Type]:
        quantity = names.find(name_of(parameter.name.text))
        if parameter.type:
            return parameter.name.text, read_type(parameter.type)
        if not quantity:
            raise EstriboError.at(parameter.span, f"`{parameter.name.text}` is not a quantity", "give it a type")
        return parameter.name.text, quantity.type

    return Signature(tuple(map(typed, procedure.parameters)), tuple(map(typed, procedure.outputs)))


def check_procedure(checker: "Checker", expr: Expr) -> Term:
    procedure = checker.names.procedures[expr.data]
    parameters, outputs = signature(procedure, checker.names)
    open_ones = [p.name.text for p in procedure.parameters if p.type and not p.default]
    in_order = [arg for arg in expr.args if arg.op != "keyword"]
    if len(in_order) > len(open_ones):
        raise EstriboError.at(expr.span, f"`{expr.data}` takes {', '.join(open_ones) or 'only keywords'}", "remove one")
    given = dict(zip(open_ones, in_order, strict=False))
    for keyword in (arg for arg in expr.args if arg.op == "keyword"):
        if keyword.data not in dict(parameters) or keyword.data in given:
            mend = "its parameters are " + ", ".join(dict(parameters))
            raise EstriboError.at(keyword.span, f"`{keyword.data}` is unknown here, or given twice", mend)
        given[keyword.data] = keyword.args[0]
    terms = []
    for parameter, (name, type) in zip(procedure.parameters, parameters, strict=True):
        if name in open_ones and name not in given:
            raise EstriboError.at(expr.span, f"`{expr.data}` needs `{name}`", f"add `{name}: ...`")
        value = given.get(name) or parameter.default or Expr(expr.span, "name", name)
        terms.append(_over(checker, value, "gather", type) if value.op == "over" else checker.expect(value, type, name))
    return checker.sited(expr.span, "call", (expr.data, tuple(dict(parameters))), terms, outputs[0][1])


def _need_arguments(expr: Expr, count: int) -> None:
    if len(expr.args) != count:
        cause = f"`{expr.data}` takes {count} value{'s' * (count != 1)}, not {len(expr.args)}"
        raise EstriboError.at(expr.span, cause, "separate values with a comma and a space")


def _built_in(checker: "Checker", expr: Expr) -> Term:
    name, args = expr.data, expr.args
    if name in ("min", "max", "clamp"):
        terms = [checker.number(arg) for arg in args]
        return checker.sited(expr.span, "pick", name, terms, checker.alike(args, terms, "compare"))
    if name in _OF_PURE_NUMBERS:
        return Term("function", name, (checker.expect(args[0], PURE, f"the value in `{name}`"),), PURE)
    if name in ("sqrt", "abs", "sign"):
        term = checker.number(args[0])
        types = {"sqrt": of_dimension(term.type.dimension ** Fraction(1, 2)), "abs": term.type, "sign": PURE}
        return Term("function", name, (term,), types[name])
    if name in STATUSES:
        if args[0].op != "text":
            raise EstriboError.at(expr.span, f"`{name}` takes a reason", f'write `{name}("why")`')
        return checker.sited(expr.span, "refuse", (name, args[0].data), (), ANY)
    if name == "named":
        kind = args[0].span.text
        return checker.sited(expr.span, "named", kind, (checker.expect(args[1], NAME),), Type("link", kind=kind))
    first = checker.check(args[0])
    if name in ABOUT_A_NAME:
        if first.op != "ref":
            raise EstriboError.at(expr.span, f"`{name}` takes the name of a quantity", f"write `{name}(hx)`")
        return first._replace(op=name, type=COUNT if name == "nesting" else FLAG)
    each = first.type.of if first.type.form == "list" else measured("cm") if first.type.form == "point" else None
    if not each:
        raise EstriboError.at(args[0].span, f"`{name}` takes a list, but this is {first.type}", "give it a list")
    if name == "length":
        return Term("length", None, (first,), COUNT)
    second = checker.expect(args[1], PURE if name == "nth" else each)
    return checker.sited(expr.span, name, None, (first, second), each if name == "nth" else FLAG)


def _over(checker: "Checker", expr: Expr, operation: str, wanted: Type = ANY) -> Term:
    if expr.op != "over":  # count(load)
        return checker.sited(expr.span, "over", (operation, expr.span.text, ""), (ALWAYS,), COUNT)
    kind, link = expr.data
    if operation == "gather":
        value = checker.expect(expr.args[0], wanted)
    else:
        is_test = operation in ("count", "any", "all")
        value = checker.expect(expr.args[0], FLAG) if is_test else checker.number(expr.args[0])
    conditions = [checker.expect(condition, FLAG, "a condition") for condition in expr.args[1:]]
    type = Type("link", kind=kind) if operation.startswith("arg") else COUNT if operation == "count" else value.type
    return checker.sited(expr.span, "over", (operation, kind, link), (value, *conditions), type)


def _inlined(checker: "Checker", expr: Expr, function: syntax.Function, wanted: Type) -> Term:
    _need_arguments(expr, len(function.parameters))
    around = checker.bound

    def within(bound: dict[str, Callable[[Type], Term]], value: Expr, wanted: Type) -> Term:
        before, checker.bound = checker.bound, bound
        try:
            return checker.check(value, wanted)
        finally:
            checker.bound = before

    def argument(value: Expr) -> Callable[[Type], Term]:
        return lambda wanted: within(around, value, wanted)

    pairs = zip(function.parameters, expr.args, strict=True)
    return within({parameter.text: argument(value) for parameter, value in pairs}, function.value, wanted)
