"""Turns each clause into checked definitions, one for each quantity and axis that it gives."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from estribo.compiler.check import calls, choices
from estribo.compiler.check.checker import Checker
from estribo.compiler.check.context import Names
from estribo.compiler.ir.code import BUILT_IN, REMARKS, Quantity, Wording, lineage
from estribo.compiler.ir.keys import AXES
from estribo.compiler.ir.terms import ALWAYS, And, Guard, Iterate, Output, Outputs, Read, Ref, Refusal, Term, reads_in
from estribo.compiler.ir.types import ANY, FLAG, NAME, OBJECT, Type
from estribo.compiler.packs.declarations import Declarations, DeclaredClause, DeclaredKind, kind_path
from estribo.compiler.packs.lets import Lets, inferred
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, Faults, suggest
from estribo.grammar.source import Span
from estribo.grammar.syntax import Expr, Node, Word, parts_of

DEFAULT_KIND = "material"
GATES = ("scope", "require")
_REFUSALS = {"scope": "not_covered", "check": "fail", "require": "invalid"}
_FIELD = re.compile(r"\{([^\W\d][\w.]*)\}")


@dataclass(eq=False)
class Definition:
    key: str
    role: str  # as in Rule; also adopt and withdraw, which have no term
    span: Span
    term: Term | None = None
    spans: list[Span] = field(default_factory=list)
    axis: str = ""
    kind: str = ""
    clause: int = -1
    layer: int = 0
    gates: tuple[str, ...] = ()
    decides_status: bool = False
    wording: Wording | None = None


def define_all(declared: Declarations, faults: Faults) -> list[Definition]:
    lets = Lets()
    readers = []
    for index, clause in enumerate(declared.clauses):
        with faults.caught():
            readers.append(_ClauseReader(declared, lets, clause, index))
    definitions = [definition for reader in readers for definition in reader.read(faults)]
    declared.quantities |= lets.typed
    return definitions


class _ClauseReader:
    def __init__(self, declared: Declarations, lets: Lets, clause: DeclaredClause, index: int) -> None:
        self.declared, self.lets, self.clause, self.index = declared, lets, clause, index
        node = clause.node
        self.kind = kind_path(node.kind) if node.kind else DEFAULT_KIND
        if node.kind and self.kind not in declared.kinds:
            if self.kind and not declared.made_of(self.kind):
                mend = suggest(self.kind, declared.kinds, "`estribo rules --kinds` lists them")
                if inner := [f"`in {path}`" for path in declared.kinds if path.partition(".")[2] == self.kind]:
                    mend = "write " + " or ".join(inner)
                raise EstriboError.at(node.kind.span, f"unknown kind `{self.kind}`", mend)
            declared.kinds[self.kind] = DeclaredKind()
        self.aliases = {
            alias: target
            for outer in reversed(list(lineage(self.kind)))
            for part in reversed(declared.made_of(outer))
            for alias, target in declared.kinds[part].aliases.items()
        }
        self.axes = AXES if node.each_axis else ("",)
        self.locals: dict[str, str] = {}
        functions = declared.functions if clause.citation.is_users else declared.shipped_functions
        self.names = Names(self._find, self._known, functions, declared.procedures)
        for let in (part for part in node.body if isinstance(part, syntax.Let)):
            self._introduce(let)

    def _introduce(self, let: syntax.Let) -> None:
        """Declares a clause's own `let`. In a user's pack it is also a new quantity, if its name is free."""
        name = let.name.text
        if name in self.locals or "." in name:
            raise EstriboError.at(let.span, f"`{name}` is introduced twice, or has a dot", "choose another name")
        is_free = name not in self.declared.quantities and name not in self.lets.waiting
        key = self.locals[name] = name if self.clause.citation.is_users and is_free else f"{name}#{self.index}"

        def infer() -> Quantity:
            return Quantity(key, inferred(Checker(self.names, self.axes[0]).check(let.value)), len(self.axes) > 1)

        self.lets.waiting[key] = let.span, infer

    def _find(self, name: str) -> Quantity | None:
        name = (
            self.locals.get(name) or self.aliases.get(name) or self.declared.key_of(name, self.clause.citation.is_users)
        )
        return self.declared.quantities.get(name) or self.lets.find(name)

    def _known(self) -> list[str]:
        return [*self.declared.quantities, *self.locals, *self.aliases]

    def read(self, faults: Faults) -> list[Definition]:
        found: list[Definition] = []
        for position, node in enumerate(self.clause.node.body):
            with faults.caught():
                found += self._statement(node, f"#{self.index * 1000 + position}")
        gates = [definition for definition in found if definition.role in GATES]
        has_rules = any(definition.role in ("rule", "adopt", "rows") for definition in found)
        for definition in found:
            definition.kind, definition.clause, definition.layer = self.kind, self.index, self.clause.layer
            definition.decides_status = definition.role == "check" or (definition.role in GATES and not has_rules)
            if definition.role not in (*GATES, *REMARKS, "let"):
                on_axis = (gate for gate in gates if not definition.axis or gate.axis in ("", definition.axis))
                definition.gates = tuple(gate.key for gate in on_axis if definition.key not in _reads(gate, found))
        return found

    def _statement(self, node: Node, mark: str) -> Iterator[Definition]:
        match node:
            case syntax.Fact() if len(node.targets) > 1 and node.value.op == "call":
                yield from self._outputs(node, mark)
            case syntax.Fact():
                yield from self._fact(node)
            case syntax.Let():
                for key, type, checker in self._targets(node.name):
                    yield _made(key, "let", node, checker, checker.expect(node.value, type))
            case syntax.Curve():
                yield from self._curve(node)
            case syntax.Iterate():
                yield from self._iterate(node)
            case syntax.Rows():
                checker = Checker(self.names)
                names = checker.expect(node.value, Type("list", of=NAME))
                yield _made(f"rows:{node.kind.text}", "rows", node, checker, names)
            case syntax.Guard():
                yield from (self._guard(node, mark, axis) for axis in self.axes)
            case syntax.Remark():
                for axis in self.axes:
                    yield from self._remark(node, mark, axis)
            case syntax.Listing(keyword="adopt" | "withdraw"):
                yield from self._listing(node)
            case syntax.Attribute() | syntax.Range():
                pass
            case _:
                raise EstriboError.at(node.span, "this cannot stand in a clause", "move it outside")

    def _fact(self, node: syntax.Fact) -> Iterator[Definition]:
        count, values = len(node.targets), parts_of(node.value)
        if count > 1 and len(values) != count and node.value.op not in ("cases", "table"):
            raise EstriboError.at(node.span, f"{count} names need {count} values", "or use a table")
        for i, target in enumerate(node.targets):
            value, column = (values[i], (0, 1)) if len(values) == count else (node.value, (i, count))
            for key, type, checker in self._targets(target):
                yield _made(key, "rule", node, checker, checker.expect(value, type, f"`{target.text}`", column))

    def _curve(self, node: syntax.Curve) -> Iterator[Definition]:
        for key, type, checker in self._targets(node.name):
            if type.form != "curve":
                raise EstriboError.at(node.span, f"`{node.name.text}` is {type}, not a curve", "drop the brackets")
            yield _made(key, "rule", node, checker, choices.check_curve(checker, node, type))

    def _iterate(self, node: syntax.Iterate) -> Iterator[Definition]:
        for key, type, checker in self._targets(node.name):
            if type.form != "number":
                raise EstriboError.at(node.span, "only a number can be iterated", "remove `iterate`")
            value, start = (checker.expect(part, type, f"`{node.name.text}`") for part in (node.value, node.start))
            yield _made(key, "rule", node, checker, Iterate(value, start, type=type, site=checker.site(node.span)))

    def _listing(self, node: syntax.Listing) -> Iterator[Definition]:
        """The definitions of an `adopt` or a `withdraw`, which names quantities or checks."""
        for name in node.names:
            keys = [key for key, _, _ in self._targets(name)] if self._find(name.text.partition(".")[0]) else []
            keys += [f"check:{name.text}{axis}" for axis in ("", ".x", ".y")]
            for key in keys:
                yield Definition(key, node.keyword, name.span, axis=key.partition(".")[2])

    def _targets(self, target: Word) -> Iterator[tuple[str, Type, Checker]]:
        name, _, axis = target.text.partition(".")
        quantity = self._find(name)
        if not quantity or name in BUILT_IN:
            mend = suggest(name, set(self._known()) - set(BUILT_IN), "")
            mend = f"{mend} To introduce a name, write `let {name} = ...`".strip()
            raise EstriboError.at(target.span, f"`{name}` is not a quantity that a rule can give", mend)
        if axis and (axis not in AXES or not quantity.per_axis):
            raise EstriboError.at(target.span, f"`{name}` has no axis `{axis}`", f"write `{name}`")
        for each in ((axis,) if axis else AXES) if quantity.per_axis else ("",):
            yield f"{quantity.name}.{each}".rstrip("."), quantity.type, Checker(self.names, each)

    def _outputs(self, node: syntax.Fact, mark: str) -> Iterator[Definition]:
        """The definitions of a call that gives several quantities: a place for the call, and one for each output."""
        procedure = self.declared.procedures.get(node.value.data)
        outputs = calls.signature(procedure, self.names).outputs if procedure else ()
        if len(outputs) < len(node.targets):
            raise EstriboError.at(
                node.span, f"this does not give {len(node.targets)} values", "give each name its rule"
            )
        per_axis = any("." not in target.text and len(list(self._targets(target))) > 1 for target in node.targets)
        for axis in AXES if per_axis else ("",):
            checker, shared = Checker(self.names, axis), f"outputs{mark}.{axis}".rstrip(".")
            call = calls.check_procedure(checker, node.value)
            whole = Outputs(call.procedure, call.arguments, type=OBJECT, site=call.site)
            yield _made(shared, "outputs", node, checker, whole)
            for i, (target, (name, gives)) in enumerate(zip(node.targets, outputs, strict=False)):
                for key, type, picker in self._targets(target):
                    if not gives.fits(type):
                        raise EstriboError.at(
                            target.span, f"`{target.text}` is {type}, but gets {gives}", "check the order"
                        )
                    if not per_axis or picker.axis == axis:
                        ref = Read(Ref((), shared), type=OBJECT, site=picker.site(node.span))
                        yield _made(key, "rule", node, picker, Output(ref, i, name, type=type))

    def _guard(self, node: syntax.Guard, mark: str, axis: str) -> Definition:
        checker = Checker(self.names, axis)
        when = checker.expect(node.when, FLAG) if node.when else None
        refusal = Refusal(_REFUSALS[node.keyword], node.message, type=ANY, site=checker.site(node.span))
        condition = checker.expect(node.condition, FLAG, f"a {node.keyword}")
        guard = Guard(condition, when, refusal, type=FLAG, site=checker.site(node.span))
        key = f"check:{node.name}" if node.name else f"{node.keyword}{mark}"
        return _made(f"{key}.{axis}".rstrip("."), node.keyword, node, checker, guard)

    def _remark(self, node: syntax.Remark, mark: str, axis: str) -> Iterator[Definition]:
        """A flag that is true where the remark applies. Each value that its text shows has a place of its own."""
        message, fields = node.message, []
        for number, name in enumerate(dict.fromkeys(_FIELD.findall(f"{message.en} {message.pt}"))):
            checker = Checker(self.names, axis)
            key = f"field:{number}{mark}.{axis}".rstrip(".")
            fields.append((name, key))
            yield _made(key, "let", node, checker, checker.check(Expr(message.span, "name", name)))
        checker = Checker(self.names, axis)
        conditions = [checker.expect(each, FLAG, "a condition") for each in (node.when, node.condition) if each]
        term = And(tuple(conditions), type=FLAG) if len(conditions) > 1 else next(iter(conditions), ALWAYS)
        key = f"check:{node.name}" if node.name else f"{node.keyword}:{mark}"
        definition = _made(f"{key}.{axis}".rstrip("."), node.keyword, node, checker, term)
        definition.wording = Wording(message.en, message.pt, tuple(fields))
        yield definition


def adopted(original: Definition, adoption: Definition) -> Definition:
    """The same formula, cited by another clause and held to that clause's scope too."""
    return replace(original, clause=adoption.clause, layer=adoption.layer, gates=original.gates + adoption.gates)


def _made(key: str, role: str, node: Node, checker: Checker, term: Term) -> Definition:
    return Definition(key, role, node.span, term, checker.spans, checker.axis)


def _reads(start: Definition, clause: list[Definition]) -> set[str]:
    """The clause's own keys that a definition rests on."""
    terms = {definition.key: definition.term for definition in clause if definition.term}
    found: set[str] = set()
    waiting = [start.key]
    while waiting:
        keys = {read.ref.key for read in reads_in(terms[waiting.pop()]) if not read.ref.path}
        waiting += (keys & terms.keys()) - found
        found |= keys
    return found
