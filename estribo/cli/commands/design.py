from pathlib import Path
from typing import Annotated

import typer

from estribo.cli.commands import Codes, File, Json, opened, say, say_json, work_out
from estribo.cli.text.design import all_pass, main_values, summary
from estribo.elements.results_table import results_table
from estribo.grammar.diagnostics import Faults
from estribo.output.spreadsheets import form_of, write_table


def command(
    file: File,
    code: Codes = None,
    json: Json = False,
    output: Annotated[
        list[Path] | None, typer.Option("--output", "-o", help="Also write the results to this .csv, .tsv or .xlsx.")
    ] = None,
    csv: Annotated[Path | None, typer.Option("--csv", help="Also write the results to this file, as CSV.")] = None,
    xlsx: Annotated[Path | None, typer.Option("--xlsx", help="Also write the results to this workbook.")] = None,
) -> None:
    """Design every element under every code: steel, utilisation, status, governing load and clause."""
    outputs = [(path, form_of(path)) for path in output or ()]
    outputs += [(path, form) for path, form in ((csv, "csv"), (xlsx, "xlsx")) if path]
    results = opened(file, code)
    work_out(results)
    if json:
        say_json(
            {name: {value.path: value._json() for value in main_values(result)} for name, result in results.items()}
        )
    else:
        say("\n\n".join(map(summary, results.values())))
    if outputs:  # last, so that a file which cannot be written hides nothing
        header, rows = results_table(results.values())
        faults = Faults()
        for path, form in outputs:
            with faults.caught():
                write_table(path, header, rows, next(iter(results.values())).document.files, form=form)
        faults.raise_any()
    raise typer.Exit(not all(map(all_pass, results.values())))
