"""The coverage page: every shipped clause, what it was taken from and whether that is confirmed."""

import re
from collections.abc import Iterator, Sequence

from estribo.catalogue.clauses import SAID, confirmation, described, in_order, written_name
from estribo.compiler.ir.code import Clause
from estribo.compiler.ir.keys import name_of
from estribo.compiler.packs.discovery import Pack, shipped
from estribo.grammar import syntax

_INTRODUCTION = """# Coverage

This page lists every clause that Estribo implements, the work that it was taken from, and whether other sources
confirm it. A clause that is not here is not covered. An edition or an overlay lists only the clauses that it changes;
`estribo rules CODE` lists all the clauses that apply under one code.

**No clause was read in the standard itself.** Check the clauses that govern your design against your own copy.

| Status | Meaning |
|---|---|
| confirmed in N | N public calculators or notes state the same provision |
| from this source alone | The clause follows the work under "Taken from", and was not compared with another source |
| unconfirmed | No source that could be checked has the part that is named. Every citation of the clause says so |

This page is made from the rule packs by `estribo rules --coverage -o docs/reference/coverage.md`."""
_ROLES = ("standard", "overlay", "companion")


def coverage_page() -> str:
    packs = sorted(shipped()[1:], key=lambda pack: (_ROLES.index(pack.role), ":" not in pack.name, pack.name))
    entries = [(pack, _clauses(pack)) for pack in packs]
    totals = [
        [
            written_name(pack),
            str(len(found)),
            *(str(_count(found, word)) for word in ("confirmed", "from", "unconfirmed")),
        ]
        for pack, found in entries
    ]
    parts = [_INTRODUCTION, markdown_table(["Pack", "Clauses", "Confirmed", "One source", "Unconfirmed"], totals)]
    for pack, found in entries:
        shared = [name.text for name in pack.listed("extends") if ":" not in name.text]
        about = f"{described(pack)}; with the clauses of {', '.join(shared)}" if shared else described(pack)
        rows = [[c.number, c.title, ", ".join(names), c.source, confirmation(c)] for c, names in found.items()]
        parts += [
            f"## {written_name(pack)}",
            f"{about}.",
            markdown_table(["Clause", "Title", "Gives", "Taken from", "Status"], rows),
        ]
    return "\n\n".join(parts) + "\n"


def _count(clauses: dict[Clause, dict[str, None]], word: str) -> int:
    return sum(confirmation(clause).startswith(word) for clause in clauses)


def _clauses(pack: Pack) -> dict[Clause, dict[str, None]]:
    """A pack's clauses, with the names that each gives. One that stands in several kinds is listed once."""
    found: dict[Clause, dict[str, None]] = {}
    for body in pack.files:
        for node in _clause_nodes(body):
            notes = _notes(body) | _notes(node.body)
            source, confirmed, unconfirmed = (notes.get(name, "") for name in ("source", "confirmed", "unconfirmed"))
            number = f"{_notes(node.body).get('cite', '')} {node.number}".strip()
            clause = Clause("", number, node.title, source=source, confirmed=confirmed, unconfirmed=unconfirmed)
            found.setdefault(clause, {}).update(dict.fromkeys(_given(node)))
    return {clause: found[clause] for clause in sorted(found, key=in_order)}


def _clause_nodes(body: syntax.Body) -> Iterator[syntax.Clause]:
    for node in body:
        if isinstance(node, syntax.Clause):
            yield node
        elif isinstance(node, syntax.Under):
            yield from _clause_nodes(node.body)


def _notes(body: syntax.Body) -> dict[str, str]:
    return {node.name: node.text.text or node.name for node in body if isinstance(node, syntax.Attribute)}


def _given(clause: syntax.Clause) -> Iterator[str]:
    for node in clause.body:
        match node:
            case syntax.Fact(targets=names) | syntax.Listing(keyword="adopt", names=names):
                yield from (f"`{name_of(name.text)}`" for name in names)
            case syntax.Curve() | syntax.Iterate():
                yield f"`{name_of(node.name.text)}`"
            case syntax.Guard(keyword="check"):
                yield f"check `{node.name}`" if node.name else "a check"
            case syntax.Range():
                yield "ranges"
            case syntax.Remark():
                yield SAID[node.keyword]


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = ("| " + " | ".join(re.sub(r"([|<*])", r"\\\1", cell) for cell in row) + " |" for row in (header, *rows))
    return "\n".join([next(lines), "|---" * len(header) + "|", *lines])
