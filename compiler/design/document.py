"""Reads a design file with all that it uses, and sets its rule packs apart from its facts and blocks."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from estribo.compiler.packs.discovery import Pack
from estribo.compiler.packs.parse_cache import parsed
from estribo.grammar import limits, syntax
from estribo.grammar.diagnostics import Diagnostic, EstriboError, Faults
from estribo.grammar.encodings import read_source
from estribo.grammar.source import Source
from estribo.grammar.syntax import Body, Node, Word

_DECLARATIONS = (syntax.Clause, syntax.Quantity, syntax.Kind, syntax.Description, syntax.Function, syntax.Procedure)


@dataclass
class Document:
    source: Source
    codes: tuple[Word, ...] = ()
    body: Body = ()
    packs: list[Pack] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)  # every file that was read
    notes: list[Diagnostic] = field(default_factory=list)


def read_document(source: Source, faults: Faults) -> Document:
    reader = _Reader(Document(source, files=[Path(source.path)]), faults)
    statements = reader.spliced(parsed(source, faults), (Path(source.path),), at_top=True)
    code_lines = [node for node in statements if isinstance(node, syntax.Listing) and node.keyword == "code"]
    own_lines = [line for line in code_lines if line.span.source == source] or code_lines
    for line in own_lines[1:]:
        faults.add(line.span, "the codes are given twice", "list them on one line", (own_lines[0].span, "first here"))
    document = reader.document
    document.codes = own_lines[0].names if own_lines else ()
    rest = tuple(node for node in statements if not any(node is line for line in code_lines))
    document.body = _filtered(rest, declarations=False)
    if clauses := _filtered(rest, declarations=True):
        document.packs.append(Pack("clauses", "this design", "", (), (), clauses))
    return document


class _Reader:
    def __init__(self, document: Document, faults: Faults) -> None:
        self.document, self.faults = document, faults
        self.used_at_top: set[Path] = set()
        self.parsed: dict[Path, Body] = {}
        self.uses = 0

    def spliced(self, body: Body, chain: tuple[Path, ...], at_top: bool) -> Body:
        found: list[Node] = []
        for node in body:
            if isinstance(node, syntax.Attribute) and node.name == "use":
                with self.faults.caught():
                    found += self._used(node, chain, at_top)
            elif isinstance(node, syntax.Block | syntax.Under):
                found.append(replace(node, body=self.spliced(node.body, chain, at_top=False)))
            else:
                found.append(node)
        return tuple(found)

    def _used(self, node: syntax.Attribute, chain: tuple[Path, ...], at_top: bool) -> Iterator[Node]:
        path = chain[-1].parent / node.text.text.replace("\\", "/")
        real = _resolved(path)
        if real in map(_resolved, chain):
            loop = " -> ".join(file.name for file in (*chain, path))
            raise EstriboError.at(node.span, f"these files use each other in a loop: {loop}", "remove one `use`")
        if at_top and real in self.used_at_top:
            return
        self.uses += 1
        if len(chain) > limits.NESTING or self.uses > limits.USES or len(self.parsed) >= limits.USED_FILES:
            cause = (
                f"this is past the limit of {limits.USED_FILES} files, {limits.NESTING} deep, used {limits.USES} times"
            )
            self.faults.add(node.span, cause, "join some of the files")
            self.faults.raise_any()
        if at_top:
            self.used_at_top.add(real)
        is_new = real not in self.parsed
        if is_new:
            self.parsed[real] = parsed(read_source(path, node.text.span), self.faults)
            self.document.files.append(path)
        body = self.spliced(self.parsed[real], (*chain, path), at_top)
        header = next((part for part in body if isinstance(part, syntax.Header)), None)
        if not header:
            yield from body
        elif is_new:
            prefixes = tuple(prefix.text for prefix in header.prefixes)
            self.document.packs.append(
                Pack(header.role, header.name.text.lstrip("+"), header.title, prefixes, (), body)
            )


def _resolved(path: Path) -> Path:
    try:
        return path.resolve()
    except (OSError, ValueError, RuntimeError):
        return path


def _filtered(body: Body, declarations: bool) -> Body:
    """The declarations of a file, or all its other statements, each still inside its `under`."""
    found: list[Node] = []
    for node in body:
        if isinstance(node, syntax.Under):
            if (inner := _filtered(node.body, declarations)) or not declarations:
                found.append(replace(node, body=inner))
        elif isinstance(node, _DECLARATIONS) == declarations:
            found.append(node)
    return tuple(found)
