"""The notes and the unchecked requirements, as a report sets them beside its verdict."""

from typing import NamedTuple

from estribo.api.result import Result
from estribo.elements.notes import shared_remarks
from estribo.i18n.translator import Translator
from estribo.report.calculation_lines import Citation, Writer
from estribo.report.references import References
from estribo.trace.paths import Row


class Listed(NamedTuple):
    """One statement of a pack."""

    anchor: str
    citation: Citation
    cases: list[tuple[str, list[Row]]]  # each text that its values give it, and the elements that share that
    rows: frozenset[Row]


def listed(result: Result, role: str, say: Translator, references: References) -> list[Listed]:
    writer = Writer(say, references)
    return [
        Listed(
            next(references.anchors),
            writer.cited(variants[0].remark.clause),
            [(say.remark(remark), rows) for remark, rows in variants],
            frozenset(row for _, rows in variants for row in rows),
        )
        for variants in shared_remarks(result, role)
    ]
