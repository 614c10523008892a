"""The clauses in which two codes differ, with the formula of each."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from estribo.catalogue.clauses import WIDTH, confirmation, in_order, places
from estribo.compiler.ir.code import Clause, Code, Place, Rule
from estribo.compiler.ir.keys import name_of, shown
from estribo.compiler.ir.terms import Given, Guard, Known, Read, Term
from estribo.compiler.packs.discovery import shipped
from estribo.formula.as_tables import InLines, WithTables
from estribo.formula.plain import Text


class _Provision(NamedTuple):
    """A rule or a check, written out with the steps of its clause that it reads."""

    formula: str
    scopes: tuple[str, ...]
    clause: Clause
    lines: str  # the formula, with a line for each case and each step


_Pair = tuple[_Provision | None, _Provision | None]


def differences(first: Code, second: Code) -> str:
    before, after = _provisions(first), _provisions(second)
    changed: dict[tuple[str, _Pair], None] = {}
    restated: dict[tuple[Clause, Clause], None] = {}
    for where in {**before, **after}:
        old, new = before.get(where), after.get(where)
        if not old or not new or old[:2] != new[:2]:
            changed[where[1], (old, new)] = None
        elif confirmation(old.clause) != confirmation(new.clause) and old.clause.number == new.clause.number:
            restated[old.clause, new.clause] = None
    by_clause: dict[Clause, list[tuple[str, _Pair]]] = {}
    for key, (old, new) in _without_second_axis(changed):
        provision = new if new and (not old or new.clause.pack != shipped()[0].name) else old
        assert provision
        by_clause.setdefault(provision.clause._replace(origin=""), []).append((key, (old, new)))
    labels = [name.ljust(max(len(first.name), len(second.name))) for name in (first.name, second.name)]
    lines = [f"{first.name} and {second.name}: {_counted(len(by_clause))}"]
    for clause in sorted(
        by_clause, key=lambda c: (not c.standard.startswith(second.name[:3]), c.standard, in_order(c))
    ):
        lines += ["", f"{clause.standard} {clause.number} {clause.title} [{confirmation(clause)}]".replace("  ", " ")]
        for key, pair in by_clause[clause]:
            lines += _both(key, pair, labels, clause)
    if restated:
        lines += ["", "The same formula, but not equally confirmed"]
    for old_clause, new_clause in restated:
        lines.append(f"  {new_clause.number} {new_clause.title}")
        lines += [f"    {label}  {confirmation(c)}" for label, c in zip(labels, (old_clause, new_clause), strict=True)]
    return "\n".join(lines)


def _counted(count: int) -> str:
    return "no formula differs" if not count else "1 clause differs" if count == 1 else f"{count} clauses differ"


def _both(key: str, pair: _Pair, labels: list[str], heading: Clause) -> Iterator[str]:
    yield f"  {key}"
    old, new = pair
    indent = " " * (len(labels[0]) + 8)
    for label, each, other in zip(labels, pair, (new, old), strict=True):
        lines = ["no such rule"]
        if each:
            lines = [each.formula] if len(each.formula) <= WIDTH - len(indent) else each.lines.split("\n")
            if other and other.formula == each.formula:
                lines = ["the same formula"]
            lines += [scope for scope in each.scopes if not other or scope not in other.scopes]
            if (each.clause.number, each.clause.title) != (heading.number, heading.title):
                lines[-1] += f"  [{each.clause.brief}]"
        yield f"    {label}  {lines[0]}"
        yield from (indent + line for line in lines[1:])


def _without_second_axis(changed: dict[tuple[str, _Pair], None]) -> Iterator[tuple[str, _Pair]]:
    """The changes, with a rule for both axes kept once, for x."""

    def texts(pair: _Pair) -> tuple[str, ...]:
        return tuple(re.sub(r"\.[xy]\b|\b[xy]\b", "", repr(each and each[:2])) for each in pair)

    seen = set()
    for key, pair in sorted(changed, key=lambda change: change[0].endswith(".y")):
        if (mark := (name_of(key), texts(pair))) not in seen:
            seen.add(mark)
            yield key, pair


def _provisions(code: Code) -> dict[tuple[str, str], _Provision]:
    """The provisions of a code, by kind and name. A guard with no name goes by its own text."""
    held: dict[str, dict[str, tuple[Place, Rule]]] = {}
    for path, key, place, rule in places(code):
        held.setdefault(path, {})[key] = place, rule
    found = {}
    for path, rules in held.items():
        gates = {gate for place, _ in rules.values() for gate in place.gates}
        for key, (place, rule) in rules.items():
            if rule.wording or ("#" in key and (not isinstance(rule.term, Guard) or key in gates)):
                continue
            formula = ", ".join(_with_steps(rule, rules, WithTables()))
            lines = "\n".join(_with_steps(rule, rules, InLines()))
            scopes = {_text(rules[gate][1], WithTables()) for gate in place.gates if gate in rules}
            name = _text(rule, WithTables()) if "#" in key else key.replace(":", " ")
            found[path, name] = _Provision(formula, tuple(sorted(scopes)), code.clauses[rule.clause], lines)
    return found


def _with_steps(rule: Rule, rules: dict[str, tuple[Place, Rule]], notation: Text) -> Iterator[str]:
    yield _text(rule, notation)
    for step in _steps(rule.term, rules):
        yield f"where {shown(step)} = {_text(rules[step][1], notation)}"


def _steps(term: Term, rules: dict[str, tuple[Place, Rule]]) -> list[str]:
    """The `let`s and shared calls of its own clause that a formula reads."""
    found: dict[str, None] = {}
    waiting = [term]
    while waiting:
        for part in waiting.pop().walk():
            names = (*part.ref.path[:1], part.ref.key) if isinstance(part, Read | Given | Known) else ()
            for key in (key for key in names if "#" in key and key in rules and key not in found):
                found[key] = None
                waiting.append(rules[key][1].term)
    return list(found)


def _text(rule: Rule, notation: Text) -> str:
    if not isinstance(term := rule.term, Guard):
        return notation.write(term)
    asked = f"{rule.role} {notation.write(term.condition)}"
    return f"{asked} when {notation.write(term.when)}" if term.when else asked
