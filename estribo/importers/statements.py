"""Finds the `forces` and `sections` statements of a design. It loads no reader, so a design with none starts fast."""

from collections.abc import Iterator

from estribo.grammar import syntax

_KEYWORDS = ("forces", "sections")


def is_table(node: syntax.Node) -> bool:
    if isinstance(node, syntax.Attribute):
        return node.name in _KEYWORDS
    return isinstance(node, syntax.Block) and node.kind.text in _KEYWORDS


def tables_in(body: syntax.Body) -> Iterator[syntax.Node]:
    """The statements that name a table, at any depth."""
    for node in body:
        if is_table(node):
            yield node
        elif isinstance(node, syntax.Block | syntax.Under):
            yield from tables_in(node.body)
