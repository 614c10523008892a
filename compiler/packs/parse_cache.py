"""Parses through the cache, so that a warm run does not even load the parser."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from estribo.grammar import syntax
from estribo.grammar.cache import cached, digest
from estribo.grammar.diagnostics import EstriboError, Faults
from estribo.grammar.source import Source
from estribo.grammar.syntax import Body

_CACHED_CHARACTERS = 100_000


def parsed(source: Source, faults: Faults | None = None) -> Body:
    """The syntax tree of a source, from the cache if it can be. Only a text with no errors is cached."""
    if len(source.text) <= _CACHED_CHARACTERS:
        try:
            return cached(digest([toolchain(), source.path, source.text]), lambda: _parse(source, None))
        except EstriboError:
            pass
    return _parse(source, faults)


@cache
def toolchain() -> str:
    """A digest of the grammar, the compiler and sympy's version, so that a change in any outdates every cache."""
    folders = (Path(syntax.__file__).parent, Path(__file__).parents[1])
    files = (path for folder in folders for path in sorted(folder.rglob("*.*")) if "__pycache__" not in path.parts)
    return digest([_sympy_version(), *(path.read_bytes() for path in files if path.is_file())])


def _sympy_version() -> str:
    """The version of sympy, read from its own file: to import it, or the installed metadata, slows a short run."""
    spec = find_spec("sympy")
    if spec and spec.origin and (release := Path(spec.origin).with_name("release.py")).is_file():
        return release.read_text(encoding="utf-8")
    import sympy

    return str(sympy.__version__)


def _parse(source: Source, faults: Faults | None) -> Body:
    from estribo.grammar.parser import parse

    return parse(source, faults)
