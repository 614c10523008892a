"""Lays out every kind of block, and picks the definition that holds for each of its quantities.

A later pack wins over an earlier one; within a pack, the more specific kind wins.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from estribo.compiler.ir.code import REMARKS, ROOT, Kind, Place, lineage
from estribo.compiler.ir.keys import keys_of, name_of, shown
from estribo.compiler.ir.terms import Over, Read, Term
from estribo.compiler.packs.declarations import Declarations
from estribo.compiler.packs.definitions import DEFAULT_KIND, Definition, adopted
from estribo.grammar import limits
from estribo.grammar.diagnostics import EstriboError, Faults
from estribo.grammar.syntax import Word

Chosen = dict[tuple[str, str], dict[str, Definition]]  # (kind, trial or "") -> key -> definition


def lay_out(declared: Declarations, definitions: list[Definition], faults: Faults) -> tuple[dict[str, Kind], Chosen]:
    kinds: dict[str, Kind] = {}
    chosen: Chosen = {}
    by_kind: dict[str, list[Definition]] = defaultdict(list)
    for definition in _in_their_kinds(declared, definitions, faults):
        by_kind[definition.kind].append(definition)

    def add(path: str, made_of: list[str]) -> None:
        if path.count(".") > limits.NESTING // 4:
            raise EstriboError.at(None, f"kind {path} holds itself", "remove the `extends` that names an outer kind")
        kind = kinds[path] = _bare_kind(declared, path, made_of)
        winners = chosen[path, ""] = _winners(by_kind, made_of, faults)
        for key, definition in list(winners.items()):
            if definition.role == "withdraw":
                del winners[key]
            if definition.role != "withdraw" or not key.startswith("check:"):
                kind.places.setdefault(key, _place(declared, key))
        kind.guards = [key for key, definition in winners.items() if definition.decides_status]
        kind.remarks = [key for key, definition in winners.items() if definition.role in REMARKS]
        for name in dict.fromkeys(
            k.rpartition(".")[2] for k in declared.kinds if k and k.rpartition(".")[0] in made_of
        ):
            child = f"{path}.{name}".lstrip(".")
            parts = declared.made_of(child)
            traits = _traits(declared, child, parts)
            if "trial" in traits:
                chosen[path, name], kind.trials[name] = _winners(by_kind, parts, faults), {}
                for key in chosen[path, name]:
                    kind.places.setdefault(key, _place(declared, key))
            elif "abstract" not in traits:
                kind.children.append(child)
                add(child, parts)

    add(ROOT, [ROOT])
    return kinds, chosen


def _traits(declared: Declarations, path: str, made_of: list[str]) -> frozenset[str]:
    """The traits of a kind. All are inherited, but `abstract` passes only to a kind of the same name."""
    name = path.rpartition(".")[2]
    own = [part for part in made_of if part.rpartition(".")[2] == name]
    return frozenset(t for part in made_of for t in declared.kinds[part].traits if t != "abstract" or part in own)


def _bare_kind(declared: Declarations, path: str, made_of: list[str]) -> Kind:
    parts = [declared.kinds[part] for part in reversed(made_of)]
    notes = {name: text for part in parts for name, text in part.notes.items()}
    word = declared.kinds[path].notes.get("written") if path in declared.kinds else None
    kind = Kind(path, word or path.rpartition(".")[2], _traits(declared, path, made_of), tuple(made_of))
    kind.inside = notes.get("inside", "")
    for part in parts:
        kind.aliases |= part.aliases
        for listing in ("derived", "input"):
            for key in _keys(declared, part.listed[listing]):
                kind.places[key] = _place(declared, key)._replace(is_input=listing == "input")
        kind.reports = list(dict.fromkeys([*kind.reports, *_keys(declared, part.listed["report"])]))
    for key in kind.reports:
        kind.places.setdefault(key, _place(declared, key))
    return kind


def _keys(declared: Declarations, names: list[Word]) -> Iterator[str]:
    for name in names:
        yield from [name.text] if "." in name.text else keys_of(name.text, declared.quantities[name.text].per_axis)


def _place(declared: Declarations, key: str) -> Place:
    quantity = declared.quantities.get(name_of(key))
    return Place(link_kind=quantity.type.kind if quantity and quantity.type.form == "link" else "")


def _winners(by_kind: dict[str, list[Definition]], made_of: list[str], faults: Faults) -> dict[str, Definition]:
    winners: dict[str, Definition] = {}
    for definition in sorted((d for part in reversed(made_of) for d in by_kind[part]), key=lambda d: d.layer):
        earlier = winners.get(definition.key)
        if definition.role == "adopt":
            if earlier and earlier.term:
                winners[definition.key] = adopted(earlier, definition)
            continue
        if (
            earlier
            and earlier.term
            and definition.term
            and (earlier.layer, earlier.kind) == (definition.layer, definition.kind)
        ):
            cause = f"`{shown(definition.key)}` has two rules in {definition.kind or 'file'}"
            with faults.caught():
                raise EstriboError.at(definition.span, cause, "keep one", (earlier.span, "the other is here"))
        winners[definition.key] = definition
    return winners


def _where_known(
    declared: Declarations, homes: dict[str, set[str]], clause: list[Definition], starts: list[str]
) -> list[str]:
    """The outermost kinds, from `starts` on, in which all the names of a clause with no `in` are known."""
    names = {name for each in clause if each.term for name in _plain_names(each.term) if homes.get(name)}
    has_rules = any(each.role == "rule" for each in clause)

    def around(path: str) -> set[str]:
        return {part for outer in lineage(path) for part in declared.made_of(outer)}

    def knows(path: str) -> bool:
        return all(homes[name] & around(path) for name in names)

    if all(map(knows, starts)):
        return starts
    found = {
        path
        for path, kind in declared.kinds.items()
        if not kind.traits & {"trial", "single"}
        and set(starts) & (set(declared.made_of(path)) if has_rules else around(path))
        and knows(path)
    }
    return sorted(path for path in found if not found & (around(path) - {path})) or starts


def _plain_names(term: Term) -> Iterator[str]:
    if isinstance(term, Read) and not term.ref.path:
        yield name_of(term.ref.key)
    for arg in () if isinstance(term, Over) else term.operands:
        yield from _plain_names(arg)


def _in_their_kinds(declared: Declarations, definitions: list[Definition], faults: Faults) -> Iterator[Definition]:
    """The definitions, with a user's rule that has no `in` moved to the kinds of its quantity.

    A rule that names another kind is refused, since it would change nothing.
    """
    homes: dict[str, set[str]] = defaultdict(set)
    for path, kind in declared.kinds.items():
        for name in (name for names in kind.listed.values() for name in names):
            homes[name_of(name.text)].add(path)
    for definition in definitions:
        if not declared.clauses[definition.clause].citation.is_users:
            homes[name_of(definition.key)].add(definition.kind)
    moved: dict[int, list[str]] = {}
    for definition in definitions:
        clause, lives_in = declared.clauses[definition.clause], homes[name_of(definition.key)]
        if not clause.citation.is_users or definition.role != "rule" or not lives_in:
            continue
        related = {*declared.made_of(definition.kind), *(k for k in lives_in if definition.kind in declared.made_of(k))}
        is_trial = definition.kind in declared.kinds and "trial" in declared.kinds[definition.kind].traits
        if not clause.node.kind and DEFAULT_KIND not in lives_in:
            moved[definition.clause] = sorted(k for k in lives_in if not lives_in & set(declared.made_of(k)[1:]))
        elif not lives_in & related and not is_trial:
            cause = f"`{name_of(definition.key)}` is not a quantity of a {definition.kind}"
            faults.add(
                definition.span, cause, "put the clause " + " or ".join(f"`in {k}`" for k in sorted(lives_in)[:4])
            )
    for index, clause in enumerate(declared.clauses):
        if clause.citation.is_users and not clause.node.kind:
            own = [definition for definition in definitions if definition.clause == index]
            moved[index] = _where_known(declared, homes, own, moved.get(index, [DEFAULT_KIND]))
    for definition in definitions:
        for kind_path in moved.get(definition.clause, [definition.kind]):
            yield definition if kind_path == definition.kind else replace(definition, kind=kind_path)
