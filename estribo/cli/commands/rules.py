from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from estribo.api.on_arrays import find_place
from estribo.catalogue.clauses import clause_list, pack_list
from estribo.catalogue.coverage import coverage_page
from estribo.catalogue.differences import differences
from estribo.catalogue.quantities import graph_text, kind_list, quantity_list
from estribo.catalogue.reference import MAIN_CODES, reference_page
from estribo.cli.commands import own_packs, say
from estribo.compiler.build import load_code
from estribo.compiler.ir.code import Code, lineage
from estribo.compiler.packs.discovery import Pack, layers, shipped
from estribo.grammar.diagnostics import EstriboError
from estribo.output.atomic import replacing

_USUAL_CODE = "NBR6118:2026"


def command(
    code: Annotated[str | None, typer.Argument(help="A code, an overlay or a standard of loads.")] = None,
    quantities: Annotated[bool, typer.Option("--quantities", help="List the quantities.")] = False,
    kinds: Annotated[bool, typer.Option("--kinds", help="List the kinds of block and their inputs.")] = False,
    reference: Annotated[bool, typer.Option("--reference", help="Print kinds and quantities, as Markdown.")] = False,
    graph: Annotated[bool, typer.Option("--graph", help="Print the dependency graph, in Graphviz's DOT.")] = False,
    of: Annotated[str | None, typer.Option(metavar="KIND.NAME", help="The graph of just this quantity.")] = None,
    diff: Annotated[tuple[str, str] | None, typer.Option(metavar="A B", help="Show where two codes differ.")] = None,
    coverage: Annotated[bool, typer.Option("--coverage", help="Print every shipped clause, as Markdown.")] = False,
    use: Annotated[Path | None, typer.Option(metavar="FILE", help="A design file whose own clauses apply.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write to this file.")] = None,
) -> None:
    """List the codes and overlays, or the clauses of one code with their sources."""
    if sum(map(bool, (quantities, kinds, reference, graph or of, diff, coverage))) > 1 or (code and (diff or coverage)):
        mend = "use one of CODE [--quantities | --kinds | --reference | --graph], --diff A B and --coverage"
        raise EstriboError.at(None, "these options do not go together", mend)
    own, inputs = own_packs(use)
    if coverage:
        text = coverage_page().rstrip("\n")
    elif reference:
        names = [code] if code else MAIN_CODES
        text = reference_page([_compiled(name, own)[0] for name in names]).rstrip("\n")
    elif diff:
        text = differences(*(_compiled(name, own)[0] for name in diff))
    elif graph or of:
        compiled = _compiled(code or _USUAL_CODE, own)[0]
        text = graph_text(compiled, _place(compiled, of) if of else None)
    elif quantities or kinds:
        text = (quantity_list if quantities else kind_list)(_compiled(code or _USUAL_CODE, own)[0])
    else:
        text = clause_list(*_compiled(code, own)) if code else pack_list(own)
    if output:
        with replacing(output, inputs) as draft:
            draft.write_text(text + "\n", "utf-8", newline="\n")
    else:
        say(text)


def _compiled(name: str, own: Sequence[Pack]) -> tuple[Code, str]:
    """The code to list and, for an overlay or a companion, its name. Those are compiled with a code that takes them."""
    packs = [*own, *shipped()]
    pack = next((p for p in packs if p.name == name.removeprefix("+") and p.role in ("overlay", "companion")), None)
    if not pack:
        return load_code(_USUAL_CODE + name if name.startswith("+") else name, None, own), ""
    codes = [_USUAL_CODE, *sorted((each.name for each in packs if each.role == "standard"), reverse=True)]
    for code in codes:
        if pack.role == "overlay" and code.startswith(pack.prefixes or ""):
            return load_code(f"{code}+{pack.name}", None, own), pack.name
        editions = [each for each in layers(code, None, own) if each.name.split(":")[0] == pack.name.split(":")[0]]
        if editions and editions[-1] is pack:
            return load_code(code, None, own), pack.name
    raise EstriboError.at(None, f"no code takes in {name}", "`estribo rules` lists the codes")


def _place(code: Code, path: str) -> tuple[str, str]:
    kind, key = find_place(code, path)
    owner = next((outer for outer in lineage(kind) if key in code.kinds[outer].places), None)
    if owner is None:
        raise EstriboError.at(None, f"{code.name} has no rule for {path}", "`estribo rules CODE` lists what it gives")
    return owner, key
