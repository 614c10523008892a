"""A compiled code by name, from the cache where it can be."""

from collections.abc import Sequence
from functools import cache

from estribo.compiler.ir.code import Code
from estribo.compiler.ir.words import code_of
from estribo.compiler.packs.discovery import Pack, layers, shipped
from estribo.compiler.packs.parse_cache import toolchain
from estribo.grammar.cache import cached, digest
from estribo.grammar.depth import deep_calls
from estribo.grammar.printer import unparse
from estribo.grammar.source import Span

_KEPT_CODES = 40
_CODES: dict[str, Code] = {}


@deep_calls()
def load_code(name: str, span: Span | None = None, own: Sequence[Pack] = ()) -> Code:
    """A compiled code, from the cache if it can be. `own` holds the user's packs and clauses."""

    def build() -> Code:
        packs = layers(name, span, own)  # first, so that a wrong name is refused at once
        from estribo.compiler.assembly import assemble  # sympy and networkx are slow to import

        return assemble(name, packs)

    places = (node.span.brief for pack in own for node in pack.statements or ())
    key = digest([_shipped_digest(), name, *(unparse(pack.statements or ()) for pack in own), *places])
    if key not in _CODES:
        if len(_CODES) >= _KEPT_CODES:
            del _CODES[next(iter(_CODES))]
        _CODES[key] = cached(key, build)
        for word in _CODES[key].words:
            code_of(word)
    return _CODES[key]


@cache
def _shipped_digest() -> str:
    return digest([toolchain(), *(source.path + source.text for pack in shipped() for source in pack.sources)])
