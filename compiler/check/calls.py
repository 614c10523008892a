"""Checks calls: built-in functions, a pack's own functions, curves and the runtime's procedures."""

from collections.abc import Callable
from fractions import Fraction

from estribo.compiler.check.context import Context, Names
from estribo.compiler.ir.code import STATUSES, Signature
from estribo.compiler.ir.keys import name_of
from estribo.compiler.ir.terms import (
    ALWAYS,
    Apply,
    Call,
    Contains,
    Function,
    Given,
    Known,
    Length,
    Named,
    Nesting,
    Nth,
    Over,
    Pick,
    Read,
    Refusal,
    Term,
)
from estribo.compiler.ir.types import ANY, COUNT, FLAG, NAME, PURE, Type, measured, of_dimension, read_type
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.syntax import Expr
from estribo.grammar.wording import plural

_OF_PURE_NUMBERS = ("exp", "ln", "log10", "sin", "cos", "tan", "atan", "floor", "ceil", "round")
_OVER = ("sum", "max", "min", "argmax", "argmin", "count", "any", "all")
_INQUIRIES = {kind.function: kind for kind in (Given, Known, Nesting)}
_ARITY = {"clamp": 3, "nth": 2, "contains": 2, "named": 2}
_ARITY |= dict.fromkeys((*_OF_PURE_NUMBERS, *STATUSES[1:], "sqrt", "abs", "sign", "length", *_INQUIRIES), 1)


def check(checker: Context, expr: Expr, wanted: Type) -> Term:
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
        _need_arguments(expr, count=1)
        return Apply(checker.read(expr, name), checker.expect(args[0], PURE), type=curve.type.of)
    known = [*_OVER, *_ARITY, *checker.names.functions, *checker.names.procedures]
    raise EstriboError.at(expr.span, f"unknown function `{name}`", suggest(name, known, "to multiply, write `*`"))


def signature(procedure: syntax.Procedure, names: Names) -> Signature:
    """The types of a procedure's parameters and outputs. One with no type is a quantity, and has that type."""

    def typed(parameter: syntax.Parameter) -> tuple[str, Type]:
        quantity = names.find(name_of(parameter.name.text))
        if parameter.type:
            return parameter.name.text, read_type(parameter.type)
        if not quantity:
            raise EstriboError.at(parameter.span, f"`{parameter.name.text}` is not a quantity", "give it a type")
        return parameter.name.text, quantity.type

    return Signature(tuple(map(typed, procedure.parameters)), tuple(map(typed, procedure.outputs)))


def check_procedure(checker: Context, expr: Expr) -> Call:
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
    arguments = []
    for parameter, (name, type) in zip(procedure.parameters, parameters, strict=True):
        if name in open_ones and name not in given:
            raise EstriboError.at(expr.span, f"`{expr.data}` needs `{name}`", f"add `{name}: ...`")
        value = given.get(name) or parameter.default or Expr(expr.span, "name", name)
        term = _over(checker, value, "gather", type) if value.op == "over" else checker.expect(value, type, name)
        arguments.append((name, term))
    return Call(expr.data, tuple(arguments), type=outputs[0][1], site=checker.site(expr.span))


def _need_arguments(expr: Expr, count: int) -> None:
    if len(expr.args) != count:
        cause = f"`{expr.data}` takes {plural(count, 'value')}, not {len(expr.args)}"
        raise EstriboError.at(expr.span, cause, "separate values with a comma and a space")


def _built_in(checker: Context, expr: Expr) -> Term:
    name, args = expr.data, expr.args
    if name in ("min", "max", "clamp"):
        parts = tuple(checker.number(arg) for arg in args)
        return Pick(parts, name, type=checker.alike(args, parts, "compare"), site=checker.site(expr.span))
    if name in _OF_PURE_NUMBERS:
        return Function(checker.expect(args[0], PURE, f"the value in `{name}`"), name, type=PURE)
    if name in ("sqrt", "abs", "sign"):
        term = checker.number(args[0])
        types = {"sqrt": of_dimension(term.type.dimension ** Fraction(1, 2)), "abs": term.type, "sign": PURE}
        return Function(term, name, type=types[name])
    if name in STATUSES:
        if args[0].op != "text":
            raise EstriboError.at(expr.span, f"`{name}` takes a reason", f'write `{name}("why")`')
        return Refusal(name, args[0].data, type=ANY, site=checker.site(expr.span))
    if name == "named":
        kind = args[0].span.text
        return Named(checker.expect(args[1], NAME), kind, type=Type("link", kind=kind), site=checker.site(expr.span))
    if name in _INQUIRIES:
        read = checker.check(args[0])
        if not isinstance(read, Read):
            raise EstriboError.at(expr.span, f"`{name}` takes the name of a quantity", f"write `{name}(hx)`")
        return _INQUIRIES[name](read.ref, type=COUNT if name == "nesting" else FLAG, site=read.site)
    return _of_a_list(checker, expr)


def _of_a_list(checker: Context, expr: Expr) -> Term:
    name, args = expr.data, expr.args
    items = checker.check(args[0])
    each = items.type.of if items.type.form == "list" else measured("cm") if items.type.form == "point" else None
    if not each:
        raise EstriboError.at(args[0].span, f"`{name}` takes a list, but this is {items.type}", "give it a list")
    if name == "length":
        return Length(items, type=COUNT)
    if name == "nth":
        return Nth(items, checker.expect(args[1], PURE), type=each, site=checker.site(expr.span))
    return Contains(items, checker.expect(args[1], each), type=FLAG, site=checker.site(expr.span))


def _over(checker: Context, expr: Expr, operation: str, wanted: Type = ANY) -> Term:
    if expr.op != "over":  # count(load)
        return Over(operation, expr.span.text, link="", value=ALWAYS, type=COUNT, site=checker.site(expr.span))
    kind, link = expr.data
    if operation == "gather":
        value = checker.expect(expr.args[0], wanted)
    else:
        is_test = operation in ("count", "any", "all")
        value = checker.expect(expr.args[0], FLAG) if is_test else checker.number(expr.args[0])
    condition = checker.expect(expr.args[1], FLAG, "a condition") if len(expr.args) > 1 else None
    type = Type("link", kind=kind) if operation.startswith("arg") else COUNT if operation == "count" else value.type
    return Over(operation, kind, link, value, condition, type=type, site=checker.site(expr.span))


def _inlined(checker: Context, expr: Expr, function: syntax.Function, wanted: Type) -> Term:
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
