import json as json_module
import shlex
from typing import Annotated

import typer

from estribo.cli.commands import JSON_FORMAT, Codes, File, Json, opened, say, work_out
from estribo.grammar.diagnostics import EstriboError


def command(
    file: File,
    paths: Annotated[
        list[str] | None,
        typer.Argument(help="Results to explain, such as P16.As_req, or an element such as P16.", show_default=False),
    ] = None,
    on: Annotated[list[str] | None, typer.Option(metavar="PATH", help="The same as a path. May be repeated.")] = None,
    code: Codes = None,
    json: Json = False,
) -> None:
    """Set the codes side by side, and rank the clauses at which they diverge.

    With no path, it lists the main result of every element and explains the one that differs most. Codes diverge where
    both need a quantity and its rule, or a fact in an `under`, differs. Each of these is swapped alone into the first
    code, and what the effects do not add up to is given as unexplained. Further codes are each set against the first.

    \b
    estribo compare columns.est
    estribo compare columns.est P16.As_req
    estribo compare columns.est --on P16.L.M2.x --json
    estribo compare columns.est P16 --code NBR6118:2014 --code NBR6118:2023

    The exit status is 0 whenever it can answer, even if an element fails.
    """
    from estribo.cli.text import compare
    from estribo.compare import comparison
    from estribo.output.progress import progress_bar

    results = opened(file, code)
    codes, asked = list(results), [*(paths or ()), *(on or ())]
    if len(codes) < 2:
        other = "NBR6118:2014" if codes[0].startswith("EN") else "EN1992:2004"
        mend = f"list more on the `code` line, or write --code {codes[0]} --code {other}"
        raise EstriboError.at(None, f"there is only one code to compare, {codes[0]}", mend)
    if not asked:
        work_out(results)
    lines = comparison.chosen(results, asked) if asked else comparison.overview(results)
    if not lines:
        raise EstriboError.at(None, f"{file} has no section, column, beam or building", "name a result to compare")
    if not json:
        say(compare.table(lines, codes))  # the swaps of a building take a while
    with progress_bar("swaps", None) as advance:
        for line in lines if asked else comparison.most_different(lines):
            comparison.explain(line, results, advance)
    explained = [(line, other) for line in lines for other in line.attributions]
    if json:
        answer = {
            "format": JSON_FORMAT,
            "codes": compare.values_json(lines, codes),
            "comparisons": [compare.explanation_json(*each) for each in explained],
        }
        say(json_module.dumps(answer, indent=1, allow_nan=False))
        return
    parts = [compare.explanation(*each) for each in explained]
    if asked:
        parts += [note for line in lines for note in compare.unranked(line, codes)]
    elif not explained:
        parts.append("Where two codes give a main result, they agree on it. Name any other result to compare it.")
    elif others := [line.path for line in lines if line.spread and not line.attributions]:
        parts.append(f"To explain another result, name it: estribo compare {file} {shlex.quote(others[0])}")
    for part in parts:
        say(f"\n{part}")
