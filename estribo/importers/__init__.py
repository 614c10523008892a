"""Reads tables of forces and of sections into a design."""

from estribo.compiler.design.document import Document
from estribo.grammar import syntax
from estribo.grammar.diagnostics import Faults

_KEYWORDS = ("forces", "sections")


def expand_tables(document: Document, faults: Faults) -> None:
    """Replaces each `forces` and `sections` statement of the document by the blocks and rows of its table."""
    if any(map(_holds_table, document.body)):
        from estribo.importers.expand import expand

        with faults.caught():
            expand(document, faults)


def is_table(node: syntax.Node) -> bool:
    word = node.name if isinstance(node, syntax.Attribute) else node.kind.text if isinstance(node, syntax.Block) else ""
    return word in _KEYWORDS


def _holds_table(node: syntax.Node) -> bool:
    return is_table(node) or isinstance(node, syntax.Block | syntax.Under) and any(map(_holds_table, node.body))
