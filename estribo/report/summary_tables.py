"""The report's tables with a line for each element."""

from collections.abc import Iterator

import numpy as np

from estribo.elements.members import is_structure, member_of
from estribo.elements.ranking import by_kind
from estribo.elements.reading import described, numbers
from estribo.elements.summary import Summary, built_utilisations
from estribo.report.calculation_lines import Citation, Writer
from estribo.report.code_part import Part
from estribo.report.mathml_tokens import math, token
from estribo.report.references import Link
from estribo.report.tables import UNKNOWN, Entry, Heading, Table, tabulated
from estribo.trace.paths import Row


def worst_parts(part: Part) -> Iterator[Table]:
    """The worst part of each member, with the clause that governs it."""
    rows = [row for row in part.ranking.rows if row in part.ranking.leading]
    return (_table(part, alike, with_clauses=True) for alike in by_kind(rows))


def all_parts(part: Part) -> Iterator[Table]:
    """Every part of the members that have several."""
    rows = [row for row in part.ranking.rows if part.has_parts and member_of(row) != row]
    return (_table(part, alike, with_clauses=False) for alike in by_kind(rows))


def _table(part: Part, rows: list[Row], *, with_clauses: bool) -> Table:
    say, description, member = part.say, described(rows[0]), member_of(rows[0])
    headings, figures = _figures(part, rows)
    remarks, last = [], [say("status")]
    if with_clauses and member != rows[0]:
        remarks.append(
            say("Of each, the part with the worst status is shown, or else that with the highest ratio of steel.")
        )
    utilisations = built_utilisations(rows)
    if not np.isnan(utilisations).all():
        headings.append(Heading(math(token("mi", "u")), "", say("utilisation")))
        for line, share in zip(figures, utilisations.tolist(), strict=True):
            line.append(UNKNOWN if np.isnan(share) else say.fixed(share, 3))
        if np.isfinite(numbers(rows, description.built.known)).any():
            remarks.append(say("The utilisation u is that of the chosen bars, where there are any."))
    has_cases = bool(np.isfinite(numbers(rows, description.governing)).any())
    if has_cases:
        last.append(say("governing load"))
    if with_clauses:
        last.append(say("governing clause"))
    entries = []
    for row, line in zip(rows, figures, strict=True):
        summary = Summary(part.result, row)
        entries.append(
            Entry(
                part.link(row),
                line,
                status=summary.status,
                texts=[_governing_case(part, summary)] if has_cases else [],
                citation=_governing_clause(part, summary) if with_clauses else None,
            )
        )
    return Table("", say.word(member.table.kind.word), headings, entries, last, " ".join(remarks))


def _figures(part: Part, rows: list[Row]) -> tuple[list[Heading], list[list[str]]]:
    """Without the utilisation, and with the steel only where it is given: elsewhere it repeats the steel required."""
    kind, description = rows[0].table.kind, described(rows[0])
    is_given = numbers(rows, description.steel_is_given) != 0
    headings: list[Heading] = []
    lines: list[list[str]] = [[] for _ in rows]
    for key in dict.fromkeys([*kind.reports, *(column.name for column in description.summary if column.is_printed)]):
        if key == description.utilisation or (key == description.steel and not is_given.any()):
            continue
        heading, figures = tabulated(rows, [key], part.say)
        headings += heading
        for line, figure, has_steel in zip(lines, figures, is_given, strict=True):
            line += [UNKNOWN] * len(figure) if key == description.steel and not has_steel else figure
    return headings, lines


def _governing_case(part: Part, summary: Summary) -> Link:
    cases = described(summary.row).cases
    name = summary.case or UNKNOWN
    return Link(part.say.block(part.result.model.kinds[cases], name) if cases else name)


def _governing_clause(part: Part, summary: Summary) -> Citation:
    writer = Writer(part.say, part.references)
    if whys := part.reasons.get(summary.row):
        return writer.finding(part.result.run, whys[0]).citation
    governor = None if is_structure(summary.row) else summary.governor
    return writer.citation(governor) if governor else Citation(Link(UNKNOWN))
