"""What the checks of every kind of expression share: the names in reach, the sites, and the rules on types."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.keys import AXES
from estribo.compiler.ir.terms import Compare, Read, Ref, Term
from estribo.compiler.ir.types import ANY, FLAG, Type
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.source import Span
from estribo.grammar.syntax import Expr
from estribo.grammar.units import NUMBER, UNITS


@dataclass
class Names:
    """What a formula may name."""

    find: Callable[[str], Quantity | None]
    known: Callable[[], Iterable[str]]
    functions: Mapping[str, syntax.Function]
    procedures: Mapping[str, syntax.Procedure] = field(default_factory=dict)


class Context(ABC):
    """The state of checking one formula, on one axis or on none."""

    def __init__(self, names: Names, axis: str = "") -> None:
        self.names, self.axis = names, axis
        self.spans: list[Span] = []  # by site
        self.bound: dict[str, Callable[[Type], Term]] = {}  # a function's parameters, a curve's variable

    @abstractmethod
    def check(self, expr: Expr, wanted: Type = ANY, column: tuple[int, int] = (0, 1)) -> Term:
        """The term of an expression. `wanted` tells words from names.

        `column` is (which, of how many) where a table gives several values.
        """

    def site(self, span: Span) -> int:
        """The number of a new term that is linked or traced."""
        self.spans.append(span)
        return len(self.spans) - 1

    def expect(self, expr: Expr, wanted: Type, what: str = "this", column: tuple[int, int] = (0, 1)) -> Term:
        term = self.check(expr, wanted, column)
        if not term.type.fits(wanted):
            raise EstriboError.at(expr.span, *_mismatch(expr, term.type, wanted, what))
        return term

    def number(self, expr: Expr) -> Term:
        term = self.check(expr)
        if term.type.form not in ("number", "any"):
            raise EstriboError.at(expr.span, f"this is {term.type}, where a number is needed", "write a number")
        return term

    def alike(self, exprs: Iterable[Expr], terms: Iterable[Term], action: str) -> Type:
        """The one type of operands that must agree."""
        typed = [(expr, term.type) for expr, term in zip(exprs, terms, strict=True) if term.type.form != "any"]
        for expr, type in typed[1:]:
            if not (type.fits(typed[0][1]) or typed[0][1].fits(type)):
                first = (typed[0][0].span, f"this is {typed[0][1]}")
                cause = f"cannot {action} {typed[0][1]} and {type}"
                raise EstriboError.at(expr.span, cause, "check the units: both sides need the same dimension", first)
        if not typed:
            return ANY
        words = tuple(dict.fromkeys(word for _, type in typed for word in type.words))
        return typed[0][1]._replace(whole=False, words=words)

    def read(self, expr: Expr, text: str) -> Read:
        """The quantity that a name or a path stands for."""
        *path, name = (part.strip('"') for part in re.findall(r'"[^"]*"|[^.]+', text))
        axis = ""
        if path and name in (*AXES, "other") and (before := self.names.find(path[-1])) and before.type.form != "link":
            axis, name = name, path.pop()
        quantity = self.names.find(name)
        if not quantity:
            mend = suggest(name, self.names.known(), "check the name, or introduce it with `let`")
            mend = "put a number before a unit, as in `1 " + name + "`" if name in UNITS else mend
            if re.fullmatch(r"C[0-9]{2}|CA|[BS][0-9]{3}[A-C]?", name):
                mend = "give a class by its strength, as in `fck = 30 MPa` or `fyk = 500 MPa`"
            if path and (before := self.names.find(path[-1])) and before.per_axis:
                mend = f"write `{path[-1]}.x` or `{path[-1]}.y`"
            raise EstriboError.at(expr.span, f"unknown name `{name}`", mend)
        ref = Ref(tuple(map(self._step, path)), self._key(expr, quantity, name, axis))
        return Read(ref, type=quantity.type, site=self.site(expr.span))

    def _step(self, part: str) -> str:
        link = self.names.find(part)
        if not link or link.type.form != "link":
            return part
        return f"{link.name}.{self.axis}" if link.per_axis else link.name

    def _key(self, expr: Expr, quantity: Quantity, name: str, axis: str) -> str:
        if not quantity.per_axis:
            if axis:
                raise EstriboError.at(expr.span, f"`{name}` has no axes", f"write `{name}`")
            return quantity.name
        if axis not in AXES and not self.axis:
            raise EstriboError.at(expr.span, f"`{name}` has a value for each axis", f"write `{name}.x` or `{name}.y`")
        if axis == "other":
            axis = "y" if self.axis == "x" else "x"
        return f"{quantity.name}.{axis or self.axis}"

    def compare(self, operator: str, left: Expr, right: Expr) -> Compare:
        first = self.check(left)
        second = self.check(right, first.type)
        type = self.alike((left, right), (first, second), "compare")
        span = left.span.to(right.span) if left.span.start < right.span.start else right.span
        if type.form not in ("number", "any") and operator not in ("==", "!="):
            raise EstriboError.at(span, f"{type} has no order", "compare with `==` or `!=`")
        return Compare(first, operator, second, type=FLAG, site=self.site(span))


def _mismatch(expr: Expr, found: Type, wanted: Type, what: str) -> tuple[str, str]:
    cause = f"{what} must be {wanted}, but this is {found}" if what != "this" else f"this is {found}, not {wanted}"
    if wanted.form != "number" or found.form != "number":
        return cause, f"write {wanted}"
    if wanted.dimension == NUMBER:
        return cause, "remove the unit, or divide by one"
    unit = wanted.unit or wanted.dimension.usual_unit
    if found.dimension == NUMBER and not found.unit and all(part.op in ("measure", "unary") for part in expr.walk()):
        return f"{what} needs a unit: it is {wanted}", f"write `{expr.span.text} {unit}`, if that is what you mean"
    return cause, f"use a unit such as {unit}"
