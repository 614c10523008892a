"""The shipped quantities, as the packs declare them. They are the same under every code."""

from functools import cache
from typing import NamedTuple

from estribo.compiler.packs.discovery import shipped
from estribo.compiler.packs.parse_cache import toolchain
from estribo.grammar import syntax
from estribo.grammar.cache import cached, digest


class Declaration(NamedTuple):
    type: str  # a unit, or the first word of another type, such as `count`, `flag` or `list`
    words: tuple[str, ...]  # those that it may be, if it is `one of` some
    per_axis: bool


@cache
def declarations() -> dict[str, Declaration]:
    """The declaration of each quantity. They have their own cache entry, as loading every file's tree is slow."""
    common = shipped()[0]

    def from_syntax() -> list[tuple[str, str, tuple[str, ...], bool]]:
        nodes = (node for body in common.files for node in body if isinstance(node, syntax.Quantity))
        return [(node.name.text, node.type.word, node.type.words, node.per_axis) for node in nodes]

    key = digest(["declared quantities", toolchain(), *(source.text for source in common.sources)])
    return {name: Declaration(type, words, per_axis) for name, type, words, per_axis in cached(key, from_syntax)}


def declaration_of(key: str) -> Declaration | None:
    """The declaration behind a key such as `le.x`."""
    return declarations().get(key.partition(".")[0])
