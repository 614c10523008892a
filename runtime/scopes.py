"""Which written blocks hold for a row. Rows that lie in the same written blocks share a scope."""

from estribo.compiler.design.model import Block
from estribo.grammar.source import Span
from estribo.runtime.tables import Table

Scope = tuple[tuple[int, ...], int]  # the blocks written for a row, narrowest first; the scope around them, or -1


class Scopes:
    """The scopes of one run, numbered as they are met."""

    def __init__(self, blocks: list[Block]) -> None:
        self.blocks = blocks
        self._scopes: list[Scope] = []
        self._numbers: dict[Scope, int] = {}

    def __len__(self) -> int:
        return len(self._scopes)

    def __getitem__(self, number: int) -> Scope:
        return self._scopes[number]

    def number(self, scope: Scope) -> int:
        if scope not in self._numbers:
            self._numbers[scope] = len(self._scopes)
            self._scopes.append(scope)
        return self._numbers[scope]

    def span_of(self, table: Table, row: int) -> Span:
        """The text of the innermost written block that holds a row."""
        if not len(table):
            return self.blocks[0].span
        own, _ = self._scopes[table.scopes[row]]
        return self.blocks[own[0]].span
