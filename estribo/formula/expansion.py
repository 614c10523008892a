"""A rule of a code, with no design: as written, or with other rules put in down to the inputs."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from estribo.compiler.ir.code import Code, Place, Route
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.keys import shown
from estribo.compiler.ir.terms import (
    Apply,
    Call,
    Cases,
    Curve,
    Guard,
    Inquiry,
    Items,
    Iterate,
    Length,
    Named,
    Nesting,
    Nth,
    Output,
    Over,
    Read,
    Ref,
    Term,
    Word,
)
from estribo.formula.expander import MOST_PARTS, expand
from estribo.formula.plain import text_of
from estribo.formula.simplify import Write, flag, whole_number

_OPAQUE = Call | Output | Over | Iterate | Curve | Apply | Named | Nth | Length | Items


class Expansion:
    """The expansion of one code's rules.

    `given` puts values in. Names in `kept` stay names. A word or a flag that is not given takes its default.
    With `only_dependent`, only the numbers that rest on a given or a kept name are put in.
    """

    def __init__(
        self,
        code: Code,
        given: Mapping[str, Term],
        kept: set[str],
        write: Write | None = None,
        only_dependent: bool = False,
    ) -> None:
        self.code, self.given, self.kept, self.write, self.only_dependent = code, given, kept, write, only_dependent
        self.assumed: dict[str, str] = {}
        self.used: set[str] = set()
        self.scopes: dict[Term, int] = {}  # the condition, and its clause
        self._known_reads = 0  # how often a given or a kept name has been read
        self._dependent: set[tuple[str, str]] = set()
        self._done: dict[tuple[str, str], Term | None] = {}

    def of(self, kind: str, place: Place, deep: bool) -> Term:
        for gate in (self.code.kinds[kind].places[key] for key in place.gates if key.startswith("scope")):
            rule = self.code.rules[gate.rule]
            if isinstance(rule.term, Guard) and not rule.term.when:
                test = self._term(rule.term.condition, gate, deep)
                if not test.is_always:
                    self.scopes[test] = rule.clause
        return self._term(self.code.rules[place.rule].term, place, deep)

    def repeated(self, term: Term) -> list[tuple[str, Term]]:
        """The quantities whose formulas the expansion holds more than once, each after those that it needs."""
        keys = {id(part): key for (_, key), part in self._done.items() if part and part.operands}
        counts: Counter[int] = Counter()
        order: list[Term] = []

        def visit(part: Term) -> None:
            counts[id(part)] += 1
            if counts[id(part)] == 1 or id(part) not in keys:
                for operand in part.operands:
                    visit(operand)
                order.append(part)

        visit(term)
        return [(keys[id(part)], part) for part in order if id(part) in keys and counts[id(part)] > 1]

    def _term(self, term: Term, place: Place, deep: bool) -> Term:
        def resolve(part: Term) -> Term | None:
            if isinstance(part, Read):
                return self._read(part, place.links[part.site], deep)
            if isinstance(part, Inquiry) and deep:
                is_known = self._is_known(place.links[part.site].key)
                return whole_number(is_known) if isinstance(part, Nesting) else flag(is_known)
            return part if isinstance(part, Over) else None

        return expand(term, resolve, write=self.write)

    def _is_known(self, key: str) -> bool:
        return key in self.given or key in self.kept

    def _read(self, term: Read, route: Route, deep: bool) -> Term:
        if not all(step.move == "up" for step in route.steps):  # it belongs to another block
            return replace(term, site=-1)
        if self._is_known(route.key):
            self._known_reads += 1
        if route.key in self.given:
            self.used.add(route.key)
            return self.given[route.key]
        name = Read(Ref((), route.key) if deep else term.ref, type=term.type)
        place = self.code.kinds[route.kind].places.get(route.key)
        if not place or place.rule < 0 or route.key in self.kept:
            return name
        if self.code.rules[place.rule].role == "outputs":
            return self._term(self.code.rules[place.rule].term, place, deep=False)
        if not deep or (place.is_input and term.type.form not in ("word", "flag")):
            return name
        return self._put_in(route, place) or name

    def _put_in(self, route: Route, place: Place) -> Term | None:
        """The formula that stands for a name, if one does. Each quantity is expanded once."""
        where = route.kind, route.key
        if where not in self._done:
            self._done[where], before = None, self._known_reads
            inner = self._closed_form(route, place)
            if self._known_reads > before:
                self._dependent.add(where)
            stays_a_name = self.only_dependent and inner and inner.operands and where not in self._dependent
            self._done[where] = None if stays_a_name else inner
        if where in self._dependent:
            self._known_reads += 1
        return self._done[where]

    def _closed_form(self, route: Route, place: Place) -> Term | None:
        """A quantity's rule down to the inputs, unless that needs a procedure or other blocks, or is too large."""
        scopes = dict(self.scopes)
        inner, is_assumed = self.of(route.kind, place, deep=True), place.is_input
        if isinstance(inner, Cases) and isinstance(inner.otherwise, Word):  # an open choice takes its last word
            inner, is_assumed = inner.otherwise, True
        parts = list(inner.walk())
        if any(isinstance(part, _OPAQUE) for part in parts) or len(parts) > MOST_PARTS:
            self.scopes = scopes
            return None
        if is_assumed and constant_of(inner) is not None:
            self.assumed[shown(route.key)] = text_of(inner)
        return inner
