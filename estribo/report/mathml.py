"""Writes a Term as MathML."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from html import escape

from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.keys import shown
from estribo.compiler.ir.terms import Call, Compare, Constant, Lookup, Number, Over, Product, Read, Refusal, Word
from estribo.formula.notation import ATOM, MEASURE, PRODUCT, SUM, Notation, Written
from estribo.i18n.translator import Translator, pretty_unit, printable, with_unit
from estribo.output.numbers import convert
from estribo.report.mathml_symbols import symbol
from estribo.report.mathml_tokens import BREAK, LONG, fenced, length, row, sign, token, words

_FENCES = {"abs": "||", "ceil": "⌈⌉", "floor": "⌊⌋"}
_LITERAL_DIGITS = 7
_LONGEST_FRACTION, _LONGEST_ROOT = 1.3 * LONG, 1.5 * LONG  # a line cannot break inside either


@dataclass(frozen=True)
class MathML(Notation):
    say: Translator
    quantity: Callable[[str], Quantity | None]

    is_linear = False
    later_factor_rank = PRODUCT
    ends_fraction_at_divisor = True

    def name(self, term: Lookup) -> str:
        return symbol(term.ref.key, self.quantity(term.ref.key))

    def number(self, term: Number) -> Written:
        if term.written == "pi":
            return Written(token("mi", "π"))
        if term.type.form == "flag":
            return Written(words(self.say.measure(bool(term.si), term.type)))
        unit = term.written.partition(" ")[2]
        digits = self.say.number(convert(float(term.si), unit), _LITERAL_DIGITS)
        return numeral(with_unit(digits, pretty_unit(unit)))

    def word(self, term: Word | Constant) -> str:
        return words(self.say.measure(constant_of(term), term.type))

    def variable(self, name: str) -> str:
        return token("mi", "ε" if shown(name) == "eps" else shown(name))

    def refusal(self, term: Refusal) -> str:
        return words(self.say.word(term.status))

    def words(self, text: str) -> str:
        return words(text)

    def operator(self, operator: str) -> str:
        return BREAK + (words(" / ") if operator == "/" else sign(operator))

    def junction(self, keyword: str) -> str:
        joint = self.say("and") if keyword == "and" else self.say("or")
        return words(f"\N{EN SPACE}{joint}\N{EN SPACE}") + BREAK

    def negation(self) -> str:
        return words(self.say("not") + " ")

    def otherwise(self) -> str:
        return words(self.say("otherwise"))

    def negative(self, operand: str) -> str:
        return row(sign("-") + operand)

    def power(self, base: str, exponent: str) -> str:
        start, closing = "", words(")")
        if length(base) > LONG and base.endswith(closing):  # only the bracket is raised, so that the line may break
            start, base = base.removesuffix(closing), closing
        return f"{start}<msup>{row(base)}{row(exponent)}</msup>"

    def fraction(self, top: str, bottom: str) -> str | None:
        fits = max(length(top), length(bottom)) <= _LONGEST_FRACTION
        return f"<mfrac>{row(top)}{row(bottom)}</mfrac>" if fits else None

    def slash_in_exponent(self, ratio: Product) -> str:
        return words("/")

    def brackets(self, text: str, pair: str = "()") -> str:
        return fenced(text, pair)

    def listed(self, parts: Iterable[str]) -> str:
        return (words(self.say.comma + " ") + BREAK).join(parts)

    def call(self, name: str, arguments: Iterable[str]) -> str:
        inside = self.listed(arguments)
        if name == "sqrt" and length(inside) <= _LONGEST_ROOT:
            return f"<msqrt>{row(inside)}</msqrt>"
        if name in _FENCES:
            return fenced(inside, _FENCES[name])
        head = f'<mi class="p">{escape(name)}</mi>' if "." in name else token("mi", "√" if name == "sqrt" else name)
        return head + fenced(inside)

    def arguments(self, call: Call) -> Iterable[str]:
        return map(self.write, call.operands)

    def output(self, call: str, name: str) -> str:
        return call

    def cases(self, arms: Iterable[tuple[str, str]]) -> str:
        lines = (f"<mtr><mtd>{row(value)}</mtd><mtd>{row(test)}</mtd></mtr>" for test, value in arms)
        return f"<mtable>{''.join(lines)}</mtable>"

    def over(self, term: Over) -> Written:
        body = self.write(term.value, PRODUCT)
        if term.operation == "gather":
            return Written(body, PRODUCT)
        blocks = words(", ".join(map(self.say.word, term.kind.split("."))))
        if isinstance(test := term.condition, Compare) and isinstance(test.left, Read):
            left = self.write(test.left)
            if any(isinstance(part, Read) and "outer" in part.ref.path for part in test.walk()):
                left += token("mtext", "′")  # tells the other block's value from this one's
            blocks = row(blocks + words(": ") + left + sign(test.relation) + self.write(test.right))
        head = f"<munder>{words('∑' if term.operation == 'sum' else term.operation)}{blocks}</munder>"
        return Written(head + words(" ") + body, PRODUCT)


def linked(tag: str, text: str, anchor: str) -> str:
    inside = escape(printable(text), quote=False)
    return f'<{tag}><a href="#{anchor}">{inside}</a></{tag}>' if anchor else f"<{tag}>{inside}</{tag}>"


def numeral(text: str, anchor: str = "") -> Written:
    """A number with its rank: that of a sum if it has a sign, of a measure if it has a unit or a power of ten."""
    if text.startswith("−"):
        return Written(linked("mn", text, anchor), SUM)
    return Written(linked("mn", text, anchor), MEASURE if " " in text or "×" in text else ATOM)
