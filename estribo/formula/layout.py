"""Lays out a rule's formula, its derivative or its solutions for `estribo formula`."""

from collections.abc import Callable, Iterator
from typing import Any

from estribo.compiler.ir.bounds import impossible
from estribo.compiler.ir.code import Clause, Code, Place, Quantity, lineage
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.terms import Term, shown
from estribo.compiler.ir.types import Type, of_dimension
from estribo.formula.expansion import Expansion
from estribo.formula.latex import Latex
from estribo.formula.plain import Notation
from estribo.output.numbers import Display, wrap

_WIDTH = 116


def type_of_key(code: Code, key: str) -> Type:
    return code.quantities[key.partition(".")[0]].type


def as_text(code: Code, key: str, term: Term, expansion: Expansion) -> list[str]:
    """In a long formula, a part that comes more than once is written once, below."""
    shared = expansion.repeated(term) if len(Notation().write(term)) > 3 * _WIDTH else []
    names = {id(part): f"t{number}" for number, (_, part) in enumerate(shared, 1)}

    def writer(whole: Term) -> Callable[[Term], str]:
        return Notation(lambda part: None if part is whole else names.get(id(part))).write

    lines = _equation(key, term, type_of_key(code, key), writer(term)) + ["where"] * bool(shared)
    for name, part in shared:
        meaning = code.quantities[name.partition(".")[0]].en
        lines += _wrapped(f"{names[id(part)]} = {writer(part)(part)}" + f"   # {meaning}" * bool(meaning), "  ")
    return lines


def options(code: Code, place: Place) -> dict[str, tuple[Term, Clause]]:
    """Where a rule only chooses among other quantities, their formulas and clauses."""
    term = code.rules[place.rule].term
    offered = term.args[1::2] if term.op == "cases" else term.args if term.op == "pick" else (term,)
    routes = (place.links[option.site] for option in offered if option.op == "ref")
    inner = {route: code.kinds[route.kind].places.get(route.key, Place()) for route in routes}
    return {
        route.key: (
            Expansion(code, {}, set(), None).of(route.kind, each, deep=False),
            code.clauses[code.rules[each.rule].clause],
        )
        for route, each in inner.items()
        if each.rule >= 0 and not each.is_input
    }


def choices(code: Code, place: Place) -> Iterator[str]:
    found = options(code, place)
    yield from ["where"] * bool(found)
    for key, (term, clause) in found.items():
        cited = "" if clause.is_convention else f"   [{clause.brief}]"
        yield from _wrapped(f"{shown(key)} = {Notation().write(term)}{cited}", "  ")


def constants(code: Code, kind: str, names: set[str]) -> list[str]:
    """The names of a formula to which the code gives a plain number."""
    places = {key: place for outer in reversed(list(lineage(kind))) for key, place in code.kinds[outer].places.items()}
    terms = {name: code.rules[places[name].rule].term for name in sorted(names) if places.get(name, Place()).rule >= 0}
    found = [
        f"{shown(name)} = {term.data[1]}"
        for name, term in terms.items()
        if term.op == "number" and term.type.form == "number" and not places[name].is_input
    ]
    return _wrapped("with " + "; ".join(found), "") if found else []


def _equation(key: str, term: Term, type: Type, write: Callable[[Term], str]) -> list[str]:
    if term.op == "number" and type.form == "number" and not term.data[1].endswith(("%", "‰")):
        return [f"{key} = {Display().text(term.data[0], type)}"]
    if term.op not in ("cases", "curve"):
        return _wrapped(f"{key} = {write(term)}", "")
    if term.op == "curve":
        variable, count = term.data
        tests = [*(f"{variable} ≤ {write(limit)}" for limit in term.args[:count]), "otherwise"]
        key, values = f"{key}({variable})", term.args[count:]
    else:
        tests, values = ["otherwise" if test.is_always else write(test) for test in term.args[::2]], term.args[1::2]
    arms = (
        line for test, value in zip(tests, values, strict=True) for line in _wrapped(f"{test}: {write(value)}", "  ")
    )
    return [f"{key} = cases {{", *arms, "}"]


def _wrapped(text: str, indent: str) -> list[str]:
    return wrap(text, _WIDTH, indent, indent + "    ")


def as_latex(code: Code, key: str, term: Term, offered: dict[str, tuple[Term, Clause]]) -> str:
    """The result of each method has the symbol of the whole, so its formula stands in its place."""
    plain = Latex(code.quantity)
    own = plain.symbol(key)

    def put_in(part: Term) -> Term:
        if part.op == "ref" and str(part.data) in offered and plain.name(part) == own:
            return offered[str(part.data)][0]
        return part._replace(args=tuple(map(put_in, part.args)))

    def distinct(name: str) -> Quantity | None:
        return None if name != key and plain.symbol(name) == own else code.quantity(name)

    return f"{own} = {Latex(distinct).write(put_in(term))}"


def worked_lines(
    code: Code, key: str, term: Term, variable: str, values: dict[str, Term], is_diff: bool, latex: bool
) -> list[str]:
    import sympy

    from estribo.formula import algebra

    symbol = Latex(code.quantity).symbol

    def written(value: Any, type: Type) -> str:
        if value.is_number and value.is_real:
            text = Display().text(float(value), type)
            return Latex(code.quantity).value(text) if latex else text
        if latex:
            return sympy.latex(
                value, symbol_names={s: symbol(s.name) for s in value.free_symbols if code.quantity(s.name)}
            )
        text, *parts = algebra.written(value, 3 * _WIDTH)
        return "\n".join([f"{text}   (in N, m and Pa)", *["where"] * bool(parts), *(f"  {part}" for part in parts)])

    numbers = {name: constant_of(value) for name, value in values.items() if value.type.form in ("number", "any")}
    if is_diff:
        slope = algebra.derivative(term, variable, {variable: numbers[variable]} if variable in numbers else {})
        name = (
            rf"\frac{{\partial {symbol(key)}}}{{\partial {symbol(variable)}}}" if latex else f"d {key} / d {variable}"
        )
        dimension = type_of_key(code, key).dimension * type_of_key(code, variable).dimension ** -1
        return [f"{name} = {written(slope, of_dimension(dimension))}"]
    roots, are_sure = algebra.solutions(
        term, variable, algebra.number(numbers[key]) if key in numbers else algebra.symbol(key)
    )
    declared = code.quantities[variable.partition(".")[0]]
    roots = [
        root
        for root in roots
        if not root.is_number
        or (root.is_real and not impossible(declared._replace(type=declared.type._replace(whole=False)), float(root)))
    ]
    if impossible(declared, -1.0):
        roots = [root for root in roots if not (-root in roots and root.could_extract_minus_sign())]
    lines = [f"{symbol(variable) if latex else variable} = {written(root, declared.type)}" for root in roots]
    if not lines:
        return []
    return lines + ["Each solves one branch of the formula, and holds only where that branch applies."] * (
        not are_sure and not latex
    )


def footer(code: Code, key: str, clause: int, expansion: Expansion) -> list[str]:
    cited = code.clauses[clause]
    lines = [
        "",
        f"{code.quantities[key.partition('.')[0]].en}: {cited}" + f"; from {cited.source}" * bool(cited.source),
    ]
    for test, index in expansion.scopes.items():
        limit = "not covered with these values" if constant_of(test) == 0 else f"covers {Notation().write(test)}"
        lines += _wrapped(f"{code.clauses[index].brief}: {limit}", "") * bool(code.clauses[index].number)
    if expansion.assumed:
        lines += _wrapped("assuming " + "; ".join(f"{name} = {value}" for name, value in expansion.assumed.items()), "")
    if idle := [
        name
        for name in expansion.given
        if name not in expansion.used and name.partition(".")[0] not in {u.partition(".")[0] for u in expansion.used}
    ]:
        lines.append(f"not in this formula: {', '.join(idle)}")
    return lines
