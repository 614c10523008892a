"""What a report says of one element."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from markupsafe import Markup

from estribo.compiler.design.model import LET_MARK
from estribo.compiler.ir.terms import Compare
from estribo.drawing.interaction import Resistance
from estribo.drawing.registry import figures_of
from estribo.elements.ranking import around, member_of
from estribo.elements.reading import as_built, governing, inside, is_a, known_cell, numbers, own_cell, read
from estribo.report.calculation import Calculation
from estribo.report.calculation_lines import Finding, Writer, is_origin
from estribo.report.equilibrium import equilibrium
from estribo.report.load_tables import Forces
from estribo.report.mathml_tokens import math
from estribo.report.references import Link
from estribo.report.remarks import Listed
from estribo.report.step_filter import cells_read, is_cited, is_plumbing
from estribo.report.tables import Table
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row
from estribo.trace.working import Working

if TYPE_CHECKING:
    from estribo.report.code_part import Part

# These are shown beside what a kind reports, where they are known.
_OF_A_COLUMN = ("bars_chosen", "As_provided", "ties_chosen", "anchorage_length", "lap_length")
_OF_A_BUILDING = tuple(f"{name}.{axis}" for name in ("gamma_z", "sway_factor", "drift") for axis in "xy")
_OF_A_BRIEF_BEAM = ("As_req_bottom", "As_req_top", "Asw_req")
_BRIEF_FIGURES = ("section", "strain", "Mx-My")
_CHECKED_ROWS, _FINDINGS = 60, 5
_FULLY_USED = 1e-4  # from a utilisation of 1


class Depth(Enum):
    FULL = auto()
    ABRIDGED = auto()
    MAIN_STEEL = auto()  # of a beam: abridged, and without its other face and its shear


class Headline(NamedTuple):
    symbol: Markup
    value: Link
    about: str


class Chapter:
    """A brief one derives only its required steel and governing situation, and lists only checks that do not hold."""

    def __init__(self, part: "Part", row: Row, depth: Depth = Depth.FULL) -> None:
        self.depth, is_brief = depth, depth is not Depth.FULL
        self.part, self.row, self.say, self.is_brief = part, row, part.say, is_brief
        self.anchor, self.name = next(part.references.anchors), row.path
        self.kind, self.status = self.say.word(member_of(row).table.kind.word), part.elements.standing[row].status
        home = tuple(Cell(row.scenario.column(row.table.kind.path, "block"), row.row).block)
        self.calculation = own = Calculation(
            self.say.display, part.references.anchors, follows_lists=is_a(row, "building"), is_brief=is_brief
        )
        own.common = part.common_to(row) if is_brief else None
        if building := next((part.chapters[each] for each in around(row) if each in part.chapters), None):
            own.shared = building.calculation
            own.is_shared = lambda cell: tuple(cell.block[:1]) == home[:1] and tuple(cell.block[1:2]) != home[1:2]
        self.writer = Writer(self.say, part.references, own.anchor_of, home, f"{self.kind} {self.name}")
        self.materials = part.materials_of(row, own)
        self.tables = list(Forces(row, own, self.say).tables())
        self._reasons = part.reasons.get(row, [])[:_FINDINGS]
        self._results = list(self._main_cells())
        guards = list(self._guards_of(row))
        self._unmade = [guard for guard in guards if guard.why and not is_origin(guard)]
        self._guards = [guard for guard in guards if guard not in self._unmade]
        self._derive()

    def headlines(self) -> Iterator[Headline]:
        for cell in self._results:
            quantity = cell.column.quantity
            is_worded = quantity and not quantity.symbol and self.say.about(quantity)
            symbol = Markup() if is_worded else math(self.writer.symbol(cell))
            about = self.say("utilisation") if cell.name == "utilisation" else self.say.about(quantity)
            if cell.name == "utilisation" and read(self.row, "is_verified") is False:
                is_built = cell.column.scenario.trial
                about += " " + (self.say("with the chosen bars") if is_built else self.say("with the required steel"))
            yield Headline(symbol, Link(self.say.value(cell), self.calculation.anchor_of(cell)), about)

    def checks(self) -> list[Finding]:
        return [self.writer.check(guard) for guard in self._guards]

    def unmade(self) -> list[str]:
        """The titles of checks that need a value which is not known. They neither hold nor fail."""
        return list(dict.fromkeys(self.say.title(guard.clause) for guard in self._unmade if guard.clause))

    def findings(self) -> list[Finding]:
        return [self.writer.finding(self.part.result.run, why) for why in self._reasons]

    def pointers(self, remarks: list[Listed]) -> list[Link]:
        """To those of the verdict's notes or unchecked requirements that are about this element."""
        anchors = {each.citation.title: each.anchor for each in reversed(remarks) if self.row in each.rows}
        return [Link(title, anchor) for title, anchor in reversed(anchors.items())]

    def equilibrium(self) -> Iterator[Table]:
        if not self.is_brief and (resistance := Resistance.of(as_built(self.row))):
            yield from equilibrium(resistance, self.say)

    def figures(self) -> list[tuple[str, str, Markup]]:
        wanted = ("section",) if is_a(self.row, "beam") else _BRIEF_FIGURES
        found = figures_of(self.row, self.say, wanted if self.is_brief else ())
        return [(each.name, each.caption, Markup(each._inline())) for each in found.values()]

    def _main_cells(self) -> Iterator[Cell]:
        row, kind = self.row, self.row.table.kind
        is_implied = is_a(row, "cross_section") and read(row, "is_verified") is False  # As is then As_req
        yield from (cell for key in kind.reports if not (is_implied and key == "As") and (cell := own_cell(row, key)))
        extras = _OF_A_BUILDING if is_a(row, "building") else _OF_A_COLUMN if is_a(row, "column") else ()
        for key in extras:
            if key in kind.places and key not in kind.reports and (cell := known_cell(row, key)):
                yield cell
        if is_implied and (built := as_built(row)) is not row and (cell := own_cell(built, "utilisation")):
            yield cell
        yield from (
            cell for key in kind.places if key.endswith(LET_MARK) and (cell := own_cell(row, key)) and cell.setting
        )

    def _derive(self) -> None:
        calculation, say, load = self.calculation, self.say, governing(self.row, "load")
        calculation.begin(say("slenderness"))
        for axis in "xy" if load and not self.is_brief else ():
            if load and (slender := known_cell(load, f"is_slender.{axis}")):
                calculation.add(slender)
        for place, cell in enumerate(self._results):
            calculation.begin(
                say("utilisation") if cell.name == "utilisation" else say.about(cell.column.quantity) or cell.name
            )
            is_built = bool(cell.column.scenario.trial)
            # The utilisation is traced at the load that reaches the resistance, which may not be the real one.
            if cell.name == "utilisation" and abs(cell.value - 1) > _FULLY_USED and not (is_built and self.is_brief):
                worst = governing(as_built(self.row), "load") if is_built else load
                if worst and (real := own_cell(worst, "section_utilisation")):
                    calculation.add(real)
            if not self.is_brief or not place:
                calculation.add(cell)
            for key in (
                _OF_A_BRIEF_BEAM if self.depth is Depth.ABRIDGED and not place and is_a(self.row, "beam") else ()
            ):
                if steel := known_cell(self.row, key):
                    calculation.add(steel)
        calculation.begin(say("values for the checks"))
        for guard in self._guards:
            for cell in cells_read(Working(guard, say.display), guard.guard.condition):
                if not is_plumbing(cell):
                    calculation.add(cell)
        for reason, row in map(self.part.result.run.reasons.unpack, self._reasons):
            if (origin := Cell(reason.column, row)).column.quantity and not is_plumbing(origin):
                calculation.add(origin)
        calculation.begin(say("values for the members"))

    def _guards_of(self, row: Row) -> Iterator[Cell]:
        """Its own, and the tightest case of each check of the blocks inside it that are not elements."""
        kinds, own = row.scenario.run.model.kinds, row.table.kind.path
        paths = [own]
        for path in paths:
            paths += [child for child in kinds[path].children if "element" not in kinds[child].traits]
            for column in (row.scenario.column(path, key) for key in kinds[path].guards):
                if column.rule and (column.rule.role == "check" or column.rule.role == "scope" and path == own):
                    rows = np.array(column.table.inside(own, row.row), dtype=np.intp)
                    whys = column.fetch(rows)[1]
                    holds = whys is None or not whys.any()
                    tried = rows[: _CHECKED_ROWS * (not self.is_brief)]
                    if whys is not None and not holds:
                        broken = [each for each in rows[whys != 0].tolist() if is_origin(Cell(column, each))]
                        tried = np.array(broken or rows[whys == whys.max()])[:_CHECKED_ROWS]
                    cells = [cell for each in tried.tolist() if _is_worth_listing(cell := Cell(column, each))]
                    yield from [max(cells, key=_tightness)] if cells else []


def _is_worth_listing(guard: Cell) -> bool:
    """Not where it does not apply or has no limit, nor where it only tests a switch of the rules."""
    if guard.why or guard.is_exempt:
        return bool(guard.why)
    tests = (part for part in guard.guard.condition.walk() if isinstance(part, Compare) and part.site in guard.notes)
    limits = [guard.notes[test.site][2] for test in tests if test.left.type.form == "number"]
    return any(np.isfinite(limit) and (limit or is_cited(guard.clause)) for limit in limits) or bool(
        guard.clause and guard.clause.is_users
    )


def _tightness(guard: Cell) -> float:
    test = guard.guard.condition
    if not isinstance(test, Compare) or test.site not in guard.notes:
        return 0.0
    _, left, right = guard.notes[test.site]
    return (left - right) / (abs(left) + abs(right) or 1) * (1 if test.relation.startswith("<") else -1)


def prepare(rows: list[Row]) -> None:
    """Works out what the chapters of many elements of one kind will read, which is far faster than one by one."""
    for key in _OF_A_COLUMN if is_a(rows[0], "column") else ():
        numbers(rows, key)
    built = [each for row in rows if (each := as_built(row)) is not row]
    for elements in (rows, built):
        numbers(elements, "governing_load")
        loads = [load for row in elements if (load := governing(row, "load"))]
        numbers(loads, "governing_situation")
        points = [point for load in loads for point in inside(load, "situation")]
        points = [point for point, applies in zip(points, numbers(points, "applies"), strict=True) if applies == 1]
        if elements is rows:
            numbers(points, "As_strength")
