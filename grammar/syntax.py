"""The syntax tree. Two nodes are equal when they say the same, wherever they stand."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from estribo.grammar.source import Span


class Measure(NamedTuple):
    si: float
    written: str
    unit: str


@dataclass(frozen=True)
class Node:
    span: Span = field(compare=False, repr=False)


@dataclass(frozen=True)
class Expr(Node):
    """What `data` holds depends on `op`.

    measure: a Measure. name, text: the string. call, keyword: the name. unary: the operator.
    sum, product, compare: the operators between the args. over: (kind, link). table: "table" or "interpolate".
    and, or, power, group, list, values, cases, arm: nothing.
    """

    op: str
    data: Any = None
    args: tuple["Expr", ...] = ()
    depth: int = field(default=0, compare=False, repr=False)

    def walk(self) -> Iterator["Expr"]:
        yield self
        for arg in self.args:
            yield from arg.walk()


@dataclass(frozen=True)
class Word(Node):
    text: str


Body = tuple[Node, ...]


@dataclass(frozen=True)
class Fact(Node):
    """`name = value`: a fact in a block, a rule in a clause."""

    targets: tuple[Word, ...]
    value: Expr


@dataclass(frozen=True)
class Let(Node):
    name: Word
    value: Expr


@dataclass(frozen=True)
class Block(Node):
    kind: Word
    name: Word
    body: Body


@dataclass(frozen=True)
class ImportedRows(Node):
    """Many blocks of one kind at once, as a table reader gives them. Values are SI, by quantity name."""

    kind: Word
    names: Sequence[str]
    values: Mapping[str, Sequence[float]]
    origin: Callable[[str, int], str]  # (quantity, index) -> "forces.csv:12"


@dataclass(frozen=True)
class Attribute(Node):
    """`name "text"`, as in `forces "table.csv"`, `use "office.est"` or a clause's `source "..."`."""

    name: str
    text: Word
    pt: str = ""


@dataclass(frozen=True)
class Listing(Node):
    """A keyword and its names: code, extends, brings, input, derived, report, adopt, withdraw."""

    keyword: str
    names: tuple[Word, ...]


@dataclass(frozen=True)
class Under(Node):
    prefixes: tuple[Word, ...]
    body: Body


@dataclass(frozen=True)
class Expect(Node):
    path: Word
    value: Expr | None = None
    tolerance: Expr | None = None
    clause: str | None = None


@dataclass(frozen=True)
class Header(Node):
    role: str  # standard, companion or overlay
    name: Word
    title: str
    prefixes: tuple[Word, ...]


@dataclass(frozen=True)
class TypeName(Node):
    word: str
    of: "TypeName | None" = None
    words: tuple[str, ...] = ()


@dataclass(frozen=True)
class Quantity(Node):
    name: Word
    type: TypeName
    per_axis: bool
    bounds: tuple[tuple[str, Expr], ...]
    texts: tuple[str, ...]  # symbol, English, Portuguese; one text alone is the English


@dataclass(frozen=True)
class Kind(Node):
    path: Word
    bases: tuple[Word, ...]
    traits: tuple[Word, ...]
    body: Body


@dataclass(frozen=True)
class Alias(Node):
    name: Word
    target: Word


@dataclass(frozen=True)
class Clause(Node):
    number: str
    title: str
    kind: Word | None
    each_axis: bool
    body: Body


@dataclass(frozen=True)
class Description(Node):
    """How the blocks of some kinds are shown."""

    kinds: tuple[Word, ...]
    body: Body


@dataclass(frozen=True)
class Function(Node):
    name: Word
    parameters: tuple[Word, ...]
    value: Expr


@dataclass(frozen=True)
class Parameter(Node):
    name: Word
    type: TypeName | None
    default: Expr | None


@dataclass(frozen=True)
class Procedure(Node):
    name: Word
    parameters: tuple[Parameter, ...]
    outputs: tuple[Parameter, ...]


@dataclass(frozen=True)
class Curve(Node):
    name: Word
    variable: Word
    value: Expr


@dataclass(frozen=True)
class Iterate(Node):
    name: Word
    value: Expr
    start: Expr


@dataclass(frozen=True)
class Rows(Node):
    kind: Word
    value: Expr


@dataclass(frozen=True)
class Guard(Node):
    keyword: str  # scope, check or require
    name: str
    condition: Expr
    when: Expr | None
    message: str
    pt: str = ""


@dataclass(frozen=True)
class Message(Node):
    en: str
    pt: str = ""


@dataclass(frozen=True)
class Remark(Node):
    """What a clause tells the engineer, with no bearing on the status."""

    keyword: str  # note or unchecked
    name: str
    condition: Expr | None
    when: Expr | None
    message: Message


@dataclass(frozen=True)
class Range(Node):
    """The least and the greatest value that is usual, and likewise that is plausible."""

    names: tuple[Word, ...]
    usual: tuple[Expr, ...]
    plausible: tuple[Expr, ...]


def parts_of(expr: Expr) -> tuple[Expr, ...]:
    """The values between commas, or the one value if there are none."""
    return expr.args if expr.op == "values" else (expr,)
