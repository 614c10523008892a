"""Reads the sizes of columns from ETABS's own sheets: the frame sections, and their assignments."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.source import Span
from estribo.grammar.syntax import Expr, Fact, Measure, Word
from estribo.grammar.wording import phrase
from estribo.importers.design_columns import BlockTree, Part, without_shape
from estribo.importers.find_table import Table, listed
from estribo.importers.headings import LENGTH, Layout, folded, unit_in
from estribo.importers.known_exports import STOREY
from estribo.importers.names import (
    DIAMETER,
    SIDE_X,
    SIDE_Y,
)
from estribo.importers.numbers import Numbers
from estribo.importers.options import Options
from estribo.importers.sheets import Sheet, text_of

_ASSIGNMENTS_TITLE = re.compile("frameassign(s|ments)sect")
_ASSIGNMENTS = Layout(
    "Story, Label and Section Property, as Frame Assignments - Section Properties",
    {"storey": STOREY, "column": ("label",), "number": ("uniquename",), "section": ("sectionproperty", "sectprop")},
    ("storey", "column", "section"),
    {"storey": "Story", "column": "Label", "section": "Section Property"},
)
_NAMED = {"name": ("name",), "material": ("material",)}
# By the title of its sheet. The roles after the name and the material are the quantities that a shape gives.
_SHAPES = {
    "conc(rete)?rect": Layout(
        "Name, Depth and Width",
        {**_NAMED, SIDE_X: ("depth", "t3"), SIDE_Y: ("width", "t2")},
        ("name", SIDE_X, SIDE_Y),
        {"name": "Name", SIDE_X: "Depth", SIDE_Y: "Width"},
    ),
    "conc(rete)?circle": Layout(
        "Name and Diameter",
        {**_NAMED, DIAMETER: ("diameter", "t3")},
        ("name", DIAMETER),
        {"name": "Name", DIAMETER: "Diameter"},
    ),
}
_BEAM_OR_BRACE = re.compile("[BD][0-9]+(-[0-9]+)*")  # ETABS makes the labels


class _Section(NamedTuple):
    facts: tuple[Fact, ...]
    material: str


def assignment_sheets(sheets: list[Sheet], options: Options) -> list[Sheet]:
    wanted = options.word("sheet").lower()
    named = [sheet for sheet in sheets if not wanted or text_of(sheet.name).lower() == wanted]
    return [sheet for sheet in named if _ASSIGNMENTS_TITLE.search(_title(sheet))]


def bring_frame_sections(path: Path, sheets: list[Sheet], options: Options, tree: BlockTree, scope: Part) -> Table:
    table = Table(path, [_ASSIGNMENTS], options, sheets=assignment_sheets(sheets, options))
    sections = _sections(path, sheets, options, table)
    places = list(zip(table.texts("column", is_needed=True), table.texts("storey", is_needed=True), strict=True))
    members_at = Counter(places)
    assigned, numbers = table.texts("section"), table.texts("number")
    opened: dict[tuple[str, str], int] = {}
    materials: dict[str, None] = {}
    for row, (column, storey) in enumerate(places):
        if _BEAM_OR_BRACE.fullmatch(column):
            continue
        span, name = table.span(row, table.roles["column"]), tree.spelt((), column)
        own = tree.spelt((name,), storey)
        if members_at[column, storey] > 1 and numbers[row]:
            own = f"{own}-{numbers[row]}"  # as the forces of members that share a storey are named
        if opened.setdefault((name, own), row) != row:
            first = table.span(opened[name, own]), "first here"
            raise EstriboError.at(table.span(row), f"{name}.{own} has two rows", "keep one", first)
        section = sections.get(assigned[row]) or _unread(assigned[row], span)
        part = tree.open(scope, (name, own), span).fill(section.facts)
        part.has_local_axes = True
        materials[section.material] = None
    if named := [material for material in materials if material]:
        table.note(
            phrase("the materials of {} are not read: {}", table.file, listed(named)),
            "give each column its fck and fyk",
        )
    return table


def _sections(path: Path, sheets: list[Sheet], options: Options, assignments: Table) -> dict[str, _Section]:
    found: dict[str, _Section] = {}
    any_sheet = Options(options.keyword, options.file, options.span, dict(options.facts))
    any_sheet.facts.pop("sheet", None)
    for title, layout in _SHAPES.items():
        if not (own := [sheet for sheet in sheets if re.search(title, _title(sheet))]):
            continue
        table = Table(path, [layout], any_sheet, sheets=own)
        sizes = layout.required[1:]
        numbers = Numbers(table, [table.roles[size] for size in sizes])
        named = zip(table.texts("name", is_needed=True), table.texts("material"), strict=True)
        for row, (name, material) in enumerate(named):
            if name in found:
                raise EstriboError.at(table.span(row), f"section {name} is defined twice", "keep one")
            found[name] = _Section(tuple(_size(numbers, row, size) for size in sizes), material)
        assignments.notes += table.notes
    if not found:
        cause = f"{path.name} assigns frame sections, but has no sheet that defines them"
        mend = "export Frame Section Property Definitions - Concrete Rectangular, or Circle, to the same workbook"
        raise EstriboError.at(options.span, cause, mend)
    return found


def _size(numbers: Numbers, row: int, name: str) -> Fact:
    table, heading = numbers.table, numbers.table.roles[name]
    table.check_calculated(heading)
    span, number = table.span(row, heading), numbers.read(row, heading)
    if not (unit := unit_in(heading.unit, LENGTH)):
        raise EstriboError.at(table.heading_span(heading), f"`{heading.name}` has no unit", "keep the row of units")
    if not number or number[1] or number[0] <= 0:
        raise EstriboError.at(span, f"`{heading.name}` is not a size", "write a number above zero")
    measure = Measure(number[0] * float(unit.factor), f"{number[0]:.15g}", heading.unit.lower())
    return Fact(span, (Word(span, name),), Expr(span, "measure", measure))


def _unread(name: str, span: Span) -> _Section:
    reason = f"section {name} is not a concrete rectangle or circle of the workbook"
    return _Section((without_shape(span, "not_covered", reason),), "")


def _title(sheet: Sheet) -> str:
    _, cells = next(iter(sheet.head()), (0, ()))
    return folded(sheet.name + (text_of(cells[0])[:120] if cells else ""))
