"""Notes on input that is valid, but most likely not what was meant."""

import re
from collections.abc import Callable, Iterable, Iterator

from estribo.compiler.design.misnamed_inputs import usual_name
from estribo.compiler.design.model import Block, Model, Setting
from estribo.compiler.ir.terms import name_of
from estribo.grammar.diagnostics import Diagnostic
from estribo.grammar.source import Span

_PERMANENT = re.compile(r"gk?|d|dl|dead|pp|permanent|permanente", re.IGNORECASE)
_VARIABLE = re.compile(r"qk?|ll|live|imposed|sobrecarga|acidental", re.IGNORECASE)
_SKIPS = {
    "Nd": ("the code's own factors on the force", ("N",)),
    "Md": ("the minimum and second-order moments", ("M_top", "M_bottom")),
}


def doubts(model: Model) -> Iterator[tuple[int, Diagnostic]]:
    """Each with the block that it is about."""
    for number, block in enumerate(model.blocks):
        made_of = model.kinds[block.kind].made_of
        yield from ((number, note) for kind, check in _CHECKS if kind in made_of for note in check(model, block))
    yield from ((0, note) for note in _all_in_tension(model))


def first_of_each(found: Iterable[tuple[int, Diagnostic]]) -> Iterable[Diagnostic]:
    first: dict[str, Diagnostic] = {}
    for _, note in found:
        first.setdefault(note.mend, note)
    return first.values()


def _note(span: Span, cause: str, mend: str) -> Diagnostic:
    return Diagnostic(span, cause, mend, severity="note")


def _own(model: Model, block: Block) -> dict[str, Setting]:
    return {name_of(key): model.settings[number] for key, number in block.settings.items()}


def _reaching(model: Model, block: Block) -> dict[str, Setting]:
    """The facts that hold in a block, the outermost first."""
    own = _own(model, block)
    outer = _reaching(model, model.blocks[block.parent]) if block.depth else {}
    return {name: setting for name, setting in outer.items() if name not in own} | own


def _set_design_forces(model: Model, load: Block) -> Iterator[Diagnostic]:
    own = _own(model, load)
    for name, (skipped, inputs) in _SKIPS.items():
        if name in own and not _reaching(model, load).keys() & inputs:
            cause = f"`{name}` is a result, and setting it skips {skipped}"
            yield _note(own[name].span, cause, usual_name(name, model.kinds[load.kind]))


def _unread_moment(model: Model, block: Block) -> Iterator[Diagnostic]:
    if setting := _own(model, block).get("Md"):
        yield _note(setting.span, "`Md` has no effect here", usual_name("Md", model.kinds["beam.load"]))


def _uncombined_actions(model: Model, element: Block) -> Iterator[Diagnostic]:
    names = [next(filter(pattern.fullmatch, element.children), "") for pattern in (_PERMANENT, _VARIABLE)]
    if all(names):
        cause = f"loads {names[0]} and {names[1]} are each taken alone, and are neither factored nor added"
        mend = "write a load for each design combination, as in `N = 1.4 * (600 kN + 300 kN)`"
        yield _note(model.blocks[element.children[names[1]]].span, cause, mend)


def _unread_layout(model: Model, section: Block) -> Iterator[Diagnostic]:
    """Bars that were meant to be verified would be designed instead."""
    if not (own := _own(model, section)).keys() & {"n_bars", "nx", "ny"}:
        return
    facts = _reaching(model, section)
    shape = next((name for name in reversed(facts) if name in ("hx", "hy", "D", "outline")), "")
    if "bars" in facts or "shape" in facts or shape in ("", "outline"):
        return
    needed = {"n_bars"} if shape == "D" else {"nx", "ny"}
    counts = [name for name in ("n_bars", "nx", "ny") if name in own]
    if not needed <= facts.keys() and ("bar" in facts or not needed.issuperset(counts)):
        what = "a circle needs `n_bars`" if shape == "D" else "a rectangle needs `nx` and `ny`, its bars on each side"
        yield _note(
            own[counts[0]].span, f"`{counts[0]}` does not fix the bars here, so Estribo chooses their number", what
        )


def _all_in_tension(model: Model) -> Iterator[Diagnostic]:
    if any(block.imported for block in model.blocks):
        return
    loads = (block for block in model.blocks if "column.load" in model.kinds[block.kind].made_of)
    forces = [model.settings[load.settings["N"]] for load in loads if "N" in load.settings]
    if forces and all(force.constant is not None and force.constant < 0 for force in forces):
        yield _note(forces[0].span, "every load of every column is tension", "N is positive in compression")


_CHECKS: list[tuple[str, Callable[[Model, Block], Iterator[Diagnostic]]]] = [
    ("column.load", _set_design_forces),
    ("cross_section", _uncombined_actions),
    ("beam", _uncombined_actions),
    ("beam", _unread_moment),
    ("beam.load", _unread_moment),
    ("cross_section", _unread_layout),
]
