"""A varied input, and the design file with it written in."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, zip_longest
from typing import NamedTuple

from estribo.api.open_design import results_of
from estribo.api.result import Result
from estribo.compare.dependencies import block_paths
from estribo.compiler.design.binding import names_in
from estribo.compiler.design.document import Document
from estribo.compiler.design.model import Model
from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.keys import AXES, name_of, shown
from estribo.elements.main_results import row_at
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, Faults, suggest
from estribo.grammar.parser import parse_value
from estribo.grammar.source import Source, Span
from estribo.output.numbers import convert
from estribo.sweep.ranges import DEFAULT_POINTS, FORMS, Setting, Values, check_size, read_values, tidy, written
from estribo.trace.paths import NoRows, Row, find_row, root, split
from estribo.trace.problems import problem

_NAMES_SHOWN = 6
_SCAN_POINTS = 41
_SCAN_FACTOR = 4  # a search with no range runs from the file's value over this, to that value times this
_UNDERS = 8  # deeper than any `under` of a file, so that the varied fact wins


@dataclass(frozen=True)
class Input:
    path: str
    blocks: tuple[tuple[str, str], ...]  # the word and the name of each block that it stands in
    name: str  # with its axis, if one is named
    values: Values
    form: str
    span: Span
    cells: tuple[str, ...] = ()  # for a row of a table, which no fact can reach: its kind, and then the keys to set

    @property
    def heading(self) -> str:
        return f"{self.path} ({self.values.unit})" if self.values.unit else self.path

    @property
    def block(self) -> tuple[str, ...]:
        return tuple(name for _, name in self.blocks)

    def equation(self, value: Setting) -> str:
        return f"{self.path} = {written(value, self.values.unit)}"


def read_inputs(searched: str | None, varied: Sequence[str], results: dict[str, Result]) -> list[Input]:
    """The inputs of --least and --vary. The one that is searched comes first."""
    inputs = [_read_input(searched, "--least", results, is_searched=True)] if searched else []
    inputs += [_read_input(text, "--vary", results) for text in varied]
    for first, second in combinations(inputs, 2):
        is_one_name = f"{first.name}.".startswith(f"{second.name}.") or second.name.startswith(f"{first.name}.")
        if first.block == second.block and is_one_name:
            raise EstriboError.at(second.span, f"{second.path} is varied twice", "keep one", (first.span, "first here"))
    check_size(math.prod(len(each.values.items) for each in inputs))
    return inputs


def _read_input(text: str, option: str, results: dict[str, Result], is_searched: bool = False) -> Input:
    source = Source(option, " ".join(text.split()))
    path, equals = re.findall(r'((?:"[^"]*"|[^=])*)(=?)', source.text)[0]
    span, rest = Span(source, 0, len(path.rstrip())), Span(source, len(path) + 1, len(source.text))
    if not equals and not is_searched:
        raise EstriboError.at(span, "this gives no values", f'write {option} "NAME = VALUES"; for values, {FORMS}')
    block = span.text.rpartition(".")[0]
    having = [code for code, result in results.items() if block and row_at(result, block)]
    if 0 < len(having) < len(results):
        raise EstriboError.at(span, f"only some codes have {block}", f"add --code {','.join(having)}")
    places = set()
    for result in reversed(results.values()):
        row, name, quantity = _resolved(result, span)
        cells = _cells(row, name, quantity, span)
        places.add(cells)
    if len(places) > 1:
        cause = f"{row.path} is a row of a table under some codes, and a written block under others"
        raise EstriboError.at(span, cause, "take one code at a time, with --code")
    words = [each.table.kind.word for each in _rows_around(row)][::-1]
    blocks = tuple(zip(words, _block_names(row, span), strict=True))
    if not equals:
        rest = _around(result, tuple(name for _, name in blocks), quantity, span)
    values = read_values(rest, quantity, _SCAN_POINTS if is_searched else DEFAULT_POINTS)
    if is_searched and values.is_open:
        values = _rounded(values)
    if is_searched and quantity.type.form != "number":
        raise EstriboError.at(span, f"`{name}` is not a number, so it has no least value", "use --vary")
    return Input(span.text, blocks, name, values, quantity.type.form, span, cells)


def _rounded(values: Values) -> Values:
    """A range with the values between its ends rounded to three figures."""
    first, *inner, last = map(float, values.items)
    rounded = (float(f"{value:.3g}") for value in inner)
    inside = (value for value in rounded if min(first, last) < value < max(first, last))
    return replace(values, items=tuple(dict.fromkeys([first, *inside, last])))


def _resolved(result: Result, span: Span) -> tuple[Row, str, Quantity]:
    parts = split(span.text, span)
    named = result.model.code.quantities.get(parts[-2]) if len(parts) > 1 else None
    count = 2 if parts[-1] in AXES and named and (named.per_axis or parts[-2] not in _names(result.model)) else 1
    try:
        row = root(result.run)
        for part in parts[:-count]:
            row = _inner_row(row, part)
    except EstriboError as error:
        fault = error.diagnostics[0]
        raise EstriboError.at(span, f"under {result.code}, {fault.cause}", fault.mend) from None
    except NoRows as gap:
        cause = f"under {result.code}, this block is not there: {problem(result.run, gap.why, result.display)}"
        raise EstriboError.at(span, cause, "check its name; with no options, the inputs are listed") from None
    if row.scenario.trial:
        raise EstriboError.at(span, f"{row.path} is a trial", "vary the input in the block around it")
    names = names_in(result.model, row.table.kind.path)
    if not (quantity := names.find(parts[-count])):
        mend = suggest(parts[-count], names.known(), "name an input, as in fck or P16.hy")
        raise EstriboError.at(span, f"unknown name `{parts[-count]}`", mend)
    return row, ".".join(parts[-count:]), quantity


def _inner_row(row: Row, name: str) -> Row:
    """The row of this name inside another. A range of storeys, such as 1-5, gives its first."""
    if storeys := re.fullmatch(r"([0-9]+)-([0-9]+)", name):
        with suppress(EstriboError, NoRows):
            return find_row(row, f'"{name}"')
        find_row(row, storeys[2])
    return find_row(row, storeys[1] if storeys else f'"{name}"')


def _cells(row: Row, name: str, quantity: Quantity, span: Span) -> tuple[str, ...]:
    if not any(map(_is_from_a_table, _rows_around(row))):
        return ()
    _, _, axis = name.partition(".")
    if axis and not quantity.per_axis:
        raise EstriboError.at(span, f"`{shown(quantity.name)}` has no axes", f"leave out `.{axis}`")
    keys = [f"{quantity.name}.{each}" for each in axis or AXES] if quantity.per_axis else [quantity.name]
    if keys[0] not in row.table.kind.places:
        cause = f"`{name}` does not belong to a {row.table.kind.word}"
        raise EstriboError.at(span, cause, "vary it in the block around it")
    return row.table.kind.path, *keys


def _is_from_a_table(row: Row) -> bool:
    run, kind = row.scenario.run, row.table.kind
    holders = (run.model.blocks[block] for block in run.scopes[row.table.scopes[row.row]][0])
    name = row.table.name(row.row)
    return any(path == kind.path and name in rows.names for block in holders for path, rows in block.imported)


def _names(model: Model) -> set[str]:
    return {block.name for block in model.blocks}


def _rows_around(row: Row) -> Iterator[Row]:
    """A row, and then each that it lies in."""
    while row.table.parent:
        yield row
        row = row.up(row.table.kind.parent)


def _block_names(row: Row, span: Span) -> list[str]:
    """The names of the blocks down to a row. A range of storeys stays as it was written."""
    own, parts = [each.table.name(each.row) for each in _rows_around(row)][::-1], split(span.text, span)
    return [
        part if re.fullmatch(f"{re.escape(name)}-[0-9]+", part) else name
        for name, part in zip_longest(own, parts[: len(own)], fillvalue="")
    ]


def _around(result: Result, block: tuple[str, ...], quantity: Quantity, span: Span) -> Span:
    """A range about the value that the file has there, or else about those that it gives further in."""
    found: list[object] = []
    with suppress(EstriboError):
        found.append((result[span.text] if span.text in result else result[f"{span.text}.x"]).si)
    if not any(found):
        paths = block_paths(result.model)
        named = (setting for setting in result.model.settings if name_of(setting.key) == quantity.name)
        found += (setting.constant for setting in named if paths[setting.block][: len(block)] == block)
    unit = result.display.unit(quantity.type)
    sizes = [convert(si, unit) for si in found if isinstance(si, float) and 0 < si < math.inf]
    if not sizes:
        cause = f"the file gives no positive number for {span.text} to search around"
        raise EstriboError.at(span, cause, f'give a range, as in "{span.text} = 10 to {written(60, unit)}"')
    ends = [tidy(min(sizes) / _SCAN_FACTOR), tidy(max(sizes) * _SCAN_FACTOR)]
    ends = [max(2, round(end)) for end in ends] if quantity.type.whole else ends
    text = f"{written(ends[0])} to {written(ends[1], unit)}"
    return Span(Source(span.source.path, f"{span.text} = {text}"), span.end + 3, span.end + 3 + len(text))


def with_inputs(document: Document, inputs: Sequence[Input]) -> Document:
    """The document with each input as a fact with its first value, so that it is checked as any other fact is."""
    added = []
    for each in (each for each in inputs if not each.cells):
        span = each.span
        value = parse_value(Source(span.source.path, written(each.values.items[0], each.values.unit)))
        node: syntax.Node = syntax.Fact(span, (syntax.Word(span, each.name),), value)
        for word, name in reversed(each.blocks):
            node = syntax.Block(span, syntax.Word(span, word), syntax.Word(span, name), (node,))
        for _ in range(_UNDERS):
            node = syntax.Under(span, (syntax.Word(span, ""),), (node,))
        added.append(node)
    return replace(document, body=(*document.body, *added))


def settings_of(model: Model, varied: Input) -> list[int]:
    return [number for number, setting in enumerate(model.settings) if setting.span == varied.span]


class InnerFacts(NamedTuple):
    places: list[tuple[int, str]]  # the block and the key of each
    give_way: bool


def inner_facts(model: Model, varied: Input, inputs: Sequence[Input]) -> InnerFacts:
    """The facts of this name in blocks further in, and whether they give way to the varied one.

    They hold if the file has the fact in the very block that is named, as they then are its exceptions.
    """
    own = [model.settings[number] for number in settings_of(model, varied)]
    keys, spans = {setting.key for setting in own}, [each.span for each in inputs]
    facts = [setting for setting in model.settings if setting.key in keys and setting.span not in spans]
    paths, depth = block_paths(model), len(varied.block)
    inside = [
        (number, key)
        for number, block in enumerate(model.blocks)
        for key in sorted(keys & block.settings.keys())
        if len(paths[number]) > depth and paths[number][:depth] == varied.block
        if model.settings[block.settings[key]].span not in spans
    ]
    return InnerFacts(inside, give_way=not any(paths[fact.block] == varied.block for fact in facts))


def bind_varied(document: Document, inputs: Sequence[Input], code: str) -> Result:
    """The result of a document that has the inputs written in, without the inner facts that give way."""
    model = results_of(document, code, Faults())[code].model
    found = [inner_facts(model, each, inputs) for each in inputs]
    replaced = [place for facts in found if facts.give_way for place in facts.places]
    for block, key in replaced:
        model.blocks[block].settings.pop(key, None)
    return Result(model, document)


def inner_note(model: Model, varied: Input, inputs: Sequence[Input]) -> str:
    inside, give_way = inner_facts(model, varied, inputs)
    paths = block_paths(model)
    names = list(dict.fromkeys(".".join(paths[block]) for block, _ in inside))
    keys, depth = {model.settings[number].key for number in settings_of(model, varied)}, len(varied.block)
    within = (block for path, block in zip(paths, model.blocks, strict=True) if path[:depth] == varied.block)
    if any(keys.intersection(rows.values) for block in within for _, rows in block.imported):
        names.insert(0, "the rows of a table")
    if not names:
        return ""
    listed = ", ".join([*names[:_NAMES_SHOWN], "..."] if len(names) > _NAMES_SHOWN else names)
    does = "replaces" if give_way else "does not replace"
    return f"note: {varied.path} {does} the {shown(varied.name)} that is given in {listed}"
