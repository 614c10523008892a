"""From a design file to a result for each of its codes."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from estribo.api.input_warnings import first_of_each, input_warnings
from estribo.api.result import Result
from estribo.compiler.build import load_code
from estribo.compiler.design.binding import bind
from estribo.compiler.design.document import Document, read_document
from estribo.compiler.design.model import Model
from estribo.grammar.depth import deep_calls
from estribo.grammar.diagnostics import Diagnostic, EstriboError, Faults
from estribo.grammar.encodings import read_source
from estribo.grammar.source import Source, Span
from estribo.grammar.syntax import Header
from estribo.grammar.wording import phrase
from estribo.importers.statements import tables_in


def design(path: str | os.PathLike[str], code: str | Sequence[str] | None = None) -> dict[str, Result]:
    """A result for each code, by its name. `code` replaces the file's `code` line. Bad input raises EstriboError."""
    results = open_design(read_source(Path(path)), code)
    check_all(results)
    return results


def open_design(source: Source, code: str | Sequence[str] | None = None) -> dict[str, Result]:
    """Checks all that can be checked without working anything out."""
    faults = Faults()
    document = read_document(source, faults)
    if any(tables_in(document.body)):
        from estribo.importers.expand import expand_tables  # most designs need no reader

        with faults.caught():
            expand_tables(document, faults)
    return results_of(document, code, faults)


@deep_calls()
def results_of(document: Document, code: str | Sequence[str] | None, faults: Faults) -> dict[str, Result]:
    models: dict[str, Model] = {}
    named = _code_names(document, code)
    if not named and not faults.found:
        if header := next((node for node in document.body if isinstance(node, Header)), None):
            faults.add(header.span, "this is a rule pack, not a design", "bring it into a design with `use`")
        else:
            faults.add(Span(document.source, 0, 0), "the file names no code", "add a line such as `code NBR6118:2026`")
    for name, span in named.items():
        with faults.caught():
            models[name] = _bound(document, name, span, faults)
    faults.raise_any()
    counts = Counter(note for model in models.values() for note in dict.fromkeys(model.notes))
    shared = [*document.notes, *(note for note, count in counts.items() if count == len(models))]
    unused = _unused_packs(document, models)
    warned: dict[Diagnostic, None] = {}
    for model in models.values():
        found = list(input_warnings(model))
        warned |= dict.fromkeys(first_of_each(found))
        blocks: dict[Span | None, int] = {setting.span: setting.block for setting in model.settings} if shared else {}
        for block, note in [*((blocks.get(note.span, 0), note) for note in [*shared, *unused]), *found]:
            model.noted.setdefault(block, []).append(note)
    return {name: Result(model, document, [*shared, *warned, *unused]) for name, model in models.items()}


def check_all(results: dict[str, Result]) -> None:
    """Raises for every impossible value that a requirement of the codes finds."""
    faults = Faults()
    for result in results.values():
        with faults.caught():
            result.check_input()
    faults.raise_any()


def _bound(document: Document, code: str, span: Span | None, faults: Faults) -> Model:
    try:
        return bind(document, load_code(code, span, document.packs), faults)
    except RecursionError:
        cause = "the formulas of this file rest on one another in too long a chain"
        raise EstriboError.at(Span(document.source, 0, 0), cause, "shorten the chain of `let`s") from None


def _code_names(document: Document, code: str | Sequence[str] | None) -> dict[str, Span | None]:
    if not code:
        return {word.text: word.span for word in document.codes}
    if not all(isinstance(part, str) for part in code):
        raise EstriboError.at(None, "a code is named by text", 'write code="NBR6118:2014"')
    return dict.fromkeys(
        name for part in ([code] if isinstance(code, str) else code) for name in part.replace(",", " ").split()
    )


def _unused_packs(document: Document, models: dict[str, Model]) -> list[Diagnostic]:
    used = {name for model in models.values() for name in model.code.packs}
    return [
        Diagnostic(
            pack.statements[0].span,
            phrase("no code of this run takes in {}", pack.name),
            f"name it, as in `code {next(iter(models))}+{pack.name}`",
            severity="note",
        )
        for pack in document.packs
        if pack.role == "overlay" and pack.statements and pack.name not in used
    ]
