"""The examples, with a number, a unit or a word changed at random, are designed or refused, and never crash."""

import random
import re

import pytest

from estribo import EstriboError
from estribo.api.open_design import check_all, open_design
from estribo.cli.text.design import summary
from estribo.grammar.source import Source
from support.designs import ROOT

EXAMPLES = {"first": 25, "columns": 12, "beams": 20, "detailing": 10, "aci_columns": 10, "slender_columns": 4}
UNITS = ["m", "cm", "mm", "kN", "N", "MN", "MPa", "GPa", "kN.m", "%", ""]
NUMBER = re.compile(r"(?<![\w.:])\d+(\.\d+)?")


def damaged(text, draw):
    number = draw.choice(list(NUMBER.finditer(text)))
    word = draw.choice(list(re.finditer(r"\w+|[{}=;]", text)))
    unit = draw.choice(list(re.finditer(r"(?<=\d )[a-zA-Z.]+", text)))
    found, new = draw.choice(
        [
            (number, f"{float(number[0]) * 10.0 ** draw.randint(-4, 4):f}"),
            (number, draw.choice(["0", "-" + number[0], "1e30", "1e-30"])),
            (unit, draw.choice(UNITS)),
            (word, draw.choice(["", *re.findall(r"\w+", text)])),
        ]
    )
    return text[: found.start()] + new + text[found.end() :]


@pytest.mark.parametrize(("name", "tries"), EXAMPLES.items())
def test_a_damaged_example_is_designed_or_refused(name, tries):
    text = re.sub("#.*", "", (ROOT / f"examples/{name}.est").read_text("utf-8"))
    codes = re.search("^code (.*)", text, re.MULTILINE)
    draw = random.Random(name)
    for _ in range(tries):
        code = draw.choice(codes[1].split(",")).strip()
        try:
            results = open_design(Source("design.est", damaged(text.replace(codes[0], ""), draw)), code)
            check_all(results)
            for found in results.values():
                found.work_out()
                assert summary(found).startswith(found.code)
        except EstriboError as error:
            assert all(each.span and each.cause for each in error.diagnostics)
