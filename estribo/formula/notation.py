"""The one walk that writes a Term. It decides the structure and the brackets; each notation supplies the symbols."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from estribo.compiler.ir.terms import (
    And,
    Apply,
    Call,
    Cases,
    Chain,
    Compare,
    Constant,
    Contains,
    Curve,
    Function,
    Inquiry,
    Items,
    Iterate,
    Junction,
    Length,
    Lookup,
    Named,
    Negative,
    Not,
    Nth,
    Number,
    Output,
    Over,
    Pick,
    Power,
    Product,
    Read,
    Refusal,
    Sum,
    Term,
    Variable,
    Word,
)

OR, AND, NOT, COMPARE, SUM, PRODUCT, MEASURE, POWER, ATOM = range(9)  # how tightly a formula binds


class Written(NamedTuple):
    text: str
    rank: int = ATOM


class Notation(ABC):
    is_linear = True  # if not, it stacks fractions and raises exponents
    later_factor_rank = MEASURE  # the least that a factor after the first needs, to go without brackets
    ends_fraction_at_divisor = False  # if so, the factors after the last divisor stand beside the fraction

    def write(self, term: Term, least_rank: int = OR) -> str:
        return self.operand(term, least_rank).text

    def operand(self, term: Term, least_rank: int) -> Written:
        """A formula, in brackets if it binds less tightly than `least_rank`."""
        written = self.written(term)
        return Written(self.brackets(written.text)) if written.rank < least_rank else written

    def written(self, term: Term) -> Written:
        return (
            self.replacement(term)
            or self._leaf(term)
            or self._arithmetic(term)
            or self._condition(term)
            or self._compound(term)
        )

    def _leaf(self, term: Term) -> Written | None:
        match term:
            case Read():
                return Written(self.name(term))
            case Number():
                return self.number(term)
            case Word() | Constant():
                return Written(self.word(term))
            case Variable():
                return Written(self.variable(term.name))
            case Refusal():
                return Written(self.refusal(term))
        return None

    def _arithmetic(self, term: Term) -> Written | None:
        match term:
            case Sum():
                return Written(self._chain(term, first_rank=SUM, later_rank=PRODUCT), SUM)
            case Product():
                return Written(self._product(term), PRODUCT)
            case Negative():
                return Written(self.negative(self.write(term.operand, PRODUCT)), SUM)
            case Power():
                return Written(self.power(self.write(term.base, ATOM), self._exponent(term.exponent)), POWER)
        return None

    def _condition(self, term: Term) -> Written | None:
        match term:
            case Compare():
                left, right = (self.inside(term).write(side, SUM) for side in term.operands)
                return Written(left + self.operator(term.relation) + right, COMPARE)
            case Junction():
                rank = AND if isinstance(term, And) else OR
                return Written(self.junction(term.keyword).join(self.write(p, rank + 1) for p in term.parts), rank)
            case Not():
                return Written(self.negation() + self.write(term.operand, NOT), NOT)
        return None

    def arms(self, term: Cases | Curve) -> list[tuple[str, str]]:
        """The condition and the value of each case, or of each piece of a curve."""
        write = self.inside(term).write
        if isinstance(term, Cases):
            return [(self.otherwise() if test.is_always else write(test), write(value)) for test, value in term.arms]
        up_to = self.variable(term.variable) + self.operator("<=")
        tests = [*(up_to + write(limit) for limit in term.breaks), self.otherwise()]
        return list(zip(tests, map(write, term.pieces), strict=True))

    def _compound(self, term: Term) -> Written:
        match term:
            case Cases() | Curve():
                return Written(self.cases(self.arms(term)))
            case Over():
                return self.over(term)
            case Iterate():
                return self.written(term.value)
            case Output():
                return Written(self.output(self.write(term.operand), term.name))
            case Items():
                listed = self.listed(map(self.write, term.parts))
                return Written(self.brackets(listed, "[]" if term.type.form == "list" else "()"))
            case Apply():
                return Written(self.write(term.curve) + self.brackets(self.write(term.at)))
            case Call():
                return Written(self.call(term.procedure, self.arguments(term)))
            case Inquiry():
                return Written(self.call(term.function, [self.name(term)]))
            case Named():
                return Written(self.call("named", [self.words(term.kind), self.write(term.operand)]))
        assert isinstance(term, Function | Pick | Length | Nth | Contains)
        return Written(self.call(term.name, map(self.inside(term).write, term.operands)))

    def _chain(self, term: Chain, first_rank: int, later_rank: int) -> str:
        rest = (self.operator(sign) + self.write(part, later_rank) for sign, part in term.rest)
        return self.write(term.first, first_rank) + "".join(rest)

    def _product(self, term: Product) -> str:
        if self.is_linear or not term.below:
            return self._chain(term, first_rank=PRODUCT, later_rank=self.later_factor_rank)
        last_sign, last = term.rest[-1]
        if self.ends_fraction_at_divisor and last_sign == "*":
            return self._product(replace(term, rest=term.rest[:-1])) + self.operator("*") + self.write(last, PRODUCT)
        above, below = term.above, term.below
        top, bottom = self._factors(above), self._factors(below)
        if stacked := self.fraction(top, bottom):
            return stacked
        top = top if len(above) > 1 else self.write(above[0], MEASURE)
        bottom = self.brackets(bottom) if len(below) > 1 else self.write(below[0], MEASURE)
        return top + self.operator("/") + bottom

    def _factors(self, factors: list[Term]) -> str:
        """One side of a fraction, where a lone factor needs no brackets."""
        rank = PRODUCT if len(factors) > 1 else OR
        return self.operator("*").join(self.write(factor, rank) for factor in factors)

    def _exponent(self, term: Term) -> str:
        if self.is_linear:
            return self.write(term, ATOM)
        if isinstance(term, Product) and term.is_ratio and (slash := self.slash_in_exponent(term)):
            return slash.join(self.write(part, MEASURE) for part in term.operands)
        return self.write(term)

    # What a notation may change

    def replacement(self, term: Term) -> Written | None:
        """What stands in the place of a term's formula, such as the value of a name."""
        return None

    def inside(self, term: Term) -> "Notation":
        """The notation for the operands of a comparison, a function or a `cases`."""
        return self

    def fraction(self, top: str, bottom: str) -> str | None:
        """A stacked fraction, or None where it must stay on the line."""
        return None

    def slash_in_exponent(self, ratio: Product) -> str | None:
        """The sign that keeps a raised ratio on one line, or None to stack it."""
        return None

    # What a notation must supply

    @abstractmethod
    def name(self, term: Lookup) -> str: ...

    @abstractmethod
    def number(self, term: Number) -> Written: ...

    @abstractmethod
    def word(self, term: Word | Constant) -> str: ...

    @abstractmethod
    def variable(self, name: str) -> str: ...

    @abstractmethod
    def refusal(self, term: Refusal) -> str: ...

    @abstractmethod
    def words(self, text: str) -> str: ...

    @abstractmethod
    def operator(self, operator: str) -> str: ...

    @abstractmethod
    def junction(self, keyword: str) -> str: ...

    @abstractmethod
    def negation(self) -> str: ...

    @abstractmethod
    def otherwise(self) -> str: ...

    @abstractmethod
    def negative(self, operand: str) -> str: ...

    @abstractmethod
    def power(self, base: str, exponent: str) -> str: ...

    @abstractmethod
    def brackets(self, text: str, pair: str = "()") -> str: ...

    @abstractmethod
    def listed(self, parts: Iterable[str]) -> str: ...

    @abstractmethod
    def call(self, name: str, arguments: Iterable[str]) -> str: ...

    @abstractmethod
    def arguments(self, call: Call) -> Iterable[str]: ...

    @abstractmethod
    def output(self, call: str, name: str) -> str: ...

    @abstractmethod
    def cases(self, arms: Iterable[tuple[str, str]]) -> str: ...

    @abstractmethod
    def over(self, term: Over) -> Written: ...
