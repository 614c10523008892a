"""Finds where two codes diverge on the way to one result: the quantities that both need and give differently."""

from collections.abc import Hashable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from estribo.compare.dependencies import Dependencies, Node, block_paths, is_local
from estribo.compare.swap import Swap
from estribo.compiler.design.model import Block, Model
from estribo.compiler.ir.code import is_within
from estribo.compiler.ir.keys import name_of
from estribo.grammar.units import parse_unit
from estribo.runtime.object_store import WORDS
from estribo.runtime.trace import Cell

_ROWS_LOOKED_AT = 40
_MOMENT = parse_unit("kN.m").dimension


class _Group(NamedTuple):
    labels: set[Hashable]
    nodes: set[Node]


class CodePair:
    """One result's dependencies under two codes. `ours` is the baseline.

    A quantity whose rule and facts are the same under both is no divergence, however its value differs.
    """

    def __init__(self, ours: Dependencies, theirs: Dependencies) -> None:
        self.sides = self.ours, self.theirs = ours, theirs
        self.shared = self._shared()

    def _in_both(self, node: Node) -> bool:
        return not is_local(node[1]) and all(side.place(node) for side in self.sides) and not self._closes_a_loop(node)

    def _closes_a_loop(self, node: Node) -> bool:
        """Whether a node is a fixed point that each code seeks in its own way, and may diverge under the other."""
        is_sought = any(side.is_fixed_point(node) for side in self.sides)
        is_set = any(side.facts[node[1]] for side in self.sides)
        return is_sought and not (is_set or self._has_one_rule(node) or self._is_target(node))

    def _is_target(self, node: Node) -> bool:
        column = self.ours.target.column
        return node == (column.table.kind.path, column.key)

    def _has_one_rule(self, node: Node) -> bool:
        return self.ours.rule(node) == self.theirs.rule(node)

    def _has_one_set_of_facts(self, node: Node) -> bool:
        return self.ours.facts[node[1]] == self.theirs.facts[node[1]]

    def _shared(self) -> dict[Node, None]:
        """The nodes that both codes read, and those that either reads for a rule that they have in common."""
        both = [node for node in self.ours.rows if node in self.theirs.rows and self._in_both(node)]
        # A word such as a terrain category belongs to its code's own tables, unless a common rule reads it.
        shared = {node: None for node in both if self._has_one_set_of_facts(node) or not self._is_word_input(node)}
        read = self.ours.rows | self.theirs.rows
        waiting = list(shared)
        for node in filter(self._has_one_rule, waiting):
            is_whole = all(node in side.rows and set(side.needs(node)) <= {*shared} for side in self.sides)
            for need in () if is_whole else (need for side in self.sides for need in side.reads(node)):
                if need in read and need not in shared and self._in_both(need):
                    shared[need] = None
                    waiting.append(need)
        for block in (block for side in self.sides for block in side.model.blocks):
            from_tables = ((kind, key) for kind, rows in block.imported for key in rows.values)
            shared |= dict.fromkeys(filter(self._in_both, from_tables))
        return shared

    def blocks_only_theirs_lists(self) -> Swap:
        """Blocks that only the second code looks into are listed by its rule, whatever else is swapped."""
        listings = (node for node in self.theirs.rows if node[1].startswith("rows:"))
        return Swap(frozenset(node for node in listings if node not in self.shared))

    def _is_word_input(self, node: Node) -> bool:
        quantity, is_target = self.ours.model.quantity(node[1]), self._is_target(node)
        return bool(quantity and quantity.type.form in WORDS) and self.ours.rule(node) is None and not is_target

    def swaps(self) -> list[Swap]:
        """A swap for each divergence. Nodes that only make sense together are swapped together."""
        nodes = [node for node in self.shared if not (self._has_one_rule(node) and self._has_one_set_of_facts(node))]
        listings = {
            f"{kind}.{key.removeprefix('rows:')}".lstrip("."): (kind, key)
            for kind, key in nodes
            if key.startswith("rows:")
        }
        groups = []
        for node in nodes:
            labels = set(self._labels(node))
            if node in listings.values() or (node[0] in listings and not self._has_one_rule(node)):
                labels = {listings.get(node[0], node)}  # a list of situations goes with the rules for them
            groups.append(_Group(labels, {node}))
        while overlapping := next(((a, b) for a, b in combinations(groups, 2) if a.labels & b.labels), None):
            kept, merged = overlapping
            groups.remove(merged)
            kept.labels.update(merged.labels)
            kept.nodes.update(merged.nodes)
        swaps = [Swap(frozenset(group.nodes)) for group in groups]
        return swaps + [Swap(blocks=frozenset([kind])) for kind in dict.fromkeys(self._kinds_with_other_blocks())]

    def _labels(self, node: Node) -> Iterator[Hashable]:
        """Nodes with a label in common are swapped as one: both axes, the moments of a load, or one pair of clauses."""
        yield node[0], name_of(node[1])
        if not self._has_one_set_of_facts(node):
            yield name_of(node[1])
        quantity, cells = self.ours.model.quantity(node[1]), self.cells(node)
        if quantity and quantity.type.dimension == _MOMENT and any(cell and cell.given_at for cell in cells):
            yield node[0], _MOMENT
        elif all(clauses := tuple(cell and cell.clause and str(cell.clause) for cell in cells)):
            yield clauses

    def _kinds_with_other_blocks(self) -> Iterator[str]:
        theirs = dict(zip(block_paths(self.theirs.model), self.theirs.model.blocks, strict=True))
        read = {kind for side in self.sides for kind, _ in side.rows}
        top = tuple(part.strip('"') for part in self.ours.target.block[:1])
        for path, block in zip(block_paths(self.ours.model), self.ours.model.blocks, strict=True):
            if path in theirs and (path[:1] == top or not self.ours.is_self_contained):
                differing = _contents_of(self.ours.model, block) ^ _contents_of(self.theirs.model, theirs[path])
                for kind in sorted({kind for kind, _ in differing}):
                    if any(is_within(inner, kind) for inner in read):
                        yield kind

    def cells(self, node: Node) -> tuple[Cell | None, Cell | None]:
        """A node's value under each code: in the block that governs, or else in the one where they differ most."""
        ours, theirs = (self._candidates(side, node) for side in self.sides)
        if not all(node[0] in side.governing for side in self.sides):
            pairs = [(cell, theirs[path]) for path, cell in ours.items() if path in theirs]
            if pairs:
                return max(pairs, key=lambda pair: _gap(*pair))
        first, second = (
            side.cell(node, side.governing[node[0]]) if node[0] in side.governing else next(iter(cells.values()), None)
            for side, cells in zip(self.sides, (ours, theirs), strict=True)
        )
        return first, second

    def _candidates(self, side: Dependencies, node: Node) -> dict[str, Cell]:
        if all(node[0] in each.governing for each in self.sides):
            return {}
        rows = side.rows.get(node)
        if rows is None:
            rows = next((rows for (kind, _), rows in side.rows.items() if kind == node[0]), np.arange(0))
        rows = rows[:_ROWS_LOOKED_AT]
        side.run.base.column(*node).fetch(rows)
        return {cell.path: cell for cell in (side.cell(node, row) for row in rows.tolist())}

    def own(self, side: Dependencies, swap: Swap) -> list[Cell]:
        """The rules and facts that only one code reads on the way to a divergence."""

        def is_own(node: Node) -> bool:
            return node in side.rows and node not in self.shared

        nodes = dict.fromkeys(need for node in sorted(swap.nodes) for need in side.needs(node, is_own) if is_own(need))
        cells = {node: side.cell(node, side.governing.get(node[0], int(side.rows[node][0]))) for node in nodes}
        return [
            cell
            for node, cell in cells.items()
            if (not self._has_one_set_of_facts(node) if cell.given_at else not self._has_one_rule(node))
        ]

    def feeds(self, upper: Swap, lower: Swap) -> bool:
        """Whether a rule of `lower` reads `upper`, with no shared quantity between them."""
        return any(
            upper.nodes.intersection(side.needs(node, lambda need: need not in self.shared))
            for side in self.sides
            for node in lower.nodes
        )


def _contents_of(model: Model, block: Block) -> set[tuple[str, Hashable]]:
    written = {(model.blocks[child].kind, name) for name, child in block.children.items()}
    return written | {
        (kind, (tuple(rows.names), *((key, np.asarray(values).tobytes()) for key, values in rows.values.items())))
        for kind, rows in block.imported
    }


def _gap(ours: Cell, theirs: Cell) -> float:
    """How far apart two values are. A pair with an unknown value ranks last."""
    if ours.why or theirs.why:
        return -1.0
    if ours.form != "number" or not np.isfinite(ours.value - theirs.value):
        return float(ours.value != theirs.value)
    return abs(ours.value - theirs.value)
