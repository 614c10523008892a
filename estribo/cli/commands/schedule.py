from pathlib import Path
from typing import Annotated

import typer

from estribo.cli.commands import Codes, File, opened, progress, say
from estribo.cli.text.schedule import file_rows, header, is_complete, text
from estribo.elements.schedule import elements
from estribo.grammar.diagnostics import Faults
from estribo.output.spreadsheets import form_of, write_table

Output = Annotated[Path | None, typer.Option("--output", "-o", help="Write it to a .csv, .tsv or .xlsx file.")]
Totals = Annotated[bool, typer.Option("--totals", help="Only the totals.")]


def command(file: File, code: Codes = None, output: Output = None, totals: Totals = False) -> None:
    """List the bars to cut and bend, with the totals of steel, concrete and formwork."""
    if output:
        form_of(output)
    results, faults, schedules = opened(file, code), Faults(), {}
    for name, result in results.items():
        with faults.caught(), progress(result):
            schedules[name] = elements(result)
    faults.raise_any()
    first = next(iter(results.values()))
    if output:
        rows = [[name, *row] for name, listed in schedules.items() for row in file_rows(listed, first.display, totals)]
        with faults.caught():
            write_table(output, ["code", *header(first.display)], rows, first.document.files, "Bar schedule")
    only_totals = totals or (bool(output) and not faults.found)
    say("\n\n".join("\n".join([name, *text(each, first.display, only_totals)]) for name, each in schedules.items()))
    faults.raise_any()
    if output:
        say(f"wrote {output}")
    is_well = all(is_complete(each) and all(e.status == "pass" for e in each) for each in schedules.values())
    raise typer.Exit(not is_well)
