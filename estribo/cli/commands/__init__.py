"""The commands, and what they share."""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from estribo.api.open_design import check_all, open_design
from estribo.api.result import Result
from estribo.compiler.design.document import read_document
from estribo.compiler.ir.keys import AXES
from estribo.compiler.packs.discovery import Pack
from estribo.grammar.diagnostics import EstriboError, Faults, printable
from estribo.grammar.encodings import read_source

JSON_FORMAT = 1
_ROWS_BEFORE_PROGRESS = 2000

File = Annotated[Path, typer.Argument(help="A design file (.est).", show_default=False)]
Codes = Annotated[list[str] | None, typer.Option("--code", help="Replaces the file's `code` line. May be repeated.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")]


def opened(file: Path, codes: list[str] | None) -> dict[str, Result]:
    """The checked design, with its notes shown on standard error."""
    if file.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        mend = f'name it in a design file, with `forces "{file.name}"` or `sections "{file.name}"`'
        raise EstriboError.at(None, f"{file} is a table, not a design file", mend)
    results = open_design(read_source(file), codes)
    for note in next(iter(results.values())).notes:
        warn(note)
    check_all(results)
    return results


def work_out(results: Mapping[str, Result]) -> None:
    """Designs everything under every code, and reports the bad input of all of them at once."""
    faults = Faults()
    for result in results.values():
        with faults.caught(), progress(result):
            result.work_out()
    faults.raise_any()


def own_packs(file: Path | None) -> tuple[list[Pack], list[Path]]:
    """The packs and clauses of a design file, and the files that they were read from."""
    if not file:
        return [], []
    faults = Faults()
    document = read_document(read_source(file), faults)
    faults.raise_any()
    return document.packs, document.files


def on_each_axis(result: Result, path: str) -> list[str]:
    """The paths that a path stands for: one for each axis, if it names none and its quantity has them."""
    quantity = result.model.code.quantities.get(path.rpartition(".")[2])
    return [f"{path}.{axis}" for axis in AXES] if quantity and quantity.per_axis and path not in result else [path]


def is_elsewhere(path: str, result: Result, results: Mapping[str, Result]) -> bool:
    """Whether only other codes have this path, as when its block stands in an `under`."""
    return len(results) > 1 and path not in result and any(path in other for other in results.values())


def say(text: object = "") -> None:
    """Prints, with no control characters from a user's names. A closed pipe does not change the exit status."""
    try:
        print(printable(str(text), kept="\n"), flush=True)
    except BrokenPipeError:
        discard_output()


def warn(text: object) -> None:
    """Prints on standard error. A closed pipe stops nothing."""
    try:
        print(text, file=sys.stderr, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def say_json(codes: Mapping[str, Mapping[str, Any]]) -> None:
    say(json.dumps({"format": JSON_FORMAT, "codes": codes}, indent=1, allow_nan=False))


def discard_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def progress(result: Result) -> Iterator[None]:
    """Shows a bar on a terminal, once a run turns out to be long."""
    bar: Any = None
    rows_so_far = 0

    def advance(procedure: str, rows: int) -> None:
        nonlocal bar, rows_so_far
        rows_so_far += rows
        if bar is None and rows_so_far > _ROWS_BEFORE_PROGRESS:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

            bar = Progress(
                TextColumn("{task.description}", markup=False),
                BarColumn(),
                TimeElapsedColumn(),
                console=Console(stderr=True),
                transient=True,
            )
            bar.add_task("", total=None)
            bar.start()
        if bar is not None:
            bar.update(0, description=f"{result.code}: {procedure}, {rows_so_far:,} rows so far")

    result.run.on_progress = advance if sys.stderr.isatty() else None
    try:
        yield
    finally:
        result.run.on_progress = None
        if bar is not None:
            bar.stop()
