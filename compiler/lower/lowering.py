"""Lowers a rule, through sympy, to the source of a numpy function.

The source holds only numbers, operators and the names of the runtime's own methods. Users' text stays in the links.
"""

import marshal
from functools import cache
from typing import Any

import sympy
from sympy.printing.printer import Printer

from estribo.compiler.check.choices import varies
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.terms import Term
from estribo.compiler.ir.words import code_of
from estribo.compiler.lower.symbolic import arithmetic, number

_NUMPY = {"log": "np.log", "Abs": "np.abs", "atan": "np.arctan", "floor": "floor", "ceiling": "ceil"}
_RELATIONS = {"<": "below", "<=": "at_most", ">": "above", ">=": "at_least", "==": "equal", "!=": "unequal"}
_METHODS = {"ref": "read", "and": "both", "or": "either", "not": "negate"}
_LAZY = ("cases", "and", "or", "over", "iterate")  # their operands run only on the rows that need them


class Method(sympy.Expr):
    """A call on the rows being evaluated. The first argument is the method's name."""

    is_commutative = True


class Later(sympy.Expr):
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
    if term.op == "word":
        return number(code_of(term.data))
    if term.op == "constant":
        return _method("boxed", number(code_of(term.data)))
    if term.op == "curve":
        return _curve(term, preamble)
    site = [_name(str(term.site))] if term.site >= 0 else []
    if term.op == "items" and constant_of(term) is not None:
        return _method("constant", *site)
    operands = [Later(convert(arg)) if term.op in _LAZY else convert(arg) for arg in term.args]
    if term.op == "cases" and term.args[-2].is_always:
        operands[-2] = _name("None")
    if term.op == "compare":
        is_exact = {arg.type.form for arg in term.args} - {"number", "any"}
        relation = ("same" if term.data == "==" else "different") if is_exact else _RELATIONS[term.data]
        operands.insert(0, _name(relation))
    if term.op == "pick":
        return _method(term.data, *site, *operands)
    if term.op == "output":
        operands.append(_name(str(term.data[0])))
    return _method(_METHODS.get(term.op, term.op), *site, *operands)


def _curve(term: Term, preamble: list[str]) -> Any:
    """The parts that do not hold the variable become parameters, evaluated once for each row."""
    x, parameters = sympy.Symbol("x", real=True), []

    def piece(part: Term) -> Any:
        if part.op == "variable":
            return x
        if varies(part) or constant_of(part) is not None:
            return arithmetic(part, piece)
        parameters.append(_convert(part, preamble))
        return sympy.Symbol(f"p{len(parameters)}", real=True)

    count = term.data[1]
    values = [piece(part) for part in term.args[count:]]
    heading = ", ".join(["x", *(f"p{i + 1}" for i in range(len(parameters)))])
    show = _NumpyPrinter().doprint
    preamble.append("PIECES = (\n")
    for value in values:
        slope = sympy.powsimp(sympy.diff(value.doit(), x))
        flags = f"{not value.has(x)}, {value == 0}"
        preamble.append(f"    Piece(lambda {heading}: {show(value)}, lambda {heading}: {show(slope)}, {flags}),\n")
    preamble.append(")\n")
    breaks = (_convert(part, preamble) for part in term.args[:count])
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
