import re
from pathlib import Path
from typing import Annotated

import typer

from estribo.api.on_arrays import find_place, meant
from estribo.cli.commands import own_packs, say
from estribo.compiler.build import load_code
from estribo.compiler.check.checker import Checker
from estribo.compiler.check.context import Names
from estribo.compiler.ir.bounds import impossible
from estribo.compiler.ir.code import Code, lineage
from estribo.compiler.ir.folding import constant_of
from estribo.compiler.ir.keys import AXES, keys_of
from estribo.compiler.ir.terms import Number, Term, reads_in
from estribo.formula.expansion import Expansion
from estribo.formula.layout import (
    as_latex,
    as_text,
    choices,
    constants,
    derivative_line,
    footer,
    options,
    solution_lines,
)
from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.parser import parse
from estribo.grammar.source import Source
from estribo.output.numbers import Display

_BETWEEN_FACTS = re.compile(r",(?=\s*[^\W\d][\w.]*\s*=[^=])")
_READABLE_PARTS = 80


def command(
    code: Annotated[str, typer.Argument(help="Such as NBR6118:2014.", show_default=False)],
    quantity: Annotated[str, typer.Argument(help="KIND.NAME, such as column.load.M_tot.x.", show_default=False)],
    expand: Annotated[bool, typer.Option("--expand", help="Put in other rules, down to the inputs.")] = False,
    given: Annotated[list[str] | None, typer.Option(help='Put in a value, as in "hy = 25 cm".')] = None,
    diff: Annotated[str | None, typer.Option(metavar="NAME", help="Differentiate by this name.")] = None,
    solve: Annotated[str | None, typer.Option(metavar="NAME", help="Solve for this name.")] = None,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX, and nothing else.")] = False,
    use: Annotated[Path | None, typer.Option(metavar="FILE", help="A design file whose own clauses apply.")] = None,
) -> None:
    """Show the symbolic formula of a quantity."""
    if diff and solve:
        raise EstriboError.at(None, "--diff and --solve do not go together", "use one")
    compiled = load_code(code, None, own_packs(use)[0])
    declared = compiled.quantities.get(quantity.rpartition(".")[2])
    paths = [f"{quantity}.{axis}" for axis in AXES] if declared and declared.per_axis else [quantity]
    for path in paths:
        _show(compiled, path, expand, given or [], diff, solve, latex)


def _show(
    code: Code, path: str, expand: bool, given: list[str], diff: str | None, solve: str | None, latex: bool
) -> None:
    kind, key = find_place(code, path)
    owner = next((outer for outer in lineage(kind) if key in code.kinds[outer].places), None)
    if owner is None:
        say(f"{key} is built in, with no formula")
        raise typer.Exit(0)
    place = code.kinds[owner].places[key]
    if place.rule < 0 and place.is_input:
        say(f"{key} is an input, with no formula")
        raise typer.Exit(0)
    if place.rule < 0:
        say(f"{key}: not covered; {code.name} has no rule for it")
        raise typer.Exit(1)
    values = _given(code, kind, given)
    variable = _variable(code, kind, diff or solve, key)
    term, expansion = _expanded(code, owner, key, values, variable, expand)
    if isinstance(term, Number) and (closed := [at for test, at in expansion.scopes.items() if constant_of(test) == 0]):
        say(f"{key}: not covered; these values are outside the scope of {code.clauses[closed[0]]}")
        raise typer.Exit(1)
    if variable and variable not in _names(term):
        held = ", ".join(sorted(_names(term))) or "no names"
        raise EstriboError.at(None, f"this formula of {key} does not hold `{variable}`", f"it holds {held}")
    if diff:
        lines = [derivative_line(code, key, term, variable, values, latex)]
    elif solve:
        lines = solution_lines(code, key, term, variable, values, latex)
        if not lines:
            say(f"no single value of {variable} gives that")
            raise typer.Exit(1)
    elif latex:
        lines = [as_latex(code, key, term, {} if expand or given else options(code, place))]
    else:
        lines = as_text(code, key, term, expansion) + ([] if expand or given else list(choices(code, place)))
    if not latex:
        lines += [
            *constants(code, kind, _names(term) - {variable}),
            *footer(code, key, code.rules[place.rule].clause, expansion),
        ]
    say("\n".join(lines))


def _expanded(
    code: Code, kind: str, key: str, values: dict[str, Term], variable: str, expand: bool
) -> tuple[Term, Expansion]:
    """The formula with the values put in. Without `expand`, other rules go in only as those and the variable need."""
    place = code.kinds[kind].places[key]
    put_in = {name: value for name, value in values.items() if name not in (key, variable)}
    variables = {variable} if variable else set()

    def expanded(deep: bool, only_dependent: bool = False) -> tuple[Term, Expansion]:
        expansion = Expansion(code, put_in, variables, Display().text if values else None, only_dependent)
        return expansion.of(kind, place, deep), expansion

    wanted = put_in.keys() | variables
    term, expansion = expanded(deep=expand or not wanted <= _names(code.rules[place.rule].term))
    if wanted and not expand:
        whole, whole_expansion = expanded(deep=True)
        if values and _names(whole) <= variables:  # with the code's own constants, nothing is left open
            return whole, whole_expansion
        if variable and sum(1 for _ in term.walk()) > _READABLE_PARTS:
            return expanded(deep=True, only_dependent=True)
    return term, expansion


def _names(term: Term) -> set[str]:
    return {str(read.ref) for read in reads_in(term)}


def _keys(code: Code, kind: str, text: str) -> tuple[str, ...]:
    name, _, axis = text.partition(".")
    quantity = code.quantities.get(name := meant(code, kind, name))
    if not quantity or (axis and not (quantity.per_axis and axis in AXES)):
        raise EstriboError.at(None, f"unknown name `{text}`", suggest(name, code.homes))
    return (f"{name}.{axis}",) if axis else keys_of(name, quantity.per_axis)


def _variable(code: Code, kind: str, text: str | None, key: str) -> str:
    """The key to differentiate or solve for. A name with axes takes that of the formula, unless it names its own."""
    keys = _keys(code, kind, text.strip()) if text else ("",)
    return next((each for each in keys if each.partition(".")[2] == key.partition(".")[2]), keys[0])


def _given(code: Code, kind: str, texts: list[str]) -> dict[str, Term]:
    values: dict[str, Term] = {}
    for node in (node for text in texts for node in parse(Source("--given", _BETWEEN_FACTS.sub(";", text)))):
        if not isinstance(node, syntax.Fact):
            raise EstriboError.at(node.span, "this is not a fact", 'write --given "hy = 25 cm"')
        name = node.targets[0].text
        keys = _keys(code, kind, name)
        quantity = code.quantities[keys[0].partition(".")[0]]
        term = Checker(Names(lambda _: None, list, {})).expect(node.value, quantity.type, f"`{name}`")
        if fault := "must be a plain value" if constant_of(term) is None else impossible(quantity, constant_of(term)):
            raise EstriboError.at(node.value.span, f"`{name}` {fault}", "check the value and its unit")
        values |= dict.fromkeys(keys, term)
    return values
