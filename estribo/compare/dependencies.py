"""What one result rests on under one code: the quantities that were read for it, and in which rows."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from estribo.api.result import Result
from estribo.compiler.design.model import LET_MARK, Model, Setting
from estribo.compiler.ir.code import BUILT_IN, Place, Route, lineage
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.terms import (
    Call,
    Chain,
    Compare,
    Constant,
    Curve,
    Function,
    Given,
    Iterate,
    Known,
    Lookup,
    Named,
    Number,
    Output,
    Over,
    Pick,
    Read,
    Refusal,
    Term,
    Variable,
    Word,
    has_part,
)
from estribo.compiler.link.routes import Linker, needs_of
from estribo.grammar.diagnostics import EstriboError
from estribo.runtime.array_types import Ints
from estribo.runtime.quantity_column import Column
from estribo.runtime.trace import Cell

Node = tuple[str, str]  # a kind and a key
_ROWS_TRACED = 6


def is_local(key: str) -> bool:
    """Whether a key is a clause's own step or guard, which counts as a part of the rules that read it."""
    return "#" in key and not key.endswith(LET_MARK)


def block_paths(model: Model) -> list[tuple[str, ...]]:
    paths: list[tuple[str, ...]] = [()]
    for block in model.blocks[1:]:
        paths.append((*paths[block.parent], block.name))
    return paths


def names_other_blocks(model: Model) -> bool:
    """Whether a fact of the file reads a block by its name."""
    names = {block.name for block in model.blocks}
    terms = {setting.term for setting in model.settings if setting.constant is None}
    refs = (part.ref for term in terms for part in term.walk() if isinstance(part, Read | Given | Known))
    return any(names.intersection(ref.path) for ref in refs)


class _RecordingStack(list[tuple[Column, Ints]]):
    """A run's stack of what it is working out, which also keeps all that was ever on it."""

    def __init__(self) -> None:
        self.rows: dict[Node, list[Ints]] = defaultdict(list)

    def append(self, entry: tuple[Column, Ints]) -> None:
        self.rows[entry[0].table.kind.path, entry[0].key].append(entry[1])
        super().append(entry)


class Dependencies:
    """Works one result out afresh, and keeps the `rows` of each quantity that it read."""

    def __init__(self, result: Result, path: str) -> None:
        self.result = Result(result.model, result.document)  # a fresh run, so that nothing is known yet
        self.model, self.run = result.model, self.result.run
        self.run.active = log = _RecordingStack()
        self.target = self.result.cell(path)
        self.run.active = []
        self.is_self_contained = not names_other_blocks(self.model)
        self.rows: dict[Node, Ints] = {}
        for (kind, key), requests in log.rows.items():
            rows = self._in_own_element(kind, np.unique(np.concatenate(requests)))
            if len(rows) and key not in BUILT_IN:
                self.rows[kind, key] = rows

    def _in_own_element(self, kind: str, rows: Ints) -> Ints:
        """The rows that lie in the result's element. Listing a table's blocks reads in other elements too."""
        table = self.target.column.table
        top = table.kind.path.partition(".")[0]
        if not (kind and top and self.is_self_contained):
            return rows
        if kind.partition(".")[0] != top:
            return rows[:0]
        return rows[self.run.table(kind).up(top)[rows] == table.up(top)[self.target.row]]

    def place(self, node: Node) -> Place | None:
        return self.model.kinds[node[0]].places.get(node[1]) if node[0] in self.model.kinds else None

    def cell(self, node: Node, row: int) -> Cell:
        return Cell(self.run.base.column(*node), row)

    def needs(self, node: Node, through: Callable[[Node], bool] = lambda _: False) -> list[Node]:
        """The nodes that a node's rule and facts name, looking through local steps and the nodes of `through`."""
        found: dict[Node, None] = {}
        waiting = [node]
        for here in waiting:
            for need in self.named_by(here):
                if need not in found and need[1] not in BUILT_IN:
                    found[need] = None
                    if is_local(need[1]) or through(need):
                        waiting.append(need)
        return [need for need in found if not is_local(need[1])]

    def reads(self, node: Node) -> list[Node]:
        """Like `needs`, but only along the branches that were taken, in a few of the rows that were read."""
        if node not in self.rows:
            return []
        rows = [*self.rows[node][:_ROWS_TRACED].tolist(), self.governing.get(node[0], -1)]
        cells = [self.cell(node, row) for row in dict.fromkeys(rows) if row in self.rows[node]]
        found: dict[Node, None] = {}
        for cell in cells:
            if cell.term and has_part(cell.term, Over):
                found |= dict.fromkeys(self.needs((cell.column.table.kind.path, cell.column.key)))
                continue
            for read in cell.reads():
                if is_local(read.column.key):
                    cells.append(read)
                else:
                    found[read.column.table.kind.path, read.column.key] = None
        return list(found)

    def named_by(self, node: Node) -> Iterator[Node]:
        yield from (self.place(node) or Place()).needs
        yield from needs_of(self.fact_links(node), self.model.kinds)

    def fact_links(self, node: Node) -> list[Any]:
        """The links of the formulas that the file gives for a node."""
        links: list[Any] = []
        for setting in self._formulas.get(node[1], ()):
            with suppress(EstriboError):  # it stands where this kind does not read it
                links += self.run.links(setting, node[0])
        return links

    @cached_property
    def _formulas(self) -> dict[str, list[Setting]]:
        found = defaultdict(list)
        for setting in (setting for setting in self.model.settings if setting.constant is None):
            found[setting.key].append(setting)
        return found

    def is_fixed_point(self, node: Node) -> bool:
        place = self.place(node)
        return bool(place and place.rule >= 0 and isinstance(self.model.code.rules[place.rule].term, Iterate))

    def rule(self, node: Node) -> Hashable:
        """A node's rule, in a form that is equal for two that say the same however their clauses are numbered."""
        place = self.place(node)
        if not place or place.rule < 0:
            return None

        def shape(term: Term) -> Hashable:
            link = place.links[term.site] if isinstance(term, Read | Given | Known) else None
            if isinstance(link, Route) and is_local(link.key):
                step = self.rule((link.kind, link.key))
                return step if isinstance(term, Read) else (type(term).__name__, step)
            return type(term).__name__, link or _literal(term), tuple(map(shape, term.operands))

        return shape(self.model.code.rules[place.rule].term)

    @cached_property
    def facts(self) -> dict[str, dict[tuple[str, ...], Hashable]]:
        """For each key, what each block says of it."""

        def shape(term: Term) -> Hashable:
            return type(term).__name__, _literal(term), tuple(map(shape, term.operands))

        found: dict[str, dict[tuple[str, ...], Hashable]] = defaultdict(dict)
        for path, block in zip(block_paths(self.model), self.model.blocks, strict=True):
            for key, number in block.settings.items():
                setting = self.model.settings[number]
                found[key][path] = shape(setting.term) if setting.constant is None else setting.constant
        return found

    @cached_property
    def governing(self) -> dict[str, int]:
        """The row of each kind that decides the result: its load and situation, and the blocks that they link to."""
        rows: dict[str, int] = {}
        for cell in self.target.winners():
            table = cell.column.table
            rows = {kind: int(table.up(kind)[cell.row]) for kind in lineage(table.kind.path)} | rows
        for kind, key in self.rows:
            linked = (self.place((kind, key)) or Place()).link_kind
            if linked and kind in rows and not (link := self.cell((kind, key), rows[kind])).why:
                with suppress(EstriboError):  # a link to an abstract kind leads to no table of its own
                    rows.setdefault(Linker(self.model.kinds).find_kind(kind, linked, None)[1], int(link.value))
        return rows


def _literal(term: Term) -> Any:
    """What a term says apart from its operands, whatever its unit or wording."""
    match term:
        case Number() | Word() | Constant():
            return constant_of(term)
        case Refusal():
            return term.status
        case Lookup():
            return term.ref
        case Chain():
            return tuple(sign for sign, _ in term.rest)
        case Compare():
            return term.relation
        case Function() | Pick() | Variable():
            return term.name
        case Output():
            return term.index, term.name
        case Curve():
            return term.variable
        case Over():
            return term.operation, term.kind, term.link
        case Named():
            return term.kind
        case Call():
            return term.procedure, tuple(name for name, _ in term.arguments)
    return None
