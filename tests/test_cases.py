"""The reference cases and the examples meet all their `expect` lines."""

import pytest

import estribo
from estribo.api.expectations import outcomes
from estribo.grammar.diagnostics import Faults
from support.designs import ROOT

FILES = [path for folder in ("tests/cases", "examples") for path in sorted((ROOT / folder).rglob("*.est"))]
EXPECTING = [path for path in FILES if "expect " in path.read_text(encoding="utf-8")]


@pytest.mark.parametrize("path", EXPECTING, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_expectations_are_met(path):
    faults = Faults()
    found = [outcome for result in estribo.design(path).values() for outcome in outcomes(result, faults)]
    faults.raise_any()
    assert found
    assert [f"{each.expectation}: found {each.found}" for each in found if not each.is_met] == []
