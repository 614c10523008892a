"""A formula after its names and dimensions are checked. The number, the formula and the trace all come from it.

Each kind of node is a frozen class. A pass matches the classes that concern it, and crosses the others with
`operands`, `walk`, `map` or `replaced`.
"""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, field, replace
from types import UnionType
from typing import Any, ClassVar, NamedTuple, Self

from estribo.compiler.ir.keys import shown
from estribo.compiler.ir.types import FLAG, Type

Change = Callable[["Term"], "Term"]
Resolve = Callable[["Term"], "Term | None"]  # what stands in the place of a term, if anything does


class Ref(NamedTuple):
    """The steps to another block, if any, and the key there: `le.x`, or `A#12.x` for a clause's own `let`."""

    path: tuple[str, ...]
    key: str

    def __str__(self) -> str:
        return shown(".".join([*self.path, self.key]))


@dataclass(frozen=True)
class Term:
    _: KW_ONLY
    type: Type
    site: int = -1  # numbers the terms of a formula that are linked or traced

    @property
    def operands(self) -> tuple["Term", ...]:
        """The terms directly inside this one, in the order in which they are written."""
        return ()

    def map(self, change: Change) -> "Term":
        """This term with `change` applied to each of its operands, in order."""
        return self

    def walk(self) -> Iterator["Term"]:
        """This term and all those inside it, each before its operands."""
        waiting = [self]
        while waiting:
            yield (term := waiting.pop())
            waiting += term.operands[::-1]

    def replaced(self, resolve: Resolve) -> "Term":
        """This term with the outermost parts that `resolve` knows replaced."""
        return resolve(self) or self.map(lambda operand: operand.replaced(resolve))

    @property
    def is_always(self) -> bool:
        return False


# Values


@dataclass(frozen=True)
class Number(Term):
    """A measure, a pure number or a flag."""

    si: float
    written: str

    @property
    def is_always(self) -> bool:
        return self.si == 1 and self.type.form == "flag"


ALWAYS, NEVER = Number(1.0, "true", type=FLAG), Number(0.0, "false", type=FLAG)


@dataclass(frozen=True)
class Word(Term):
    text: str


@dataclass(frozen=True)
class Constant(Term):
    """A value that the runtime keeps as an object, such as a name that stands for a location."""

    value: object


@dataclass(frozen=True)
class Variable(Term):
    """The variable of a curve."""

    name: str


@dataclass(frozen=True)
class Refusal(Term):
    """No value, and the reason."""

    status: str
    message: str


# Names


@dataclass(frozen=True)
class Lookup(Term):
    """A term that names a quantity."""

    ref: Ref


class Read(Lookup):
    """The value of a quantity."""


class Inquiry(Lookup):
    """A question about a quantity, other than its value."""

    function: ClassVar[str]


class Given(Inquiry):
    function = "given"


class Known(Inquiry):
    function = "known"


class Nesting(Inquiry):
    function = "nesting"


# Arithmetic


@dataclass(frozen=True)
class Unary(Term):
    operand: Term

    @property
    def operands(self) -> tuple[Term, ...]:
        return (self.operand,)

    def map(self, change: Change) -> Self:
        return replace(self, operand=change(self.operand))


class Binary(Term):
    """A term with two operands, which are its first field and its last."""

    @property
    def _sides(self) -> tuple[str, str]:
        fields: tuple[str, ...] = self.__match_args__
        return fields[0], fields[-1]

    @property
    def operands(self) -> tuple[Term, ...]:
        first, last = self._sides
        return getattr(self, first), getattr(self, last)

    def map(self, change: Change) -> Self:
        changed: dict[str, Any] = {side: change(getattr(self, side)) for side in self._sides}
        return replace(self, **changed)


class Negative(Unary):
    pass


@dataclass(frozen=True)
class Function(Unary):
    """A built-in function of one number, such as `sqrt`."""

    name: str


@dataclass(frozen=True)
class Chain(Term):
    """Operands that are combined from left to right. Each after the first comes with its operator."""

    first: Term
    rest: tuple[tuple[str, Term], ...]
    plain_sign: ClassVar[str]

    @property
    def signed(self) -> tuple[tuple[str, Term], ...]:
        """Every operand with its operator, the first one too."""
        return ((self.plain_sign, self.first), *self.rest)

    @property
    def operands(self) -> tuple[Term, ...]:
        return (self.first, *[part for _, part in self.rest])

    def map(self, change: Change) -> Self:
        return replace(self, first=change(self.first), rest=tuple((sign, change(part)) for sign, part in self.rest))


class Sum(Chain):
    plain_sign = "+"


class Product(Chain):
    plain_sign = "*"

    @property
    def above(self) -> list[Term]:
        return [part for sign, part in self.signed if sign == "*"]

    @property
    def below(self) -> list[Term]:
        return [part for sign, part in self.rest if sign == "/"]

    @property
    def is_ratio(self) -> bool:
        """Whether the product is just one operand divided by another."""
        return len(self.above) == len(self.below) == 1


@dataclass(frozen=True)
class Power(Binary):
    base: Term
    exponent: Term


@dataclass(frozen=True)
class Series(Term):
    """A term with any number of operands, all in the same role."""

    parts: tuple[Term, ...]

    @property
    def operands(self) -> tuple[Term, ...]:
        return self.parts

    def map(self, change: Change) -> Self:
        return replace(self, parts=tuple(change(part) for part in self.parts))


@dataclass(frozen=True)
class Pick(Series):
    """A `min`, a `max` or a `clamp`, whose value is that of one of its parts."""

    name: str

    @property
    def options(self) -> tuple[Term, ...]:
        return self.parts


ARITHMETIC = (Sum, Product, Negative, Power, Function)


# Conditions and choices


@dataclass(frozen=True)
class Compare(Binary):
    left: Term
    relation: str
    right: Term

    @property
    def is_numeric(self) -> bool:
        return {self.left.type.form, self.right.type.form} <= {"number", "any"}


class Junction(Series):
    keyword: ClassVar[str]


class And(Junction):
    keyword = "and"


class Or(Junction):
    keyword = "or"


class Not(Unary):
    pass


class Arm(NamedTuple):
    condition: Term
    value: Term


class Table(NamedTuple):
    """A `table` or an `interpolate` as it is written."""

    keyword: str
    keys: tuple[Term, ...]
    lines: tuple[tuple[tuple[Term, ...], Term], ...]  # the entries of each line, and its value


@dataclass(frozen=True)
class Cases(Term):
    """The value of the first arm whose condition holds. The last one's always does."""

    arms: tuple[Arm, ...]
    table: Table | None = field(default=None, compare=False, kw_only=True)  # of one that has no `otherwise`

    @property
    def operands(self) -> tuple[Term, ...]:
        return tuple([part for arm in self.arms for part in arm])

    def map(self, change: Change) -> "Cases":
        return self.with_arms(tuple(Arm(change(condition), change(value)) for condition, value in self.arms))

    def with_arms(self, arms: tuple[Arm, ...]) -> "Cases":
        """Plain cases in this one's place: with other arms, it is no longer the same table or guard."""
        return Cases(arms, type=self.type, site=self.site)

    @property
    def options(self) -> tuple[Term, ...]:
        """The values of the arms."""
        return tuple([arm.value for arm in self.arms])

    @property
    def otherwise(self) -> Term:
        return self.arms[-1].value


@dataclass(frozen=True)
class Guard(Cases):
    """A scope, a check or a requirement. It is true where it holds or does not apply, and elsewhere a refusal."""

    arms: tuple[Arm, ...] = field(init=False, repr=False, compare=False)
    condition: Term
    when: Term | None
    refusal: Refusal

    def __post_init__(self) -> None:
        exempt = [Arm(Not(self.when, type=FLAG), ALWAYS)] if self.when else []
        object.__setattr__(self, "arms", (*exempt, Arm(self.condition, ALWAYS), Arm(ALWAYS, self.refusal)))

    def is_exempt_by(self, chosen_arm: int | None) -> bool:
        """Whether the arm that was taken is the one for a false `when`."""
        return self.when is not None and chosen_arm == 0


# Curves and fixed points


@dataclass(frozen=True)
class Curve(Term):
    """A function of one variable, in smooth pieces. Each piece but the last ends at a break."""

    variable: str
    breaks: tuple[Term, ...]
    pieces: tuple[Term, ...]

    @property
    def operands(self) -> tuple[Term, ...]:
        return self.breaks + self.pieces

    def map(self, change: Change) -> Self:
        breaks = tuple(change(limit) for limit in self.breaks)
        return replace(self, breaks=breaks, pieces=tuple(change(piece) for piece in self.pieces))


@dataclass(frozen=True)
class Apply(Binary):
    """The value of a curve at one point."""

    curve: Term
    at: Term


@dataclass(frozen=True)
class Iterate(Binary):
    """The fixed point of a formula that reads its own quantity."""

    value: Term
    start: Term


# Lists


class Items(Series):
    """A list or a point."""


class Length(Unary):
    name = "length"


@dataclass(frozen=True)
class Nth(Binary):
    items: Term
    position: Term
    name = "nth"


@dataclass(frozen=True)
class Contains(Binary):
    items: Term
    value: Term
    name = "contains"


# Other blocks, and procedures


@dataclass(frozen=True)
class Over(Term):
    """A sum, an extreme, a count or a list (`gather`) of a value over the blocks of a kind."""

    operation: str
    kind: str
    link: str  # by which those blocks point to this one, if they do not lie inside it
    value: Term
    condition: Term | None = None

    @property
    def operands(self) -> tuple[Term, ...]:
        return (self.value, self.condition) if self.condition else (self.value,)

    def map(self, change: Change) -> Self:
        return replace(self, value=change(self.value), condition=change(self.condition) if self.condition else None)

    @property
    def is_extreme(self) -> bool:
        return self.operation in ("max", "min")


@dataclass(frozen=True)
class Named(Unary):
    """A link to the block of a kind whose name is the operand."""

    kind: str


@dataclass(frozen=True)
class Call(Term):
    """The first output of one of the runtime's procedures."""

    procedure: str
    arguments: tuple[tuple[str, Term], ...]  # each with the name of its parameter

    @property
    def operands(self) -> tuple[Term, ...]:
        return tuple([value for _, value in self.arguments])

    def map(self, change: Change) -> Self:
        return replace(self, arguments=tuple((name, change(value)) for name, value in self.arguments))


class Outputs(Call):
    """All the outputs of a procedure, as one object."""


@dataclass(frozen=True)
class Output(Unary):
    """One of the `Outputs` that the operand reads."""

    index: int
    name: str


def words_in(term: Term) -> Iterator[str]:
    """The words and block names that a formula spells out."""
    for part in term.walk():
        if isinstance(part, Word):
            yield part.text
        elif isinstance(part, Constant):
            yield str(part.value)


def reads_in(term: Term) -> Iterator[Read]:
    """The names whose values a formula takes, in the order in which they are written."""
    return (part for part in term.walk() if isinstance(part, Read))


def has_part(term: Term, kind: type[Term] | UnionType) -> bool:
    """Whether a formula has a part of this kind."""
    return any(isinstance(part, kind) for part in term.walk())


def varies(term: Term) -> bool:
    """Whether a part of a curve holds the curve's variable."""
    return has_part(term, Variable)
