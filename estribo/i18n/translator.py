"""The words and numbers of a report, in its language."""

import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import PurePath
from typing import Any

from estribo.api.result import Result
from estribo.compiler.ir.code import Clause, Kind, Quantity
from estribo.compiler.ir.description import Text
from estribo.compiler.ir.types import Type
from estribo.grammar import diagnostics
from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.wording import Phrase
from estribo.output.numbers import Display, Lists, convert, digits, value_text
from estribo.runtime.detailing import notation
from estribo.runtime.object_store import BATCHED
from estribo.runtime.reasons import status_of
from estribo.runtime.trace import Cell
from estribo.trace.remarks import Remark, why_unknown
from estribo.trace.working import shown_value, type_of

LANGUAGES = ("en", "pt")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LISTED = 12
_SPACES = "\N{NO-BREAK SPACE}\N{EN SPACE}"
_ROUNDING = 1e-10  # in the unit shown; what an analysis leaves of a force that is nothing


@cache
def portuguese() -> dict[str, dict[str, str]]:
    names = ("pt.toml", "pt_messages.toml", "pt_sources.toml")
    return tomllib.loads("\n".join((files("estribo.i18n") / name).read_text(encoding="utf-8") for name in names))


@cache
def _parts_of_reference(text: str) -> list[str]:
    """Every second one is a known phrase, or some other word in lower case."""
    phrases = "|".join(map(re.escape, sorted(portuguese()["sources"], key=len, reverse=True)))
    return re.split(rf"\b({phrases}|[a-z]+)\b", text)


def printable(text: str) -> str:
    """XML and DXF allow no control characters, and those that turn the direction of writing can disguise a name."""
    return diagnostics.printable(text, kept=_SPACES)


@dataclass(frozen=True)
class Translator:
    """Called with an English text, it gives that of its language, or the English where there is none."""

    lang: str = "en"
    display: Display = Display()
    from_packs: Mapping[str, str] = field(default_factory=dict, compare=False)  # the Portuguese beside their texts

    @classmethod
    def of(cls, result: Result, lang: str) -> "Translator":
        return cls(lang, result.display, result.model.code.portuguese)

    def __post_init__(self) -> None:
        if self.lang not in LANGUAGES:
            raise EstriboError.at(None, f"there is no language `{self.lang}`", f"write {' or '.join(LANGUAGES)}")

    def __call__(self, text: str, **fields: object) -> str:
        return self._translated("report", text).format(**fields)

    def message(self, text: str) -> str:
        """The text of a check, a scope, a refusal or a note."""
        if self.lang == "en":
            return text
        if isinstance(text, Phrase):
            parts = (self.message(part) if isinstance(part, Phrase) else part for part in text.parts)
            return text.pt or self._translated("messages", text.template).format(*parts)
        return self.from_packs.get(text) or self._translated("messages", text)

    def remark(self, remark: Remark) -> str:
        template = (self.lang == "pt" and remark.wording.pt) or self.message(remark.wording.en)
        return remark.filled(template, lambda cell: self.message(why_unknown(cell)) or self.value(cell))

    def word(self, word: str) -> str:
        """One of the language's own, such as a kind or a method."""
        return self._translated("words", word).replace("_", " ")

    def text(self, text: Text) -> str:
        """One that a description gives in both languages."""
        return (self.lang == "pt" and text.pt) or text.en

    def block(self, kind: Kind, name: str) -> str:
        """The name of a block. Those that the rules list are words of the language, and the user's are kept."""
        return self.word(name) if kind.description.is_named_by_words else name

    def _translated(self, table: str, text: str) -> str:
        return portuguese()[table].get(text, text) if self.lang == "pt" else text

    @property
    def comma(self) -> str:
        """What separates the numbers of a list."""
        return ";" if self.lang == "pt" else ","

    def number(self, value: float, significant: int = 4) -> str:
        if not math.isfinite(value):
            return "?" if math.isnan(value) else "∞" if value > 0 else "−∞"
        mantissa, _, exponent = digits(value, significant).partition("e")
        return f"{self._local(mantissa)}×10{exponent.translate(_RAISED)}" if exponent else self._local(mantissa)

    def fixed(self, value: float, decimals: int) -> str:
        return self._local(f"{round(value, decimals) + 0.0:.{decimals}f}") if abs(value) < 1e7 else self.number(value)

    def _local(self, number: str) -> str:
        return (number.replace(".", ",") if self.lang == "pt" else number).replace("-", "−")

    def unit(self, type: Type) -> str:
        return pretty_unit(_unit(self.display, type))

    def scaled(self, si: float, type: Type) -> float:
        value = convert(float(si), _unit(self.display, type))
        return 0.0 if abs(value) < _ROUNDING else value

    def measure(self, value: Any, type: Type, significant: int = 4) -> str:
        def single(value: Any, type: Type) -> str:
            if isinstance(value, bool):
                return self("yes") if value else self("no")
            if isinstance(value, float):
                return with_unit(self.number(self.scaled(value, type), significant), self.unit(type))
            return self.word(value) if type.form == "word" else str(value)

        return value_text(value, type, single, Lists(most=_LISTED, comma=self.comma, ellipsis="…"))

    def value(self, cell: Cell, significant: int = 4) -> str:
        if cell.why:
            return self.word(status_of(cell.why))
        if cell.form in BATCHED:
            return self.about(cell.column.quantity) or cell.name
        if cell.form == "link":
            return shown_value(cell, self.display)
        value = cell.column.run.store.decode_one(cell.value, cell.form)
        is_bars = cell.column.key in cell.column.table.kind.description.bar_texts and not cell.given_at
        return self._bars(value) if is_bars else self.measure(value, type_of(cell), significant)

    def _bars(self, text: str) -> str:
        """Such as "8 Ø12.5 mm" or "Ø5 mm at 15 cm, 4 legs"."""
        parts = notation.parts_of(text)
        if parts is None:
            return self.word(text)
        diameter = f"Ø{self._local(parts.diameter)} {parts.unit}"
        if isinstance(parts, notation.Bars):
            return f"{parts.number} {diameter}"
        text = diameter + self(" at {spacing}", spacing=f"{self._local(parts.spacings)} {parts.spacing_unit}")
        if parts.cross_ties:
            text += f" +{parts.cross_ties}"
        return f"{text}{self.comma} {self('{count} legs', count=parts.legs)}" if parts.legs else text

    def about(self, quantity: Quantity | None) -> str:
        return "" if quantity is None else (self.lang == "pt" and quantity.pt) or quantity.en

    def title(self, clause: Clause) -> str:
        return (self.lang == "pt" and clause.title_pt) or clause.title

    def cite(self, clause: Clause) -> str:
        cited = f"{self._reference(clause.standard)} {self._reference(clause.number)}".strip()
        return f"{cited} ({self('unconfirmed')})" if clause.unconfirmed else cited

    def source(self, clause: Clause) -> str:
        """A work and a place in it, as in "Lorenzon (2019), equations 76 and 77"."""
        if clause.is_users and not clause.source:
            return PurePath(clause.origin).name
        return self._reference(clause.source)

    def _reference(self, text: str) -> str:
        if self.lang == "en":
            return text
        if text in self.from_packs:
            return self.from_packs[text]
        parts = _parts_of_reference(text)
        is_known = all(part in portuguese()["sources"] for part in parts[1::2])
        return "".join(self._translated("sources", part) for part in parts) if is_known else text


@cache
def _unit(display: Display, type: Type) -> str:
    return display.unit(type)


@cache
def pretty_unit(unit: str) -> str:
    raised = re.sub(r"(?<=[a-zA-Z])\^?([2-6])", lambda power: power[1].translate(_RAISED), unit)
    return "°" if unit == "deg" else re.sub(r"^1/(\w+)$", r"\1⁻¹", re.sub(r"[.*]", "·", raised))


def with_unit(number: str, unit: str) -> str:
    return number + unit if unit in ("", "°") else f"{number} {unit}"
