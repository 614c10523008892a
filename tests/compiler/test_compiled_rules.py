"""For every rule of every pack, the generated numpy function and the sympy expression give the same number."""

import math
import random

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from estribo.compiler.build import load_code
from estribo.compiler.ir import terms
from estribo.compiler.ir.terms import (
    Apply,
    Call,
    Contains,
    Iterate,
    Length,
    Lookup,
    Named,
    Nth,
    Number,
    Output,
    Over,
    Read,
    Variable,
    Word,
)
from estribo.compiler.ir.words import code_of
from estribo.compiler.lower.symbolic import to_sympy
from estribo.compiler.packs.discovery import shipped
from estribo.runtime.cursor import Cursor
from estribo.runtime.curve import Curve
from estribo.runtime.programs import function_of

STANDARDS = [pack.name for pack in shipped() if pack.role == "standard"]
OPAQUE = Lookup | Over | Named | Call | Nth | Contains
UNNUMBERED = Apply | Length | Output  # they have no site, and here all give one value
SHARED_VALUE = 0.75


def code_with(pack):
    if pack.role == "standard":
        return pack.name
    return next(name for name in STANDARDS if name.startswith(pack.prefixes or "")) + f"+{pack.name}"


CODES = sorted({code_with(pack) for pack in shipped() if pack.role in ("standard", "overlay")})
CHECKED = set()


class Stand(Cursor):
    """One row, in which every name and procedure has the value that the test chose for its site."""

    __slots__ = ("chosen",)

    def __init__(self, chosen):
        self.chosen, self.rows, self.why, self.notes = chosen, np.zeros(1, dtype=int), None, None

    def part(self, at):
        return self

    def read(self, site, *_):
        return np.array([self.chosen[site]])

    given = known = nesting = over = named = call = nth = contains = read

    def apply(self, *_):
        return np.array([SHARED_VALUE])

    length = output = constant = items = boxed = apply

    def refuse(self, site):
        return np.nan

    def refuse_where(self, wrong, *_, **__):
        if wrong.any():
            raise FloatingPointError

    def iterate(self, site, formula, start):
        return formula(self)

    def curve(self, pieces, *operands):
        columns = np.array([self.spread(operand) for operand in operands]).reshape(-1, 1)
        return Curve(pieces, columns[: len(pieces) - 1], tuple(columns[len(pieces) - 1 :]))


def choose(term, rng):
    """Values near the rule's own constants, so that its branches are reached."""
    constants = [part for part in term.walk() if isinstance(part, Number) and 0 < part.si < math.inf]
    words = [part.text for part in term.walk() if isinstance(part, Word)]
    by_name, chosen = {}, {}
    for part in (part for part in term.walk() if isinstance(part, OPAQUE)):
        if part.type.form in ("word", "name"):
            value = code_of(rng.choice([*(part.type.words or words), *words[:1]] or ["other"]))
        elif part.type.form == "flag":
            value = float(rng.random() < 0.5)
        else:
            near = [each.si for each in constants if each.type.dimension == part.type.dimension] or [1.0]
            value = rng.choice(near) * rng.uniform(0.6, 1.6)
        chosen[part.site] = by_name.setdefault(part.ref if isinstance(part, Read) else part.site, value)
    return chosen


def by_sympy(term, chosen, x=None):
    def leaf(part):
        if isinstance(part, Iterate):
            return to_sympy(part.value, leaf)
        if isinstance(part, Word):
            return sympy.Float(code_of(part.text), 17)
        if isinstance(part, Variable):
            return sympy.Float(x)
        return sympy.Float(SHARED_VALUE if isinstance(part, UNNUMBERED) else chosen[part.site], 17)

    def worked_out(expr):
        if isinstance(expr, sympy.Piecewise):
            return next((worked_out(value) for value, test in expr.args if worked_out(test)), sympy.nan)
        if isinstance(expr, sympy.And | sympy.Or):
            return (
                sympy.true if (all if isinstance(expr, sympy.And) else any)(map(worked_out, expr.args)) else sympy.false
            )
        return expr.func(*map(worked_out, expr.args)) if expr.args else expr

    try:
        return float(worked_out(to_sympy(term, leaf)))
    except (TypeError, ValueError):  # not a real number
        return math.nan


def compared(rule, rng):
    """The pairs (numpy, sympy) for one choice of values."""
    term = rule.term
    chosen = choose(term, rng)
    cursor = Stand(chosen)
    try:
        with np.errstate(all="ignore"):
            found = function_of(rule.program)(cursor)
    except FloatingPointError:
        return []
    if not isinstance(term, terms.Curve):
        return [(float(cursor.spread(found)[0]), by_sympy(term, chosen))]
    x = rng.uniform(0.001, 0.003)
    breaks = [(float(limit[0]), by_sympy(part, chosen)) for limit, part in zip(found.breaks, term.breaks, strict=True)]
    with np.errstate(all="ignore"):
        values = [float(np.ravel(piece.value(np.array([x]), *found.params))[0]) for piece in found.pieces]
    return breaks + [(value, by_sympy(part, chosen, x)) for value, part in zip(values, term.pieces, strict=True)]


@pytest.mark.parametrize("name", CODES)
def test_numpy_equals_sympy(name):
    code = load_code(name)
    rules = {rule.program: rule for rule in code.rules.values() if rule.term.type.form in ("number", "flag", "curve")}
    rules = [rule for rule in rules.values() if rule.term.type.form != "curve" or isinstance(rule.term, terms.Curve)]
    assert rules
    fresh = [rule for rule in rules if rule.program not in CHECKED]  # packs share most of their rules

    @settings(max_examples=4)
    @given(st.integers(0, 2**32))
    def check(seed):
        rng = random.Random(seed)
        for rule in fresh:
            for found, expected in compared(rule, rng):
                if math.isfinite(expected) and abs(expected) < 1e200:
                    assert found == pytest.approx(expected, rel=1e-7, abs=1e-12), code.clauses[rule.clause]

    check()
    CHECKED.update(rule.program for rule in fresh)


def test_the_comparison_reaches_nearly_every_rule():
    rules = [rule for rule in load_code("NBR6118:2014").rules.values() if rule.term.type.form == "number"][::5]
    rng = random.Random(0)
    reached = [any(math.isfinite(pair[1]) for _ in range(4) for pair in compared(rule, rng)) for rule in rules]
    assert sum(reached) > 0.9 * len(rules)
