"""The codes and overlays, and the clauses that are in force under a code."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from estribo.compiler.ir.code import NOTE, UNCHECKED, Clause, Code, Place, Rule
from estribo.compiler.ir.keys import name_of, shown
from estribo.compiler.packs.discovery import Pack, shipped
from estribo.output.numbers import aligned, wrap

WIDTH = 116
SAID = {NOTE: "a note", UNCHECKED: "not checked"}


def is_standard(pack: Pack) -> bool:
    """Whether a pack is listed as a standard. A companion with no year only holds clauses that codes share."""
    return pack.role != "companion" or ":" in pack.name


def written_name(pack: Pack) -> str:
    """A pack's name as a `code` line has it."""
    return f"+{pack.name}" if pack.role == "overlay" else pack.name


def pack_list(own: Sequence[Pack] = ()) -> str:
    packs = sorted((pack for pack in (*shipped(), *own) if is_standard(pack)), key=lambda pack: pack.name)
    headings = {
        "standard": "Codes",
        "overlay": "Overlays, as in `code EN1992:2004+IT`",
        "companion": "Standards of loads and actions, which a code brings",
    }
    parts = []
    for role, heading in headings.items():
        rows = [[f"  {written_name(pack)}", described(pack)] for pack in packs if pack.role == role]
        parts.append(f"{heading}\n{aligned(rows)}")
    return "\n\n".join([*parts, "`estribo rules CODE` lists the clauses, with their sources and how far confirmed."])


def described(pack: Pack) -> str:
    relations = {
        "for": pack.prefixes,
        "changes": [name.text for name in pack.listed("extends") if ":" in name.text],
        "brings": [name.text for name in pack.listed("brings")],
    }
    return "; ".join([pack.title, *(f"{word} {', '.join(names)}" for word, names in relations.items() if names)])


def confirmation(clause: Clause) -> str:
    """How far a clause has been checked against other sources."""
    if clause.unconfirmed:
        return "unconfirmed" if clause.unconfirmed == "unconfirmed" else f"unconfirmed: {clause.unconfirmed}"
    if clause.confirmed:
        return "confirmed" if clause.confirmed == "confirmed" else f"confirmed {clause.confirmed}"
    if clause.source:
        return "from this source alone"
    return "your own" if clause.is_users else "a convention of Estribo"


def in_order(clause: Clause) -> list[tuple[int, str]]:
    """A key that sorts 8.2.10 after 8.2.8, and a clause with no number last."""
    parts = re.findall(r"[0-9]+|[^0-9.]+", clause.number)
    return [(int(part), "") if part.isdecimal() else (10**6, part) for part in parts] or [(10**7, "")]


def places(code: Code) -> Iterator[tuple[str, str, Place, Rule]]:
    """Every rule in force, with its kind and key."""
    for path, kind in code.kinds.items():
        for where, held in ((path, kind.places), *((f"{path}.{name}", held) for name, held in kind.trials.items())):
            yield from ((where, key, place, code.rules[place.rule]) for key, place in held.items() if place.rule >= 0)


def clause_list(code: Code, only: str = "") -> str:
    """The clauses in force under a code, or only those of one of its packs with that pack's earlier editions."""
    gives: dict[Clause, dict[str, None]] = {}
    for _, key, _, rule in places(code):
        names = gives.setdefault(code.clauses[rule.clause]._replace(origin=""), {})
        if rule.role in ("rule", "check"):
            names[shown(name_of(key)).replace(":", " ")] = None
        elif rule.role in SAID:
            names[SAID[rule.role]] = None
    family = only.partition(":")[0]
    clauses = [clause for clause in gives if not only or clause.pack.partition(":")[0] == family]
    own = [clause for clause in clauses if clause.pack == shipped()[0].name]
    sizes = Counter(clause.standard for clause in clauses)
    cited = sorted((c for c in clauses if c not in own), key=lambda c: (-sizes[c.standard], c.standard, in_order(c)))
    lines = [f"{only}, as in {code.name}" if only else f"{code.name}: {code.title}"]
    for standard, alike in groupby(cited, lambda clause: clause.standard):
        lines += ["", standard]
        for clause in alike:
            lines += _entry(clause, gives[clause])
    unconfirmed = sum(bool(clause.unconfirmed) for clause in cited)
    lines += ["", f"{len(cited)} clauses, {unconfirmed} of them unconfirmed."]
    lines.append("`confirmed in N` counts public calculators and notes that agree; no standard itself was read.")
    if own:
        lines += wrapped(f"Estribo's own conventions: {', '.join(dict.fromkeys(c.title for c in own))}.", "", "  ")
    return "\n".join(lines)


def wrapped(text: str, first: str, rest: str) -> list[str]:
    return wrap(text, WIDTH, first, rest)


def _entry(clause: Clause, names: Iterable[str]) -> list[str]:
    heading = f"  {clause.number:<11} {clause.title} [{confirmation(clause)}]"
    earlier = clause.carried_from if ":" in clause.carried_from else ""
    given = ", ".join(sorted(names, key=str.lower))
    facts = {"source:": clause.source, "carried over from": earlier, "gives": given}
    detail = "; ".join(f"{word} {text}" for word, text in facts.items() if text)
    return [heading, *wrapped(detail, " " * 16, " " * 16)]
