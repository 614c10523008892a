"""The compiled rules on arrays, with no design file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from estribo.compiler.build import load_code
from estribo.compiler.design.model import Block, Model
from estribo.compiler.ir.code import BUILT_IN, Code, Place, Quantity, is_within, lineage
from estribo.compiler.ir.keys import AXES, keys_of
from estribo.compiler.ir.words import code_of, word_of
from estribo.grammar.depth import deep_calls
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.source import Source, Span
from estribo.importers.names import LOAD_BLOCK
from estribo.output.numbers import Display
from estribo.runtime.array_types import Floats
from estribo.runtime.object_store import BATCHED, BOXED, WORDS
from estribo.runtime.reasons import MISSING, status_of, without_row
from estribo.runtime.run import Run
from estribo.runtime.tables import Table
from estribo.trace.problems import problem

CHUNK_ROWS = 40_000


@deep_calls()
def evaluate(code: str, quantity: str, inputs: Mapping[str, Any]) -> Any:
    """One quantity, such as "column.load.M_tot.x", for inputs in SI that broadcast like numpy.

    A row that fails, is not covered or has an impossible input gives NaN, or "" for a word.
    An input that is needed and not given raises EstriboError.
    """
    compiled = load_code(code)
    kind, key = find_place(compiled, quantity)
    form = compiled.quantities[key.partition(".")[0]].type.form
    if form in (*BOXED, *BATCHED, "link"):
        raise EstriboError.at(None, f"`{key}` is not a number, a flag or a word", "use a design file")
    given = dict(_encoded(compiled, kind, inputs))
    lists = {name: value for name, value in given.items() if isinstance(value, tuple)}
    arrays = {name: value for name, value in given.items() if name not in lists}
    shape = _common_shape(arrays)
    spread = {name: np.broadcast_to(value, shape) for name, value in arrays.items()}
    result = np.empty(int(np.prod(shape)))
    for start in range(0, len(result), CHUNK_ROWS):
        rows = slice(start, min(start + CHUNK_ROWS, len(result)))
        numbers = {name: value.flat[rows] for name, value in spread.items()}
        run = _ArrayRun(compiled, kind, rows.stop - start, numbers, lists)
        result[rows] = run.values(key)
        run.release()
    if form in WORDS:
        distinct, where = np.unique(result, return_inverse=True)
        result = np.array(["" if np.isnan(word) else word_of(word) for word in distinct.tolist()], dtype=str)[where]
    return result.reshape(shape)[()]


def _common_shape(arrays: dict[str, Floats]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(value.shape for value in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {value.shape}" for name, value in arrays.items() if value.ndim)
        raise EstriboError.at(None, f"the inputs do not broadcast together: {shapes}", "check their shapes") from None


def find_place(code: Code, path: str) -> tuple[str, str]:
    """The kind and the key that a path such as column.load.M_tot.x names."""
    parts = path.split(".")
    count = next((n for n in range(len(parts) - 1, 0, -1) if ".".join(parts[:n]) in code.kinds), 0)
    kind, key = ".".join(parts[:count]), ".".join(parts[count:])
    name, _, axis = key.partition(".")
    if not kind:
        if homes := code.homes.get(name, ()):
            mend = f"write `{min(homes, key=len)}.{path}`"
        else:
            mend = suggest(name, filter(None, code.kinds), "write KIND.NAME, as in column.load.M_tot.x")
        raise EstriboError.at(None, f"`{path}` does not start with a kind of block", mend)
    name = meant(code, kind, name)
    keys = [each for outer in lineage(kind) for each in code.kinds[outer].places if "#" not in each and ":" not in each]
    key = f"{name}.{axis}".rstrip(".")
    if key in keys or key in BUILT_IN:
        return kind, key
    inside = [home for home in code.homes.get(name, ()) if is_within(home, kind) and key in code.kinds[home].places]
    if inside:
        mend = f"write `{inside[0]}.{key}`"
    else:
        mend = suggest(key, keys, "`estribo rules --quantities` lists the names")
    raise EstriboError.at(None, f"a {kind} has no `{key}` under {code.name}", mend)


def meant(code: Code, kind: str, name: str) -> str:
    """The quantity that a name stands for in a kind: a column's `h` is its `depth`."""
    return next((code.kinds[outer].aliases[name] for outer in lineage(kind) if name in code.kinds[outer].aliases), name)


def _check_place(code: Code, kind: str, key: str) -> None:
    """Refuses an input of another kind of element, which would change nothing."""
    name, element = key.partition(".")[0], kind.partition(".")[0]
    homes = code.homes.get(name, ())
    owners = [home for home in homes if code.kinds[home].places.get(key, Place()).is_input]
    if owners and not any(is_within(home, element) or not home for home in homes):
        kinds = (code.kinds[path] for path in (element, f"{element}.{LOAD_BLOCK}") if path in code.kinds)
        own = [other.partition(".")[0] for each in kinds for other, place in each.places.items() if place.is_input]
        alike = ", ".join(dict.fromkeys(other for other in own if other.startswith(name) or name.startswith(other)))
        mend = f"a {element} has {alike}" if alike else f"it is an input of {owners[0]}"
        raise EstriboError.at(None, f"`{name}` is not an input of a {element}", mend)


def _encoded(code: Code, kind: str, inputs: Mapping[str, Any]) -> Any:
    for text, value in sorted(inputs.items(), key=lambda item: "." in item[0]):
        name, _, axis = text.partition(".")
        name = meant(code, kind, name)
        quantity = code.quantities.get(name)
        if not quantity or (axis and (axis not in AXES or not quantity.per_axis)):
            raise EstriboError.at(None, f"unknown input `{text}`", suggest(name, code.homes))
        for key in [f"{name}.{axis}"] if axis else keys_of(name, quantity.per_axis):
            _check_place(code, kind, key)
            yield key, _as_numbers(quantity, value)


def _as_numbers(quantity: Quantity, value: Any) -> Any:
    if quantity.type.form in BOXED:
        return _tupled(value)
    if quantity.type.form in WORDS:
        words, where = np.unique(np.asarray(value, dtype=str), return_inverse=True)
        if wrong := [word for word in words.tolist() if quantity.type.words and word not in quantity.type.words]:
            raise EstriboError.at(None, f"`{quantity.name}` cannot be `{wrong[0]}`", f"it is {quantity.type}")
        return np.array([code_of(word) for word in words.tolist()])[where].reshape(np.shape(value))
    try:
        if value is not None and quantity.type.form in ("number", "flag"):
            return value.astype(float).filled(np.nan) if hasattr(value, "filled") else np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        pass
    raise EstriboError.at(None, f"`{quantity.name}` must be numbers in SI", "give a float or an array")


def _tupled(value: Any) -> Any:
    if isinstance(value, str):
        return value
    return tuple(map(_tupled, value)) if np.iterable(value) else float(value)


class _ArrayRun(Run):
    """A run in which each row of the inputs is an element of its own, with one load if it has loads."""

    def __init__(self, code: Code, kind: str, count: int, numbers: dict[str, Floats], lists: dict[str, Any]) -> None:
        super().__init__(Model(code, code.kinds, [Block("", "", 0, Span(Source("inputs", ""), 0, 0))]))
        self.kind, self.count = kind, count
        self.unusable = np.zeros(count, dtype=bool)
        for values in numbers.values():
            self.unusable |= np.isnan(values)
        self.inputs = numbers | {key: np.full(count, self.store.box(value)) for key, value in lists.items()}

    def new_table(self, path: str, parent: Table) -> Table:
        kind = self.model.kinds[path]
        is_listed = kind.rows_key in parent.kind.places
        own = [key for key in self.inputs if key in kind.places and key not in parent.kind.places]
        if is_listed or not (is_within(self.kind, path) or (parent.parent and own)):
            table = super().new_table(path, parent)
        else:
            rows = np.arange(self.count) if parent.parent else np.zeros(self.count, dtype=np.intp)
            table = Table(kind, parent, rows, np.full(self.count, code_of("1")), parent.scopes[rows])
        if len(table):
            top = table.up(path.partition(".")[0])
            table.imported = {
                key: values[top] if is_listed else values for key, values in self.inputs.items() if key in kind.places
            }
        return table

    def values(self, key: str) -> Floats:
        table = self.table(self.kind)
        if len(table) != self.count:
            raise EstriboError.at(None, f"a row of inputs does not make one {self.kind}", "use a design file")
        owner = next(kind for kind in lineage(self.kind) if key in self.model.kinds[kind].places or key in BUILT_IN)
        values, why = self.base.column(owner, key).fetch(table.up(owner))
        if why is not None and key != "status":
            for reason in np.unique(without_row(why[~self.unusable])).tolist():
                if status_of(reason) == MISSING:
                    raise EstriboError.at(None, problem(self, reason, Display()).text, "add it to the inputs")
        return np.where(self.unusable, np.nan, values)

    def release(self) -> None:
        """Frees the columns now; they refer to the run, so they would otherwise wait for the collector."""
        self.base.release()
        self.__dict__.clear()
