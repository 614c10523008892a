"""Notes on input that is valid, but most likely not what was meant. The packs' descriptions say which."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from estribo.compiler.design.misnamed_inputs import is_spelt_as, usual_name
from estribo.compiler.design.model import Block, Model, Setting
from estribo.compiler.ir.code import lineage
from estribo.compiler.ir.description import InputWarning, Text
from estribo.compiler.ir.keys import name_of, shown
from estribo.compiler.ir.words import code_of
from estribo.grammar.diagnostics import Diagnostic
from estribo.grammar.source import Span
from estribo.grammar.wording import bilingual
from estribo.runtime.run import Run


def input_warnings(model: Model) -> Iterator[tuple[int, Diagnostic]]:
    """Each with the number of the block that it is about."""
    finder = _Finder(model)
    for number, block in enumerate(model.blocks):
        for warning in model.kinds[block.kind].description.warning:
            if note := finder.on_fact(block, warning) or finder.on_blocks(block, warning):
                yield number, note
    yield from ((0, note) for note in finder.on_signs())


def first_of_each(found: Iterable[tuple[int, Diagnostic]]) -> Iterable[Diagnostic]:
    first: dict[str, Diagnostic] = {}
    for _, note in found:
        first.setdefault(note.mend or note.cause, note)
    return first.values()


class _Finder:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._holding: dict[tuple[str, str, object], set[int]] = {}

    @cached_property
    def _run(self) -> Run:
        return Run(self.model)

    def on_fact(self, block: Block, warning: InputWarning) -> Diagnostic | None:
        """The block itself sets one of the names in `given`."""
        keys = {name_of(key): key for key in block.settings}
        name = next((name for name in warning.given if name in keys), None)
        if name is None or not set(warning.unless).isdisjoint(self._reaching(block)):
            return None
        number = block.settings[keys[name]]
        if warning.when.key and number not in self._facts_where(block.kind, keys[name], warning):
            return None
        mend = warning.mend.en or usual_name(shown(name), self.model.kinds[block.kind])
        return _note(self.model.settings[number].span, warning.text.filled(name=shown(name)), mend)

    def on_blocks(self, block: Block, warning: InputWarning) -> Diagnostic | None:
        """The block holds one block with a name of each line of `blocks`."""
        names = [next((name for name in block.children if is_spelt_as(name, line)), "") for line in warning.blocks]
        if not names or not all(names):
            return None
        text = warning.text.filled(first=names[0], second=names[-1])
        return _note(self.model.blocks[block.children[names[-1]]].span, text, warning.mend.en)

    def on_signs(self) -> Iterator[Diagnostic]:
        """Every fact that sets `always_negative` is a negative number, and no table of forces is read."""
        if any(block.imported for block in self.model.blocks):
            return
        facts: dict[InputWarning, list[Setting]] = {}
        for block in self.model.blocks:
            for warning in self.model.kinds[block.kind].description.warning:
                if warning.always_negative in block.settings:
                    facts.setdefault(warning, []).append(self.model.settings[block.settings[warning.always_negative]])
        for warning, found in facts.items():
            if all(fact.constant is not None and fact.constant < 0 for fact in found):
                yield _note(found[0].span, warning.text, warning.mend.en)

    def _reaching(self, block: Block) -> set[str]:
        """The names that the block, or one around it, sets."""
        outer = self._reaching(self.model.blocks[block.parent]) if block.depth else set()
        return outer | set(map(name_of, block.settings))

    def _facts_where(self, kind: str, key: str, warning: InputWarning) -> set[int]:
        """The facts that set a key in the blocks of a kind where the warning's condition holds."""
        if (kind, key, warning.when) not in self._holding:
            table = self._run.table(kind)
            facts = self._run.settings(table, key)
            found: set[int] = set()
            if facts is not None:
                rows = np.flatnonzero(facts >= 0)
                owner = next(path for path in lineage(kind) if warning.when.key in self.model.kinds[path].places)
                values, _ = self._run.base.column(owner, warning.when.key).fetch(table.up(owner)[rows])
                found.update(facts[rows[values == (code_of(warning.when.word) if warning.when.word else 1)]].tolist())
            self._holding[kind, key, warning.when] = found
        return self._holding[kind, key, warning.when]


def _note(span: Span, cause: Text, mend: str) -> Diagnostic:
    return Diagnostic(span, bilingual(cause.en, cause.pt), mend, severity="note")
