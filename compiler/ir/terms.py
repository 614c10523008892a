"""A formula after its names and dimensions are checked. The number, the formula and the trace all come from it."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from estribo.compiler.ir.types import Type

AXES = ("x", "y")
ABOUT_A_NAME = ("given", "known", "nesting")


class Ref(NamedTuple):
    """The steps to another block, if any, and the key there: `le.x`, or `A#12.x` for a clause's own `let`."""

    path: tuple[str, ...]
    key: str

    def __str__(self) -> str:
        return shown(".".join([*self.path, self.key]))


class Term(NamedTuple):
    """What `data` holds depends on `op`. A `site` numbers the terms that are linked or traced.

    number: (SI value, as written). word: the word. constant: a name. variable: its name.
    ref, given, known, nesting: a Ref.
    sum, product: the operators between the args. compare, function, pick: the operator or name.
    cases: nothing; args are condition, value, condition, value... refuse: (status, message).
    over: (operation, kind, link); args are the value and perhaps a condition. named: the kind.
    call, outputs: (procedure, parameter names). output: (index, name).
    curve: (variable, count of breaks); args are the breaks and then the pieces.
    negative, power, and, or, not, apply, items, nth, length, contains, iterate: nothing.
    """

    op: str
    data: Any
    args: tuple["Term", ...]
    type: Type
    site: int = -1

    def walk(self) -> Iterator["Term"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    @property
    def is_always(self) -> bool:
        return self.op == "number" and self.type.form == "flag" and self.data[0] == 1


def shown(key: str) -> str:
    return re.sub(r"#\d+", "", key)


def name_of(key: str) -> str:
    """The quantity that a key belongs to: `le` for `le.x`."""
    return key.partition(".")[0]


def keys_of(name: str, per_axis: bool) -> tuple[str, ...]:
    return tuple(f"{name}.{axis}" for axis in AXES) if per_axis else (name,)
