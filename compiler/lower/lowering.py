"""Lowers a rule, through sympy, to the source of a numpy function.

The source holds only numbers, operators and the names of the runtime's own methods. Users' text stays in the links.
"""

import marshal
from collections.abc import Callable
from functools import cache
from typing import Any

import sympy
from sympy.printing.printer import Printer

from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.terms import (
    And,
    Apply,
    Call,
    Cases,
    Compare,
    Constant,
    Contains,
    Curve,
    Given,
    Guard,
    Items,
    Iterate,
    Junction,
    Known,
    Length,
    Named,
    Nesting,
    Not,
    Nth,
    Or,
    Output,
    Outputs,
    Over,
    Pick,
    Read,
    Refusal,
    Term,
    Variable,
    Word,
    varies,
)
from estribo.compiler.ir.words import code_of
from estribo.compiler.lower.symbolic import arithmetic, number

_NUMPY = {"log": "np.log", "Abs": "np.abs", "atan": "np.arctan", "floor": "floor", "ceiling": "ceil"}
_RELATIONS = {"<": "below", "<=": "at_most", ">": "above", ">=": "at_least", "==": "equal", "!=": "unequal"}
_METHODS: dict[type[Term], str] = {  # of the runtime's Cursor
    Read: "read",
    Given: "given",
    Known: "known",
    Nesting: "nesting",
    Refusal: "refuse",
    Compare: "compare",
    And: "both",
    Or: "either",
    Not: "negate",
    Cases: "cases",
    Guard: "cases",
    Apply: "apply",
    Iterate: "iterate",
    Items: "items",
    Length: "length",
    Nth: "nth",
    Contains: "contains",
    Over: "over",
    Named: "named",
    Call: "call",
    Outputs: "outputs",
    Output: "output",
}


class Method(sympy.Expr):
    """A call on the rows being evaluated. The first argument is the method's name."""

    is_commutative = True


class Later(sympy.Expr):
    """An operand that runs only on the rows that need it."""

    is_commutative = True


def program(term: Term) -> bytes:
    return _compiled(source(term))


def source(term: Term) -> str:
    preamble: list[str] = []
    body = _NumpyPrinter().doprint(_convert(term, preamble))
    return "".join(preamble) + f"def rule(f):\n    return {body}\n"


@cache
def _compiled(text: str) -> bytes:
    return marshal.dumps(compile(text, "<rule>", "exec"))


def _convert(term: Term, preamble: list[str]) -> Any:
    def convert(part: Term) -> Any:
        return _convert(part, preamble)

    if (result := arithmetic(term, convert)) is not None:
        return result
    site = [_name(str(term.site))] if term.site >= 0 else []
    match term:
        case Word():
            return number(code_of(term.text))
        case Constant():
            return _method("boxed", number(code_of(str(term.value))))
        case Curve():
            return _curve(term, preamble)
        case Items() if constant_of(term) is not None:
            return _method("constant", *site)
        case Pick():
            return _method(term.name, *site, *map(convert, term.parts))
    return _method(_METHODS[type(term)], *site, *_arguments(term, convert))


def _arguments(term: Term, convert: Callable[[Term], Any]) -> list[Any]:
    """What a term's method takes after its site."""
    match term:
        case Cases():
            tested = [Later(convert(part)) for arm in term.arms[:-1] for part in arm]
            return [*tested, _name("None"), Later(convert(term.otherwise))]
        case Junction() | Over() | Iterate():
            return [Later(convert(operand)) for operand in term.operands]
        case Compare():
            exact = "same" if term.relation == "==" else "different"
            relation = _RELATIONS[term.relation] if term.is_numeric else exact
            return [_name(relation), convert(term.left), convert(term.right)]
        case Output():
            return [convert(term.operand), _name(str(term.index))]
    return [convert(operand) for operand in term.operands]


def _curve(term: Curve, preamble: list[str]) -> Any:
    """The call that makes a curve. Parts without the variable become parameters, evaluated once for each row."""
    x, parameters = sympy.Symbol("x", real=True), []

    def piece(part: Term) -> Any:
        if isinstance(part, Variable):
            return x
        if varies(part) or constant_of(part) is not None:
            return arithmetic(part, piece)
        parameters.append(_convert(part, preamble))
        return sympy.Symbol(f"p{len(parameters)}", real=True)

    values = [piece(part) for part in term.pieces]
    heading = ", ".join(["x", *(f"p{i + 1}" for i in range(len(parameters)))])
    show = _NumpyPrinter().doprint
    preamble.append("PIECES = (\n")
    for value in values:
        slope = sympy.powsimp(sympy.diff(value.doit(), x))
        flags = f"{not value.has(x)}, {value == 0}"
        preamble.append(f"    Piece(lambda {heading}: {show(value)}, lambda {heading}: {show(slope)}, {flags}),\n")
    preamble.append(")\n")
    breaks = (_convert(part, preamble) for part in term.breaks)
    return _method("curve", _name("PIECES"), *breaks, *parameters)


def _name(text: str) -> Any:
    return sympy.Symbol(text)


def _method(name: str, *operands: Any) -> Any:
    return Method(_name(name), *operands)


class _NumpyPrinter(Printer):
    """Brackets everything, so that the order of operations is the formula's own."""

    def emptyPrinter(self, expr: Any) -> str:
        if not expr.is_Atom:
            raise TypeError(f"no numpy form for {type(expr).__name__}")
        value = complex(expr) if expr.is_finite or expr in (sympy.oo, -sympy.oo) else complex("nan")
        text = repr(value.real if value.imag == 0 else float("nan"))
        return f"real({text.replace('inf', 'np.inf').replace('nan', 'np.nan')})"

    def _print_Symbol(self, expr: Any) -> str:
        return expr.name

    def _print_Add(self, expr: Any) -> str:
        return f"({' + '.join(map(self._print, expr.args))})"

    def _print_Mul(self, expr: Any) -> str:
        text = self._print(expr.args[0])
        for factor in expr.args[1:]:
            divides = factor.is_Pow and factor.exp is sympy.S.NegativeOne
            text += f" / {self._print(factor.base)}" if divides else f" * {self._print(factor)}"
        return f"({text})"

    def _print_Pow(self, expr: Any) -> str:
        if expr.exp is sympy.S.Half:
            return f"np.sqrt({self._print(expr.base)})"
        return f"power({self._print(expr.base)}, {self._print(expr.exp)})"

    def _print_Function(self, expr: Any) -> str:
        name = type(expr).__name__
        return f"{_NUMPY.get(name, f'np.{name}')}({self._print(expr.args[0])})"

    def _print_Method(self, expr: Any) -> str:
        return f"f.{expr.args[0].name}({', '.join(map(self._print, expr.args[1:]))})"

    def _print_Later(self, expr: Any) -> str:
        return f"lambda f: {self._print(expr.args[0])}"
