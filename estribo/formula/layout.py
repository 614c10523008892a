"""Lays out a rule's formula, its derivative or its solutions for `estribo formula`."""

from collections.abc import Iterator
from typing import Any

from estribo.compiler.ir.bounds import impossible
from estribo.compiler.ir.code import Clause, Code, Place, Quantity, lineage
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.keys import name_of, shown
from estribo.compiler.ir.terms import Cases, Curve, Number, Pick, Read, Term
from estribo.compiler.ir.types import Type, of_dimension
from estribo.formula.expansion import Expansion
from estribo.formula.latex import Latex
from estribo.formula.notation import Written
from estribo.formula.plain import Text, text_of
from estribo.output.numbers import Display, wrap

_WIDTH = 116
_LONG = 3 * _WIDTH  # characters; past this, repeated parts get names


def type_of_key(code: Code, key: str) -> Type:
    return code.quantities[key.partition(".")[0]].type


def as_text(code: Code, key: str, term: Term, expansion: Expansion) -> list[str]:
    """A formula as lines of text. In a long one, a part that comes more than once is written once, below."""
    shared = expansion.repeated(term) if len(text_of(term)) > _LONG else []
    names = {id(part): Written(f"t{number}") for number, (_, part) in enumerate(shared, 1)}

    def naming_parts(whole: Term) -> Text:
        return Text(lambda part: None if part is whole else names.get(id(part)))

    lines = _equation(key, term, type_of_key(code, key), naming_parts(term))
    if shared:
        lines.append("where")
    for name, part in shared:
        meaning = code.quantities[name.partition(".")[0]].en
        comment = f"   # {meaning}" if meaning else ""
        lines += _wrapped(f"{names[id(part)].text} = {naming_parts(part).write(part)}{comment}", "  ")
    return lines


def options(code: Code, place: Place) -> dict[str, tuple[Term, Clause]]:
    """The formulas and clauses of the quantities that a rule only chooses among."""
    term = code.rules[place.rule].term
    offered = term.options if isinstance(term, Cases | Pick) else (term,)
    routes = (place.links[option.site] for option in offered if isinstance(option, Read))
    inner = {route: code.kinds[route.kind].places.get(route.key, Place()) for route in routes}
    return {
        route.key: (
            Expansion(code, given={}, kept=set()).of(route.kind, each, deep=False),
            code.clauses[code.rules[each.rule].clause],
        )
        for route, each in inner.items()
        if each.rule >= 0 and not each.is_input
    }


def choices(code: Code, place: Place) -> Iterator[str]:
    found = options(code, place)
    if found:
        yield "where"
    for key, (term, clause) in found.items():
        cited = "" if clause.is_convention else f"   [{clause.brief}]"
        yield from _wrapped(f"{shown(key)} = {text_of(term)}{cited}", "  ")


def constants(code: Code, kind: str, names: set[str]) -> list[str]:
    """The names of a formula to which the code gives a plain number."""
    places = {key: place for outer in reversed(list(lineage(kind))) for key, place in code.kinds[outer].places.items()}
    terms = {name: code.rules[places[name].rule].term for name in sorted(names) if places.get(name, Place()).rule >= 0}
    found = [
        f"{shown(name)} = {term.written}"
        for name, term in terms.items()
        if isinstance(term, Number) and term.type.form == "number" and not places[name].is_input
    ]
    return _wrapped("with " + "; ".join(found), "") if found else []


def _equation(key: str, term: Term, type: Type, notation: Text) -> list[str]:
    if isinstance(term, Number) and type.form == "number" and not term.written.endswith(("%", "‰")):
        return [f"{key} = {Display().text(term.si, type)}"]
    if not isinstance(term, Cases | Curve):
        return _wrapped(f"{key} = {notation.write(term)}", "")
    name = f"{key}({term.variable})" if isinstance(term, Curve) else key
    lines = (line for test, value in notation.arms(term) for line in _wrapped(f"{test}: {value}", "  "))
    return [f"{name} = cases {{", *lines, "}"]


def _wrapped(text: str, indent: str) -> list[str]:
    return wrap(text, _WIDTH, indent, indent + "    ")


def as_latex(code: Code, key: str, term: Term, offered: dict[str, tuple[Term, Clause]]) -> str:
    """A formula in LaTeX. The result of a method has the symbol of the whole, so its formula stands in its place."""
    plain = Latex(code.quantity)
    own = plain.symbol(key)

    def put_in(part: Term) -> Term | None:
        is_method = isinstance(part, Read) and str(part.ref) in offered and plain.name(part) == own
        return offered[text_of(part)][0] if is_method else None

    def distinct(name: str) -> Quantity | None:
        return None if name != key and plain.symbol(name) == own else code.quantity(name)

    return f"{own} = {Latex(distinct).write(term.replaced(put_in))}"


def derivative_line(code: Code, key: str, term: Term, variable: str, values: dict[str, Term], latex: bool) -> str:
    """The derivative of a formula by `variable`, at its given value if it has one."""
    from estribo.formula import algebra  # sympy is slow to import

    at = {name: value for name, value in _numbers(values).items() if name == variable}
    slope = algebra.derivative(term, variable, at)
    symbol = Latex(code.quantity).symbol
    name = rf"\frac{{\partial {symbol(key)}}}{{\partial {symbol(variable)}}}" if latex else f"d {key} / d {variable}"
    dimension = type_of_key(code, key).dimension * type_of_key(code, variable).dimension ** -1
    return f"{name} = {_written(code, slope, of_dimension(dimension), latex)}"


def solution_lines(code: Code, key: str, term: Term, variable: str, values: dict[str, Term], latex: bool) -> list[str]:
    """A formula solved for `variable`, without the roots that this quantity cannot have."""
    from estribo.formula import algebra

    numbers, declared = _numbers(values), code.quantities[name_of(variable)]
    target = algebra.number(numbers[key]) if key in numbers else algebra.symbol(key)
    roots, are_sure = algebra.solutions(term, variable, target)
    continuous = declared._replace(type=declared.type._replace(whole=False))
    roots = [root for root in roots if not root.is_number or (root.is_real and not impossible(continuous, float(root)))]
    if impossible(declared, value=-1.0):
        roots = [root for root in roots if not (-root in roots and root.could_extract_minus_sign())]
    name = Latex(code.quantity).symbol(variable) if latex else variable
    lines = [f"{name} = {_written(code, root, declared.type, latex)}" for root in roots]
    if lines and not are_sure and not latex:
        lines.append("Each solves one branch of the formula, and holds only where that branch applies.")
    return lines


def _numbers(values: dict[str, Term]) -> dict[str, float]:
    return {name: constant_of(value) for name, value in values.items() if value.type.form in ("number", "any")}


def _written(code: Code, expr: Any, type: Type, latex: bool) -> str:
    """A result of the algebra: a number with its unit, or a sympy expression in SI."""
    import sympy

    from estribo.formula import algebra

    notation = Latex(code.quantity)
    if expr.is_number and expr.is_real:
        text = Display().text(float(expr), type)
        return notation.value(text) if latex else text
    if latex:
        names = {each: notation.symbol(each.name) for each in expr.free_symbols if code.quantity(each.name)}
        return sympy.latex(expr, symbol_names=names)
    text, *parts = algebra.written(expr, longest=_LONG)
    lines = [f"{text}   (in N, m and Pa)"]
    if parts:
        lines += ["where", *(f"  {part}" for part in parts)]
    return "\n".join(lines)


def footer(code: Code, key: str, clause: int, expansion: Expansion) -> list[str]:
    """The clause of a formula, its scopes, what was assumed, and the given values that it does not use."""
    cited = code.clauses[clause]
    source = f"; from {cited.source}" if cited.source else ""
    lines = ["", f"{code.quantities[name_of(key)].en}: {cited}{source}"]
    for test, index in expansion.scopes.items():
        if code.clauses[index].number:
            limit = "not covered with these values" if constant_of(test) == 0 else f"covers {text_of(test)}"
            lines += _wrapped(f"{code.clauses[index].brief}: {limit}", "")
    if expansion.assumed:
        lines += _wrapped("assuming " + "; ".join(f"{name} = {value}" for name, value in expansion.assumed.items()), "")
    used = set(map(name_of, expansion.used))
    if unused := [name for name in expansion.given if name_of(name) not in used]:
        lines.append(f"not in this formula: {', '.join(unused)}")
    return lines
