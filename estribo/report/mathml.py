"""Writes a Term as MathML: with its names, with its numbers, or with each min and max worked out."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum
from html import escape

import numpy as np

from estribo.compiler.ir.terms import Term, shown
from estribo.compiler.ir.types import Type
from estribo.formula.plain import AND, ATOM, COMPARE, MEASURE, NOT, OR, POWER, PRODUCT, SUM
from estribo.i18n.translator import Translator, pretty_unit, printable, with_unit
from estribo.output.numbers import convert
from estribo.report.calculation import mark_of
from estribo.report.mathml_symbols import symbol
from estribo.report.mathml_tokens import BREAK, LONG, fenced, length, qualified, row, sign, token, words
from estribo.report.step_filter import unnamed_constant
from estribo.runtime.aggregates import Survey
from estribo.runtime.object_store import BATCHED
from estribo.runtime.trace import Cell, Notes
from estribo.trace.conditions import BLOCK_KEYS
from estribo.trace.working import type_of

Stage = Enum("Stage", "NAMES NUMBERS COMPARED")
Written = tuple[str, int]  # markup, and how tightly it binds
_MEMBERS = 4
_ALLOWANCE = 1.1e-5  # the most that a shipped rule adds for the rounding of a solver
_FENCES = {"abs": "||", "ceil": "⌈⌉", "floor": "⌊⌋"}


@dataclass(frozen=True)
class MathML:
    cell: Cell
    notes: Notes
    say: Translator
    shown: Callable[[Cell, int], tuple[str, str]]  # the text of a value, and the anchor of its derivation
    stage: Stage = Stage.NAMES
    significant: int = 4

    def write(self, term: Term, least_rank: int = OR) -> str:
        markup, rank = self._formula(term)
        return fenced(markup) if rank < least_rank else markup

    def number(self, cell: Cell) -> Written:
        """A value, linked to where it is derived."""
        text, anchor = self.shown(cell, self.significant)
        if cell.form not in ("list", "object") or len(text) <= LONG:
            return self._value(text, anchor, cell.form == "number" and not cell.why)
        # A long list may break after each item, and an object's title after each word.
        item_end = f"(?<=[)]{self.say.comma}) " if "(" in text else f"(?<={self.say.comma}) "
        items = re.split(item_end if cell.form == "list" else " ", text)
        return (words(" ") + BREAK).join(self._value(item, anchor, False)[0] for item in items), ATOM

    def _value(self, text: str, anchor: str = "", is_number: bool = True) -> Written:
        inside, tag = escape(printable(text), quote=False), "mn" if is_number else "mtext"
        rank = ATOM if not is_number else SUM if text[0] == "−" else MEASURE if " " in text or "×" in text else ATOM
        return (f'<{tag}><a href="#{anchor}">{inside}</a></{tag}>' if anchor else f"<{tag}>{inside}</{tag}>"), rank

    def _formula(self, term: Term) -> Written:
        if term.op in ("sum", "product") and self._is_shipped:
            term = _without_allowance(term)
        args, record = term.args, self.notes.get(term.site)
        match term.op:
            case "ref":
                is_put_in = self.stage is not Stage.NAMES or term.type.form == "object" or term.data.key in BLOCK_KEYS
                return self.number(Cell(*record)) if is_put_in and record else (self.name(term), ATOM)
            case "number":
                return self._literal(term)
            case "sum":
                rest = (
                    BREAK + sign(op) + self.write(arg, PRODUCT) for op, arg in zip(term.data, args[1:], strict=True)
                )
                return self.write(args[0], SUM) + "".join(rest), SUM
            case "product":
                return self._product(term)
            case "negative":
                return row(sign("-") + self.write(args[0], PRODUCT)), SUM
            case "power":
                base, start = self.write(args[0], ATOM), ""
                if length(base) > LONG and base.endswith(closing := words(")")):  # so that the line may still break
                    start, base = base.removesuffix(closing), closing
                return f"{start}<msup>{row(base)}{row(self._exponent(args[1]))}</msup>", POWER
            case "compare":
                sides = replace(self, significant=_telling_digits(term, record)) if record else self
                return sides.write(args[0], SUM) + BREAK + sign(term.data) + sides.write(args[1], SUM), COMPARE
            case "function" if term.data in ("floor", "ceil"):  # a rounded 15 may be 14.9996
                return self._call(term.data, [replace(self, significant=6).write(args[0])]), ATOM
            case "and" | "or":
                joint, rank = (self.say("and"), AND) if term.op == "and" else (self.say("or"), OR)
                return (words(f"\N{EN SPACE}{joint}\N{EN SPACE}") + BREAK).join(
                    self.write(arg, rank + 1) for arg in args
                ), rank
            case "not":
                return words(self.say("not") + " ") + self.write(args[0], NOT), NOT
            case "word" | "constant" if term.data == "none" and self._is_shipped:
                return words(self.say.word(term.data)), ATOM
            case "word" | "constant":
                return words(self.say.measure(term.data, term.type)), ATOM
            case "variable":
                return token("mi", "ε" if shown(term.data) == "eps" else shown(term.data)), ATOM
            case "cases" if record is not None:
                return self._formula(args[2 * record + 1])
            case "cases":
                return self._arms((None if test.is_always else self.write(test) for test in args[::2]), args[1::2])
            case "curve":
                variable = self.write(Term("variable", term.data[0], (), term.type))
                limits = [variable + sign("<=") + self.write(arg) for arg in args[: term.data[1]]]
                return self._arms([*limits, None], args[term.data[1] :])
            case "over":
                return self._surveyed(term, record) if record and self.stage is not Stage.NAMES else self._over(term)
            case "pick" if record and self.stage is Stage.COMPARED:
                values = [self._value(self.say.measure(float(each), self._type(term)))[0] for each in record[1]]
                return self._call(term.data, values), ATOM
            case "call" | "outputs":
                return self._call(term.data[0], list(self._arguments(term))), ATOM
            case "iterate" | "output":
                return self._formula(args[0])
            case "given" | "known" | "nesting":
                return self._call(term.op, [self.name(term)]), ATOM
            case "refuse":
                return words(self.say.word(term.data[0])), ATOM
            case "items":
                return fenced(self._listed(map(self.write, args)), "[]" if term.type.form == "list" else "()"), ATOM
            case "apply":
                return replace(self, stage=Stage.NAMES).write(args[0]) + fenced(self.write(args[1])), ATOM
        return self._call(str(term.data or term.op), [self.write(arg) for arg in args]), ATOM

    def name(self, term: Term) -> str:
        """With the block that it is read from, where the formula names one, such as an action."""
        if term.site in self.notes and (constant := unnamed_constant(Cell(*self.notes[term.site]))):
            return self._literal(constant)[0]
        own = symbol(term.data.key, self.cell.column.run.model.quantity(term.data.key))
        record = self.notes.get(term.site) if term.data.path else None
        if not record:
            return own
        cell = Cell(*record)
        if self.cell.setting:
            return qualified(own, ".".join(term.data.path))
        trial = cell.column.scenario.trial
        return qualified(own, mark_of(cell) or (self.say.word(trial) if trial in term.data.path else ""))

    @property
    def _is_shipped(self) -> bool:
        clause = self.cell.clause
        return bool(clause and not clause.is_users)

    def _literal(self, term: Term) -> Written:
        si, written = term.data
        if written == "pi":
            return token("mi", "π"), ATOM
        if term.type.form == "flag":
            return words(self.say.measure(bool(si), term.type)), ATOM
        unit = written.partition(" ")[2]
        si = 1.0 if self._is_shipped and _is_allowance(term, 1) else si
        return self._value(with_unit(self.say.number(convert(float(si), unit), 7), pretty_unit(unit)))

    def _product(self, term: Term) -> Written:
        if "/" in term.data and term.data[-1] == "*":  # the last factors stand after the fraction
            before = term._replace(data=term.data[:-1], args=term.args[:-1])
            return self._product(before)[0] + BREAK + sign("*") + self.write(term.args[-1], PRODUCT), PRODUCT
        signed = list(zip(("*", *term.data), term.args, strict=True))
        above, below = ([arg for op, arg in signed if op == wanted] for wanted in "*/")
        lines = [
            (BREAK + sign("*")).join(self.write(arg, PRODUCT if len(line) > 1 else OR) for arg in line)
            for line in (above, below)
        ]
        if not below:
            return lines[0], PRODUCT
        if max(map(length, lines)) > 1.3 * LONG:
            top, bottom = (
                text if len(line) > 1 else self.write(line[0], MEASURE)
                for text, line in zip(lines, (above, below), strict=True)
            )
            return top + BREAK + words(" / ") + (fenced(bottom) if len(below) > 1 else bottom), PRODUCT
        return f"<mfrac>{row(lines[0])}{row(lines[1])}</mfrac>", PRODUCT

    def _exponent(self, term: Term) -> str:
        is_ratio = term.op == "product" and term.data == ("/",)
        return words("/").join(self.write(arg, MEASURE) for arg in term.args) if is_ratio else self.write(term)

    def _arms(self, tests: Iterable[str | None], values: Iterable[Term]) -> Written:
        lines = (
            f"<mtr><mtd>{row(self.write(value))}</mtd><mtd>{row(test or words(self.say('otherwise')))}</mtd></mtr>"
            for test, value in zip(tests, values, strict=True)
        )
        return f"<mtable>{''.join(lines)}</mtable>", ATOM

    def _over(self, term: Term) -> Written:
        operation, kind, _ = term.data
        body = replace(self, notes={}).write(term.args[0], PRODUCT)
        if operation == "gather":
            return body, PRODUCT
        blocks = words(", ".join(map(self.say.word, kind.split("."))))
        if len(term.args) > 1 and (test := term.args[1]).op == "compare" and test.args[0].op == "ref":
            has_outer = any(part.op == "ref" and "outer" in part.data.path for part in test.walk())
            plainly = replace(self, notes={})  # a prime tells the other block's value from this one's
            left = plainly.write(test.args[0]) + token("mtext", "′") * has_outer
            blocks = row(blocks + words(": ") + left + sign(test.data) + plainly.write(test.args[1]))
        head = f"<munder>{words('∑' if operation == 'sum' else operation)}{blocks}</munder>"
        return head + words(" ") + body, PRODUCT

    def _surveyed(self, term: Term, survey: Survey) -> Written:
        operation, count = term.data[0], len(survey.values)
        if operation not in ("sum", "max", "min"):
            return self._value(self.say.number(survey.values.sum())) if operation == "count" else self._over(term)
        if self.stage is Stage.COMPARED and is_cut_sum(term, survey):
            return self._value(self.say.measure(float(survey.values.sum()), self._type(term)))
        weights = np.abs(survey.values) if operation == "sum" else survey.values * (1 if operation == "max" else -1)
        places = np.argsort(-np.nan_to_num(weights, nan=np.inf), kind="stable")[
            : count if count <= _MEMBERS + 2 else _MEMBERS
        ].tolist()
        members = [replace(self, notes=self.cell.member(survey, place)) for place in places]
        if len(members) < 2:
            return members[0]._formula(term.args[0]) if members else self._value("0")
        parts = [member.write(term.args[0], PRODUCT if operation == "sum" else OR) for member in members]
        rest = self.say("… {count} in all", count=count) if operation == "sum" else "…"
        parts += [words(rest)] * (count > len(places))
        return ((BREAK + sign("+")).join(parts), SUM) if operation == "sum" else (self._call(operation, parts), ATOM)

    def _arguments(self, term: Term) -> Iterable[str]:
        """Of a procedure, each with its value. Those with no symbol only tell it which row to read."""
        names, numbers = replace(self, stage=Stage.NAMES), replace(self, stage=Stage.NUMBERS)
        for name, arg in zip(term.data[1], term.args, strict=True):
            quantity = self.cell.column.run.model.quantity(arg.data.key) if arg.op == "ref" else None
            if arg.op == "over" and arg.data[0] == "gather":
                if arg.args[0].type.form == "number" and not arg.args[0].type.whole:
                    yield names.write(arg) + numbers._largest(arg)
            elif arg.type.form in BATCHED or arg.type.form == "list":
                yield names.write(arg)
            elif arg.type.form in ("number", "any") and not (quantity and not quantity.symbol):
                label = token("mi", name) if arg.op == "number" else names.write(arg)
                yield sign("=").join(dict.fromkeys([label, numbers.write(arg)]))

    def _largest(self, term: Term) -> str:
        """Of a list that a procedure takes, where the report derives it."""
        survey = self.notes.get(term.site)
        if not survey or not len(survey.values):
            return ""
        member = replace(self, notes=self.cell.member(survey, int(np.nan_to_num(np.abs(survey.values)).argmax())))
        written = member.write(term.args[0])
        return (sign("=") + fenced(self._listed([written, words("…")]), "[]")) * ("<a " in written)

    def _call(self, name: str, arguments: list[str]) -> str:
        inside = self._listed(arguments)
        if name == "sqrt" and length(inside) <= 1.5 * LONG:
            return f"<msqrt>{row(inside)}</msqrt>"
        if name in _FENCES:
            return fenced(inside, _FENCES[name])
        head = f'<mi class="p">{escape(name)}</mi>' if "." in name else token("mi", "√" if name == "sqrt" else name)
        return head + fenced(inside)

    def _listed(self, parts: Iterable[str]) -> str:
        return (words(self.say.comma + " ") + BREAK).join(parts)

    def _type(self, term: Term) -> Type:
        own = type_of(self.cell)
        return own if own.dimension == term.type.dimension and own.form == "number" else term.type


def is_cut_sum(term: Term, survey: Survey | None) -> bool:
    """One with too many terms to print, so that its total is printed too."""
    return term.op == "over" and term.data[0] == "sum" and survey is not None and len(survey.values) > _MEMBERS + 2


def _is_allowance(term: Term, exact: float) -> bool:
    """Such as the 1.00001 that stands for 1. It is finer than the printed digits, so it is not printed."""
    return term.op == "number" and " " not in term.data[1] and 0 < abs(term.data[0] - exact) < _ALLOWANCE


def _without_allowance(term: Term) -> Term:
    """Of a sum or a product."""
    signed = list(zip(("+" if term.op == "sum" else "*", *term.data), term.args, strict=True))
    kept = [(op, arg) for op, arg in signed if not _is_allowance(arg, term.op == "product")]
    if len(kept) in (0, len(signed)) or kept[0][0] in "-/":
        return term
    signs, args = zip(*kept, strict=True)
    return term._replace(data=signs[1:], args=args) if len(args) > 1 else args[0]


def _telling_digits(test: Term, record: tuple[bool, float, float]) -> int:
    """Enough that 35.002 > 35 is not printed as 35 > 35."""
    _, left, right = record
    if test.data not in ("<", ">") or test.args[0].type.form != "number":
        return 4
    right = 1.0 if _is_allowance(test.args[1], 1) else right
    return next((count for count in range(4, 9) if abs(left - right) > 10 ** (1 - count) * abs(left)), 4)
