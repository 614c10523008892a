import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from estribo.cli.commands import Codes, File, opened, say, work_out
from estribo.grammar.diagnostics import EstriboError
from estribo.output.atomic import replacing

Language = Annotated[str, typer.Option(metavar="en|pt", help="English, or Portuguese with decimal commas.")]


def command(
    file: File,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="By default, the file's name with .html.")
    ] = None,
    lang: Language = "en",
    only: Annotated[
        list[str] | None, typer.Option(help="Write out the calculation of just this element. May be repeated.")
    ] = None,
    code: Codes = None,
    every: Annotated[
        bool, typer.Option("--all", help="Write out the calculation of every element, even past 10 MB.")
    ] = False,
) -> None:
    """Write the calculation report: one HTML file, which needs no network and prints on A4."""
    from estribo.elements.members import elements_named, members_in
    from estribo.elements.ranking import Ranking
    from estribo.i18n.translator import Translator
    from estribo.report.page import page

    Translator(lang)
    if output and output.suffix.lower() == ".pdf":
        raise EstriboError.at(None, f"cannot write {output}", "write an .html file, and print it to PDF from a browser")
    results = opened(file, code)
    path = output or Path(file.with_suffix(".html").name)
    with replacing(path, next(iter(results.values())).document.files) as draft:
        _check_is_a_page(path)
        draft.touch()  # a folder that cannot be written to is found before the work is done
        work_out(results)
        named = elements_named(results, only or ())
        wanted = [each for name, rows in named.items() for row in rows for each in members_in(results[name], row)]
        with _status() as on_progress:
            draft.write_text(page(results, lang, wanted, on_progress, every), encoding="utf-8")
    failing = sum(bool(each.severity) for result in results.values() for each in Ranking(result).ranks.values())
    say(f"wrote {path}; elements that do not pass: {failing}" if failing else f"wrote {path}")
    raise typer.Exit(bool(failing))


def _check_is_a_page(path: Path) -> None:
    """A report replaces only another page, and never a table or a document that was named by mistake."""
    if path.is_file() and path.suffix.lower() not in (".html", ".htm"):
        with path.open("rb") as file:
            start = file.read(100).strip()
        if start and not start.startswith(b"<!DOCTYPE html>"):
            raise EstriboError.at(None, f"{path} is not a report, and would be lost", "write to an .html file")


@contextmanager
def _status() -> Iterator[Callable[[str], None]]:
    """On a terminal, names the element that is being written."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.text import Text

    from estribo.i18n.translator import printable

    with Console(stderr=True).status("") as status:
        yield lambda name: status.update(Text(f"writing {printable(name)}"))
