"""A design file under one code: its blocks and their facts, checked and ready to run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from estribo.compiler.ir.code import Code, Kind, Quantity, Step
from estribo.compiler.ir.keys import name_of
from estribo.compiler.ir.terms import Term
from estribo.compiler.link.routes import Linker
from estribo.grammar import syntax
from estribo.grammar.diagnostics import Diagnostic
from estribo.grammar.source import Span


@dataclass(eq=False)
class Setting:
    """A fact or a `let`, on one axis."""

    key: str
    span: Span
    block: int
    term: Term
    spans: list[Span]  # by site
    constant: Any = None  # its value, where that needs no running
    is_let: bool = False
    program: bytes = b""


@dataclass(eq=False)
class Block:
    kind: str
    name: str
    parent: int
    span: Span
    depth: int = 0
    children: dict[str, int] = field(default_factory=dict)  # by name
    settings: dict[str, int] = field(default_factory=dict)  # by key
    imported: list[tuple[str, syntax.ImportedRows]] = field(default_factory=list)  # with their kind


@dataclass
class Model:
    code: Code
    kinds: Mapping[str, Kind]  # the code's, with the places of the file's own `let`s
    blocks: list[Block]  # the first is the file itself
    settings: list[Setting] = field(default_factory=list)
    lets: dict[str, Quantity] = field(default_factory=dict)  # by the name that the file uses
    expectations: list[tuple[int, syntax.Expect]] = field(default_factory=list)  # with their block
    notes: list[Diagnostic] = field(default_factory=list)
    noted: dict[int, list[Diagnostic]] = field(default_factory=dict)  # all notes on the input, by block

    def quantity(self, key: str) -> Quantity | None:
        name = name_of(key)
        return self.lets.get(name.removesuffix(LET_MARK)) if name.endswith(LET_MARK) else self.code.quantities.get(name)

    def link(self, setting: Setting, kind: str) -> tuple[Any, ...]:
        """Links a setting as it is read in one kind. Its paths may name blocks of the file."""

        def find_block(last: Step | None, name: str) -> Step | None:
            nested = last is not None and last.move == "block"
            at = last.via if last and nested else setting.block
            while name not in self.blocks[at].children:
                if nested or at == 0:
                    return None
                at = self.blocks[at].parent
            found = self.blocks[at].children[name]
            return Step("block", self.blocks[found].kind, found)

        return Linker(self.kinds, find_block, is_users=True).link(setting.term, setting.spans, kind)


LET_MARK = "#00"  # keeps a file's own names apart from a code's
