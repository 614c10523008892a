"""Errors in what a user wrote: the place, the cause and a likely mend."""

import difflib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from estribo.grammar import limits
from estribo.grammar.source import Span

_EXCERPT_WIDTH = 110


@dataclass(frozen=True)
class Diagnostic:
    span: Span | None
    cause: str
    mend: str = ""
    related: tuple[tuple[Span, str], ...] = ()
    severity: str = "error"

    def __str__(self) -> str:
        lines = [f"{self.span}: {self.severity}: {self.cause}" if self.span else f"{self.severity}: {self.cause}"]
        if self.span:
            lines += _excerpt(self.span)
        for span, label in self.related:
            lines += [f"  {span}: {label}", *_excerpt(span)]
        if self.mend:
            lines.append(f"  help: {self.mend}")
        return "\n".join(printable(line) for line in lines)


class EstriboError(Exception):
    """Bad input. Its text lists every fault that was found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = _once(diagnostics)
        super().__init__(self.diagnostics)

    @classmethod
    def at(cls, span: Span | None, cause: str, mend: str = "", *related: tuple[Span, str]) -> "EstriboError":
        return cls([Diagnostic(span, cause, mend, related)])

    def __str__(self) -> str:
        shown = [str(diagnostic) for diagnostic in self.diagnostics[: limits.ERRORS_SHOWN]]
        if hidden := len(self.diagnostics) - len(shown):
            shown.append(f"... and {hidden} more errors")
        return "\n\n".join(shown)


class Faults:
    """Collects errors, so that one run reports them all."""

    def __init__(self) -> None:
        self.found: list[Diagnostic] = []

    def add(self, span: Span | None, cause: str, mend: str = "", *related: tuple[Span, str]) -> None:
        self.found.append(Diagnostic(span, cause, mend, related))
        if len(self.found) > 10 * limits.ERRORS_SHOWN:
            self.raise_any()

    @contextmanager
    def caught(self) -> Iterator[None]:
        try:
            yield
        except EstriboError as error:
            self.found += [diagnostic for diagnostic in error.diagnostics if diagnostic not in self.found]
            if len(self.found) > 10 * limits.ERRORS_SHOWN:
                self.raise_any()

    def raise_any(self) -> None:
        if self.found:
            in_order = sorted(self.found, key=lambda d: (d.span.source.path, d.span.start) if d.span else ("", 0))
            raise EstriboError(in_order)


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A mend that names the known words nearest to a misspelt one."""
    by_lower_case: dict[str, list[str]] = {}
    for candidate in known:
        by_lower_case.setdefault(candidate.lower(), []).append(candidate)
    word = word[:80].lower()
    swapped = [key for key in by_lower_case if key[:1] == word[:1] and sorted(key) == sorted(word)]
    near = [word] if word in by_lower_case else swapped or _close_to(word, by_lower_case)
    names = dict.fromkeys(name for key in near for name in by_lower_case[key])
    return "did you mean " + " or ".join(f"`{name}`" for name in names) + "?" if names else otherwise


def _close_to(word: str, known: Collection[str]) -> list[str]:
    """The words within about one letter in four, or that start with this one, as `ties_chosen` with `ties`."""
    close = difflib.get_close_matches(word, known, n=3, cutoff=0.6 if len(word) < 4 else 0.7)
    return list(dict.fromkeys([*close[:2], *(name for name in known if name.startswith(f"{word}_")), *close]))[:3]


def _once(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    """The diagnostics without repeats, since several codes may find the same fault."""
    first: dict[tuple[Span | None, str], Diagnostic] = {}
    for diagnostic in diagnostics:
        first.setdefault((diagnostic.span, diagnostic.cause), diagnostic)
    return tuple(first.values())


def _excerpt(span: Span) -> list[str]:
    start = span.column - 1
    line = span.source.text[span.start - start :].partition("\n")[0].replace("\t", " ")
    if not line:
        return []
    skipped = max(0, start - _EXCERPT_WIDTH // 2) if len(line) > _EXCERPT_WIDTH else 0
    line, start = line[skipped : skipped + _EXCERPT_WIDTH], start - skipped
    width = max(1, min(span.end - span.start, len(line) - start))
    return [f"{span.line:>5} | {line}", f"      | {' ' * start}{'^' * width}"]


def printable(text: str, kept: str = "") -> str:
    """The text with a space for each control character, but for those that are `kept`."""
    return text if text.isprintable() else "".join(char if char.isprintable() or char in kept else " " for char in text)
