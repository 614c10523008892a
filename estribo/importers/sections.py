"""Reads a table of sections. Each heading is a quantity, and each cell becomes a fact of its row's column."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.parser import parse_value
from estribo.grammar.source import Source, Span
from estribo.grammar.syntax import Expr, Fact, Measure, Word
from estribo.grammar.units import NUMBER, parse_unit
from estribo.grammar.wording import phrase
from estribo.importers.declarations import Declaration, declaration_of, declarations
from estribo.importers.design_columns import BlockTree, Part
from estribo.importers.etabs_sections import assignment_sheets, bring_frame_sections
from estribo.importers.find_table import Table
from estribo.importers.headings import Heading, Layout, folded, spelt
from estribo.importers.known_exports import COLUMN, STOREY
from estribo.importers.numbers import Numbers
from estribo.importers.options import OF_MEMBERS, Options
from estribo.importers.sheets import open_sheets, text_of

_REMARKS = re.compile(r"(note|remark|comment|description|obs|observac|comentario|descric|nota)(s|ao|oes)?")
_NO_NUMBER = re.compile(r"#.*|nan|n/a|[-–—?]+", re.IGNORECASE)  # as spreadsheets and scripts write it
_NAME = re.compile(r"[^\W\d][\w.]*")
_FLAGS = {"yes": "true", "sim": "true", "verdadeiro": "true", "no": "false", "nao": "false", "falso": "false"}


def bring_sections(path: Path, options: Options, tree: BlockTree, scope: Part) -> Table:
    if scope.path:
        raise EstriboError.at(options.span, "a table of sections cannot stand in a block", "move it to the top level")
    sheets = open_sheets(path, options.span)
    if assignment_sheets(sheets, options):
        return bring_frame_sections(path, sheets, options, tree, scope)
    table = Table(path, [_layout()], options, read_all=True, sheets=sheets)
    headings = [heading for role, heading in table.roles.items() if role not in ("column", "storey")] + table.others
    unread = [heading for heading in headings if _is_remark(heading)]
    table.note_unread(unread)
    targets = {h: Word(table.heading_span(h), _name_of(h.name)) for h in sorted(headings) if h not in unread}
    for heading in targets:
        table.check_calculated(heading)
    numbers = Numbers(table, [heading for heading, target in targets.items() if _is_number(target.text)])
    rows: dict[tuple[str, ...], int] = {}
    places = zip(table.texts("column", is_needed=True), table.texts("storey"), strict=True)
    for row, (column, storey) in enumerate(places):
        facts = tuple(_facts(numbers, row, targets))
        names: tuple[str, ...] = (tree.spelt((), column),)
        if storey:
            names += (tree.spelt(names, storey),)
        own = storey or column
        if own.casefold() != names[-1].casefold() and _repeats(facts, tree.parts(names)):
            table.note(
                phrase("{} and {} give the same facts, and so are kept apart", own, names[-1]),
                "keep one, if they are one",
            )
            names = (*names[:-1], own)
        key = (*names[:-1], own.casefold())
        if rows.setdefault(key, row) != row:
            first = table.span(rows[key]), "first here"
            raise EstriboError.at(table.span(row), f"{'.'.join(names)} has two rows", "keep one", first)
        tree.open(scope, names, table.span(row, table.roles["column"])).fill(facts)
    return table


def _repeats(facts: tuple[Fact, ...], parts: list[Part]) -> bool:
    given = {name for part in parts for name in (*part.sets, *part.facts)}
    return any(fact.targets[0].text in given for fact in facts)


def _is_remark(heading: Heading) -> bool:
    name = folded(heading.name)
    return bool(_REMARKS.fullmatch(name)) or (name in COLUMN and name not in OF_MEMBERS)


def _facts(numbers: Numbers, row: int, targets: dict[Heading, Word]) -> Iterator[Fact]:
    for heading, target in targets.items():
        if text := text_of(numbers.table.cells[heading.place][row]):
            if not _NAME.fullmatch(target.text):
                raise numbers.table.unknown(heading, "a quantity")
            span = numbers.table.span(row, heading)
            number = numbers.read(row, heading) if _is_number(target.text) else None
            if number and (not number[1] or spelt(number[1])):
                yield Fact(span, (target,), _measure(numbers.table, heading, target.text, *number, span))
            else:
                yield Fact(span, (target,), _other_value(numbers.table, heading, text, target.text, span))


def _measure(table: Table, heading: Heading, name: str, number: float, own_unit: str, span: Span) -> Expr:
    declared = declaration_of(name)
    unit = spelt(own_unit or heading.unit)
    usual = spelt(declared.type) if declared else ""
    wanted = parse_unit(usual).dimension
    if heading.unit and not unit:
        raise EstriboError.at(table.heading_span(heading), f"unknown unit `{heading.unit}`", "write one such as cm")
    if wanted != NUMBER and parse_unit(unit).dimension != wanted:
        cause = f"`{name}` is {wanted}, and " + (f"{unit} is not a unit of one" if unit else "has no unit")
        raise EstriboError.at(span if own_unit else table.heading_span(heading), cause, f"write `{name} ({usual})`")
    written = f"{abs(number):.15g}"
    size = Expr(span, "measure", Measure(float(Fraction(written) * parse_unit(unit).factor), written, unit))
    return Expr(span, "unary", "-", (size,)) if number < 0 else size


def _other_value(table: Table, heading: Heading, text: str, name: str, span: Span) -> Expr:
    """A word or a formula, as a design file would have it."""
    if name in OF_MEMBERS:
        words = [Expr(span, "text", _FLAGS.get(folded(word), word.strip())) for word in text.split(",")]
        return Expr(span, "values", None, tuple(words))
    declared = declaration_of(name)
    words_allowed = _words_of(declared) if declared else {}
    if folded(text) in words_allowed:
        return Expr(span, "name", words_allowed[folded(text)])
    if _is_number(name) and _NO_NUMBER.fullmatch(text):
        raise EstriboError.at(span, f"`{name}` is `{text}`, not a number", "write one, or leave the cell empty")
    try:
        return _placed(parse_value(Source(span.source.path, text)), span)
    except EstriboError:
        if not declared:
            raise table.unknown(heading, "a quantity") from None
        mend = f"write one of {', '.join(declared.words)}" if declared.words else "write one number, word or formula"
        raise EstriboError.at(span, f"`{name}` cannot be `{text[:40]}`", mend) from None


def _placed(expr: Expr, span: Span) -> Expr:
    return replace(expr, span=span, args=tuple(_placed(arg, span) for arg in expr.args))


def _words_of(declared: Declaration) -> dict[str, str]:
    """The words that a quantity may be, by their folded spellings."""
    if declared.type == "flag":
        return {"true": "true", "false": "false", **_FLAGS}
    return {folded(word): word for word in declared.words}


def _is_number(name: str) -> bool:
    """Whether a heading holds numbers. One that the packs do not declare is taken to."""
    if name in OF_MEMBERS:
        return False
    declared = declaration_of(name)
    return not declared or declared.type in ("number", "count") or bool(spelt(declared.type))


def _name_of(heading: str) -> str:
    """The quantity as it is declared. A name that is not known is left for the usual error."""
    if declaration_of(heading):
        return heading[:-1] + heading[-1].lower() if "." in heading else heading
    alike = _by_folded().get(folded(heading), [])
    return alike[0] if len(alike) == 1 else heading


@cache
def _layout() -> Layout:
    keys = {"column": tuple(name for name in COLUMN if name not in OF_MEMBERS), "storey": STOREY}
    quantities = {f"of {name}": (name,) for name in _by_folded() if name not in (*keys["column"], *STOREY)}
    labels = {f"of {name}": alike[0] for name, alike in _by_folded().items()}
    return Layout("`column, storey, hx (cm), hy (cm), le (cm)`", keys | quantities, ("column",), labels)


@cache
def _by_folded() -> dict[str, list[str]]:
    """The keys that each folded heading may stand for."""
    found = {name: [name] for name in OF_MEMBERS}
    for name, declared in declarations().items():
        for key in (name, f"{name}.x", f"{name}.y") if declared.per_axis else (name,):
            found.setdefault(folded(key), []).append(key)
    return found
