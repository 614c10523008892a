"""Printing a syntax tree and parsing it again gives the same tree."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from estribo.grammar.parser import parse
from estribo.grammar.printer import unparse
from estribo.grammar.source import Source
from support.designs import ROOT

FILES = sorted(path for folder in ("rules", "examples", "tests/cases") for path in (ROOT / folder).rglob("*.est"))

names = st.sampled_from(["hx", "le.x", "M_top.y", "área", "fck", "parent.Nd"])
numbers = st.sampled_from(["0", "1", "2.5", "1e-3", "2136.28", "40"])
units = st.sampled_from(["", " cm", " kN.m", " MPa", " %", " ‰", " kN/m²", " 1/m", " kip"])
formulas = st.recursive(
    names | st.builds(str.__add__, numbers, units),
    lambda inner: st.one_of(
        st.builds("{} {} {}".format, inner, st.sampled_from(["+", "-", "*", "/", "^", "<=", "and", "or"]), inner),
        st.builds("({})".format, inner),
        st.builds("-({})".format, inner),
        st.builds("max({}, {})".format, inner, inner),
        st.builds("sum({} over load where {})".format, inner, inner),
        st.builds("cases {{ {}: {}; otherwise: {} }}".format, inner, inner, inner),
    ),
    max_leaves=8,
)
statements = st.recursive(
    st.builds("{} = {}".format, names, formulas) | st.builds("let r = {}".format, formulas),
    lambda inner: st.builds(
        lambda head, body: f"{head} {{ {'; '.join(body)} }}",
        st.sampled_from(["column P1", 'load "1.4 G + Q"', "under EN1992, NBR6118:2014", 'clause 1.2 "T" in column']),
        st.lists(inner, max_size=3),
    ),
    max_leaves=5,
)


def assert_round_trip(text):
    tree = parse(Source("first.est", text))
    printed = unparse(tree)
    assert parse(Source("second.est", printed)) == tree
    assert unparse(parse(Source("second.est", printed))) == printed


@given(st.lists(statements, max_size=3))
def test_generated_files(lines):
    assert_round_trip("\n".join(lines))


@pytest.mark.parametrize("folder", ["rules", "examples", "tests"])
def test_shipped_files(folder):
    files = [path for path in FILES if path.is_relative_to(ROOT / folder)]
    assert files
    for path in files:
        assert_round_trip(path.read_text(encoding="utf-8"))
