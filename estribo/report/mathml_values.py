"""The formula of one value in MathML: with its names, with its numbers, or with each min and max worked out."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from estribo.compiler.ir.terms import (
    Apply,
    Call,
    Cases,
    Chain,
    Compare,
    Constant,
    Function,
    Lookup,
    Number,
    Over,
    Pick,
    Product,
    Read,
    Term,
    Word,
)
from estribo.formula.notation import OR, PRODUCT, SUM, Written
from estribo.report.calculation import mark_of
from estribo.report.mathml import MathML, linked, numeral
from estribo.report.mathml_tokens import BREAK, LONG, fenced, qualified, sign, token, words
from estribo.report.step_filter import unnamed_constant
from estribo.runtime.aggregates import Survey
from estribo.runtime.object_store import BATCHED
from estribo.runtime.trace import Cell, Notes
from estribo.trace.conditions import BLOCK_KEYS
from estribo.trace.working import by_weight, type_of_part

Stage = Enum("Stage", "NAMES NUMBERS COMPARED")
_ALL_MEMBERS, _FIRST_MEMBERS = 6, 4  # of a sum or an extreme: the most that are printed whole, and those of a cut one
_DIGITS, _DIGITS_TO_ROUND, _MOST_DIGITS = 4, 6, 8
_ALLOWANCE = 1.1e-5  # the most that a shipped rule adds for the rounding of a solver


@dataclass(frozen=True)
class WorkedMathML(MathML):
    cell: Cell
    notes: Notes
    shown: Callable[[Cell, int], tuple[str, str]]  # the text of a value, and the anchor of its derivation
    stage: Stage = Stage.NAMES
    significant: int = _DIGITS

    def value(self, cell: Cell) -> Written:
        """A value, linked to where it is derived."""
        text, anchor = self.shown(cell, self.significant)
        if cell.form == "number" and not cell.why:
            return numeral(text, anchor)
        if cell.form not in ("list", "object") or len(text) <= LONG:
            return Written(linked("mtext", text, anchor))
        # A long list may break after each item, and an object's title after each word.
        item_end = f"(?<=[)]{self.say.comma}) " if "(" in text else f"(?<={self.say.comma}) "
        items = re.split(item_end if cell.form == "list" else " ", text)
        return Written((words(" ") + BREAK).join(linked("mtext", item, anchor) for item in items))

    def replacement(self, term: Term) -> Written | None:
        record = self.notes.get(term.site)
        match term:
            case Read() if record:
                is_put_in = self.stage is not Stage.NAMES or term.type.form == "object" or term.ref.key in BLOCK_KEYS
                return self.value(Cell(*record)) if is_put_in else None
            case Chain() if self._is_shipped and (exact := _without_allowance(term)):
                return self.written(exact)
            case Word(text="none") | Constant(value="none") if self._is_shipped:
                return Written(words(self.say.word("none")))
            case Cases() if record is not None:
                return self.written(term.arms[record].value)
            case Over() if record and self.stage is not Stage.NAMES:
                return self._surveyed(term, record)
            case Pick() if record and self.stage is Stage.COMPARED:
                return Written(self.call(term.name, (self._measure(each, term).text for each in record[1])))
            case Apply():
                return Written(replace(self, stage=Stage.NAMES).write(term.curve) + fenced(self.write(term.at)))
        return None

    def inside(self, term: Term) -> MathML:
        if isinstance(term, Compare) and (record := self.notes.get(term.site)):
            return replace(self, significant=_digits_to_tell_apart(term, record))
        if isinstance(term, Function) and term.name in ("floor", "ceil"):  # a rounded 15 may be 14.9996
            return replace(self, significant=_DIGITS_TO_ROUND)
        return self

    def name(self, term: Lookup) -> str:
        """A symbol, with the block that it is read from where the formula names one, such as an action."""
        if term.site not in self.notes:
            return super().name(term)
        cell = Cell(*self.notes[term.site])
        if constant := unnamed_constant(cell):
            return self.number(constant).text
        own, path, trial = super().name(term), term.ref.path, cell.column.scenario.trial
        if not path or self.cell.setting:
            return qualified(own, ".".join(path))
        return qualified(own, mark_of(cell) or (self.say.word(trial) if trial in path else ""))

    def number(self, term: Number) -> Written:
        is_hidden = _is_allowance(term, exact=1) and self._is_shipped
        return super().number(replace(term, si=1.0) if is_hidden else term)

    def over(self, term: Over) -> Written:
        """An `over` in symbols alone, since its names belong to other blocks."""
        return MathML.over(replace(self, notes={}), term)

    def arguments(self, call: Call) -> Iterable[str]:
        """The arguments of a procedure, each with its value. Those with no symbol only tell it which row to read."""
        names, numbers = replace(self, stage=Stage.NAMES), replace(self, stage=Stage.NUMBERS)
        for name, value in call.arguments:
            quantity = self.quantity(value.ref.key) if isinstance(value, Read) else None
            if isinstance(value, Over) and value.operation == "gather":
                if value.value.type.form == "number" and not value.value.type.whole:
                    yield names.write(value) + numbers._largest(value)
            elif value.type.form in BATCHED or value.type.form == "list":
                yield names.write(value)
            elif value.type.form in ("number", "any") and not (quantity and not quantity.symbol):
                label = token("mi", name) if isinstance(value, Number) else names.write(value)
                yield sign("=").join(dict.fromkeys([label, numbers.write(value)]))

    @property
    def _is_shipped(self) -> bool:
        clause = self.cell.clause
        return bool(clause and not clause.is_users)

    def _measure(self, si: float, term: Term) -> Written:
        return numeral(self.say.measure(float(si), type_of_part(self.cell, term)))

    def _member(self, survey: Survey, place: int) -> "WorkedMathML":
        return replace(self, notes=self.cell.member(survey, place))

    def _surveyed(self, term: Over, survey: Survey) -> Written | None:
        """A count, or a sum or an extreme with the values of the blocks that matter most."""
        count, is_sum = len(survey.values), term.operation == "sum"
        if not (is_sum or term.is_extreme):
            return numeral(self.say.number(survey.values.sum())) if term.operation == "count" else None
        if self.stage is Stage.COMPARED and is_cut_sum(term, survey):
            return self._measure(survey.values.sum(), term)
        if count < 2:
            return self._member(survey, 0).written(term.value) if count else numeral("0")
        places = by_weight(term, survey)[: count if count <= _ALL_MEMBERS else _FIRST_MEMBERS]
        parts = [self._member(survey, place).write(term.value, PRODUCT if is_sum else OR) for place in places]
        if count > len(places):
            parts.append(words(self.say("… {count} in all", count=count) if is_sum else "…"))
        return Written(self.operator("+").join(parts), SUM) if is_sum else Written(self.call(term.operation, parts))

    def _largest(self, term: Over) -> str:
        """The largest item of a list that a procedure takes, if the report derives it."""
        survey = self.notes.get(term.site)
        if not survey or not len(survey.values):
            return ""
        written = self._member(survey, int(np.nan_to_num(np.abs(survey.values)).argmax())).write(term.value)
        return sign("=") + fenced(self.listed([written, words("…")]), "[]") if "<a " in written else ""


def is_cut_sum(term: Term, survey: Survey | None) -> bool:
    """Whether a term is a sum over too many blocks to print, so that its total is printed too."""
    is_sum = isinstance(term, Over) and term.operation == "sum"
    return is_sum and survey is not None and len(survey.values) > _ALL_MEMBERS


def _is_allowance(term: Term, exact: float) -> bool:
    """Whether a term is a number like the 1.00001 that stands for 1. It is finer than the printed digits."""
    return isinstance(term, Number) and " " not in term.written and 0 < abs(term.si - exact) < _ALLOWANCE


def _without_allowance(term: Chain) -> Term | None:
    """A sum or a product without its allowance for rounding, if it has one that can be left out."""
    neutral = 1 if isinstance(term, Product) else 0
    kept = [(operator, part) for operator, part in term.signed if not _is_allowance(part, exact=neutral)]
    if len(kept) in (0, len(term.signed)):
        return None
    (operator, first), *rest = kept
    if operator != term.plain_sign:
        return None
    return replace(term, first=first, rest=tuple(rest)) if rest else first


def _digits_to_tell_apart(test: Compare, record: tuple[bool, float, float]) -> int:
    """Enough digits that 35.002 > 35 is not printed as 35 > 35."""
    _, left, right = record
    if test.relation not in ("<", ">") or test.left.type.form != "number":
        return _DIGITS
    gap = abs(left - (1.0 if _is_allowance(test.right, exact=1) else right))
    return next((count for count in range(_DIGITS, _MOST_DIGITS + 1) if gap > 10 ** (1 - count) * abs(left)), _DIGITS)
