"""Writes a Term as text that the language reads."""

import re
from collections.abc import Callable

from estribo.compiler.ir.terms import Term

Substitute = Callable[[Term], str | None]
OR, AND, NOT, COMPARE, SUM, PRODUCT, MEASURE, POWER, ATOM = range(9)
_RANKS = {
    "or": OR,
    "and": AND,
    "not": NOT,
    "compare": COMPARE,
    "sum": SUM,
    "negative": SUM,
    "product": PRODUCT,
    "power": POWER,
}


class Notation:
    """`substitute` may give the text of any term, such as the value of a name, in place of its formula."""

    times, minus, brackets = " × ", "-", "({})"
    relations = {"<=": "≤", ">=": "≥"}

    def __init__(self, substitute: Substitute = lambda _: None) -> None:
        self.substitute = substitute

    def write(self, term: Term, least_rank: int = OR) -> str:
        text = self.substitute(term)
        if text is None and term.op != "number":
            text, rank = self._formula(term), _RANKS.get(term.op, ATOM)
        else:
            plain = term.data[1] if text is None else text
            text, rank = self.value(plain), _rank_of_value(plain)
        return self.brackets.format(text) if rank < least_rank else text

    def _formula(self, term: Term) -> str:
        args = term.args
        match term.op:
            case "ref":
                return self.name(term)
            case "sum":
                rest = (f" {sign} {self.write(arg, PRODUCT)}" for sign, arg in zip(term.data, args[1:], strict=True))
                return self.write(args[0], SUM) + "".join(rest)
            case "product":
                return self.product(term)
            case "negative":
                return self.minus + self.write(args[0], PRODUCT)
            case "power":
                return self.power(args[0], args[1])
            case "compare":
                relation = self.relations.get(term.data, term.data)
                return f"{self.write(args[0], SUM)} {relation} {self.write(args[1], SUM)}"
            case "and" | "or":
                return self.words(f" {term.op} ").join(self.write(arg, _RANKS[term.op] + 1) for arg in args)
            case "not":
                return self.words("not ") + self.write(args[0], NOT)
            case "word" | "constant" | "variable":
                return self.words(str(term.data))
            case "cases":
                tests = (self.words("otherwise") if test.is_always else self.write(test) for test in args[::2])
                return self.cases(list(zip(tests, map(self.write, args[1::2]), strict=True)))
            case "curve":
                variable, count = term.data
                limits = [f"{self.words(variable)} {self.relations['<=']} {self.write(arg)}" for arg in args[:count]]
                return self.cases(
                    list(zip([*limits, self.words("otherwise")], map(self.write, args[count:]), strict=True))
                )
            case "over":
                operation, kind, link = term.data
                text = self.write(args[0]) + self.words(f" over {kind}" + f" by {link}" * bool(link))
                text += "".join(self.words(" where ") + self.write(condition) for condition in args[1:])
                return text if operation == "gather" else self.call(operation, [text])
            case "call" | "outputs":
                return self.call(
                    term.data[0], [self._argument(name, arg) for name, arg in zip(term.data[1], args, strict=True)]
                )
            case "output":
                return self.write(args[0]) + self.words(f".{term.data[1]}")
            case "iterate":
                return self.write(args[0])
            case "given" | "known" | "nesting":
                return self.call(term.op, [self.name(term)])
            case "refuse":
                return self.call(term.data[0], [self.words(f'"{term.data[1]}"')])
            case "items":
                return ("[{}]" if term.type.form == "list" else self.brackets).format(", ".join(map(self.write, args)))
            case "apply":
                return self.write(args[0]) + self.brackets.format(self.write(args[1]))
            case "named":
                return self.call("named", [self.words(term.data), self.write(args[0])])
        return self.call(term.data or term.op, [self.write(arg) for arg in args])

    def _argument(self, name: str, value: Term) -> str:
        is_own_name = value.op == "ref" and str(value.data) == name and self.substitute(value) in (None, name)
        return self.write(value) if is_own_name else self.words(f"{name}: ") + self.write(value)

    def name(self, term: Term) -> str:
        return str(term.data)

    def value(self, text: str) -> str:
        return text

    def words(self, text: str) -> str:
        return text

    def call(self, name: str, arguments: list[str]) -> str:
        return f"{name}({', '.join(arguments)})"

    def cases(self, arms: list[tuple[str, str]]) -> str:
        return "cases { " + "; ".join(f"{test}: {value}" for test, value in arms) + " }"

    def product(self, term: Term) -> str:
        signs = (self.times if sign == "*" else " / " for sign in term.data)
        rest = (sign + self.write(arg, MEASURE) for sign, arg in zip(signs, term.args[1:], strict=True))
        return self.write(term.args[0], PRODUCT) + "".join(rest)

    def power(self, base: Term, exponent: Term) -> str:
        return f"{self.write(base, ATOM)}^{self.write(exponent, ATOM)}"


def _rank_of_value(text: str) -> int:
    if re.search(r"^-| [-+] ", text):
        return SUM
    return MEASURE if re.search(r" |^[0-9.]+e", text) else ATOM
