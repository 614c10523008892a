"""Notes and unchecked requirements: how a pack states them, and that every output gives them."""

import csv
import json
import re

import openpyxl
import pytest

from estribo import EstriboError
from estribo.cli.text.design import summary
from estribo.compiler.packs.discovery import shipped
from estribo.grammar import syntax
from estribo.grammar.parser import parse
from estribo.grammar.printer import unparse
from estribo.grammar.source import Source
from estribo.report.page import page
from support.designs import EN, NBR, result, run_cli

COLUMNS = """
fck = 30 MPa; fyk = 500 MPa; hy = 40 cm; length = 3 m
column P1 { hx = 20 cm; cover = 3 cm; load A { N = 500 kN }; load B { N = 100 kN } }
column P2 { hx = 30 cm; cover = 3 cm; load A { N = 500 kN } }
"""
LOW_COVER = COLUMNS.replace("cover = 3 cm", "cover = 2 cm")
IN_FORCE = [NBR, "NBR6118:2026", EN, "ACI318:2019"]


def own(found, path):
    return [text.removeprefix("design.est ") for text in found[path].value if text.startswith("design.est ")]


def test_a_note_is_said_where_it_is_true_with_its_values():
    found = result(COLUMNS + 'clause 1.1 "Thin" in column { note hx < 25 cm "hx is only {hx}" }')
    assert own(found, "P1.notes") == ["1.1 Thin: hx is only 20 cm"]
    assert own(found, "P2.notes") == []
    assert found["P1.status"].value == "pass"


def test_what_cannot_be_known_is_unchecked_but_not_noted():
    found = result(
        COLUMNS + 'clause "Fog" in column { note humidity > 1 % "wet"; unchecked when humidity > 1 % "why" }'
    )
    assert (own(found, "P1.notes"), own(found, "P1.not_checked")) == ([], ["Fog: why"])
    found = result(COLUMNS + 'clause "Fog" in column { unchecked when hx > 25 cm }')
    assert (own(found, "P1.not_checked"), own(found, "P2.not_checked")) == ([], ["Fog"])


def test_an_element_gathers_those_of_its_blocks_and_of_the_file_once():
    clauses = """
    clause "Any load" in column.load { note "a load"; note N < 200 kN "{block_name} is light" }
    clause "Site" in file { unchecked }
    clause "Axes" in column, each axis { note h < 25 cm "thin about {axis}" }
    """
    found = result(COLUMNS + clauses)
    assert own(found, "P1.notes") == ["Axes: thin about y", "Any load: a load", "Any load: B is light"]
    assert own(found, "P1.A.notes") == ["Any load: a load"]
    assert own(found, "P2.not_checked") == ["Site"]


def test_a_later_pack_replaces_or_withdraws_a_named_one():
    assert any("Fire" in text for text in result(COLUMNS)["P1.not_checked"].value)
    found = result(COLUMNS + 'clause "Checked apart" { withdraw fire }')
    assert not any("Fire" in text for text in found["P1.not_checked"].value)


def test_an_unknown_name_in_a_text_is_an_error_with_its_place():
    with pytest.raises(EstriboError, match=r"design.est:5:\d+: error: unknown name `hz`"):
        result(COLUMNS + 'clause "Thin" in column { note "it is {hz}" }')


@pytest.mark.parametrize(
    "statement",
    [
        'note "text"',
        'note low: hx < 1 m when given(hx) "text {hx}" pt "texto {hx}"',
        'note (hx < 1 m)\n    "text"\n    pt "texto"',
        'note when hx < 1 m "text"',
        "unchecked",
        'unchecked slabs: when hx < 1 m "text" pt "texto"',
        'check hx < 1 m "text" pt "texto"',
        'source "table 1" pt "tabela 1"',
    ],
)
def test_they_are_printed_as_they_are_parsed(statement):
    body = parse(Source("a.est", f'clause "T" {{\n  {statement}\n}}'))
    assert len(body[0].body) == 1
    assert parse(Source("b.est", unparse(body))) == body


def test_a_stored_pack_keeps_its_own_names_and_its_title():
    pack = """
    quantity note: number "n"; quantity unchecked: number "u"; quantity notes: number "s"
    kind column { input note, unchecked }
    note = 1; unchecked = 2
    clause "Sum" in column {
      notes = note + unchecked
      check notes < 5 "too many"
      pt "Soma"
    }
    """
    found = result(COLUMNS + pack)
    assert found["P1.notes"].value == 3
    assert found.cell("P1.notes").clause.title_pt == "Soma"
    assert result(COLUMNS + "let not_checked = 4")["not_checked"].value == 4


@pytest.mark.parametrize("code", IN_FORCE)
def test_a_code_in_force_lists_what_lies_outside_it(code):
    listed = " ".join(result(COLUMNS, code)["P1.not_checked"].value)
    assert all(title in listed for title in ("Fire", "Earthquake", "Foundations"))
    assert "The rest of the code" not in listed


def test_an_older_code_says_that_it_is_applied_in_part():
    assert "The rest of the code" in " ".join(result(COLUMNS, "NBR6118:1999")["P1.not_checked"].value)


def test_low_cover_reaches_every_output(tmp_path):
    """NBR's mildest class asks for 25 mm."""
    file, text = tmp_path / "a.est", "the cover to the ties is 2 cm, and the code's mildest exposure asks for 2.5 cm"
    file.write_text(f"code {NBR}\n{LOW_COVER}")
    run = run_cli("design", file, "--json", "-o", tmp_path / "a.csv", "-o", tmp_path / "a.xlsx")
    values = json.loads(run.stdout)["codes"][NBR]
    notes, unchecked = values["P1.notes"]["value"], values["P1.not_checked"]["value"]
    assert run.returncode == 0
    assert any(note.endswith(text) for note in notes)
    assert "NBR 15200 Fire" in unchecked
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as opened:
        tables = [list(csv.reader(opened)), list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.values)]
    for header, first, _ in tables:
        row = dict(zip(header, first, strict=True))
        assert (row["notes"].split("\n"), row["not_checked"].split("\n")) == (notes, unchecked)
    printed = run_cli("get", file, "P1.notes", "P1.not_checked").stdout
    explained = run_cli("explain", file, "P1.status").stdout
    assert all(each in printed and each in explained for each in [*notes, *unchecked])


def test_the_screen_and_the_report_say_each_once():
    found = result(LOW_COVER)
    screen = summary(found)
    assert screen.count("mildest exposure asks for") == 1
    assert "note: P1, P2: the cover" in screen
    assert re.fullmatch(r"Not checked: .*fire.*\.", screen.splitlines()[-1])
    english, portuguese = (str(page({NBR: found}, lang)) for lang in ("en", "pt"))
    assert english.count("mildest exposure asks for") == 1
    assert portuguese.count("a classe menos agressiva da norma exige 2,5 cm") == 1
    verdict = english.partition('<div class="verdict')[2].partition("</div>")[0]
    assert "Not checked" in verdict and "Fire" in verdict


def test_a_doubt_about_the_input_goes_to_each_element_that_has_it():
    found = result(COLUMNS + "column P3 { hx = 30 cm; cover = 3 cm; load G { N = 5 kN }; load Q { N = 1 kN } }")
    assert any(re.match(r"design.est:5: loads G and Q are each taken alone", each) for each in found["P3.notes"].value)
    assert not any("taken alone" in each for each in found["P1.notes"].value)


def test_every_shipped_text_has_its_portuguese_with_the_same_values():
    def remarks(body):
        for node in body:
            yield from [node] if isinstance(node, syntax.Remark) else remarks(getattr(node, "body", ()))

    messages = [node.message for pack in shipped() for file in pack.files for node in remarks(file)]
    worded = [each for each in messages if re.sub(r"\{.*?\}", "", each.en)]
    assert len(worded) > 5
    for each in worded:
        assert each.pt, each.span.brief
        assert set(re.findall(r"\{.*?\}", each.en)) == set(re.findall(r"\{.*?\}", each.pt)), each.span.brief
