"""Reads the statements of one `description` against its schema. What they name is found later, for each kind."""

import re
from functools import cache
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

from estribo.compiler.ir.description import Condition, Figure, Text
from estribo.compiler.ir.types import Type
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, Faults, suggest
from estribo.grammar.source import Span
from estribo.grammar.syntax import Body, Expr, Word, parts_of

LISTS = ("keys", "names", "spellings")  # these add up; any other setting replaces an earlier one
WITHDRAWN = None
OWN_NAME = ""  # the setting that holds the name of a block
_TEXTS = ("text", "spellings")
_PARTS = re.compile(r'"[^"]*"|[^.]+')  # of a dotted name, of which one may be in quotes


class Field(NamedTuple):
    form: str  # the marker of its annotation, or text, condition, flag, record or blocks
    record: Any = None
    words: tuple[str, ...] = ()
    type: Type | None = None  # of the quantities that it may name


class Written(NamedTuple):
    """The value of one setting, as a pack wrote it."""

    span: Span
    value: Any
    is_users: bool


# By the place of each setting: ("built", "trial"), or ("table", "loads", "caption").
Settings = list[tuple[tuple[str, ...], Written]]


@cache
def fields_of(record: Any) -> dict[str, Field]:
    found = {}
    for name, hint in get_type_hints(record, include_extras=True).items():
        if get_origin(hint) is Annotated:
            marker, *rest = hint.__metadata__
            is_typed = rest and isinstance(rest[0], Type)
            found[name] = Field(marker, type=rest[0]) if is_typed else Field(marker, words=tuple(rest))
        elif hint in (Text, Condition, bool, str):
            found[name] = Field({Text: "text", Condition: "condition", bool: "flag", str: "word"}[hint])
        elif get_origin(hint) is not tuple:
            found[name] = Field("record", hint)
        elif hasattr(get_args(hint)[0], "_fields"):
            found[name] = Field("blocks", get_args(hint)[0])
    return found


def read_settings(body: Body, record: Any, is_users: bool, faults: Faults, place: tuple[str, ...] = ()) -> Settings:
    found: Settings = []
    texts: dict[tuple[str, ...], Text] = {}
    for node in body:
        with faults.caught():
            if isinstance(node, syntax.Block):
                inner = (*place, node.kind.text, node.name.text)
                schema = _field(record, node.kind, ("blocks",)).record
                found.append(((*inner, OWN_NAME), Written(node.name.span, node.name, is_users)))
                found += read_settings(node.body, schema, is_users, faults, inner)
                continue
            for name, value in _assigned(node, record):
                where = (*place, *(part.strip('"') for part in _PARTS.findall(name)))
                if isinstance(value, Text):  # a long text takes several lines
                    pieces = zip(texts.get(where, Text()), value, strict=True)
                    value = texts[where] = Text(*(" ".join(each).strip() for each in pieces))
                found.append((where, Written(node.span, value, is_users)))
    return found


def _assigned(node: syntax.Node, record: Any) -> list[tuple[str, Any]]:
    match node:
        case syntax.Attribute():
            field = _field(record, Word(node.span, node.name), _TEXTS)
            return [(node.name, Text(node.text.text, node.pt) if field.form == "text" else (node.text.text,))]
        case syntax.Fact(targets=(target,)) if record is Figure and target.text not in fields_of(Figure):
            return [(f"inputs.{target.text.partition('.')[0]}", _name(node.value))]
        case syntax.Fact(targets=(target,)):
            return [(target.text, _value(node.value, _field(record, target)))]
        case syntax.Listing(keyword="withdraw"):
            for name in node.names:
                _check_withdrawn(record, name)
            return [(name.text, WITHDRAWN) for name in node.names]
    mend = 'write `name = value`, `name "text"`, a block or `withdraw name`; rules go in a clause'
    raise EstriboError.at(node.span, "this cannot stand in a description", mend)


def _check_withdrawn(record: Any, name: Word) -> None:
    """It is a setting, as `schedule.group`, or a block, as `figure.strain`."""
    first, _, rest = name.text.partition(".")
    if _known(record, Word(name.span, first)).form != "blocks":
        _known(record, name)
    elif "." in rest and not (rest.startswith('"') and rest.endswith('"')):
        block, _, setting = rest.partition(".")
        mend = f"write `{first} {block} {{ withdraw {setting} }}`"
        raise EstriboError.at(name.span, "a block's setting is withdrawn inside the block", mend)


def _known(record: Any, name: Word) -> Field:
    field = Field("record", record)
    for part in name.text.split("."):
        fields = {key: each for key, each in fields_of(field.record).items() if key != "name"} if field.record else {}
        if part not in fields or field.form != "record":
            mend = suggest(part, fields, "it has " + ", ".join(fields) if fields else "leave out the dot")
            raise EstriboError.at(name.span, f"a description has no `{name.text}` here", mend)
        field = fields[part]
    return field


def _field(record: Any, name: Word, forms: tuple[str, ...] = ()) -> Field:
    """`forms` are those that the statement can set. With none, it is a `name = value`."""
    field = _known(record, name)
    if field.form in forms or not (forms or field.form in (*_TEXTS, "blocks", "record")):
        return field
    if field.form == "record":
        example = f"{name.text}.{next(iter(fields_of(field.record)))} = ..."
    elif field.form == "blocks":
        example = f"{name.text} NAME {{ ... }}"
    else:
        example = f'{name.text} "text"' if field.form in _TEXTS else f"{name.text} = ..."
    raise EstriboError.at(name.span, f"`{name.text}` is not written in this way", f"write `{example}`")


def _value(expr: Expr, field: Field) -> Any:
    if field.form in LISTS:
        return tuple(map(_name, parts_of(expr)))
    if field.form == "condition":
        is_test = expr.op == "compare" and expr.data == ("==",)
        mend = "name a flag, or write `name == word`; work out anything longer in a clause"
        return tuple(_name(part, mend) for part in (expr.args if is_test else (expr,)))
    word = _name(expr)
    allowed = ("true", "false") if field.form == "flag" else field.words
    if allowed and word.text not in allowed:
        raise EstriboError.at(expr.span, f"`{word.text}` is not a choice here", "write " + " or ".join(allowed))
    return word


def _name(expr: Expr, mend: str = "write one name; a formula goes in a clause") -> Word:
    if expr.op != "name":
        raise EstriboError.at(expr.span, "a description holds names, and no formulas", mend)
    return Word(expr.span, expr.data)
