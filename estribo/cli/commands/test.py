from pathlib import Path
from typing import Annotated

import typer

from estribo.api.expectations import outcomes
from estribo.cli.commands import Codes, opened, say
from estribo.grammar.diagnostics import Faults


def command(
    files: Annotated[list[Path], typer.Argument(help="Design files.", show_default=False)],
    code: Codes = None,
) -> None:
    """Run the `expect` lines."""
    faults, missed = Faults(), 0
    for file in files:
        faults_before = len(faults.found)
        with faults.caught():
            found = [(name, each) for name, result in opened(file, code).items() for each in outcomes(result, faults)]
            for name, outcome in found:
                if not outcome.is_met:
                    say(f"{outcome.span}: missed under {name}: {outcome.expectation}\n  found {outcome.found}")
            met = sum(outcome.is_met for _, outcome in found)
            if found or len(faults.found) == faults_before:
                say(f"{file}: {met} of {len(found)} expectations met" if found else f"{file}: no expectations")
            missed += len(found) - met
    faults.raise_any()
    raise typer.Exit(bool(missed))
