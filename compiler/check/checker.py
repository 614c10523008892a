"""Checks the names and dimensions of a formula, and turns it into a Term."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from estribo.compiler.check import calls, choices
from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.terms import AXES, Ref, Term
from estribo.compiler.ir.types import ANY, FLAG, NAME, POINT, PURE, Type, measured, of_dimension
from estribo.grammar import limits, syntax
from estribo.grammar.decimal_commas import ambiguous_among
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.source import Span
from estribo.grammar.syntax import Expr
from estribo.grammar.units import NUMBER, UNITS

_CONSTANTS = {"pi": (math.pi, PURE), "infinity": (math.inf, ANY), "true": (1.0, FLAG), "false": (0.0, FLAG)}
_CONSTANTS |= {"yes": _CONSTANTS["true"], "no": _CONSTANTS["false"]}


@dataclass
class Names:
    """What a formula may name."""

    find: Callable[[str], Quantity | None]
    known: Callable[[], Iterable[str]]
    functions: Mapping[str, syntax.Function]
    procedures: Mapping[str, syntax.Procedure] = field(default_factory=dict)


class Checker:
    """One formula, on one axis or on none."""

    def __init__(self, names: Names, axis: str = "") -> None:
        self.names, self.axis = names, axis
        self.spans: list[Span] = []  # by site
        self.bound: dict[str, Callable[[Type], Term]] = {}  # a function's parameters, a curve's variable
        self._size = self._depth = 0

    def sited(self, span: Span, op: str, data: Any, args: Iterable[Term], type: Type) -> Term:
        self.spans.append(span)
        return Term(op, data, tuple(args), type, len(self.spans) - 1)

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

    def check(self, expr: Expr, wanted: Type = ANY, column: tuple[int, int] = (0, 1)) -> Term:
        """`wanted` tells words from names. `column` is (which, of how many) where a table gives several values."""
        self._size, self._depth = self._size + 1, self._depth + 1
        try:
            if self._size > limits.FORMULA_SIZE or self._depth > limits.FORMULA_DEPTH:
                raise EstriboError.at(expr.span, "this formula is past the limit of size or depth", "use `let`")
            if expr.op in ("cases", "table"):
                return choices.check(self, expr, wanted, column)
            return self._word(expr, wanted) or self._collection(expr, wanted) or self._by_op(expr, wanted)
        finally:
            self._depth -= 1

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

    def reference(self, expr: Expr, text: str) -> tuple[Ref, Type]:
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
        return Ref(tuple(map(self._step, path)), self._key(expr, quantity, name, axis)), quantity.type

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
        return f"{quantity.name}.{AXES[self.axis == 'x'] if axis == 'other' else axis or self.axis}"

    def _word(self, expr: Expr, wanted: Type) -> Term | None:
        if wanted.form not in ("word", "name", "location") or expr.op not in ("name", "measure", "sum", "text"):
            return None
        text = expr.data if expr.op in ("text", "name") else expr.span.text
        if text in wanted.words:
            return Term("word", text, (), wanted)
        named = re.sub(r"\.(x|y|other)$", "", text)
        quantity = self.names.find(named.rpartition(".")[2]) or self.names.find(text.partition(".")[0])
        is_value = quantity and quantity.type.form in ("word", "name", "location", "point", "link")
        if expr.op == "name" and (text in self.bound or is_value or (text == "axis" and self.axis)):
            return None
        if wanted.form == "word" and wanted.words:
            listed = "write one of " + ", ".join(wanted.words)
            mend = suggest(text, wanted.words)
            raise EstriboError.at(expr.span, f"`{text}` is not one of the choices", f"{mend} {listed}".strip())
        if expr.op != "text" and not re.fullmatch(r"\w[\w-]*", text):
            return None
        return Term("constant", text, (), wanted) if wanted.form == "location" else Term("word", text, (), wanted)

    def _collection(self, expr: Expr, wanted: Type) -> Term | None:
        if expr.op == "group" and len(expr.args) > 1 and wanted.form != "list":
            if len(expr.args) not in (2, 3):
                raise EstriboError.at(expr.span, "a point has an x and a y", "write it as (10 cm, 20 cm)")
            return self._items(expr, expr.args, measured("cm"), POINT)
        if expr.op in ("values", "list") and wanted.form not in ("list", "any"):
            if faults := list(ambiguous_among(expr.args)):
                raise EstriboError(faults)
            mend = "write one value; a decimal comma has no space after it"
            raise EstriboError.at(expr.span, f"this is a list, where {wanted} is needed", mend)
        if expr.op in ("values", "list"):
            return self._items(expr, expr.args, wanted.of or ANY, wanted)
        if wanted.form == "list" and wanted.of:
            is_list = expr.op == "name" and (named := self.names.find(expr.data)) and named.type.form == "list"
            if is_list or (expr.op == "name" and "." in expr.data) or expr.op == "call":
                term = self._by_op(expr, wanted)
                if term.type.form in ("list", "any"):
                    return term
            return self._items(expr, (expr,), wanted.of, wanted)
        return None

    def _items(self, expr: Expr, parts: tuple[Expr, ...], each: Type, whole: Type) -> Term:
        if len(parts) > 1 and (faults := list(ambiguous_among(parts))):
            raise EstriboError(faults)
        terms = [self.expect(part, each) for part in parts]
        if whole.form == "any":
            whole = Type("list", of=self.alike(parts, terms, "list"))
        return self.sited(expr.span, "items", None, terms, whole)

    def _by_op(self, expr: Expr, wanted: Type) -> Term:
        match expr.op:
            case "measure":
                si, written, unit = expr.data
                type = ANY if si == 0 and not unit and wanted.form != "flag" else measured(unit)
                type = PURE if type is ANY and wanted.form not in ("number", "any") else type
                return Term(
                    "number",
                    (si, f"{written.replace(',', '.') if '.' not in written else written} {unit}".strip()),
                    (),
                    type,
                )
            case "unreadable":
                raise EstriboError([])
            case "name":
                return self._name(expr, wanted)
            case "text":
                return Term("word", expr.data, (), NAME)
            case "group":
                return self.check(expr.args[0], wanted)
            case "call":
                return calls.check(self, expr, wanted)
            case "unary" if expr.data == "not":
                return Term("not", None, (self.expect(expr.args[0], FLAG),), FLAG)
            case "unary":
                operand = self.number(expr.args[0])
                return operand if expr.data == "+" else Term("negative", None, (operand,), operand.type)
            case "and" | "or":
                return Term(expr.op, None, tuple(self.expect(arg, FLAG) for arg in expr.args), FLAG)
            case "sum":
                terms = tuple(map(self.number, expr.args))
                return Term("sum", expr.data, terms, self.alike(expr.args, terms, "add"))
            case "product":
                return self._product(expr)
            case "power":
                return self.power(expr, self.number(expr.args[0]), self.expect(expr.args[1], PURE, "an exponent"))
            case "compare":
                pairs = zip(expr.data, expr.args, expr.args[1:], strict=False)
                terms = tuple(self.compare(operator, left, right) for operator, left, right in pairs)
                return terms[0] if len(terms) == 1 else Term("and", None, terms, FLAG)
        raise EstriboError.at(expr.span, "this cannot stand here", "`over` goes in sum, max, min or count")

    def _name(self, expr: Expr, wanted: Type) -> Term:
        if expr.data in self.bound:
            return self.bound[expr.data](wanted)
        if expr.data in _CONSTANTS and not self.names.find(expr.data):
            value, type = _CONSTANTS[expr.data]
            return Term("number", (value, str(bool(value)).lower() if type is FLAG else expr.data), (), type)
        if expr.data == "axis" and self.axis:
            return Term("word", self.axis, (), Type("word", words=AXES))
        ref, type = self.reference(expr, expr.data)
        return self.sited(expr.span, "ref", ref, (), type)

    def _product(self, expr: Expr) -> Term:
        terms = tuple(map(self.number, expr.args))
        dimension = terms[0].type.dimension
        for operator, term in zip(expr.data, terms[1:], strict=True):
            dimension *= term.type.dimension ** (1 if operator == "*" else -1)
        above = (term for operator, term in zip(("*", *expr.data), terms, strict=True) if operator == "*")
        same = (term.type for term in above if term.type.dimension == dimension != NUMBER)
        return Term("product", expr.data, terms, next(same, of_dimension(dimension)))

    def power(self, expr: Expr, base: Term, exponent: Term) -> Term:
        value = constant_of(exponent)
        if value is not None and not abs(value) <= limits.EXPONENT:
            raise EstriboError.at(expr.span, f"the exponent is past the limit of {limits.EXPONENT}", "check it")
        if base.type.dimension == NUMBER:
            return Term("power", None, (base, exponent), PURE)
        if value is None:
            cause = f"{base.type} cannot be raised to a power that varies"
            raise EstriboError.at(expr.span, cause, f"divide it by `1 {base.type.unit}` first")
        return Term(
            "power",
            None,
            (base, exponent),
            of_dimension(base.type.dimension ** Fraction(value).limit_denominator(1000)),
        )

    def compare(self, operator: str, left: Expr, right: Expr) -> Term:
        first = self.check(left)
        second = self.check(right, first.type)
        type = self.alike((left, right), (first, second), "compare")
        span = left.span.to(right.span) if left.span.start < right.span.start else right.span
        if type.form not in ("number", "any") and operator not in ("==", "!="):
            raise EstriboError.at(span, f"{type} has no order", "compare with `==` or `!=`")
        return self.sited(span, "compare", operator, (first, second), FLAG)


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
