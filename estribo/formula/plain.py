"""Writes a Term as text that the language reads."""

import re
from collections.abc import Callable, Iterable

from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.terms import Call, Constant, Lookup, Number, Over, Read, Refusal, Term, Word
from estribo.formula.notation import ATOM, MEASURE, SUM, Notation, Written

Substitute = Callable[[Term], Written | None]


class Text(Notation):
    """The notation of the language. `substitute` may give what stands in a term's place, such as a name's value."""

    signs = {"*": "×", "<=": "≤", ">=": "≥"}

    def __init__(self, substitute: Substitute = lambda _: None) -> None:
        self.substitute = substitute

    def replacement(self, term: Term) -> Written | None:
        return self.substitute(term)

    def name(self, term: Lookup) -> str:
        return str(term.ref)

    def number(self, term: Number) -> Written:
        return as_value(term.written)

    def word(self, term: Word | Constant) -> str:
        return self.words(str(constant_of(term)))

    def variable(self, name: str) -> str:
        return self.words(name)

    def refusal(self, term: Refusal) -> str:
        return f'{term.status}("{term.message}")'

    def words(self, text: str) -> str:
        return text

    def operator(self, operator: str) -> str:
        return f" {self.signs.get(operator, operator)} "

    def junction(self, keyword: str) -> str:
        return self.words(f" {keyword} ")

    def negation(self) -> str:
        return self.words("not ")

    def otherwise(self) -> str:
        return self.words("otherwise")

    def negative(self, operand: str) -> str:
        return "-" + operand

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent}"

    def brackets(self, text: str, pair: str = "()") -> str:
        return pair[0] + text + pair[1]

    def listed(self, parts: Iterable[str]) -> str:
        return ", ".join(parts)

    def call(self, name: str, arguments: Iterable[str]) -> str:
        return name + self.brackets(self.listed(arguments))

    def arguments(self, call: Call) -> Iterable[str]:
        """The arguments of a call, each after the name of its parameter, unless that would only repeat it."""
        for name, value in call.arguments:
            put_in = self.substitute(value)
            is_own_name = isinstance(value, Read) and str(value.ref) == name and (not put_in or put_in.text == name)
            yield self.write(value) if is_own_name else self.words(f"{name}: ") + self.write(value)

    def output(self, call: str, name: str) -> str:
        return call + self.words(f".{name}")

    def cases(self, arms: Iterable[tuple[str, str]]) -> str:
        return self.block("cases", (f"{test}: {value}" for test, value in arms))

    def block(self, heading: str, lines: Iterable[str]) -> str:
        return f"{heading} {{ {'; '.join(lines)} }}"

    def over(self, term: Over) -> Written:
        blocks = f"{term.kind} by {term.link}" if term.link else term.kind
        text = self.write(term.value) + self.words(f" over {blocks}")
        if term.condition:
            text += self.words(" where ") + self.write(term.condition)
        return Written(text if term.operation == "gather" else self.call(term.operation, [text]))


def text_of(term: Term) -> str:
    return Text().write(term)


def as_value(text: str) -> Written:
    """A value with its rank: that of a sum if it has a sign, of a measure if it has a unit or a power of ten."""
    if text.startswith("-"):
        return Written(text, SUM)
    return Written(text, MEASURE if re.search(r" |^[0-9.]+e", text) else ATOM)
