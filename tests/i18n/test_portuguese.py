"""A text that these tests list goes into estribo/i18n/pt.toml, pt_messages.toml or pt_sources.toml."""

import re
from string import Formatter

import pytest

from estribo.compiler.ir.types import measured
from estribo.grammar.wording import phrase
from estribo.i18n.translator import Translator, portuguese
from support import report_texts
from support.designs import ROOT


@pytest.mark.parametrize(
    ("table", "wanted"),
    [("report", report_texts.of_the_report), ("messages", report_texts.messages), ("words", report_texts.words)],
)
def test_every_text_has_a_translation(table, wanted):
    assert len(found := wanted()) > 100
    missing = [text for text in found if text not in portuguese()[table]]
    assert not missing, "\n".join(f'"{text}" = ""' for text in missing)


def test_no_reference_keeps_an_english_word():
    english = re.compile(r"\b(and|the|of|to|in|for|with|after|public|table|figure|equations?|chapters?|annex|draft)\b")
    translated = [Translator("pt")._reference(text) for text in report_texts.references()]
    assert len(translated) > 100
    assert not [text for text in translated if english.search(text)]
    assert "Aguiar (2000), equação 7.6; uma calculadora pública para o valor mínimo" in translated


def test_translations_keep_their_fields():
    for pair in portuguese()["report"].items():
        english, other = ({field for _, field, _, _ in Formatter().parse(text) if field} for text in pair)
        assert english == other, pair


def test_a_note_keeps_its_names():
    note = phrase("these columns of {} are not read: {}", "a.csv", "V2, T")
    assert Translator("pt").message(note) == "estas colunas de a.csv não são lidas: V2, T"


def test_each_template_of_the_catalogue_is_one_that_the_code_has():
    files = (file for folder in ("estribo", "compiler", "runtime") for file in (ROOT / folder).rglob("*.py"))
    code = "".join(file.read_text("utf-8") for file in files)
    assert [text for text in portuguese()["messages"] if "{}" in text and f'"{text}"' not in code] == []


def test_a_users_own_text_is_kept():
    assert Translator("pt").message("has no rule in our office") == "has no rule in our office"
    assert Translator("pt").message(phrase("has no rule in {}", "ACI318:2019")) == "não tem regra em ACI318:2019"
    assert Translator("pt").message("too slender for {our} office") == "too slender for {our} office"


@pytest.mark.parametrize(
    ("si", "unit", "written"),
    [
        (-35530.0, "kN.m", "−35,53 kN·m"),
        (5.275e10, "kN.m2", "5,275×10⁷ kN·m²"),
        (0.0144, "1/m", "0,0144 m⁻¹"),
        (3e-12, "kN", "0 kN"),
    ],
)
def test_numbers(si, unit, written):
    assert Translator("pt").measure(si, measured(unit)) == written
