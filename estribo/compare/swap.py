"""One code, the host, with some rules and facts of another, the donor, swapped into it.

The donor's quantities are copied in under marked keys. A rule that is swapped in reads the quantities that the two
codes share from the host, and so takes the host's inputs; what only the donor has, it reads from the copies.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from estribo.compare.dependencies import Node, block_paths
from estribo.compiler.design.model import Block, Model, Setting
from estribo.compiler.ir.code import BUILT_IN, Kind, OnDemand, Place, Quantity, Route, Step
from estribo.compiler.link.routes import Reach

_MARK = "#01"
_OFFSET = 10**6  # added to the numbers of the donor's rules and clauses


@dataclass(frozen=True)
class Swap:
    nodes: frozenset[Node] = frozenset()
    blocks: frozenset[str] = frozenset()  # kinds of which the file gives the two codes different blocks

    def __or__(self, other: "Swap") -> "Swap":
        return Swap(self.nodes | other.nodes, self.blocks | other.blocks)


class Mixer:
    """Makes the model of the host with any swap in it."""

    def __init__(self, host: Model, donor: Model, shared: Collection[Node]) -> None:
        self.host, self.donor, self.shared = host, donor, shared
        ours, theirs = host.code, donor.code

        def rule(number: int) -> Any:
            if number < _OFFSET:
                return ours.rules[number]
            found = theirs.rules[number - _OFFSET]
            return replace(found, clause=found.clause + _OFFSET)

        self.code = replace(
            ours,
            rules=OnDemand([*ours.rules, *(number + _OFFSET for number in theirs.rules)], rule),
            clauses=OnDemand(
                [*ours.clauses, *(number + _OFFSET for number in theirs.clauses)],
                lambda number: ours.clauses[number] if number < _OFFSET else theirs.clauses[number - _OFFSET],
            ),
            procedures={**theirs.procedures, **ours.procedures},
        )
        self.kinds = OnDemand(dict.fromkeys([*host.kinds, *donor.kinds]), self._with_copies)
        self.host_paths, self.donor_paths = block_paths(host), block_paths(donor)
        numbers = {path: number for number, path in enumerate(self.host_paths)}
        self.block_numbers = [numbers.setdefault(path, len(numbers)) for path in self.donor_paths]

    def mixed(self, swap: Swap) -> Model:
        model = _MixedModel(self.code, OnDemand(self.kinds, lambda path: self._swapped(path, swap)), [])
        model.lets, model.mixer, model.originals = self.host.lets, self, {}
        self._fill_blocks(model, swap)
        return model

    def key(self, kind: str, key: str) -> str:
        """The key under which a rule of the donor finds what it reads."""
        return key if key in BUILT_IN or key.startswith("rows:") or (kind, key) in self.shared else _marked(key)

    def link(self, link: Any) -> Any:
        if isinstance(link, Route):
            return link._replace(steps=tuple(map(self._step, link.steps)), key=self.key(link.kind, link.key))
        return link._replace(link=self.key(link.kind, link.link)) if isinstance(link, Reach) and link.link else link

    def _step(self, step: Step) -> Step:
        if step.move == "link":
            return step._replace(via=(step.via[0], self.key(*step.via)))
        return step._replace(via=self.block_numbers[step.via]) if step.move == "block" else step

    def _place(self, kind: str, place: Place) -> Place:
        return place._replace(
            rule=place.rule + _OFFSET if place.rule >= 0 else place.rule,
            links=tuple(map(self.link, place.links)),
            gates=tuple(self.key(kind, gate) for gate in place.gates),
            needs=tuple((need[0], self.key(*need)) for need in place.needs),
        )

    def _with_copies(self, path: str) -> Kind:
        if path not in self.donor.kinds:
            return self.host.kinds[path]
        theirs = self.donor.kinds[path]
        ours = self.host.kinds.get(path) or replace(theirs, places={}, trials={}, guards=[], reports=[])

        def copies(places: dict[str, Place]) -> dict[str, Place]:
            return {self.key(path, key): self._place(path, place) for key, place in places.items()}

        trials = dict(ours.trials)
        for name, places in theirs.trials.items():
            wanted = {key: place for key, place in copies(places).items() if _MARK in key or name not in ours.trials}
            trials[name] = wanted | ours.trials.get(name, {})
        return replace(ours, places=copies(theirs.places) | ours.places, trials=trials)

    def _swapped(self, path: str, swap: Swap) -> Kind:
        kind = self.kinds[path]
        keys = [key for owner, key in swap.nodes if owner == path]
        places = {key: self._place(path, self.donor.kinds[path].places[key]) for key in keys}
        return replace(kind, places=kind.places | places) if places else kind

    def _fill_blocks(self, model: "_MixedModel", swap: Swap) -> None:
        keys = {key for _, key in swap.nodes}
        ours = dict(enumerate(self.host.blocks))
        theirs = dict(zip(self.block_numbers, self.donor.blocks, strict=True))

        def take(source: Model, block: Block, key: str, new_key: str) -> None:
            original = source.settings[block.settings[key]]
            model.blocks[-1].settings[new_key] = len(model.settings)
            model.settings.append(replace(original, key=new_key, block=len(model.blocks) - 1))
            model.originals[model.settings[-1]] = original, source is self.donor

        for number in range(len(ours | theirs)):
            own, other = ours.get(number), theirs.get(number)
            block = own or theirs[number]
            parent = block.parent if own else self.block_numbers[block.parent]
            model.blocks.append(replace(block, parent=parent, settings={}, **self._contents(own, other, swap)))
            for key in own.settings if own else ():
                if not (other and key in keys):
                    take(self.host, block, key, key)
                if not other:
                    take(self.host, block, key, _marked(key))
            for key in other.settings if other else ():
                take(self.donor, theirs[number], key, _marked(key))
                if not own or key in keys:
                    take(self.donor, theirs[number], key, key)

    def _contents(self, own: Block | None, other: Block | None, swap: Swap) -> dict[str, Any]:
        """The blocks and the rows of tables inside a block."""

        def is_theirs(kind: str) -> bool:
            return not own or (bool(other) and kind in swap.blocks)

        children: dict[str, int] = {}
        imported = []
        if own:
            children |= {name: at for name, at in own.children.items() if not is_theirs(self.host.blocks[at].kind)}
            imported += [rows for rows in own.imported if not is_theirs(rows[0])]
        if other:
            wanted = {name: at for name, at in other.children.items() if is_theirs(self.donor.blocks[at].kind)}
            children |= {name: self.block_numbers[at] for name, at in wanted.items()}
            imported += [rows for rows in other.imported if is_theirs(rows[0])]
        return {"children": children, "imported": imported}


class _MixedModel(Model):
    mixer: Mixer
    originals: dict[Setting, tuple[Setting, bool]]  # with whether it is the donor's

    def quantity(self, key: str) -> Quantity | None:
        return self.mixer.donor.quantity(key.replace(_MARK, "")) if _MARK in key else super().quantity(key)

    def link(self, setting: Setting, kind: str) -> tuple[Any, ...]:
        original, is_donors = self.originals[setting]
        if is_donors:
            return tuple(map(self.mixer.link, self.mixer.donor.link(original, kind)))
        return self.mixer.host.link(original, kind)


def _marked(key: str) -> str:
    name, dot, axis = key.partition(".")
    return f"{name}{_MARK}{dot}{axis}"
