"""Writes a Term as LaTeX."""

import re
from collections.abc import Callable, Iterable

from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.keys import shown
from estribo.compiler.ir.terms import Lookup, Number, Product, Refusal
from estribo.formula.notation import Written
from estribo.formula.plain import Text, as_value

_ESCAPES = {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim "} | {char: "\\" + char for char in "{}_%&#$"}
_ENCLOSURES = {
    "sqrt": (r"\sqrt{", "}"),
    "abs": (r"\left|", r"\right|"),
    "ceil": (r"\lceil ", r"\rceil "),
    "floor": (r"\lfloor ", r"\rfloor "),
}
_OPERATOR_NAMES = ("min", "max", "ln", "exp", "sin", "cos", "tan")


class Latex(Text):
    is_linear = False
    signs = {"*": r"\cdot", "<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}

    def __init__(self, quantity: Callable[[str], Quantity | None]) -> None:
        super().__init__()
        self.quantity = quantity

    def symbol(self, key: str) -> str:
        name, _, axis = key.partition(".")
        quantity = self.quantity(key)
        symbol = quantity.symbol if quantity and quantity.symbol else self.words(shown(name))
        if not axis:
            return symbol
        lowered = re.fullmatch(r"([^_]+)_(?:\{([^{}]*)\}|(\w|\\[a-zA-Z]+))", symbol)
        return f"{lowered[1]}_{{{lowered[2] or lowered[3]},{axis}}}" if lowered else f"{{{symbol}}}_{axis}"

    def value(self, text: str) -> str:
        number = re.fullmatch(r"(-?[0-9.]+)(?:[eE]([+-]?[0-9]+))? ?([^ ,]*)", text)
        if not number:
            return {"pi": r"\pi", "infinity": r"\infty"}.get(text) or self.words(text)
        unit = re.sub(r"(?<=[a-zA-Z])([2-4])", r"^\1", number[3]).replace(".", r"{\cdot}").replace("%", r"\%")
        power = rf" \cdot 10^{{{int(number[2])}}}" if number[2] else ""
        return number[1] + power + (rf"\,\mathrm{{{unit}}}" if unit else "")

    def name(self, term: Lookup) -> str:
        symbol, steps = self.symbol(term.ref.key), shown(".".join(term.ref.path))
        return self.power(symbol, self.words(steps)) if steps else symbol

    def number(self, term: Number) -> Written:
        return Written(self.value(term.written), as_value(term.written).rank)

    def refusal(self, term: Refusal) -> str:
        return self.words(term.status.replace("_", " "))

    def words(self, text: str) -> str:
        return r"\text{" + "".join(_ESCAPES.get(char, char) for char in text) + "}"

    def power(self, base: str, exponent: str) -> str:
        return f"{{{base}}}^{{{exponent}}}"

    def fraction(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def slash_in_exponent(self, ratio: Product) -> str | None:
        is_plain = all(isinstance(part, Number) and not part.type.unit for part in ratio.operands)
        return self.operator("/") if is_plain else None

    def brackets(self, text: str, pair: str = "()") -> str:
        return rf"\left({text}\right)" if pair == "()" else super().brackets(text, pair)

    def call(self, name: str, arguments: Iterable[str]) -> str:
        if name in _ENCLOSURES:
            opening, closing = _ENCLOSURES[name]
            return opening + self.listed(arguments) + closing
        return super().call("\\" + name if name in _OPERATOR_NAMES else self.words(name), arguments)

    def cases(self, arms: Iterable[tuple[str, str]]) -> str:
        return r"\begin{cases} " + r" \\ ".join(f"{value} & {test}" for test, value in arms) + r" \end{cases}"
