"""Builds the syntax tree from the parse tree. Each method is named after a rule of estribo.lark."""

from typing import Any

from lark import Token, Tree

from estribo.grammar import limits, syntax
from estribo.grammar.diagnostics import Diagnostic, EstriboError
from estribo.grammar.numbers import read_measure
from estribo.grammar.source import Source, Span
from estribo.grammar.syntax import Body, Expr, Word, parts_of

_OPERATORS = {"≤": "<=", "≥": ">=", "×": "*", "·": "*"}


class Builder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.measures: list[Expr] = []
        self.calls: list[Expr] = []
        self.faults: list[Diagnostic] = []

    def transform(self, tree: Tree[Token]) -> Any:
        """The syntax tree, built bottom up with no recursion, in half the time of Lark's own transformers."""
        order, waiting = [], [tree]
        while waiting:
            order.append(waiting.pop())
            waiting += [child for child in order[-1].children if isinstance(child, Tree)]
        built: dict[int, Any] = {}
        for node in reversed(order):
            parts = [built.pop(id(child)) if isinstance(child, Tree) else child for child in node.children]
            built[id(node)] = getattr(self, node.data)(*parts)
        return built[id(tree)]

    def _span(self, first: Any, last: Any = None) -> Span:
        last = first if last is None else last
        start = first.start_pos if isinstance(first, Token) else first.span.start
        end = last.end_pos if isinstance(last, Token) else last.span.end
        return Span(self.source, start or 0, end or 0)

    def _word(self, token: Token) -> Word:
        quoted = token.type == "STRING"
        return Word(self._span(token), token[1:-1] if quoted else str(token))

    def _expr(self, span: Span, op: str, data: Any = None, args: tuple[Expr, ...] = ()) -> Expr:
        depth = 1 + max((arg.depth for arg in args), default=0)
        if depth > 2 * limits.NESTING:
            raise EstriboError.at(span, "this formula nests deeper than the limit", "name its parts with `let`")
        if len(args) > limits.OPERANDS:
            cause = f"this has more parts than the limit of {limits.OPERANDS}"
            raise EstriboError.at(span, cause, "name its parts with `let`")
        return Expr(span, op, data, args, depth)

    def _chain(self, op: str, parts: tuple[Any, ...]) -> Expr:
        if len(parts) == 1:
            return parts[0]
        operators = tuple(_OPERATORS.get(token, str(token)) for token in parts[1::2])
        return self._expr(self._span(parts[0], parts[-1]), op, operators, parts[::2])

    def _joined(self, op: str, parts: tuple[Expr, ...]) -> Expr:
        return parts[0] if len(parts) == 1 else self._expr(self._span(parts[0], parts[-1]), op, None, parts)

    def start(self, body: Body) -> Body:
        return body

    value = start

    def body(self, *statements: Any) -> tuple[Any, ...]:
        return statements

    arms = arguments = parameters = body

    def targets(self, *tokens: Token) -> tuple[Word, ...]:
        return tuple(self._word(token) for token in tokens)

    codes = paths = targets

    def fact(self, targets: tuple[Word, ...], value: Expr) -> syntax.Fact:
        return syntax.Fact(self._span(targets[0], value), targets, value)

    def let(self, name: Token, value: Expr) -> syntax.Let:
        return syntax.Let(self._span(name, value), self._word(name), value)

    def block(self, kind: Token, name: Token, body: Body) -> syntax.Block:
        return syntax.Block(self._span(kind, name), self._word(kind), self._word(name), body)

    def attribute(self, name: Token, text: Token, pt: Token | None = None) -> syntax.Attribute:
        return syntax.Attribute(self._span(name, text), str(name), self._word(text), (pt or "")[1:-1])

    use = attribute

    def listing(self, keyword: str, names: tuple[Word, ...]) -> syntax.Listing:
        return syntax.Listing(self._span(names[0], names[-1]), str(keyword), names)

    def code(self, names: tuple[Word, ...]) -> syntax.Listing:
        return self.listing("code", names)

    def extends(self, names: tuple[Word, ...]) -> syntax.Listing:
        return self.listing("extends", names)

    def brings(self, names: tuple[Word, ...]) -> syntax.Listing:
        return self.listing("brings", names)

    def under(self, prefixes: tuple[Word, ...], body: Body) -> syntax.Under:
        return syntax.Under(self._span(prefixes[0], prefixes[-1]), prefixes, body)

    def expect(self, path: Token, value: Expr, tolerance: Expr | None) -> syntax.Expect:
        return syntax.Expect(self._span(path, tolerance or value), self._word(path), value, tolerance)

    def expect_governed(self, path: Token, clause: Token) -> syntax.Expect:
        return syntax.Expect(self._span(path, clause), self._word(path), clause=clause[1:-1])

    def header(self, role: Token, name: Token, title: Token, prefixes: tuple[Word, ...] | None) -> syntax.Header:
        return syntax.Header(self._span(role, name), str(role), self._word(name), title[1:-1], prefixes or ())

    def quantity(self, name: Token, type: syntax.TypeName, per_axis: Any, bounds: Any, *texts: Any) -> syntax.Quantity:
        unquoted = tuple(text[1:-1] for text in texts)
        return syntax.Quantity(self._span(name), self._word(name), type, bool(per_axis), bounds, unquoted)

    def bounds(self, *parts: Any) -> tuple[tuple[str, Expr], ...]:
        return tuple((_OPERATORS.get(op, str(op)), bound) for op, bound in zip(parts[::2], parts[1::2], strict=True))

    def type(self, word: Token, of: syntax.TypeName | None) -> syntax.TypeName:
        return syntax.TypeName(self._span(word), str(word), of)

    def words(self, *words: Token) -> syntax.TypeName:
        return syntax.TypeName(self._span(words[0], words[-1]), "one", None, tuple(map(str, words)))

    def kind(self, path: Token, bases: Any, traits: Any, body: Body | None = None) -> syntax.Kind:
        return syntax.Kind(self._span(path), self._word(path), bases or (), traits or (), body or ())

    def alias(self, name: Token, target: Token) -> syntax.Alias:
        return syntax.Alias(self._span(name, target), self._word(name), self._word(target))

    def clause(self, number: Any, first: Token, second: Any, kind: Any, each_axis: Any, body: Body) -> syntax.Clause:
        numbering = " ".join(part for part in (number, second and first[1:-1]) if part)
        span = self._span(number or first, second or first)
        return syntax.Clause(span, numbering, (second or first)[1:-1], kind and self._word(kind), bool(each_axis), body)

    def description(self, kinds: tuple[Word, ...], body: Body) -> syntax.Description:
        return syntax.Description(self._span(kinds[0], kinds[-1]), kinds, body)

    def function(self, name: Token, parameters: tuple[Word, ...] | None, value: Expr) -> syntax.Function:
        return syntax.Function(self._span(name), self._word(name), parameters or (), value)

    def procedure(self, name: Token, parameters: Any, outputs: Any) -> syntax.Procedure:
        return syntax.Procedure(self._span(name), self._word(name), parameters, outputs)

    def parameter(self, name: Token, type: syntax.TypeName | None, default: Expr | None) -> syntax.Parameter:
        return syntax.Parameter(self._span(name), self._word(name), type, default)

    def curve(self, name: Token, variable: Token, value: Expr) -> syntax.Curve:
        return syntax.Curve(self._span(name, value), self._word(name), self._word(variable), value)

    def iterate(self, name: Token, value: Expr, start: Expr) -> syntax.Iterate:
        return syntax.Iterate(self._span(name, start), self._word(name), value, start)

    def rows(self, kind: Token, value: Expr) -> syntax.Rows:
        return syntax.Rows(self._span(kind, value), self._word(kind), value)

    def guard(self, keyword: Token, name: Any, condition: Expr, when: Expr | None, message: Any) -> syntax.Guard:
        label = (name or "").rstrip(" :")
        texts = (message.en, message.pt) if message else ("", "")
        return syntax.Guard(self._span(keyword, condition), str(keyword), label, condition, when, *texts)

    def note(self, keyword: Token, name: Any, condition: Expr | None, when: Expr | None, message: Any) -> syntax.Remark:
        span = self._span(keyword, condition)
        label = (name or "").rstrip(" :")
        return syntax.Remark(span, str(keyword), label, condition, when, message or syntax.Message(span, ""))

    def unchecked(self, keyword: Token, name: Any, when: Expr | None, message: Any) -> syntax.Remark:
        return self.note(keyword, name, None, when, message)

    def range(self, keyword: Token, names: tuple[Word, ...], *limits: Expr) -> syntax.Range:
        return syntax.Range(self._span(keyword, limits[-1]), names, limits[:2], limits[2:])

    def message(self, en: list[Token], pt: list[Token] | None) -> syntax.Message:
        texts = (" ".join(piece[1:-1] for piece in pieces) for pieces in (en, pt or []))
        return syntax.Message(self._span(en[0], (pt or en)[-1]), *texts)

    def pieces(self, *texts: Token) -> list[Token]:
        return list(texts)

    def values(self, *parts: Expr) -> Expr:
        return self._joined("values", parts)

    def disjunction(self, *parts: Expr) -> Expr:
        return self._joined("or", parts)

    def conjunction(self, *parts: Expr) -> Expr:
        return self._joined("and", parts)

    def power(self, *parts: Expr) -> Expr:
        return self._joined("power", parts)

    def arm(self, *parts: Expr) -> Expr:
        return self._joined("arm", parts)

    def comparison(self, *parts: Any) -> Expr:
        return self._chain("compare", parts)

    def sum(self, *parts: Any) -> Expr:
        return self._chain("sum", parts)

    def product(self, *parts: Any) -> Expr:
        return self._chain("product", parts)

    def unary(self, operator: Token, operand: Expr) -> Expr:
        return self._expr(self._span(operator, operand), "unary", str(operator), (operand,))

    def measure(self, token: Token) -> Expr:
        span = self._span(token)
        try:
            self.measures.append(Expr(span, "measure", read_measure(token, span)))
        except EstriboError as error:
            self.faults += error.diagnostics
            return Expr(span, "unreadable")
        return self.measures[-1]

    def name(self, token: Token) -> Expr:
        return Expr(self._span(token), "name", str(token))

    def text(self, token: Token) -> Expr:
        return Expr(self._span(token), "text", token[1:-1])

    def call(self, name: Token, arguments: tuple[Expr, ...], close: Token) -> Expr:
        self.calls.append(self._expr(self._span(name, close), "call", str(name), arguments))
        return self.calls[-1]

    def group(self, opening: Token, inside: Expr, close: Token) -> Expr:
        return self._expr(self._span(opening, close), "group", None, parts_of(inside))

    def bracketed(self, opening: Token, inside: Expr | None, close: Token) -> Expr:
        return self._expr(self._span(opening, close), "list", None, parts_of(inside) if inside else ())

    def cases(self, keyword: Token, arms: tuple[Expr, ...], close: Token) -> Expr:
        return self._expr(self._span(keyword, close), "cases", None, arms)

    def table(self, keyword: Token, keys: Expr, arms: tuple[Expr, ...], close: Token) -> Expr:
        return self._expr(self._span(keyword, close), "table", str(keyword), (keys, *arms))

    def keyword(self, name: Token, value: Expr) -> Expr:
        return self._expr(self._span(name, value), "keyword", str(name), (value,))

    def over(self, value: Expr, kind: Token, link: Token | None, condition: Expr | None) -> Expr:
        span = self._span(value, condition or link or kind)
        return self._expr(span, "over", (str(kind), str(link or "")), (value, condition) if condition else (value,))
