"""What a sweep is to work out, as data that can be sent to another process."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np

from estribo.api.open_design import results_of
from estribo.api.result import Result
from estribo.compare.dependencies import names_other_blocks
from estribo.compiler.design.document import Document
from estribo.compiler.design.model import Model
from estribo.compiler.ir.keys import AXES
from estribo.elements.main_results import reporter, row_at, value_paths
from estribo.elements.members import is_element
from estribo.grammar import syntax
from estribo.grammar.cache import digest
from estribo.grammar.diagnostics import EstriboError, Faults
from estribo.grammar.printer import label, unparse
from estribo.runtime.object_store import BATCHED, BOXED
from estribo.sweep import names
from estribo.sweep.varied_inputs import Input, inner_note, with_inputs
from estribo.trace.paths import NoRows, find_cell, root
from estribo.trace.working import type_of

_POINTS_IN_A_CHUNK = 250
_BLOCKS_IN_A_CHUNK = 3000
_CHUNKS_WANTED, _POINTS_WORTH_A_CHUNK = 16, 32


class Output(NamedTuple):
    path: str
    unit: str
    is_number: bool

    @property
    def is_status(self) -> bool:
        return self.path.endswith(".status") or self.path == "status"

    @property
    def heading(self) -> str:
        return f"{self.path} ({self.unit})" if self.unit else self.path


@dataclass(frozen=True)
class Plan:
    document: Document  # with the inputs written in
    codes: tuple[str, ...]
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...]
    chunk: int  # how many points run as rows of one table
    product: str  # a digest of the Estribo that made it
    key: str  # a digest of all that its results depend on
    notes: tuple[str, ...]


def make_plan(results: dict[str, Result], inputs: Sequence[Input], paths: Sequence[str], to_pass: bool = False) -> Plan:
    """The plan for following these results or elements. With `to_pass`, each of them brings a status."""
    original = next(iter(results.values())).document
    document = with_inputs(replace(original, body=_portable(original.body), notes=[]), inputs)
    varied = results_of(document, list(results), Faults())
    first = next(iter(varied.values()))
    for note in first.notes:
        if any(note.span == each.span for each in inputs):
            raise EstriboError.at(note.span, note.cause, note.mend)
    # A block such as a storey may be there only for some of the values.
    last = [replace(each, values=replace(each.values, items=each.values.items[-1:])) for each in inputs]
    ends = [*varied.values(), *results_of(with_inputs(original, last), list(results), Faults()).values()]
    outputs = _outputs(ends, paths or _elements(first, inputs, to_pass), to_pass)
    if to_pass and not any(output.is_status for output in outputs):
        raise EstriboError.at(None, "these results lie in no element that could pass", "name an element")
    notes = dict.fromkeys(inner_note(result.model, each, inputs) for result in varied.values() for each in inputs)
    parts = [product_digest(), *varied, *map(repr, outputs), *(repr((each.path, each.values)) for each in inputs)]
    key = digest([*parts, *_contents(original)])
    points = len(varied) * math.prod(len(each.values.items) for each in inputs)
    share = max(_POINTS_WORTH_A_CHUNK, math.ceil(points / _CHUNKS_WANTED))  # so that a short sweep has chunks too
    chunk = min(share, *(_chunk_size(result.model) for result in varied.values()))
    return Plan(
        document, tuple(varied), tuple(inputs), outputs, chunk, product_digest(), key, tuple(filter(None, notes))
    )


def _elements(result: Result, inputs: Sequence[Input], to_pass: bool) -> list[str]:
    """The elements in which inputs stand, or else all. A building must pass whole: one member loads the others."""

    def elements(paths: Iterable[str]) -> list[str]:
        return [path for path in paths if (row := row_at(result, path)) and is_element(row)]

    found: list[str] = []
    for block in (each.block for each in inputs[: 1 if to_pass else None]):
        around = elements(".".join(map(label, block[:depth])) for depth in range(len(block), 0, -1))
        outermost = row_at(result, around[-1]) if around else None
        is_building = outermost and outermost.table.kind.path == names.BUILDING
        found += around[-1:] if to_pass and is_building else around[:1]
    if not found or names_other_blocks(result.model):
        found += elements(map(label, result.model.blocks[0].children))
    if not found:
        raise EstriboError.at(None, "the file has no section, column, beam or building", "name a result to follow")
    return list(dict.fromkeys(found))


def _outputs(results: Sequence[Result], asked: Sequence[str], to_pass: bool) -> tuple[Output, ...]:
    outputs: dict[str, Output] = {}
    for path in asked:
        errors, before = [], len(outputs)
        for result in results:
            try:
                for each in _with_status(result, path, to_pass):
                    outputs.setdefault(each, _output(result, each))
            except EstriboError as error:
                errors.append(error)
        if len(errors) == len(results) and len(outputs) == before:
            raise errors[0]
    return tuple(outputs.values())


def _with_status(result: Result, path: str, to_pass: bool) -> list[str]:
    paths, row = value_paths(result, path), row_at(result, path)
    if row and is_element(row):
        return [*paths, f"{path}.status"]
    element = reporter(result, paths[0])
    while to_pass and not element and "." in path:
        path = path.rpartition(".")[0]
        element = path if (row := row_at(result, path)) and is_element(row) else ""
    return [*paths, f"{element}.status"] if element else paths


def _output(result: Result, path: str) -> Output:
    try:
        cell = find_cell(root(result.run), path)
    except NoRows:
        *_, before, name = "", *path.split(".")
        on_axis = result.model.quantity(before) if name in AXES else None
        quantity = on_axis if on_axis and on_axis.per_axis else result.model.quantity(name)
        is_number = bool(quantity and quantity.type.form == "number")
        return Output(path, result.display.unit(quantity.type) if quantity and is_number else "", is_number)
    if cell.form in BATCHED:
        raise EstriboError.at(None, f"{path} is a {cell.form}, which a table cannot hold", "name a number or a word")
    return Output(path, "" if cell.form in BOXED else result.display.unit(type_of(cell)), cell.form == "number")


def _chunk_size(model: Model) -> int:
    """How many points run together.

    A building is a large table already, and a fact that names a block can only mean one of its copies.
    """
    if names_other_blocks(model) or any(block.kind == names.BUILDING_COLUMN for block in model.blocks):
        return 1
    size = len(model.blocks) + sum(len(rows.names) for block in model.blocks for _, rows in block.imported)
    return max(1, min(_POINTS_IN_A_CHUNK, _BLOCKS_IN_A_CHUNK // size))


def _in_a_table(key: str, row: int) -> str:
    return "a table"


def _portable(body: syntax.Body) -> syntax.Body:
    """The statements, with nothing in them that is costly to send to another process."""
    nodes = []
    for node in body:
        if isinstance(node, syntax.ImportedRows):
            node = replace(node, origin=_in_a_table)
        elif isinstance(node, syntax.Block | syntax.Under):
            node = replace(node, body=_portable(node.body))
        nodes.append(node)
    return tuple(nodes)


def _contents(document: Document) -> Iterator[str | bytes]:
    """All that was read from the design's files, as it was read."""

    def visit(body: syntax.Body) -> Iterator[str | bytes]:
        for node in body:
            if isinstance(node, syntax.ImportedRows):
                yield repr((node.kind.text, list(node.names), list(node.values)))
                yield from (np.asarray(values, dtype=float).tobytes() for values in node.values.values())
            elif isinstance(node, syntax.Block | syntax.Under):
                yield from (repr(replace(node, body=())), *visit(node.body), "}")
            else:
                yield repr(node)

    yield from (Path(document.source.path).name, document.source.text)
    yield from visit(document.body)
    for pack in document.packs:
        yield from (repr((pack.role, pack.name, pack.title, pack.prefixes)), unparse(pack.statements or ()))


@cache
def product_digest() -> str:
    """A digest of Estribo's rules and code, whichever system they are installed on."""
    packages = ("", ".grammar", ".compiler", ".rules", ".runtime")
    folders = (Path(import_module(f"estribo{package}").__path__[0]) for package in packages)
    files = (path for folder in folders for path in folder.rglob("*") if path.suffix in (".py", ".est", ".lark"))
    hashes = {hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest() for path in files}
    return hashlib.sha256(b"".join(sorted(hashes))).hexdigest()
