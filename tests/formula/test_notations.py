"""Text, LaTeX and MathML put the brackets where a formula needs them."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estribo.compiler.check.checker import Checker
from estribo.compiler.check.context import Names
from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.terms import Read
from estribo.compiler.ir.types import PURE
from estribo.formula.as_tables import InLines, WithTables
from estribo.formula.expander import NO_VALUE, expand
from estribo.formula.latex import Latex
from estribo.formula.plain import text_of
from estribo.grammar.parser import parse
from estribo.grammar.source import Source
from estribo.i18n.translator import Translator
from estribo.report.mathml import MathML
from estribo.report.mathml_tokens import plain

QUANTITIES = {name: Quantity(name, PURE, symbol=name) for name in "abc"}


def term(formula):
    (fact,) = parse(Source("formula", f"a = {formula}"))
    return Checker(Names(QUANTITIES.get, QUANTITIES.keys, {})).check(fact.value)


def combined(parts):
    pairs = st.builds("({}) {} ({})".format, parts, st.sampled_from("+-*/"), parts)
    return pairs | parts.map("-({})".format) | parts.map("({})^2".format)


@settings(max_examples=60, deadline=None)
@given(st.recursive(st.sampled_from(["2", "3", "7", "1.5e1"]), combined, max_leaves=6))
def test_the_text_of_a_formula_reads_back_as_the_same_number(formula):
    original = term(formula)
    value = constant_of(original)
    if not math.isnan(value):
        assert constant_of(term(text_of(original))) == pytest.approx(value)


@pytest.mark.parametrize(
    ("formula", "text", "latex", "mathml"),
    [
        ("a - (b - c)", "a - (b - c)", r"a - \left(b - c\right)", "a−(b−c)"),
        ("(a * b) + c", "a × b + c", r"a \cdot b + c", "a·b+c"),
        ("(a + b) * c", "(a + b) × c", r"\left(a + b\right) \cdot c", "(a+b)·c"),
        ("(-a)^2", "(-a)^2", r"{\left(-a\right)}^{2}", "(−a)2"),
        ("a^(1 / 3)", "a^(1 / 3)", "{a}^{1 / 3}", "a1/3"),
        ("(a + b) / (b * c)", "(a + b) / (b × c)", r"\frac{a + b}{b \cdot c}", "a+bb·c"),
    ],
)
def test_each_notation_has_the_brackets_that_it_needs(formula, text, latex, mathml):
    assert text_of(term(formula)) == text
    assert Latex(QUANTITIES.get).write(term(formula)) == latex
    assert plain(MathML(Translator(), QUANTITIES.get).write(term(formula))) == mathml


@pytest.mark.parametrize(
    "formula",
    ["table a { 1, 2: 5; 3: b }", "table a, b { 1, 2: 5; 3, 4: c }", "interpolate a { 1: 5; 2: 5; 4: b + c }"],
)
def test_a_table_is_written_as_it_was_given(formula):
    assert WithTables().write(term(formula)) == formula


def test_a_refusal_that_sounds_like_a_table_makes_none():
    formula = 'cases { a == 1: 5; otherwise: not_covered("a is outside its table") }'
    assert WithTables().write(term(formula)) == formula


def test_only_the_outermost_cases_are_broken_into_lines():
    lines = InLines().write(term("cases { a < 1: table b { 1: 2; 3: 4 }; otherwise: c }"))
    assert lines.split("\n") == ["cases {", "a < 1: table b { 1: 2; 3: 4 }", "otherwise: c }"]


def test_an_expansion_drops_the_arms_that_cannot_apply():
    def a_is(value):
        return lambda part: value if isinstance(part, Read) and part.ref.key == "a" else None

    formula = term("cases { a < 1: b; b < 2: a * c; otherwise: c }")
    assert text_of(expand(formula, a_is(term("3")))) == "cases { b < 2: 3 × c; otherwise: c }"
    assert text_of(expand(formula, a_is(term("0.5")))) == "b"
    assert expand(formula, a_is(NO_VALUE), spreads_refusals=True) == NO_VALUE
