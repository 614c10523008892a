"""The steps and the checks of a calculation, ready for the page."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from markupsafe import Markup

from estribo.compiler.design.model import Model, Setting
from estribo.compiler.ir.code import Clause, Kind, lineage
from estribo.compiler.ir.terms import And, Call, Compare, Iterate, Junction, Pick, Product, Read, Term, has_part
from estribo.i18n.translator import Translator
from estribo.report.calculation import Block, Step, heading_block, mark_of
from estribo.report.mathml_symbols import symbol
from estribo.report.mathml_tokens import BREAK, fenced, math, plain, qualified, sign, words
from estribo.report.mathml_values import Stage, WorkedMathML, is_cut_sum
from estribo.report.references import Link, References
from estribo.report.step_filter import is_cited
from estribo.runtime.object_store import BATCHED
from estribo.runtime.quantity_column import Column
from estribo.runtime.reasons import MISSING, Phrasing, Reason, status_of
from estribo.runtime.run import Run
from estribo.runtime.trace import Cell, Notes
from estribo.trace.conditions import opposite, without_not
from estribo.trace.problems import problem
from estribo.trace.working import Working

_GUARDS = ("check", "scope", "require")
_AS_GIVEN = 6  # digits


class Citation(NamedTuple):
    link: Link
    title: str = ""


class Line(NamedTuple):
    anchor: str
    heading: str  # of its block, where that changes
    about: str
    name: str
    formula: Markup
    since: list[Markup]
    remark: str
    citation: Citation
    style: str


class Datum(NamedTuple):
    symbol: Markup
    value: str
    about: str
    origin: Link


class Finding(NamedTuple):
    """A check, or the reason why a block does not pass."""

    status: str
    block: str
    text: str
    test: Markup
    numbers: Markup
    citation: Citation


@dataclass(frozen=True)
class Writer:
    say: Translator
    references: References
    anchor_of: Callable[[Cell], str] = lambda _: ""
    home: Block = ()
    name: str = ""  # of that block
    _values: dict[tuple[Cell, int], str] = field(default_factory=dict)

    def lines(self, steps: Iterable[Step]) -> Iterator[Line]:
        before = self.home
        for step in steps:
            block = heading_block(step.cell)
            yield self.line(step, self.heading(step.cell) if block != before else "")
            before = block

    def line(self, step: Step, heading: str = "") -> Line:
        cell, conditions = step.cell, [*step.conditions]
        if balance := _balance(step.working):
            conditions.append((step.working, balance))
        tests = {plain(text): text for text in (self._condition(*each) for each in conditions)}
        return Line(
            step.anchor,
            heading,
            self.say.about(cell.column.quantity) if len(step.cells) == 1 else "",
            ", ".join(each.name for each in step.cells),
            self._formula(step),
            list(tests.values()),
            self._remark(step.working),
            self.citation(cell),
            "set" if cell.is_override else status_of(cell.why) if cell.why else "",
        )

    def datum(self, cell: Cell) -> Datum:
        block = written_block(cell.column.run.model, cell.setting) if cell.setting else cell.block
        inner = ".".join(block[len(self.home) :]) if tuple(block[: len(self.home)]) == self.home else ""
        about = self.say.about(cell.column.quantity) + (f" ({inner})" if inner else "")
        return Datum(math(self.symbol(cell)), self.say.value(cell, _AS_GIVEN), about, self.references.origin(cell))

    def heading(self, cell: Cell) -> str:
        """Such as "load L, situation top"."""
        block, paths = heading_block(cell), [*lineage(cell.column.table.kind.path)][:-1]
        kinds = (cell.column.run.model.kinds[path] for path in reversed(paths))
        if block == self.home:
            return self.name
        trials = {scenario.trial for scenario in cell.column.scenario.chain()}
        parts = [
            self._named(None if place and name in trials else next(kinds, None), name)
            for place, name in enumerate(block)
        ]
        is_inside = block[: len(self.home)] == self.home
        return ", ".join(parts[len(self.home) :] if is_inside else parts) or self.say("the whole design")

    def _named(self, kind: Kind | None, name: str) -> str:
        if kind is None or kind.name == name:  # a trial, or a single block
            return self.say.word(name)
        if label := dict(kind.description.label).get(name):
            return self.say.text(label)
        return f"{self.say.word(kind.name)} {self.say.block(kind, name)}"

    def symbol(self, cell: Cell) -> str:
        return qualified(symbol(cell.column.key, cell.column.quantity), mark_of(cell))

    def citation(self, cell: Cell) -> Citation:
        return Citation(self.references.origin(cell)) if cell.given_at else self.cited(cell.clause)

    def cited(self, clause: Clause | None) -> Citation:
        text = self.say.cite(clause) if clause and is_cited(clause) else ""
        return Citation(Link(text, self.references.clause(clause)), self.say.title(clause) if clause else "")

    def check(self, cell: Cell) -> Finding:
        """`cell` is a guard's."""
        test = cell.guard.condition
        names = self._mathml(cell, cell.notes, Stage.NAMES).write(test)
        numbers = self._mathml(cell, cell.notes, Stage.NUMBERS).write(_as_found(test, cell.notes))
        return Finding(
            status_of(cell.why) if cell.why else "pass",
            "" if heading_block(cell) == self.home else self.heading(cell),
            self.say.message(cell.guard.refusal.message) if is_origin(cell) else "",
            math(names),
            math(numbers) if (is_origin(cell) or not cell.why) and plain(numbers) != plain(names) else Markup(),
            self.cited(cell.clause),
        )

    def finding(self, run: Run, why: int) -> Finding:
        found = problem(run, why, self.say.display)
        cell, rule = found.cell, found.cell.column.rule
        if rule and rule.role in _GUARDS and not cell.given_at:
            check = self.check(cell)._replace(block=found.block, text=self.say.message(run.reasons.unpack(why)[0].text))
            is_switch = not has_part(cell.guard.condition, Compare)
            return check._replace(test=Markup(), numbers=Markup()) if is_switch and check.text else check
        return Finding(found.status, found.block, self._reason(cell, why), Markup(), Markup(), self.cited(found.clause))

    def _reason(self, origin: Cell, why: int) -> str:
        reason, _ = origin.column.run.reasons.unpack(why)
        if not needs_name(reason, origin):
            return self.say.message(reason.text)
        about = self.say.about(origin.column.quantity)
        return reason.after(f"{origin.name} ({about})" if about else origin.name) + self.say.message(reason.text)

    def _formula(self, step: Step) -> Markup:
        cell, working = step.cell, step.working
        is_told = (cell.setting and cell.setting.constant is not None) or (cell.form == "flag" and step.conditions)
        term = None if is_told or _balance(working) else working.term
        names, numbers, compared = (self._mathml(cell, working.notes, stage, step.anchor) for stage in Stage)
        if len(step.cells) > 1 and term:
            results = (self.symbol(each) + sign("=") + numbers.value(each).text for each in step.cells)
            listed = math((words(f"{self.say.comma} ") + BREAK).join(results), "r")
            return math(numbers.write(term) + sign("→")) + Markup(" ") + listed
        if cell.form in BATCHED and not cell.why:
            left = self.symbol(cell) + sign("=") if cell.form == "curve" else ""
            return math(left + (names.write(term) if term else ""))
        own, stages = self.symbol(cell), dict[str, str]()
        if term:
            has_picks = not cell.why and any(
                isinstance(part, Pick) or is_cut_sum(part, working.notes.get(part.site)) for part in term.walk()
            )
            for writer in [names] if isinstance(term, Call) else [names, numbers, compared][: 2 + has_picks]:
                stages.setdefault(plain(written := writer.write(term)), written)
        result = numbers.value(cell).text
        result = stages.pop(plain(result), result)
        middle = [math(sign("=") + stage) for text, stage in stages.items() if text not in ("0", plain(own))]
        return Markup("").join([math(own), *middle, math(sign("=") + result, "r")])

    def _mathml(self, cell: Cell, notes: Notes, stage: Stage, here: str = "") -> WorkedMathML:
        def shown(other: Cell, digits: int) -> tuple[str, str]:
            if (other, digits) not in self._values:
                self._values[other, digits] = self.say.value(other, digits)
            return self._values[other, digits], "" if (anchor := self.anchor_of(other)) == here else anchor

        return WorkedMathML(self.say, cell.column.run.model.quantity, cell, notes, shown, stage)

    def _condition(self, working: Working, test: Term) -> Markup:
        names, numbers = (self._mathml(working.cell, working.notes, stage) for stage in (Stage.NAMES, Stage.NUMBERS))
        flag = without_not(test)
        if isinstance(flag, Read):
            return math(names.write(flag) + sign("=") + numbers.write(flag))
        if isinstance(test, Compare) and test.is_numeric:
            return math(names.write(test) + BREAK + words(" ") + fenced(numbers.write(test)))
        return math(names.write(test))

    def _remark(self, working: Working) -> str:
        cell = working.cell
        if cell.is_override:
            if not cell.column.rule:
                return self.say("set by the user")
            (cited, _), title = self.cited(cell.column.run.code.clauses[cell.column.rule.clause])
            return self.say("set by the user in place of {clause}", clause=f"{cited} {title}".strip())
        if cell.why:
            origin = cell.closed_gate or cell
            return self._reason(origin, cell.why) if is_origin(origin) else ""
        if not isinstance(cell.term, Iterate) or isinstance(working.term, Read):
            return ""
        if cell.column.key == cell.column.table.kind.description.utilisation and _balance(working):
            return self.say(
                "found by iteration: the same steps, with the load divided by it, just reach the resistance"
            )
        return self.say("found by iteration, as it depends on itself")


def written_block(model: Model, setting: Setting) -> list[str]:
    """The path of the block in which a fact stands."""
    names, block = list[str](), setting.block
    while block:
        names, block = [model.blocks[block].name, *names], model.blocks[block].parent
    return names


def needs_name(reason: Reason[Column], origin: Cell) -> bool:
    """Whether a reason is told after the name of its quantity."""
    is_missing_fact = bool(origin.given_at) and reason.status == MISSING
    return not origin.column.rule or is_missing_fact or reason.phrasing is not Phrasing.SENTENCE


def _balance(working: Working) -> Term | None:
    """Where a fixed point is written as x = x · f, the f that it brings to 1."""
    cell = working.cell
    if cell.why or not isinstance(cell.term, Iterate):
        return None
    match working.term:
        case Product(first=Read(ref=own), rest=(("*", Read() as factor),)) if str(own) == cell.column.key:
            return factor
    return None


def _as_found(test: Term, notes: Notes) -> Term:
    """Each comparison as it came out, so that no false one is printed."""
    if isinstance(test, Compare) and test.site in notes and not notes[test.site][0]:
        return opposite(test)
    if not isinstance(test, Junction):
        return test
    parts = tuple(_as_found(part, notes) for part in test.parts)
    if parts == test.parts:
        return test
    return And(tuple(part for part in parts if not isinstance(part, Compare) or part.site in notes), type=test.type)


def is_origin(cell: Cell) -> bool:
    """Whether its own rule left it with no value."""
    return bool(cell.why) and cell.column.run.reasons.unpack(cell.why)[0].column is cell.column
