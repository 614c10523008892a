"""Gives each kind its description: those of all that it is made of, with their names found in it.

As with rules, a later pack wins over an earlier one; within a pack, the more specific kind wins.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from estribo.compiler.ir.code import Kind, is_within, lineage
from estribo.compiler.ir.description import ANY_NUMBER, REQUIRED, AxisLine, Condition, Description, Figure, Table
from estribo.compiler.ir.keys import AXES, keys_of, name_of
from estribo.compiler.packs.declarations import Declarations, kind_path
from estribo.compiler.packs.description_syntax import (
    LISTS,
    OWN_NAME,
    WITHDRAWN,
    Field,
    Settings,
    Written,
    fields_of,
    read_settings,
)
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, Faults, suggest
from estribo.grammar.syntax import Word, parts_of

ANY = "any"  # in a shipped pack, every kind; `any.load` is every inner kind called load
Tree = dict[str, Any]  # by field or by the name of a block: a list of Written, or another Tree


class _Absent(Exception):
    """A block of a description rests on something that this kind lacks under this code, and is left out."""


class _Drawing(NamedTuple):
    needs: tuple[str, ...]
    reads: tuple[str, ...]
    blocks: tuple[str, ...]


def describe(declared: Declarations, kinds: dict[str, Kind], faults: Faults) -> None:
    drawings = _drawings(declared, faults)
    settings = []
    for node, layer, is_users in declared.descriptions:
        with faults.caught():
            written = read_settings(node.body, Description, is_users, faults)
            settings += [(_target(declared, word, is_users), layer, written) for word in node.kinds]
    _check_withdrawn_blocks([setting for _, _, written in settings for setting in written], faults)
    faults.raise_any()
    reported: set[object] = set()  # a fault is reported for the first kind that has it
    for kind in kinds.values():
        parts = [ANY, *([f"{ANY}.{kind.name}"] if kind.parent else []), *reversed(kind.made_of)]
        own = sorted((each for each in settings if each[0] in parts), key=lambda each: (each[1], parts.index(each[0])))
        tree: Tree = {}
        for place, value in (setting for _, _, each in own for setting in each):
            _put(tree, place, value)
        try:
            found = _Finder(declared, kinds, drawings, kind).record(Description, tree, kind)
            figures = sorted(found.figure, key=lambda figure: list(drawings).index(figure.drawing))
            kind.description = found._replace(figure=tuple(figures))
        except EstriboError as error:
            faults.found += [each for each in error.diagnostics if each.span not in reported]
            reported |= {each.span for each in error.diagnostics}


def _target(declared: Declarations, word: Word, is_users: bool) -> str:
    path = kind_path(word)
    inner = {f"{ANY}.{each.rpartition('.')[2]}" for each in declared.kinds}
    if path in declared.kinds or (not is_users and path in (ANY, *inner)):
        return path
    mend = suggest(path, declared.kinds, "declare it with `kind`; `estribo rules --kinds` lists the others")
    raise EstriboError.at(word.span, f"unknown kind `{path}`", mend)


def _check_withdrawn_blocks(settings: Settings, faults: Faults) -> None:
    blocks = {place[:-1] for place, _ in settings if place[-1] == OWN_NAME}
    for (field, name), written in (each for each in dict(settings).items() if len(each[0]) == 2):
        is_block = fields_of(Description)[field].form == "blocks"
        if written.value is WITHDRAWN and is_block and (field, name) not in blocks:
            known = [block[1] for block in blocks if block[0] == field]
            faults.add(written.span, f"there is no {field} `{name}`", suggest(name, known))


def _put(tree: Tree, place: tuple[str, ...], written: Written) -> None:
    for part in place[:-1]:
        tree = tree.get(part, {}) if written.value is WITHDRAWN else tree.setdefault(part, {})
    if written.value is WITHDRAWN:
        tree.pop(place[-1], None)
    else:
        tree.setdefault(place[-1], []).append(written)


def _drawings(declared: Declarations, faults: Faults) -> dict[str, _Drawing]:
    found: dict[str, _Drawing] = {}
    for node in declared.drawings:
        listed: dict[str, tuple[str, ...]] = dict.fromkeys(_Drawing._fields, ())
        for fact in node.body:
            assert isinstance(fact, syntax.Fact), "only shipped packs declare drawings"
            field, names = fact.targets[0].text, parts_of(fact.value)
            if field == "like":
                for other in (found[name.data] for name in names):
                    listed = {key: own + getattr(other, key) for key, own in listed.items()}
                continue
            listed[field] += tuple(name.data for name in names)
            known = {path.rpartition(".")[2] for path in declared.kinds} if field == "blocks" else declared.quantities
            for name in names:
                parts = name.data.split(".") if field == "blocks" else [declared.key_of(name.data, is_users=False)]
                if any(part not in known for part in parts):
                    faults.add(name.span, f"unknown name `{name.data}`", suggest(name.data, known))
        found[node.name.text] = _Drawing(**listed)
    return found


def _check_complete(record: Any, tree: Tree, name: Written | None) -> None:
    if tree and (missing := [key for key in REQUIRED.get(record, ()) if key not in tree]):
        span = (name or next(iter(tree.values()))[-1]).span
        raise EstriboError.at(span, f"this needs `{'`, `'.join(missing)}` too", "add what is missing beside it")


class _Finder:
    """Finds in one kind what its description names."""

    def __init__(self, declared: Declarations, kinds: dict[str, Kind], drawings: dict[str, _Drawing], kind: Kind):
        self.declared, self.kinds, self.drawings, self.kind = declared, kinds, drawings, kind
        # A code may lack a shipped quantity, but a user who declares a kind decides what it has.
        self.is_users = all(declared.kinds[part].is_users for part in kind.made_of[:1])

    def record(self, record: Any, tree: Tree, home: Kind, name: Written | None = None) -> Any:
        """`home` is the kind whose quantities its keys are."""
        values: dict[str, Any] = {}
        for key, field in fields_of(record).items():
            if key == "name" and name:
                values[key] = self._name(record, field, name, home)
            elif key not in tree:
                continue
            elif field.form == "record":
                values[key] = self.record(field.record, tree[key], home)
            elif field.form == "blocks":
                values[key] = tuple(self._blocks(field.record, tree[key], home))
            else:
                values[key] = self._setting(field, tree[key], home)
            if field.form == "lines":
                home = self.kinds[values[key][0]]
        _check_complete(record, tree, name)
        if record is Figure and name:
            values |= self._stated(tree, name)
        if record is Description:
            self._check_sections(Description(**values), tree)
        if name and record is Table and "lines" not in values:
            raise EstriboError.at(name.span, "this table has no lines", "name an inner kind, as in `lines = load`")
        return record(**values)

    def _check_sections(self, description: Description, tree: Tree) -> None:
        """A table with a column for each case has its lines inside the cases."""
        for table in (table for table in description.table if table.at):
            if not description.cases or not all(path.startswith(f"{description.cases}.") for path in table.lines):
                span = tree["table"][table.name]["at"][table.at[0].name][OWN_NAME][-1].span
                mend = "name such a kind, as in `lines = load.action`"
                raise EstriboError.at(span, "the lines of a table with `at` must lie inside the cases", mend)

    def _blocks(self, record: Any, tree: Tree, home: Kind) -> Iterator[Any]:
        for block in tree.values():
            try:
                yield self.record(record, block, home, block[OWN_NAME][-1])
            except _Absent:
                continue

    def _name(self, record: Any, field: Field, written: Written, home: Kind) -> str:
        if field.form != "key" and record is not AxisLine:
            return written.value.text
        word = written.value
        keys = self._keys(word, written.is_users, home)
        if not keys:
            raise _Absent
        if record is not AxisLine:
            return self._one(keys, word, f'name one of them in quotes, as in `"{word.text}.x"`')
        if len(keys) == 1:
            raise EstriboError.at(word.span, f"`{word.text}` has only one value", "name a quantity that is `per axis`")
        return name_of(keys[0])

    def _setting(self, field: Field, all_written: list[Written], home: Kind) -> Any:
        if field.form in LISTS:
            found = (each for written in all_written for each in self._listed(field, written, home))
            return tuple(dict.fromkeys(found))
        _, value, is_users = all_written[-1]
        match field.form:
            case "key":
                return self._one(self._typed(field, value, is_users, home), value)
            case "condition":
                return self._condition(value, is_users)
            case "inner":
                return next(iter(self._inner(value, is_users)), "")
            case "lines":
                if not (paths := self._inner(value, is_users)):
                    raise _Absent
                return paths
            case "trial":
                if value.text not in home.trials:
                    raise EstriboError.at(value.span, f"a {home.word} has no trial `{value.text}`", "declare it")
                return value.text
            case "flag":
                return value.text == "true"
            case "word":
                return value.text
        return value

    def _listed(self, field: Field, written: Written, home: Kind) -> Iterator[str]:
        for each in written.value:
            if field.form == "keys":
                yield from self._typed(field, each, written.is_users, home)
            else:
                yield self._declared(each, written.is_users) if field.form == "names" else each

    def _typed(self, field: Field, word: Word, is_users: bool, home: Kind) -> list[str]:
        """The keys of a name, whose quantity must be of the type that the setting takes."""
        keys, wanted = self._keys(word, is_users, home), field.type
        given = self.declared.quantities[name_of(self._declared(word, is_users))].type
        if wanted and not (given.form == "number" if wanted == ANY_NUMBER else given.fits(wanted)):
            mend = f"name a quantity that is {'a number, with or without a unit' if wanted == ANY_NUMBER else wanted}"
            raise EstriboError.at(word.span, f"`{word.text}` is {given}, which does not fit here", mend)
        return keys

    def _declared(self, word: Word, is_users: bool) -> str:
        """The key of a quantity that some pack declares, with its axis if one is written."""
        name, _, axis = word.text.partition(".")
        name = self.declared.key_of(name, is_users)
        if not (quantity := self.declared.quantities.get(name)):
            raise EstriboError.at(word.span, f"unknown quantity `{name}`", suggest(name, self.declared.quantities))
        if axis and not (axis in AXES and quantity.per_axis):
            raise EstriboError.at(word.span, f"`{name}` has no axis `{axis}`", f"write `{name}`")
        return f"{name}.{axis}" if axis else name

    def _keys(self, word: Word, is_users: bool, *homes: Kind) -> list[str]:
        key = self._declared(word, is_users)
        keys = [key] if "." in key else keys_of(key, self.declared.quantities[key].per_axis)
        found = [each for each in keys if any(each in home.places for home in homes)]
        if not found and is_users and self.is_users:
            mend = "list it in that kind, after `input` or `derived`"
            raise EstriboError.at(word.span, f"`{word.text}` is not a quantity of a {homes[0].word}", mend)
        return found

    def _one(self, keys: list[str], word: Word, mend: str = "name one of them") -> str:
        if len(keys) > 1:
            raise EstriboError.at(word.span, f"`{word.text}` has a value for each axis", mend)
        return keys[0] if keys else ""

    def _around(self) -> list[Kind]:
        return [self.kinds[path] for path in lineage(self.kind.path)]

    def _condition(self, words: tuple[Word, ...], is_users: bool) -> Condition:
        if not (key := self._one(self._keys(words[0], is_users, *self._around()), words[0])):
            raise _Absent
        type, word = self.declared.quantities[name_of(key)].type, words[1].text if words[1:] else ""
        if word not in type.words and (word or type.form != "flag"):
            mend = f"write `{key} == {type.words[0]}`, or another of its words" if type.words else "name a flag"
            raise EstriboError.at(words[-1].span, f"`{words[0].text}` is {type}", mend)
        return Condition(key, word)

    def _inner(self, word: Word, is_users: bool) -> tuple[str, ...]:
        """Each part of the path is an inner kind's name, or that of a kind which it extends."""
        paths, known = [self.kind.path], {path.rpartition(".")[2] for path in self.declared.kinds}
        for part in word.text.split("."):
            if part not in known:
                raise EstriboError.at(word.span, f"unknown kind `{part}`", suggest(part, known))
            children = [self.kinds[child] for path in paths for child in self.kinds[path].children]
            named = [child.path for child in children if child.name == part]
            paths = named or [child.path for child in children if part in child.made_of and "." not in part]
        if not paths and is_users and self.is_users:
            mend = f"declare it, as in `kind {self.kind.path}.{word.text}`"
            raise EstriboError.at(word.span, f"a {self.kind.word} holds no `{word.text}`", mend)
        return tuple(paths)

    def _stated(self, tree: Tree, name: Written) -> dict[str, Any]:
        """What stands here for each input that the figure's drawing states."""
        written = tree["drawing"][-1] if "drawing" in tree else name
        if not (drawing := self.drawings.get(written.value.text if "drawing" in tree else "")):
            mend = "write `drawing = ...`, with one of " + ", ".join(self.drawings)
            cause = f"unknown drawing `{written.value.text}`" if "drawing" in tree else "this figure has no drawing"
            raise EstriboError.at(written.span, cause, mend)
        stated = (*drawing.needs, *drawing.reads)
        found = {each: self.declared.key_of(each, is_users=False) for each in stated}
        for each, (*_, own) in tree.get("inputs", {}).items():
            if each not in stated:
                mend = suggest(each, stated, "it reads " + ", ".join(stated))
                raise EstriboError.at(own.span, f"the drawing {written.value.text} has no input `{each}`", mend)
            found[each] = self._rebound(found[each], own)
        if written.is_users:
            self._check_suits(drawing, found, written)
        return {"inputs": tuple(found.items()), "blocks": drawing.blocks}

    def _check_suits(self, drawing: _Drawing, found: dict[str, str], written: Written) -> None:
        """The drawing's blocks lie in the kind that has what it needs: a storey's plan is drawn from its building."""
        cause, home = f"the drawing {written.value.text} needs", self.kind
        for each in drawing.needs:
            homes = [kind for kind in self._around() if {found[each], f"{found[each]}.x"} & kind.places.keys()]
            if not homes:
                mend = f"give a {self.kind.word} that quantity, or say what stands for it, as in `{each} = ...`"
                raise EstriboError.at(written.span, f"{cause} `{each}`", mend)
            home = homes[0]
        for path in drawing.blocks:
            if f"{home.path}.{path}" not in self.kinds:
                mend = f"choose a drawing that suits a {self.kind.word}"
                raise EstriboError.at(written.span, f"{cause} blocks of the kind `{path}`", mend)

    def _rebound(self, stated: str, own: Written) -> str:
        key = self._declared(own.value, own.is_users)
        inner = [kind for path, kind in self.kinds.items() if is_within(path, self.kind.path)]
        self._keys(own.value, own.is_users, *self._around(), *inner)
        wanted, given = (self.declared.quantities[name_of(each)] for each in (stated, key))
        if wanted.type.form == "object" and key != stated:
            raise EstriboError.at(own.span, f"nothing can stand for `{stated}`", "give that quantity a rule instead")
        if not given.type.fits(wanted.type) or wanted.per_axis != (given.per_axis and "." not in key):
            axes = ", for each axis" if wanted.per_axis else ""
            raise EstriboError.at(own.span, f"`{own.value.text}` does not fit", f"name what is {wanted.type}{axes}")
        return key
