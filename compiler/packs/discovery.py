"""Finds the rule packs, and puts those of one code in order."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import estribo.rules
from estribo.compiler.packs.parse_cache import parsed
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.source import Source, Span
from estribo.grammar.syntax import Body, Word

_HEADER = re.compile(r'^(standard|companion|overlay) +\+?(\S+) +"([^"\n]*)"(?: +for +((?:,\n|[^#\n])+))?', re.MULTILINE)


@dataclass(frozen=True)
class Pack:
    role: str  # common, standard, companion, overlay, or clauses for those that a design file holds itself
    name: str
    title: str
    prefixes: tuple[str, ...]  # of the codes that an overlay fits; none for any code
    sources: tuple[Source, ...]
    statements: Body | None = None  # a user's pack comes parsed

    @property
    def is_users(self) -> bool:
        return self.statements is not None

    @cached_property
    def files(self) -> tuple[Body, ...]:
        return tuple(map(parsed, self.sources)) if self.statements is None else (self.statements,)

    def listed(self, keyword: str) -> list[Word]:
        listings = (node for body in self.files for node in body if isinstance(node, syntax.Listing))
        return [name for listing in listings if listing.keyword == keyword for name in listing.names]

    @cached_property
    def label(self) -> str:
        """How a citation names the pack."""
        cited = (node for node in self.files[0] if isinstance(node, syntax.Attribute) and node.name == "cite")
        spaced = f"+{self.name}" if self.role == "overlay" else re.sub(r"^([A-Za-z]+)(?=\d)", r"\1 ", self.name)
        return next((node.text.text for node in cited), self.name if self.role == "clauses" else spaced)


@cache
def shipped() -> tuple[Pack, ...]:
    """The shipped packs. Each is a file with a header; a pack.est takes in the files beside it that have none."""
    root = Path(estribo.rules.__file__).parent
    sources = {
        path: Source(f"rules/{path.relative_to(root).as_posix()}", path.read_text("utf-8"))
        for path in sorted(root.rglob("*.est"))
    }
    headers = {path: header for path, source in sources.items() if (header := _HEADER.search(source.text))}
    packs = [
        Pack(
            "common",
            "Estribo",
            "",
            (),
            tuple(sources[path] for path in sources if path.is_relative_to(root / "base")),
        )
    ]
    for path, header in headers.items():
        beside = sorted(path.parent.glob("*.est")) if path.name == "pack.est" else []
        files = [path, *(other for other in beside if other not in headers)]
        role, name, title, prefixes = header.groups()
        packs.append(
            Pack(
                role, name, title, tuple(re.findall(r"[^\s,]+", prefixes or "")), tuple(sources[file] for file in files)
            )
        )
    return tuple(packs)


def matches(prefix: str, code: str) -> bool:
    """Whether a code fits a pattern: `EN1992` is any edition, `+IT` any code with that overlay, `EN1992+IT` both."""
    start, *overlays = prefix.split("+")
    return code.startswith(start) and all(overlay in code.split("+")[1:] for overlay in overlays)


def applying(body: Body, code: str) -> Iterator[syntax.Node]:
    """The statements, with those of each `under` that matches the code."""
    for node in body:
        if not isinstance(node, syntax.Under):
            yield node
        elif any(matches(prefix.text, code) for prefix in node.prefixes):
            yield from applying(node.body, code)


def layers(code: str, span: Span | None, own: Sequence[Pack] = ()) -> list[Pack]:
    """The packs of a code. Each may replace the rules of those before it."""
    packs = [*own, *shipped()]
    base, *overlay_names = code.split("+")
    standard = _standard(base, span, packs)
    named = [_overlay(name, base, span, packs) for name in overlay_names]
    if len(set(overlay_names)) < len(overlay_names):
        raise EstriboError.at(span, f"{code} names an overlay twice", "name it once")
    editions = list(_with_bases(standard, packs))
    overlays = [pack for overlay in named for pack in _with_bases(overlay, packs)]
    brought = next((names for pack in reversed(editions) if (names := pack.listed("brings"))), [])
    companions = [pack for name in brought for pack in _with_bases(_named(name, packs), packs)]
    ordered = [shipped()[0], *companions, *editions, *overlays, *(pack for pack in own if pack.role == "clauses")]
    return list({id(pack): pack for pack in ordered}.values())


def _standard(name: str, span: Span | None, packs: Sequence[Pack]) -> Pack:
    standards = {pack.name: pack for pack in reversed(packs) if pack.role == "standard"}
    if name in standards:
        return standards[name]
    family = re.sub(r"^(EC2|EUROCODE2?|EN1992-1-1)$", "EN1992", name.upper().partition(":")[0])
    editions = sorted(known for known in standards if known.upper().partition(":")[0] == family)
    mend = "write " + " or ".join(editions) if editions else suggest(name, standards, "`estribo rules` lists the codes")
    if any(pack.name == name and pack.role == "companion" for pack in packs):
        raise EstriboError.at(span, f"{name} is not a concrete code", "name the concrete code that brings it")
    raise EstriboError.at(span, f"unknown code `{name}`", mend)


def _overlay(name: str, base: str, span: Span | None, packs: Sequence[Pack]) -> Pack:
    overlays = [pack for pack in packs if pack.role == "overlay"]
    called = [pack for pack in overlays if pack.name == name]
    fitting = [pack for pack in overlays if not pack.prefixes or any(base.startswith(p) for p in pack.prefixes)]
    if found := [pack for pack in fitting if pack.name == name]:
        return found[0]
    listed = f"{base} takes " + (", ".join(f"+{pack.name}" for pack in fitting) or "no overlay")
    cause = f"+{name} is for {', '.join(called[0].prefixes)}, not {base}" if called else f"unknown overlay `+{name}`"
    raise EstriboError.at(span, cause, listed)


def _named(name: Word, packs: Sequence[Pack]) -> Pack:
    for pack in packs:
        if pack.name == name.text.lstrip("+"):
            return pack
    raise EstriboError.at(name.span, f"unknown pack `{name.text}`", suggest(name.text, (pack.name for pack in packs)))


def _with_bases(pack: Pack, packs: Sequence[Pack], seen: tuple[str, ...] = ()) -> Iterator[Pack]:
    for base in pack.listed("extends"):
        if base.text.lstrip("+") in (*seen, pack.name):
            loop = " -> ".join([*seen, pack.name, base.text])
            raise EstriboError.at(base.span, f"packs extend each other in a loop: {loop}", "remove one `extends`")
        yield from _with_bases(_named(base, packs), packs, (*seen, pack.name))
    yield pack
