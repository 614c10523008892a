"""Checks the names and dimensions of a formula, and turns it into a Term."""

import math
import re
from fractions import Fraction

from estribo.compiler.check import calls, choices
from estribo.compiler.check.context import Context, Names
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.keys import AXES
from estribo.compiler.ir.terms import And, Constant, Items, Negative, Not, Number, Or, Power, Product, Sum, Term, Word
from estribo.compiler.ir.types import ANY, FLAG, NAME, POINT, PURE, Type, measured, of_dimension
from estribo.grammar import limits
from estribo.grammar.decimal_commas import ambiguous_among
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.syntax import Expr
from estribo.grammar.units import NUMBER

_CONSTANTS = {"pi": (math.pi, PURE), "infinity": (math.inf, ANY), "true": (1.0, FLAG), "false": (0.0, FLAG)}
_CONSTANTS |= {"yes": _CONSTANTS["true"], "no": _CONSTANTS["false"]}


class Checker(Context):
    """Checks one formula. Calls and choices have modules of their own."""

    def __init__(self, names: Names, axis: str = "") -> None:
        super().__init__(names, axis)
        self._size = self._depth = 0

    def check(self, expr: Expr, wanted: Type = ANY, column: tuple[int, int] = (0, 1)) -> Term:
        self._size, self._depth = self._size + 1, self._depth + 1
        try:
            if self._size > limits.FORMULA_SIZE or self._depth > limits.FORMULA_DEPTH:
                raise EstriboError.at(expr.span, "this formula is past the limit of size or depth", "use `let`")
            if expr.op in ("cases", "table"):
                return choices.check(self, expr, wanted, column)
            return self._word(expr, wanted) or self._collection(expr, wanted) or self._by_op(expr, wanted)
        finally:
            self._depth -= 1

    def _word(self, expr: Expr, wanted: Type) -> Term | None:
        if wanted.form not in ("word", "name", "location") or expr.op not in ("name", "measure", "sum", "text"):
            return None
        text = expr.data if expr.op in ("text", "name") else expr.span.text
        if text in wanted.words:
            return Word(text, type=wanted)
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
        return Constant(text, type=wanted) if wanted.form == "location" else Word(text, type=wanted)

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
        items = tuple(self.expect(part, each) for part in parts)
        if whole.form == "any":
            whole = Type("list", of=self.alike(parts, items, "list"))
        return Items(items, type=whole, site=self.site(expr.span))

    def _by_op(self, expr: Expr, wanted: Type) -> Term:
        match expr.op:
            case "measure":
                return _measure(expr, wanted)
            case "unreadable":
                raise EstriboError([])
            case "name":
                return self._name(expr, wanted)
            case "text":
                return Word(expr.data, type=NAME)
            case "group":
                return self.check(expr.args[0], wanted)
            case "call":
                return calls.check(self, expr, wanted)
            case "unary" if expr.data == "not":
                return Not(self.expect(expr.args[0], FLAG), type=FLAG)
            case "unary":
                operand = self.number(expr.args[0])
                return operand if expr.data == "+" else Negative(operand, type=operand.type)
            case "and" | "or":
                junction = And if expr.op == "and" else Or
                return junction(tuple(self.expect(arg, FLAG) for arg in expr.args), type=FLAG)
            case "sum":
                first, *others = map(self.number, expr.args)
                type = self.alike(expr.args, [first, *others], "add")
                return Sum(first, tuple(zip(expr.data, others, strict=True)), type=type)
            case "product":
                return self._product(expr)
            case "power":
                return self._power(expr)
            case "compare":
                pairs = zip(expr.data, expr.args, expr.args[1:], strict=False)
                tests = tuple(self.compare(operator, left, right) for operator, left, right in pairs)
                return tests[0] if len(tests) == 1 else And(tests, type=FLAG)
        raise EstriboError.at(expr.span, "this cannot stand here", "`over` goes in sum, max, min or count")

    def _name(self, expr: Expr, wanted: Type) -> Term:
        if expr.data in self.bound:
            return self.bound[expr.data](wanted)
        if expr.data in _CONSTANTS and not self.names.find(expr.data):
            value, type = _CONSTANTS[expr.data]
            return Number(value, str(bool(value)).lower() if type is FLAG else expr.data, type=type)
        if expr.data == "axis" and self.axis:
            return Word(self.axis, type=Type("word", words=AXES))
        return self.read(expr, expr.data)

    def _product(self, expr: Expr) -> Term:
        first, *others = map(self.number, expr.args)
        rest = tuple(zip(expr.data, others, strict=True))
        dimension = first.type.dimension
        for operator, factor in rest:
            dimension *= factor.type.dimension ** (1 if operator == "*" else -1)
        above = [first, *(factor for operator, factor in rest if operator == "*")]
        same = (factor.type for factor in above if factor.type.dimension == dimension != NUMBER)
        return Product(first, rest, type=next(same, of_dimension(dimension)))

    def _power(self, expr: Expr) -> Term:
        base, exponent = self.number(expr.args[0]), self.expect(expr.args[1], PURE, "an exponent")
        value = constant_of(exponent)
        if value is not None and not abs(value) <= limits.EXPONENT:
            raise EstriboError.at(expr.span, f"the exponent is past the limit of {limits.EXPONENT}", "check it")
        if base.type.dimension == NUMBER:
            return Power(base, exponent, type=PURE)
        if value is None:
            cause = f"{base.type} cannot be raised to a power that varies"
            raise EstriboError.at(expr.span, cause, f"divide it by `1 {base.type.unit}` first")
        dimension = base.type.dimension ** Fraction(value).limit_denominator(max_denominator=1000)
        return Power(base, exponent, type=of_dimension(dimension))


def _measure(expr: Expr, wanted: Type) -> Number:
    """A number with its unit. A bare zero fits every dimension."""
    si, written, unit = expr.data
    type = measured(unit)
    if si == 0 and not unit and wanted.form != "flag":
        type = ANY if wanted.form in ("number", "any") else PURE
    digits = written if "." in written else written.replace(",", ".")
    return Number(si, f"{digits} {unit}".strip(), type=type)
