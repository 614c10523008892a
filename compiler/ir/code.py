"""A compiled code, as plain data that is cached and handed to the runtime."""

import pickle
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

from estribo.compiler.ir.description import Description
from estribo.compiler.ir.keys import name_of
from estribo.compiler.ir.terms import Term
from estribo.compiler.ir.types import COUNT, NAME, Type
from estribo.grammar import syntax

K = TypeVar("K")
V = TypeVar("V")
ROOT = ""
STATUSES = ("pass", "missing_input", "not_covered", "fail", "invalid")  # from best to worst
NOTE, UNCHECKED = REMARKS = ("note", "unchecked")


class OnDemand(Mapping[K, V]):
    """Makes each value when it is first asked for."""

    def __init__(self, keys: Collection[K], make: Callable[[K], V]) -> None:
        self._keys, self._make = keys, make
        self._made: dict[K, V] = {}

    def __getitem__(self, key: K) -> V:
        if key not in self._made:
            self._made[key] = self._make(key)
        return self._made[key]

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[K]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


def lazily_unpickled(values: Mapping[K, V]) -> Mapping[K, V]:
    """Keeps each value pickled until it is asked for, so that loading a code costs only what a design uses."""
    packed = {key: pickle.dumps(value) for key, value in values.items()}
    return OnDemand(packed, partial(_unpacked, packed))


def _unpacked(packed: Mapping[K, bytes], key: K) -> Any:
    return pickle.loads(packed[key])


class Bound(NamedTuple):
    operator: str
    si: float
    written: str


class Quantity(NamedTuple):
    name: str
    type: Type
    per_axis: bool = False
    bounds: tuple[Bound, ...] = ()
    symbol: str = ""  # LaTeX
    en: str = ""
    pt: str = ""


BUILT_IN = {
    quantity.name: quantity
    for quantity in (
        Quantity("status", Type("word", words=STATUSES[:-1]), en="verdict", pt="situação"),
        Quantity("block", Type("link"), en="this block", pt="este bloco"),
        Quantity("block_name", NAME, en="name of the block", pt="nome do bloco"),
        Quantity("block_position", COUNT, en="place among its like, from 1", pt="posição, a partir de 1"),
    )
}


class Clause(NamedTuple):
    standard: str
    number: str
    title: str
    title_pt: str = ""
    source: str = ""  # the work that it was taken from
    confirmed: str = ""
    unconfirmed: str = ""
    carried_from: str = ""  # the earlier edition that it was written for
    pack: str = ""
    origin: str = ""  # file and line
    is_users: bool = False

    @property
    def brief(self) -> str:
        return f"{self.standard} {self.number or self.title}{self._caveat}"

    @property
    def _caveat(self) -> str:
        return " (unconfirmed)" if self.unconfirmed else ""

    @property
    def is_convention(self) -> bool:
        """Whether the clause is Estribo's own, and no standard's or user's."""
        return self.standard == "Estribo" and not self.number

    def __str__(self) -> str:
        standard = "Estribo convention:" if self.is_convention else self.standard
        cited = " ".join(part for part in (standard, self.number, self.title) if part)
        return cited + self._caveat


class Range(NamedTuple):
    """The magnitudes, in SI, that a given value is expected to have."""

    usual: tuple[float, float]
    plausible: tuple[float, float]
    written: tuple[str, str]  # the usual ones
    clause: int


class Wording(NamedTuple):
    """The text of a note or of an unchecked requirement."""

    en: str
    pt: str
    fields: tuple[tuple[str, str], ...]  # each `{name}` in the texts, and the key that holds its value


@dataclass(frozen=True)
class Rule:
    role: str  # rule, let, outputs (of a procedure), rows, scope, check, require, note or unchecked
    clause: int
    program: bytes  # marshalled; defines rule(f)
    packed_term: bytes
    may_be_infinite: bool
    wording: Wording | None = None

    @cached_property
    def term(self) -> Term:
        return pickle.loads(self.packed_term)


class Step(NamedTuple):
    """One move from a row to a row of `kind`: up, down, link, trial, leave (a trial), outer, or block."""

    move: str
    kind: str
    via: Any = None


class Route(NamedTuple):
    steps: tuple[Step, ...]
    kind: str
    key: str


class Place(NamedTuple):
    """One quantity in one kind of block."""

    rule: int = -1
    links: tuple[Any, ...] = ()  # by site: a Route, or the term's own data
    gates: tuple[str, ...] = ()  # the scopes and requirements of its clause
    needs: tuple[tuple[str, str], ...] = ()  # (kind, key)
    is_input: bool = False
    link_kind: str = ""


@dataclass
class Kind:
    path: str
    word: str  # as a design file writes it
    traits: frozenset[str]
    made_of: tuple[str, ...]  # the declared kinds whose clauses it takes, most specific first
    children: list[str] = field(default_factory=list)
    places: dict[str, Place] = field(default_factory=dict)
    trials: dict[str, dict[str, Place]] = field(default_factory=dict)
    guards: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # its notes and unchecked requirements
    reports: list[str] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)
    inside: str = ""  # a link to a block whose facts also hold here
    description: Description = Description()

    @property
    def parent(self) -> str:
        return self.path.rpartition(".")[0]

    @property
    def name(self) -> str:
        return self.path.rpartition(".")[2]

    @property
    def rows_key(self) -> str:
        """The place in the parent that lists this kind's rows, if a rule makes them."""
        return f"rows:{self.name}"


class Signature(NamedTuple):
    parameters: tuple[tuple[str, Type], ...]
    outputs: tuple[tuple[str, Type], ...]


@dataclass(frozen=True)
class Code:
    name: str
    title: str
    packs: tuple[str, ...]
    quantities: Mapping[str, Quantity]
    kinds: Mapping[str, Kind]
    rules: Mapping[int, Rule]
    clauses: Mapping[int, Clause]
    procedures: Mapping[str, Signature]
    functions: Mapping[str, syntax.Function]
    words: tuple[str, ...]
    homes: Mapping[str, tuple[str, ...]]  # quantity -> the kinds that hold it
    lies_inside: Mapping[str, tuple[str, ...]]  # kind -> the kinds that take its facts through a link
    ranges: Mapping[str, Range]  # by quantity
    portuguese: Mapping[str, str]  # of the messages that have it beside them

    def quantity(self, key: str) -> Quantity | None:
        return self.quantities.get(name_of(key))


def lineage(path: str) -> Iterator[str]:
    """The kind, and then each kind around it out to the file itself."""
    while path:
        yield path
        path = path.rpartition(".")[0]
    yield ROOT


def is_within(path: str, outer: str) -> bool:
    return outer in (ROOT, path) or path.startswith(outer + ".")
