"""Checks the facts of a design file against one code."""

import math
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import replace

from estribo.compiler.check.checker import Checker
from estribo.compiler.check.context import Names
from estribo.compiler.design.blocks import Arranger, Stated
from estribo.compiler.design.document import Document
from estribo.compiler.design.misnamed_inputs import usual_name
from estribo.compiler.design.model import LET_MARK, Model, Setting
from estribo.compiler.ir.bounds import impossible
from estribo.compiler.ir.code import BUILT_IN, Code, Kind, Place, Quantity, is_within, lineage
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.keys import AXES, name_of, shown
from estribo.compiler.ir.terms import words_in
from estribo.compiler.ir.words import code_of
from estribo.compiler.packs.lets import Lets, inferred
from estribo.compiler.packs.parse_cache import toolchain
from estribo.compiler.packs.reserved import is_reserved_in, taken_by
from estribo.grammar import syntax
from estribo.grammar.cache import cached, digest
from estribo.grammar.diagnostics import Diagnostic, EstriboError, Faults, suggest
from estribo.grammar.source import Span
from estribo.grammar.wording import phrase


def bind(document: Document, code: Code, faults: Faults) -> Model:
    arranger = Arranger(code, document.packs, faults)
    arranger.arrange(document.body, Span(document.source, 0, 0))
    return _Binder(code, arranger, faults).bind()


def names_in(model: Model, kind: str, lets: Lets | None = None) -> Names:
    """What a formula of the design file may name in a block of this kind."""
    aliases = {
        alias: target for outer in reversed(list(lineage(kind))) for alias, target in model.kinds[outer].aliases.items()
    }

    def find(name: str) -> Quantity | None:
        own = lets.find(name) if lets else model.lets.get(name)
        return own or model.code.quantities.get(aliases.get(name, name))

    def known() -> list[str]:
        return [*(name for name in model.code.quantities if "#" not in name), *(lets.waiting if lets else model.lets)]

    return Names(find, known, model.code.functions)


def compile_settings(settings: list[Setting]) -> None:
    """Lowers the formulas that are not constants, all in one cache entry."""
    terms = list(dict.fromkeys(setting.term for setting in settings if setting.constant is None))
    if not terms:
        return

    def lower() -> list[bytes]:
        from estribo.compiler.lower.lowering import program  # sympy is slow to import

        return [program(term) for term in terms]

    programs = dict(zip(terms, cached(digest([toolchain(), *map(repr, terms)]), lower), strict=True))
    for setting in settings:
        setting.program = programs.get(setting.term, b"")
    for word in (word for term in terms for word in words_in(term)):
        code_of(word)


class _Binder:
    def __init__(self, code: Code, arranger: Arranger, faults: Faults) -> None:
        self.code, self.stated, self.packs, self.faults = code, arranger.stated, arranger.packs, faults
        self.changed_kinds: dict[str, Kind] = {}
        self.model = Model(code, ChainMap(self.changed_kinds, code.kinds), arranger.blocks)  # type: ignore[arg-type]
        self.lets = Lets()
        self.unders: dict[tuple[int, str], int] = {}
        self.names: dict[str, Names] = {}
        self.written = {block.kind for block in arranger.blocks} | {
            kind for b in arranger.blocks for kind, _ in b.imported
        }

    def bind(self) -> Model:
        for stated in self.stated:
            if isinstance(stated.node, syntax.Let):
                with self.faults.caught():
                    self._introduce(stated.node, stated.block)
        for stated in sorted(self.stated, key=lambda stated: stated.under):
            with self.faults.caught():
                self._statement(stated)
        self.model.lets = self.lets.typed
        self._place_lets()
        for setting in self.model.settings:
            with self.faults.caught():
                self._check_place(setting)
        if not self.faults.found:
            compile_settings(self.model.settings)
        return self.model

    def _names(self, block: int) -> Names:
        kind = self.model.blocks[block].kind
        if kind not in self.names:
            self.names[kind] = names_in(self.model, kind, self.lets)
        return self.names[kind]

    def _in_use(self, path: str) -> bool:
        return ".".join(path.split(".")[:1]) in self.written

    def _introduce(self, let: syntax.Let, block: int) -> None:
        name, kind = let.name.text, self.model.blocks[block].kind
        if "." in name:
            raise EstriboError.at(let.name.span, "a new name has no dots", f"write `{name.replace('.', '_')}`")
        self._check_new(let.name, kind)

        def infer() -> Quantity:
            return Quantity(name + LET_MARK, inferred(Checker(self._names(block)).check(let.value)))

        self.lets.waiting.setdefault(name, (let.span, infer))

    def _check_new(self, word: syntax.Word, kind: str) -> None:
        """Refuses or notes a `let` of a name that is in reach, which is most likely meant as an override."""
        name = word.text
        homes = [
            home
            for home in self.code.homes.get(name, ())
            if self._in_use(home)
            and (is_within(home, kind) or is_within(kind, home))
            and name not in self.code.kinds[home].aliases.values()  # its alias still reads it
        ]
        if not homes and name not in BUILT_IN:
            return
        meaning = self.code.quantities[name].en
        cause = phrase("`{}` is already a quantity ({})" if meaning else "`{}` is already a quantity", name, meaning)
        if name in BUILT_IN or not self._is_free_name(name, homes):
            mend = "to set it, leave out `let`; for a new quantity, choose another name"
            raise EstriboError.at(word.span, cause, mend)
        mend = "this file reads yours, and the code's clauses keep theirs; to set theirs, leave out `let`"
        self.model.notes.append(Diagnostic(word.span, cause, mend, severity="note"))

    def _is_free_name(self, name: str, homes: list[str]) -> bool:
        """Whether these kinds gained the name after the first release, so that it may not stop a stored file."""
        is_reserved = any(is_reserved_in(self.code, home, name) for home in homes)
        return not is_reserved and name not in taken_by(self.packs, self.code.name)

    def _statement(self, stated: Stated) -> None:
        match node := stated.node:
            case syntax.Fact() if len(node.targets) > 1:
                raise EstriboError.at(node.span, "a fact sets one name", "write one for each, with `;` between")
            case syntax.Fact():
                self._set(node.targets[0], node.value, stated)
            case syntax.Let():
                if node.name.text in self.lets.waiting:
                    self._set(node.name, node.value, stated)
            case syntax.Expect():
                self.model.expectations.append((stated.block, node))
            case syntax.Attribute():
                mend = suggest(node.name, ["use", "forces", "sections"], f"write `{node.name} = ...`")
                raise EstriboError.at(node.span, f"unknown statement `{node.name}`", mend)
            case syntax.Header():
                raise EstriboError.at(
                    node.span, "this is a rule pack, not a design", "bring it into a design with `use`"
                )
            case (
                syntax.Listing(keyword="code")
                | syntax.Clause()
                | syntax.Quantity()
                | syntax.Kind()
                | syntax.Description()
                | syntax.Function()
            ):
                raise EstriboError.at(node.span, "this cannot stand inside a block", "move it to the top level")
            case _:
                raise EstriboError.at(
                    node.span, "this belongs in a clause", 'put it in `clause "Title" in column { ... }`'
                )

    def _set(self, target: syntax.Word, value: syntax.Expr, stated: Stated) -> None:
        name, _, axis = target.text.partition(".")
        names, block = self._names(stated.block), self.model.blocks[stated.block]
        quantity = names.find(name)
        if not quantity:
            raise EstriboError.at(target.span, f"unknown name `{name}`", self._meant_by(name, names, block.kind))
        is_derived_alias = shown(quantity.name) != name and not self._is_input(quantity)
        if name in BUILT_IN or quantity.type.form in ("object", "link") or is_derived_alias:
            mend = "set what it is derived from" if shown(quantity.name) == name else "set the sides, hx and hy, or D"
            mend = usual_name(name, self.model.kinds[block.kind]) or mend
            raise EstriboError.at(target.span, f"`{name}` cannot be set here", mend)
        if axis and (axis not in AXES or not quantity.per_axis):
            mend = f"write `{name}.x` or `{name}.y`" if quantity.per_axis else f"write `{name}`"
            raise EstriboError.at(target.span, f"`{name}` has no axis `{axis}`", mend)
        for each in ((axis,) if axis else AXES) if quantity.per_axis else ("",):
            checker, key = Checker(names, each), f"{quantity.name}.{each}".rstrip(".")
            term = checker.expect(value, quantity.type, f"`{name}`")
            constant = constant_of(term)
            is_too_large = constant in (math.inf, -math.inf) and (value.op != "name" or self._is_needed(key))
            if fault := impossible(quantity, constant) or ("is too large" if is_too_large else ""):
                raise EstriboError.at(value.span, f"`{name}` {fault}", "check the value and its unit")
            if self.unders.get((stated.block, key)) == stated.under:
                first = self.model.settings[block.settings[key]].span, "first given here"
                raise EstriboError.at(
                    stated.node.span, f"`{shown(key)}` is given twice in one block", "keep one", first
                )
            self.unders[stated.block, key], block.settings[key] = stated.under, len(self.model.settings)
            is_let = quantity.name.endswith(LET_MARK)
            self.model.settings.append(
                Setting(key, stated.node.span, stated.block, term, checker.spans, constant, is_let)
            )

    def _is_input(self, quantity: Quantity) -> bool:
        key = f"{quantity.name}.x" if quantity.per_axis else quantity.name
        places = (self.code.kinds[home].places.get(key) for home in self.code.homes.get(quantity.name, ()))
        return any(place and place.is_input for place in places)

    def _meant_by(self, name: str, names: Names, kind: str) -> str:
        if usual := usual_name(name, self.model.kinds[kind]):
            return usual
        stem = name[:-1].rstrip("_")
        if name[-1] in AXES and (meant := names.find(stem)) and meant.per_axis:
            return f"write `{stem}.{name[-1]}`"
        near = [each for each in names.known() if any(is_within(home, kind) for home in self.code.homes.get(each, ()))]
        introduce = f"to introduce it, write `let {name} = ...`"
        return suggest(name, [*near, *self.lets.waiting]) or suggest(name, names.known(), introduce)

    def _is_needed(self, key: str) -> bool:
        """Whether a key is an input with no default. A limit may be set to `infinity`, and such an input may not."""
        places = (self.code.kinds[home].places.get(key, Place()) for home in self.code.homes.get(name_of(key), ()))
        return any(place.is_input and place.rule < 0 for place in places)

    def _place_lets(self) -> None:
        """Gives each `let` a place where it stands, if it can be worked out there, and in each element inside."""
        settings = [setting for setting in self.model.settings if setting.is_let]
        order = {quantity.name: position for position, quantity in enumerate(self.lets.typed.values())}
        done: set[tuple[str, str]] = set()
        for setting in sorted(settings, key=lambda setting: order[setting.key]):
            start = self.model.blocks[setting.block].kind
            if (start, setting.key) not in done:
                done.add((start, setting.key))
                self._place_let(setting, start, is_placed=False)

    def _place_let(self, setting: Setting, path: str, is_placed: bool) -> None:
        kind = self.model.kinds[path]
        if (not is_placed or "element" in kind.traits) and self._links(setting, path):
            self.changed_kinds[path] = replace(kind, places=kind.places | {setting.key: Place()})
            is_placed = True
        for child in filter(self._in_use, kind.children):
            self._place_let(setting, child, is_placed)

    def _links(self, setting: Setting, path: str) -> bool:
        try:
            self.model.link(setting, path)
        except EstriboError:
            return False
        return True

    def _homes(self, setting: Setting) -> Iterator[str]:
        kind = self.model.blocks[setting.block].kind
        of_let = [path for path, changed in self.changed_kinds.items() if setting.key in changed.places]
        for home in of_let if setting.is_let else self.code.homes.get(name_of(setting.key), ()):
            if any(is_within(home, outer) for outer in (kind, *self.code.lies_inside.get(kind, ()))):
                yield home

    def _check_place(self, setting: Setting) -> None:
        """Refuses or notes a fact that nothing can read, unless it is there for another code."""
        name, kind = shown(name_of(setting.key)), self.model.blocks[setting.block].kind
        if homes := list(self._homes(setting)):
            in_use = [home for home in homes if self._in_use(home)]
            if setting.constant is None and in_use and not any(self._links(setting, home) for home in in_use):
                self.model.link(setting, in_use[0])
            return
        if setting.is_let:
            self.model.link(setting, kind)
            return
        elsewhere = self.code.homes.get(name, ())
        word = self.model.kinds[kind].word
        if around := [home for home in elsewhere if is_within(kind, home)]:
            outer = f"the {self.model.kinds[around[-1]].word}" if around[-1] else "the top level"
            raise EstriboError.at(
                setting.span, f"`{name}` belongs to {outer}, not to one {word}", f"move it out to {outer}"
            )
        usual = usual_name(name, self.model.kinds[kind])
        inputs = [home for home in elsewhere if self.code.kinds[home].places.get(setting.key, Place()).is_input]
        if inputs and not self._is_free_name(name, inputs):
            inner = (path for path in self.model.kinds[kind].children if self.model.kinds[path].description.floor)
            places = (self.model.kinds[path].places for path in (*inner, kind))
            own = [name_of(key) for each in places for key, place in each.items() if place.is_input]
            alike = ", ".join(dict.fromkeys(each for each in own if each.startswith(name) or name.startswith(each)))
            listed = f"a {kind} has {alike}" if alike else "`estribo rules --kinds` lists those of each kind"
            mend = usual or f"it is an input of a {min(inputs, key=len)}; {listed}"
            raise EstriboError.at(setting.span, f"`{name}` is not an input of a {kind}", mend)
        mend = usual or "no clause of the code reads it"
        self.model.notes.append(
            Diagnostic(setting.span, phrase("`{}` has no effect here", name), mend, severity="note")
        )
