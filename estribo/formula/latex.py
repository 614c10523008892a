"""Writes a Term as LaTeX."""

import re
from collections.abc import Callable

from estribo.compiler.ir.code import STATUSES, Quantity
from estribo.compiler.ir.terms import Term, shown
from estribo.formula.plain import ATOM, OR, PRODUCT, Notation, Substitute

_ESCAPES = {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim "} | {char: "\\" + char for char in "{}_%&#$"}


class Latex(Notation):
    times, brackets = r" \cdot ", r"\left({}\right)"
    relations = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}

    def __init__(self, quantity: Callable[[str], Quantity | None], substitute: Substitute = lambda _: None) -> None:
        super().__init__(substitute)
        self.quantity = quantity

    def symbol(self, key: str) -> str:
        name, _, axis = key.partition(".")
        quantity = self.quantity(key)
        symbol = quantity.symbol if quantity and quantity.symbol else self.words(shown(name))
        if not axis:
            return symbol
        lowered = re.fullmatch(r"([^_]+)_(?:\{([^{}]*)\}|(\w|\\[a-zA-Z]+))", symbol)
        return f"{lowered[1]}_{{{lowered[2] or lowered[3]},{axis}}}" if lowered else f"{{{symbol}}}_{axis}"

    def name(self, term: Term) -> str:
        steps = shown(".".join(term.data.path))
        return f"{{{self.symbol(term.data.key)}}}^{{{self.words(steps)}}}" if steps else self.symbol(term.data.key)

    def value(self, text: str) -> str:
        number = re.fullmatch(r"(-?[0-9.]+)(?:[eE]([+-]?[0-9]+))? ?([^ ,]*)", text)
        if not number:
            return {"pi": r"\pi", "infinity": r"\infty"}.get(text) or self.words(text)
        unit = re.sub(r"(?<=[a-zA-Z])([2-4])", r"^\1", number[3]).replace(".", r"{\cdot}").replace("%", r"\%")
        power = rf" \cdot 10^{{{int(number[2])}}}" if number[2] else ""
        return number[1] + power + (rf"\,\mathrm{{{unit}}}" if unit else "")

    def words(self, text: str) -> str:
        return r"\text{" + "".join(_ESCAPES.get(char, char) for char in text) + "}"

    def call(self, name: str, arguments: list[str]) -> str:
        if name in STATUSES:
            return self.words(name.replace("_", " "))
        inside = ", ".join(arguments)
        forms = {
            "sqrt": r"\sqrt{%s}",
            "abs": r"\left|%s\right|",
            "ceil": r"\lceil %s\rceil ",
            "floor": r"\lfloor %s\rfloor ",
        }
        if name in forms:
            return forms[name] % inside
        is_known = name in ("min", "max", "ln", "exp", "sin", "cos", "tan")
        return ("\\" + name if is_known else self.words(name)) + self.brackets.format(inside)

    def cases(self, arms: list[tuple[str, str]]) -> str:
        return r"\begin{cases} " + r" \\ ".join(f"{value} & {test}" for test, value in arms) + r" \end{cases}"

    def product(self, term: Term) -> str:
        signed = list(zip(("*", *term.data), term.args, strict=True))
        above, below = ([arg for sign, arg in signed if sign == wanted] for wanted in "*/")
        if not below:
            return super().product(term)
        lines = (
            self.times.join(self.write(arg, PRODUCT if len(line) > 1 else OR) for arg in line)
            for line in (above, below)
        )
        return r"\frac{{{}}}{{{}}}".format(*lines)

    def power(self, base: Term, exponent: Term) -> str:
        raised = Notation(self.substitute).write(exponent) if _is_ratio(exponent) else self.write(exponent)
        return f"{{{self.write(base, ATOM)}}}^{{{raised}}}"


def _is_ratio(term: Term) -> bool:
    return (
        term.op == "product"
        and term.data == ("/",)
        and all(arg.op == "number" and not arg.type.unit for arg in term.args)
    )
