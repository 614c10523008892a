"""Checks the headings and signs of a plain table of forces, which its author was free to choose."""

import re
from itertools import islice

import numpy as np

from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.wording import phrase
from estribo.importers.find_table import Table
from estribo.importers.headings import MOMENT, Heading, folded, unaccented, unit_in
from estribo.importers.known_exports import MOMENTS, OWN_AXIAL
from estribo.importers.names import (
    AXIAL,
    M_BOTTOM,
    M_TOP,
)
from estribo.importers.sheets import text_of
from estribo.runtime.array_types import Floats

_TORSION = re.compile(r"t|td|ted|tsd|mt|mz|.*tor(sion|sor|cao|que).*")
_LIKE_A_MOMENT = re.compile(r"m(d|ed|sd)?([xy23]|top|bot|base|mid).{0,8}|m|moment.*")
_MOMENT_WORD = re.compile(r"bend.*|mom|moment.*|flex(ao|ion|ure|ural)|fle[ct]+or.*|bm[xyz]?|m(u|f|d|ed|sd)?[xyz]?")
_PLACE_WORD = re.compile("top|topo|bottom|bot|base|foot|head|mid|major|minor|strong|weak|[xyz]")
_NUMBER_AND_UNIT = re.compile(r"[-+−]?[0-9.,]*[1-9][0-9.,]* ?(.*)")
_ROWS_SEEN = 200


def check_others(table: Table) -> None:
    """Refuses any unread heading that may be a moment, since that moment would be taken for zero."""
    for axis in "xy":  # BMx is a bottom moment beside TMx, and otherwise any bending moment
        bottom = table.roles.get(f"{M_BOTTOM}.{axis}")
        if bottom and folded(bottom.name) == f"bm{axis}" and f"{M_TOP}.{axis}" not in table.roles:
            raise _not_a_moment(table, bottom)
    if not table.others:
        return
    rows = [row for _, row in islice(table.sheet.rows(table.header_line + 1), _ROWS_SEEN)]
    for heading in table.others:
        cells = [text_of(row[heading.place]) for row in rows if heading.place < len(row)]
        if not _TORSION.fullmatch(folded(heading.name)) and _may_be_moment(heading, cells):
            raise _not_a_moment(table, heading)
    table.note_unread(table.others)


def _not_a_moment(table: Table, heading: Heading) -> EstriboError:
    mend = suggest(heading.name, MOMENTS, "write M_top.x, M_bottom.x, M_top.y or M_bottom.y, or remove it")
    return EstriboError.at(table.heading_span(heading), f"`{heading.name}` is not a moment of a load", mend)


def _may_be_moment(heading: Heading, cells: list[str]) -> bool:
    if unit_in(heading.unit, MOMENT) or _LIKE_A_MOMENT.fullmatch(folded(heading.name)):
        return True
    units = {number[1] for number in map(_NUMBER_AND_UNIT.fullmatch, cells) if number}
    words = re.findall("[a-z]+", unaccented(heading.name))
    endings = ["".join(words[start:]) for start in range(1, len(words))]
    if any(unit_in(text, MOMENT) for text in units):
        return True
    if "" not in units:
        return False
    if any(map(_MOMENT_WORD.fullmatch, words[:1] if words[-1:] == ["m"] else words)):
        return True
    is_a_place = bool(words) and all(map(_PLACE_WORD.fullmatch, words)) and max(map(len, words)) > 1
    return not heading.unit and (is_a_place or any(unit_in(text, MOMENT) for text in endings))


def check_sign(table: Table, N: Floats) -> None:
    """Notes or refuses negative axial forces, which may be compression in the program behind the table."""
    if table.options.word("compression") or not (N < 0).any():
        return
    heading = table.roles[AXIAL]
    is_mostly_negative = (N < 0).sum() >= (N > 0).sum() or -N.min() > N.max()
    mend = f"say {table.options.example('compression = negative')}, as in ETABS, or `positive`"
    if folded(heading.name) not in OWN_AXIAL:
        if is_mostly_negative:
            cause = f"`{heading.name}` is mostly negative, which may be tension or compression"
            raise EstriboError.at(table.heading_span(heading), cause, mend)
        table.note(phrase("a negative {} in {} is taken for tension", heading.name, table.file), mend)
    elif not (N > 0).any():
        table.note(phrase("every N in {} is tension", table.file), mend)
    elif np.median(N) < 0 or -N.min() > N.max():
        table.note(phrase("a negative {} in {} is taken for tension", heading.name, table.file), mend)
