"""What a report points to: the clauses that it cites, and the lines of the design's files."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import PurePath
from typing import NamedTuple

from estribo.api.result import Result
from estribo.compiler.ir.code import Clause
from estribo.grammar.source import Source
from estribo.i18n.translator import printable
from estribo.report.step_filter import is_cited
from estribo.runtime.trace import Cell

_LISTED_LINES = 3000


class Link(NamedTuple):
    text: str
    anchor: str = ""


class Listing(NamedTuple):
    name: str
    digest: str
    lines: list[Link]
    left_out: int


@dataclass
class References:
    anchors: Iterator[str] = field(default_factory=lambda: (f"v{number:x}" for number in count()))
    clauses: dict[Clause, str] = field(default_factory=dict)
    _lines: dict[tuple[Source, int], str] = field(default_factory=dict)

    def clause(self, clause: Clause | None) -> str:
        """Its anchor in the list of clauses. One that stands in several kinds is listed once."""
        if clause is None or not is_cited(clause):
            return ""
        listed = clause._replace(origin=clause.origin * clause.is_users, pack="")
        return self.clauses.setdefault(listed, f"k{len(self.clauses)}")

    def origin(self, cell: Cell) -> Link:
        """Where the user gave it."""
        if not cell.setting or (line := cell.setting.span.line) > _LISTED_LINES:
            return Link(cell.given_at)
        return Link(cell.given_at, self._lines.setdefault((cell.setting.span.source, line), f"l{len(self._lines)}"))

    def listings(self, results: Iterable[Result]) -> Iterator[Listing]:
        for source in dict.fromkeys(source for result in results for source in _sources(result)):
            lines = source.text.rstrip().split("\n")
            links = [
                Link(printable(line.rstrip().expandtabs(4)), self._lines.get((source, number), ""))
                for number, line in enumerate(lines[:_LISTED_LINES], 1)
            ]
            digest = hashlib.sha256(source.text.encode(errors="replace")).hexdigest()[:12]
            yield Listing(file_name(source), digest, links, len(lines) - len(links))


def file_name(source: Source) -> str:
    """Without its folder, which is no business of a checker's."""
    return PurePath(source.path).name


def _sources(result: Result) -> Iterator[Source]:
    yield result.document.source
    yield from (setting.span.source for setting in result.model.settings)
    yield from (block.span.source for block in result.model.blocks)
    yield from (statement.span.source for pack in result.document.packs for statement in pack.statements or ())
