"""The kinds and quantities that the importers and the sweeps state are there under every shipped code."""

import pytest

from estribo.compiler.build import load_code
from estribo.compiler.packs.discovery import shipped
from estribo.importers import names as importers_names
from estribo.sweep import names as sweep_names

CODES = [pack.name for pack in shipped() if pack.role == "standard"]


def texts_in(value):
    if isinstance(value, str):
        return {value}
    parts = value.items() if isinstance(value, dict) else value
    return {text for part in parts for text in texts_in(part)}


def stated(module):
    return texts_in([value for name, value in vars(module).items() if name.isupper()])


def kinds_written(code, words):
    """The kinds of a block that is written inside these others."""
    kinds = [code.kinds[""]]
    for word in words:
        kinds = [code.kinds[path] for kind in kinds for path in kind.children if code.kinds[path].word == word]
    return kinds


def test_every_stated_name_is_tested():
    assert stated(importers_names) == texts_in(importers_names.NEEDED)
    apart = {sweep_names.CROSS_SECTION, sweep_names.CIRCLE, sweep_names.POLYGON}
    assert stated(sweep_names) == texts_in(sweep_names.NEEDED) | apart


@pytest.mark.parametrize("name", CODES)
def test_the_names_of_the_importers_exist(name):
    code = load_code(name)
    for words, quantities in importers_names.NEEDED.items():
        held = {key.partition(".")[0] for kind in kinds_written(code, words) for key in kind.places}
        assert set(quantities) - held == set(), words


@pytest.mark.parametrize("name", CODES)
def test_the_names_of_the_sweeps_exist(name):
    code = load_code(name)
    for kind, keys in sweep_names.NEEDED.items():
        assert set(keys) - code.kinds[kind].places.keys() == set(), kind
    assert sweep_names.CROSS_SECTION in code.kinds[sweep_names.SECTION].made_of
    assert {sweep_names.CIRCLE, sweep_names.POLYGON} <= set(code.quantities[sweep_names.SHAPE].type.words)
