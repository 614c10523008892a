"""Names introduced by `let`."""

from collections.abc import Callable

from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.terms import Term
from estribo.compiler.ir.types import PURE, Type
from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.source import Span


class Lets:
    """Quantities whose type comes from their formula. Each is checked when it is first named."""

    def __init__(self) -> None:
        self.waiting: dict[str, tuple[Span, Callable[[], Quantity]]] = {}
        self.typed: dict[str, Quantity] = {}
        self._open: list[str] = []

    def find(self, key: str) -> Quantity | None:
        if key in self.waiting and key not in self.typed:
            infer = self.waiting[key][1]
            if key in self._open:
                loop = self._open[self._open.index(key) :]
                first = loop.index(min(loop))  # so that the loop is reported once, wherever it is entered
                names = " -> ".join(name.partition("#")[0] for name in (*loop[first:], *loop[: first + 1]))
                cause = f"these depend on each other in a cycle: {names}"
                raise EstriboError.at(self.waiting[loop[first]][0], cause, "give one of them a value")
            self._open.append(key)
            try:
                self.typed[key] = infer()
            finally:
                self._open.pop()
        return self.typed.get(key)


def inferred(term: Term) -> Type:
    return PURE if term.type.form == "any" else term.type._replace(whole=False)
