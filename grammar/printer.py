"""A syntax tree back to text. Parsing that text gives an equal tree."""

import re
from collections.abc import Iterable

from estribo.grammar import syntax
from estribo.grammar.syntax import Body, Expr, Node, Word


def unparse(body: Body) -> str:
    return "".join(f"{_statement(node)}\n" for node in body)


def label(name: str) -> str:
    """A block's name as a path spells it."""
    return name if re.fullmatch(r"\w[\w-]*", name) else f'"{name}"'


def unparse_value(expr: Expr) -> str:
    parts = [unparse_value(arg) for arg in expr.args]
    match expr.op:
        case "measure":
            return f"{expr.data.written} {expr.data.unit}".rstrip()
        case "text":
            return f'"{expr.data}"'
        case "sum" | "product" | "compare":
            return parts[0] + "".join(f" {op} {part}" for op, part in zip(expr.data, parts[1:], strict=True))
        case "and" | "or":
            return f" {expr.op} ".join(parts)
        case "power":
            return " ^ ".join(parts)
        case "unary":
            return f"not {parts[0]}" if expr.data == "not" else expr.data + parts[0]
        case "values":
            return ", ".join(parts)
        case "group" | "call":
            return f"{expr.data or ''}({', '.join(parts)})"
        case "list":
            return f"[{', '.join(parts)}]"
        case "arm":
            return ": ".join(parts)
        case "keyword":
            return f"{expr.data}: {parts[0]}"
        case "cases":
            return f"cases {{ {'; '.join(parts)} }}"
        case "table":
            return f"{expr.data} {parts[0]} {{ {'; '.join(parts[1:])} }}"
        case "over":
            return " where ".join([f"{parts[0]} over {expr.data[0]}{_optional(' by ', expr.data[1])}", *parts[1:]])
    return str(expr.data)


def _statement(node: Node) -> str:
    match node:
        case syntax.Fact():
            return f"{_names(node.targets)} = {unparse_value(node.value)}"
        case syntax.Let():
            return f"let {node.name.text} = {unparse_value(node.value)}"
        case syntax.Block():
            return f"{node.kind.text} {label(node.name.text)}{_braces(node.body)}"
        case syntax.Attribute():
            return f'{node.name} "{node.text.text}"{_portuguese(node.pt)}'
        case syntax.Listing():
            return f"{node.keyword} {_names(node.names)}"
        case syntax.Under():
            return f"under {_names(node.prefixes)}{_braces(node.body)}"
        case syntax.Expect(value=None):
            return f'expect {node.path.text} governed by "{node.clause}"'
        case syntax.Expect():
            return f"expect {node.path.text}{_value(' = ', node.value)}{_value(' within ', node.tolerance)}"
    return _declaration(node)


def _declaration(node: Node) -> str:
    match node:
        case syntax.Header():
            return f'{node.role} {node.name.text} "{node.title}"{_optional(" for ", _names(node.prefixes))}'
        case syntax.Quantity():
            bounds = "".join(f" {op} {unparse_value(bound)}" for op, bound in node.bounds)
            texts = "".join(f' "{text}"' for text in node.texts)
            axes = " per axis" if node.per_axis else ""
            return f"quantity {node.name.text}: {_type(node.type)}{axes}{bounds}{texts}"
        case syntax.Kind():
            heading = _optional(" extends ", _names(node.bases)) + _optional(" is ", _names(node.traits))
            return f"kind {node.path.text}{heading}{_braces(node.body)}"
        case syntax.Alias():
            return f"alias {node.name.text} = {node.target.text}"
        case syntax.Clause():
            number = f'"{node.number}" ' if node.number else ""
            place = _optional(" in ", node.kind.text if node.kind else "")
            if node.each_axis:
                place += ", each axis"
            return f'clause {number}"{node.title}"{place}{_braces(node.body)}'
        case syntax.Description():
            return f"description of {_names(node.kinds)}{_braces(node.body)}"
        case syntax.Function():
            return f"function {node.name.text}({_names(node.parameters)}) = {unparse_value(node.value)}"
        case syntax.Procedure():
            return f"procedure {node.name.text}({_parameters(node.parameters)}) -> ({_parameters(node.outputs)})"
    return _in_a_clause(node)


def _in_a_clause(node: Node) -> str:
    match node:
        case syntax.Curve():
            return f"{node.name.text}({node.variable.text}) = {unparse_value(node.value)}"
        case syntax.Iterate():
            return f"iterate {node.name.text} = {unparse_value(node.value)} from {unparse_value(node.start)}"
        case syntax.Rows():
            return f"rows {node.kind.text} = {unparse_value(node.value)}"
        case syntax.Guard():
            is_worded = bool(node.message or node.pt)
            return _conditions(node) + (_message(node.message, node.pt) if is_worded else "")
        case syntax.Range():
            usual, plausible = (" to ".join(map(unparse_value, each)) for each in (node.usual, node.plausible))
            return f"range {_names(node.names)}: {usual} within {plausible}"
        case syntax.Remark():
            is_worded = node.keyword == "note" or bool(node.message.en or node.message.pt)
            return _conditions(node) + (_message(node.message.en, node.message.pt) if is_worded else "")
    raise TypeError(f"{type(node).__name__} has no written form")


def _conditions(node: syntax.Guard | syntax.Remark) -> str:
    name = f" {node.name}:" if node.name else ""
    return node.keyword + name + _value(" ", node.condition) + _value(" when ", node.when)


def _message(en: str, pt: str) -> str:
    return f' "{en}"{_portuguese(pt)}'


def _portuguese(text: str) -> str:
    return f' pt "{text}"' if text else ""


def _braces(body: Body) -> str:
    return " {\n" + "".join(f"  {line}\n" for line in unparse(body).split("\n")[:-1]) + "}"


def _type(type: syntax.TypeName) -> str:
    return type.word + _optional(" of ", _type(type.of) if type.of else ", ".join(type.words))


def _parameters(parameters: Iterable[syntax.Parameter]) -> str:
    return ", ".join(
        p.name.text + _optional(": ", _type(p.type) if p.type else "") + _value(" = ", p.default) for p in parameters
    )


def _names(words: Iterable[Word]) -> str:
    return ", ".join(word.text for word in words)


def _value(prefix: str, expr: Expr | None) -> str:
    return prefix + unparse_value(expr) if expr else ""


def _optional(prefix: str, text: str) -> str:
    return prefix + text if text else ""
