"""The rows of each kind of block. Rows are grouped by parent, in the order in which they were written."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from estribo.compiler.ir.code import Kind
from estribo.compiler.ir.words import code_of, word_of
from estribo.grammar import limits, syntax
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.runtime.array_types import Floats, Ints, distinct_columns

if TYPE_CHECKING:
    from estribo.runtime.run import Run

Scope = tuple[tuple[int, ...], int]  # the blocks written for a row, narrowest first; the scope around them, or -1


@dataclass(eq=False)
class Table:
    kind: Kind
    parent: "Table | None"
    parent_rows: Ints
    names: Floats  # as codes
    scopes: Ints
    imported: Mapping[str, Floats] = field(default_factory=dict)  # NaN where a row has no such value
    origin: Callable[[str, int], str] = lambda key, row: "given"
    gaps: Ints | None = None  # for each row of the parent, why its rows here are not known
    _ups: dict[str, Ints] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.parent_rows)

    def up(self, kind: str) -> Ints:
        """For each row, the row of an enclosing kind."""
        if kind not in self._ups:
            is_own = kind == self.kind.path or self.parent is None
            self._ups[kind] = (
                np.arange(len(self)) if is_own or not self.parent else self.parent.up(kind)[self.parent_rows]
            )
        return self._ups[kind]

    def inside(self, kind: str, row: int) -> range:
        """The rows that lie in one row of an enclosing kind."""
        return range(*np.searchsorted(self.up(kind), [row, row + 1]))

    def name(self, row: int) -> str:
        return word_of(self.names[row])


def root_table(run: "Run") -> Table:
    zero = np.zeros(1, dtype=np.intp)
    return Table(run.model.kinds[""], None, zero, np.array([code_of("")]), zero + run.scope_number(((0,), -1)))


def single_table(kind: Kind, parent: Table) -> Table:
    return Table(kind, parent, np.arange(len(parent)), np.full(len(parent), code_of(kind.name)), parent.scopes)


def child_table(run: "Run", kind: Kind, parent: Table) -> Table:
    """Rows that a rule lists, then written blocks, then imported rows. Like parents share the work."""
    listed, gaps = np.full(len(parent), -1.0), None
    if kind.rows_key in parent.kind.places and parent.kind.places[kind.rows_key].rule >= 0 and len(parent):
        values, gaps = run.base.column(parent.kind.path, kind.rows_key).fetch(np.arange(len(parent)))
        listed = np.nan_to_num(values, nan=-2.0)
    cases, case_of = distinct_columns(np.stack([parent.scopes, listed]))
    broods = [_Brood(run, kind, parent, int(scope), handle) for scope, handle in cases.T.tolist()]
    sizes = np.array([len(brood.names) for brood in broods], dtype=np.intp)
    counts = sizes[case_of]
    if counts.sum() > limits.ROWS:
        cause = f"this makes {counts.sum()} rows of {kind.path}, past the limit of {limits.ROWS}"
        raise EstriboError.at(run.span_of(parent, int(counts.argmax())), cause, "split the design")
    source = ranges((np.cumsum(sizes) - sizes)[case_of], counts)

    def joined(part: Callable[[_Brood], Floats]) -> Floats:
        return np.concatenate([np.empty(0), *map(part, broods)])[source]

    table = Table(
        kind,
        parent,
        np.repeat(np.arange(len(parent)), counts),
        joined(lambda b: b.names),
        joined(lambda b: b.scopes).astype(np.intp),
        gaps=gaps,
    )
    keys = dict.fromkeys(key for brood in broods for _, rows in brood.imported for key in rows.values)
    table.imported = {key: joined(lambda brood, key=key: brood.values(key)) for key in keys}  # type: ignore[misc]

    def origin(key: str, row: int) -> str:
        parent_row = int(table.parent_rows[row])
        return broods[case_of[parent_row]].origin(key, row - table.inside(parent.kind.path, parent_row).start)

    table.origin = origin
    return table


def rows_inside(child: Table, rows: Ints) -> tuple[Ints, Ints]:
    """The rows of `child` in these rows of its parent, and for each the place of its parent among them."""
    starts = np.searchsorted(child.parent_rows, rows)
    counts = np.searchsorted(child.parent_rows, rows + 1) - starts
    return ranges(starts, counts), np.repeat(np.arange(len(rows)), counts)


def ranges(starts: Ints, counts: Ints) -> Ints:
    """start, start + 1, ... for each start, as many as its count."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


class _Brood:
    """The rows of one kind inside one parent."""

    def __init__(self, run: "Run", kind: Kind, parent: Table, scope: int, listed: float) -> None:
        blocks = run.model.blocks
        own = [block for block in run.scopes[scope][0] if blocks[block].kind == parent.kind.path]
        names: list[str] = list(run.store.decode_one(listed, "list")) if listed >= 0 else []
        generated = set(names)
        written: dict[str, list[tuple[int, int]]] = {}
        for index in (child for block in own for child in blocks[block].children.values()):
            block = blocks[index]
            if block.kind != kind.path:
                continue
            covered = [block.name] if block.name in generated else _range(block.name, generated)
            if not covered and listed >= 0 and "open" not in kind.traits:
                mend = suggest(block.name, names) or f"there are {', '.join(names[:12])}{', ...' * (len(names) > 12)}"
                raise EstriboError.at(
                    block.span, f"there is no {kind.word} `{block.name}` here", mend if names else "remove it"
                )
            if not covered and block.name not in written:
                names.append(block.name)
            for name in covered or [block.name]:
                written.setdefault(name, []).append((len(covered), index))
        self.imported: list[tuple[int, syntax.ImportedRows]] = []
        for rows in (rows for block in own for path, rows in blocks[block].imported if path == kind.path):
            self.imported.append((len(names), rows))
            names += rows.names
        if self.imported and len(set(names)) < len(names):
            twice = next(name for i, name in enumerate(names) if name in names[:i])
            raise EstriboError.at(self.imported[-1][1].span, f"{kind.word} `{twice}` is given twice", "rename one")
        self.names = np.array([code_of(name) for name in names])
        self.scopes = np.full(len(names), float(scope))
        for place, name in enumerate(names if written else ()):
            if name in written:
                narrowest_first = sorted(written[name], key=lambda block: block[0])
                self.scopes[place] = run.scope_number((tuple(index for _, index in narrowest_first), scope))

    def values(self, key: str) -> Floats:
        column = np.full(len(self.names), np.nan)
        for start, rows in self.imported:
            column[start : start + len(rows.names)] = rows.values.get(key, np.nan)
        return column

    def origin(self, key: str, place: int) -> str:
        start, rows = [part for part in self.imported if part[0] <= place][-1]
        return rows.origin(key, place - start)


def _range(label: str, names: set[str]) -> list[str]:
    """The rows that a label such as `2-5` stands for, if all of them exist."""
    match = re.fullmatch(r"([0-9]{1,4})-([0-9]{1,4})", label)
    covered = [str(number) for number in range(int(match[1]), int(match[2]) + 1)] if match else []
    return covered if names.issuperset(covered) else []
