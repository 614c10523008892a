"""The generated reference of kinds and quantities."""

import re

import pytest
from typer.testing import CliRunner

from estribo import EstriboError
from estribo.cli.main import application
from support.designs import ROOT


def reference(*arguments):
    done = CliRunner().invoke(application(["rules"]), ["rules", "--reference", *arguments], catch_exceptions=False)
    assert done.exit_code == 0
    return done.stdout


def section(page, kind):
    return re.search(rf"^## {re.escape(kind)}\n(.*?)^## ", page, re.M | re.S)[1]


@pytest.fixture(scope="module")
def page():
    return reference()


def test_the_page_in_the_manual_is_current(page):
    is_current = page == (ROOT / "docs/reference/quantities.md").read_text("utf-8")
    assert is_current, "run `estribo rules --reference -o docs/reference/quantities.md`"


def test_inputs_and_results_are_apart(page):
    inputs, results = section(page, "column").split("| Result |")
    assert "| `le` (`.x`, `.y`) | cm | effective length |" in inputs
    assert "| `bar_chosen` | mm |" in results


def test_a_shared_input_is_described_once_and_named_in_each_kind(page):
    assert page.count("| `fck` |") == 1 and "| `fck` | MPa |" in section(page, "material")
    assert all("`fck`, " in section(page, kind) for kind in ("column", "section", "beam"))


def test_a_result_names_the_codes_that_have_it(page):
    assert re.search(r"^\| `Md_min` \|.*\| NBR6118 \|$", section(page, "beam"), re.M)


def test_a_quantity_of_the_users_own_is_listed(tmp_path):
    design = tmp_path / "office.est"
    design.write_text(
        'quantity price: number "price of the steel"\nclause 1 "Price" in column { price = As_req / 1 cm2 }'
    )
    listed = section(reference("NBR6118:2026", "--use", str(design)), "column")
    assert "| `price` | number | price of the steel | all |" in listed


def test_an_unknown_overlay_is_named():
    with pytest.raises(EstriboError, match="unknown overlay.*NOPE"):
        reference("+NOPE")
