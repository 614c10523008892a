"""A rule of a code, with no design: as written, or with other rules put in down to the inputs."""

from collections import Counter
from collections.abc import Mapping

from estribo.compiler.check.simplify import Write, flag, simplified, whole_number
from estribo.compiler.ir.code import Code, Place, Route
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.terms import Ref, Term, shown
from estribo.grammar import limits

_OPAQUE = ("call", "output", "over", "iterate", "curve", "apply", "named", "nth", "length", "items")


class Expansion:
    """`given` puts values in. Names in `kept` stay names. A word or a flag that is not given takes its default.

    A `sparing` expansion opens only the numbers that rest on a given or a kept name.
    """

    def __init__(
        self, code: Code, given: Mapping[str, Term], kept: set[str], write: Write | None, sparing: bool = False
    ) -> None:
        self.code, self.given, self.kept, self.write, self.sparing = code, given, kept, write, sparing
        self.assumed: dict[str, str] = {}
        self.used: set[str] = set()
        self.scopes: dict[Term, int] = {}  # the condition, and its clause
        self._meetings = 0  # how often a given or a kept name has been read
        self._dependent: set[tuple[str, str]] = set()
        self._done: dict[tuple[str, str], Term | None] = {}

    def of(self, kind: str, place: Place, deep: bool) -> Term:
        for gate in (self.code.kinds[kind].places[key] for key in place.gates if key.startswith("scope")):
            rule = self.code.rules[gate.rule]
            if len(rule.term.args) == 4 and not (test := self._term(rule.term.args[0], gate, deep)).is_always:
                self.scopes[test] = rule.clause
        return self._term(self.code.rules[place.rule].term, place, deep)

    def repeated(self, term: Term) -> list[tuple[str, Term]]:
        """The quantities whose formulas the expansion holds more than once, each after those that it needs."""
        keys = {id(part): key for (_, key), part in self._done.items() if part and part.args}
        counts: Counter[int] = Counter()
        order: list[Term] = []

        def visit(part: Term) -> None:
            counts[id(part)] += 1
            if counts[id(part)] == 1 or id(part) not in keys:
                for arg in part.args:
                    visit(arg)
                order.append(part)

        visit(term)
        return [(keys[id(part)], part) for part in order if id(part) in keys and counts[id(part)] > 1]

    def _term(self, term: Term, place: Place, deep: bool) -> Term:
        if term.op == "ref":
            return self._read(term, place.links[term.site], deep)
        if term.op in ("given", "known") and deep:
            key = place.links[term.site].key
            return flag(key in self.given or key in self.kept)
        if term.op == "nesting" and deep:
            return whole_number(place.links[term.site].key in {*self.given, *self.kept})
        if term.op == "over":
            return term
        if term.op != "cases":
            return simplified(term._replace(args=tuple(self._term(arg, place, deep) for arg in term.args)), self.write)
        arms: list[Term] = []
        for condition, value in zip(term.args[::2], term.args[1::2], strict=True):
            if (test := self._term(condition, place, deep)) != flag(False):
                arms += [test, self._term(value, place, deep)]
            if test.is_always:
                break
        return simplified(term._replace(args=tuple(arms)))

    def _read(self, term: Term, route: Route, deep: bool) -> Term:
        is_own = all(step.move == "up" for step in route.steps)
        self._meetings += is_own and (route.key in self.given or route.key in self.kept)
        if is_own and route.key in self.given:
            self.used.add(route.key)
            return self.given[route.key]
        plain = Term("ref", Ref((), route.key), (), term.type) if is_own and deep else term._replace(site=-1)
        place = self.code.kinds[route.kind].places.get(route.key)
        if not place or place.rule < 0 or route.key in self.kept or not is_own:
            return plain
        if self.code.rules[place.rule].role == "outputs":
            return self._term(self.code.rules[place.rule].term, place, False)
        if not deep or (place.is_input and term.type.form not in ("word", "flag")):
            return plain
        if (route.kind, route.key) not in self._done:
            self._done[route.kind, route.key], before = None, self._meetings
            inner = self._opened(route, place)
            if self._meetings > before:
                self._dependent.add((route.kind, route.key))
            is_spared = self.sparing and inner and inner.args and (route.kind, route.key) not in self._dependent
            self._done[route.kind, route.key] = None if is_spared else inner
        self._meetings += (route.kind, route.key) in self._dependent
        return self._done[route.kind, route.key] or plain

    def _opened(self, route: Route, place: Place) -> Term | None:
        scopes = dict(self.scopes)
        inner = self.of(route.kind, place, deep=True)
        is_undecided = inner.op == "cases" and inner.args[-1].op == "word"
        inner = inner.args[-1] if is_undecided else inner
        parts = list(inner.walk())
        if any(part.op in _OPAQUE for part in parts) or len(parts) > limits.FORMULA_SIZE // 10:
            self.scopes = scopes
            return None
        if (place.is_input or is_undecided) and constant_of(inner) is not None:
            self.assumed[shown(route.key)] = inner.data if inner.op == "word" else inner.data[1]
        return inner
