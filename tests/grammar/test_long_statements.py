"""A long statement may be wrapped, and the shipped packs are."""

import pytest

from estribo.grammar.parser import parse
from estribo.grammar.source import Source
from support.designs import ROOT


def tree(text):
    return parse(Source("pack.est", text))


@pytest.mark.parametrize("keyword", ["check", "scope", "require", "note"])
def test_a_condition_and_its_messages_may_each_take_lines(keyword):
    wrapped = f'{keyword} hx > 1 cm\n  when hy > 1 cm\n  "it is"\n  "thin"\n  pt "é"\n     "fino"\nhx = 2 cm'
    assert tree(wrapped) == tree(f'{keyword} hx > 1 cm when hy > 1 cm "it is thin" pt "é fino"\nhx = 2 cm')


@pytest.mark.parametrize("statement", ["when = 3", "when (x) = x", "when W { hx = 1 cm }", "when W\n{ hx = 1 cm }"])
def test_a_name_called_when_is_not_taken_for_a_condition(statement):
    assert tree(f"check hx > 1 cm\n  {statement}") == tree(f"check hx > 1 cm\n{statement}")


def test_packs_and_examples_are_wrapped_at_120_columns():
    files = [path for folder in ("rules", "examples") for path in (ROOT / folder).rglob("*.est")]
    assert not [path for path in files if max(map(len, path.read_text("utf-8").splitlines())) > 120]
