"""Text to a syntax tree. After an error the statement is dropped and parsing starts again, to find the rest."""

import io
import re
from functools import cache
from pathlib import Path
from typing import Any

import lark
from lark import Lark, UnexpectedInput

from estribo.grammar import limits
from estribo.grammar.builder import Builder
from estribo.grammar.cache import cached, digest
from estribo.grammar.decimal_commas import ambiguous_marks
from estribo.grammar.diagnostics import Diagnostic, EstriboError, Faults, suggest
from estribo.grammar.numbers import MEASURE_PATTERN
from estribo.grammar.preprocess import lay_out, statement_around
from estribo.grammar.source import Source, Span
from estribo.grammar.syntax import Body, Expr
from estribo.grammar.syntax_hints import syntax_hint
from estribo.grammar.units import UNITS

_REPARSED_CHARACTERS = 1_000_000
_WANTED = {
    "MEASURE": "a value",
    "EQUAL": "`=`",
    "LBRACE": "`{`",
    "CODE": "a code, such as NBR6118:2014",
    "STRING": "text in double quotes",
    "PATH": "a name",
    "RESULT": "the path of a result",
    "COLON": "`:`",
    "_END": "the end of the statement",
}


def parse(source: Source, faults: Faults | None = None) -> Body:
    """The statements of a text. With `faults`, errors are added to it and those that could be read are returned."""
    collected = faults or Faults()
    text, body = lay_out(source), None
    for _ in range(min(limits.ERRORS_SHOWN, 1 + _REPARSED_CHARACTERS // max(1, len(text)))):
        try:
            body = _run(source, text, "start", collected)
            break
        except UnexpectedInput as error:
            at = _position(error, text)
            collected.found.append(_describe(error, source, text, at))
            start, end = statement_around(text, at)
            if not text[start:end].strip():
                break
            text = text[:start] + " " * (end - start) + text[end:]
    if body is None or faults is None:
        collected.raise_any()
    return body or ()


def parse_value(source: Source) -> Expr:
    """One value, as the right side of a fact."""
    faults, text = Faults(), lay_out(source)
    try:
        value = _run(source, text, "value", faults)
    except UnexpectedInput as error:
        raise EstriboError([_describe(error, source, text, _position(error, text))]) from None
    faults.raise_any()
    return value


def _run(source: Source, text: str, start: str, faults: Faults) -> Any:
    builder = Builder(source)
    tree = builder.transform(_parser().parse(text, start))
    faults.found += [*builder.faults, *ambiguous_marks(builder.measures, builder.calls)]
    return tree


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("estribo.lark").read_text(encoding="utf-8")
    grammar = grammar.replace("<measure>", MEASURE_PATTERN.replace("/", r"\/"))

    def tables() -> bytes:
        saved = io.BytesIO()
        Lark(grammar, parser="lalr", start=["start", "value"]).save(saved)
        return saved.getvalue()

    return Lark.load(io.BytesIO(cached(digest([grammar, lark.__version__]), tables)))


def _position(error: UnexpectedInput, text: str) -> int:
    at_end = isinstance(error, lark.UnexpectedToken) and error.token.type == "$END"
    return len(text.rstrip()) if at_end else error.pos_in_stream or 0


def _describe(error: UnexpectedInput, source: Source, text: str, at: int) -> Diagnostic:
    before = text[max(0, at - 200) : at]
    found = re.compile(r"[\w.]+|.?", re.DOTALL).match(text, at)
    word = found.group() if found else ""
    span = Span(source, at, at + len(word))
    hint = syntax_hint(source.text, at)
    after_number = re.search(r"(?<![\w.:])[0-9][0-9.,]*(?:[eE][+-]?[0-9]+)? *([^\s0-9,;()=][^\s,;()=]*)?$", before)
    if word[:1] and not word[0].isdigit() and (word[0].isalpha() or word[0] == ".") and after_number:
        start = at - len(after_number.group(1) or "")
        unit = re.split(r"[\s,;(){}]", text[start : start + 40])[0]
        if not text[start + len(unit) :].lstrip(" ").startswith("=") and unit != ".":
            known = [*UNITS, "kN.m", "kN/m", "kN/m2", "kN/m3", "cm2", "mm2", "m2", "m/s"]
            mend = suggest(unit, known, "write a unit such as cm, kN or MPa, or put `*` before a name")
            return Diagnostic(Span(source, start, start + len(unit)), f"unknown unit `{unit}`", hint or mend)
    expected = getattr(error, "expected", None) or getattr(error, "allowed", None) or ()
    wanted = [name for terminal, name in _WANTED.items() if terminal in expected]
    if "LET" in expected:
        wanted = ["a statement"]
    elif "MEASURE" in expected:
        wanted = ["a value"]
    elif "_END" in expected and "TIMES" in expected:
        wanted = ["an operator", "the end of the statement"]
    shown = {"": "the end of the file", "\n": "the end of the line"}.get(word, f"`{word[:40]}`")
    cause = f"expected {' or '.join(wanted) or 'something else'}, found {shown}"
    return Diagnostic(span, cause, hint or _mend(word, wanted))


def _mend(word: str, wanted: list[str]) -> str:
    if word in ('"', "“", "”", "'"):
        return 'write text between straight double quotes, on one line: "like this"'
    if "an operator" in wanted:
        return "separate statements with `;` or a new line; a number has no spaces in it, and its unit is one word"
    if "`=`" in wanted:
        return "write a fact as `name = value` and a block as `kind Name { ... }`"
    return f"write {wanted[0]} here" if wanted else ""
