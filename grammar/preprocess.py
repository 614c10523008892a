"""Prepares text for the parser without moving anything: blanks comments, joins continued lines, matches brackets."""

import re

from estribo.grammar import limits
from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.source import Source, Span

_STRING = r'"[^"\n]*"'
_CURLY = r'“[^"“”\n]*”'
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "\u200b": " ", "\ufeff": " "})
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_CONTINUES = tuple(",+-*/×·")
_ONLY_TEXT = re.compile(rf"\s*(pt\s+)?{_STRING}(\s+pt\s+{_STRING})?\s*")
_CONDITIONAL = re.compile(r"\s*(check|scope|require|note|unchecked)(\s[^={]|$)")
_WHEN = re.compile(r"\s*when\s+(?!\(\s*\w+\s*\)\s*=(?!=))[\w(][^{]*")  # and not a curve or a block called `when`


def lay_out(source: Source) -> str:
    """The text that the parser reads. Every character keeps its place in the source."""

    def clean(match: re.Match[str]) -> str:
        found = match.group()
        if found[0] == "“":
            return f'"{found[1:-1]}"'
        if found[0] == "#":
            return " " * len(found)
        return found if found[0] == '"' else found.translate(_LOOKALIKES)

    text = re.sub(rf"{_STRING}|{_CURLY}|#[^\n]*|[−–\u200b\ufeff]", clean, source.text)
    characters = list(text)
    opened: list[int] = []
    line_start = 0
    for match in re.finditer(rf"{_STRING}|[()\[\]{{}}\n]", text):
        found, at = match.group(), match.start()
        if found == "\n":
            if (opened and text[opened[-1]] != "{") or text[line_start:at].rstrip().endswith(_CONTINUES):
                characters[at] = " "
            line_start = at + 1
        elif found in _CLOSERS:
            opened.append(at)
            if len(opened) > limits.NESTING:
                cause = f"brackets nest deeper than the limit of {limits.NESTING}"
                raise EstriboError.at(Span(source, at, at + 1), cause, "name the inner parts with `let`")
        elif found[0] != '"':
            if not opened:
                raise EstriboError.at(Span(source, at, at + 1), f"this `{found}` closes nothing", "remove it")
            if _CLOSERS[text[opened[-1]]] != found:
                raise _never_closed(source, opened[-1])
            opened.pop()
    if opened:
        raise _never_closed(source, opened[-1])
    text = re.sub(r"\n\s*\{?", lambda match: _on_one_line(match.group()), "".join(characters))
    text = _join_indented(text)
    _check_lengths(source, text)
    return text


def _join_indented(text: str) -> str:
    """Joins to its statement a `when`, a message or its Portuguese that stands indented on a line of its own."""
    lines: list[str] = []
    for line in text.split("\n"):
        is_part = lines and (
            _ONLY_TEXT.fullmatch(line) or (_WHEN.fullmatch(_bare(line)) and _CONDITIONAL.match(lines[-1]))
        )
        if is_part and _continues(lines[-1], line):
            lines[-1] += " " + line
        else:
            lines.append(line)
    return "\n".join(lines)


def _bare(line: str) -> str:
    """The line with its texts emptied, so that their brackets do not count."""
    return re.sub(_STRING, '""', line).rstrip()


def _continues(statement: str, line: str) -> bool:
    bare = _bare(statement)
    is_indented = len(line) - len(line.lstrip()) > len(bare) - len(bare.lstrip())
    if not bare or not is_indented or bare.count("{") > bare.count("}"):
        return False
    return bare.endswith('"') or not line.lstrip().startswith("pt")


def _on_one_line(gap: str) -> str:
    """The gap before a `{` without its line breaks, so that the brace may open the line after a block's name."""
    return gap.replace("\n", " ") if gap.endswith("{") else gap


def _check_lengths(source: Source, text: str) -> None:
    """Refuses a huge formula before the parser spends seconds on it."""
    for statement in re.finditer(r"[^\n;{}]+", text) if len(text) > limits.FORMULA_SIZE else ():
        if sum(map(statement.group().count, "+-*/^,")) > limits.FORMULA_SIZE // 2:
            cause = f"this has more parts than the limit of {limits.OPERANDS} in a row and {limits.FORMULA_SIZE} in all"
            at = statement.start()
            raise EstriboError.at(Span(source, at, at + 1), cause, "name its parts with `let`")


def statement_around(text: str, at: int) -> tuple[int, int]:
    """The extent of the innermost statement that holds this position in laid-out text."""
    bare = re.sub(_STRING, lambda match: "_" * len(match.group()), text)
    start, depth = at, 0
    while start > 0 and (depth or bare[start - 1] not in "\n;{"):
        start -= 1
        depth += (bare[start] == "}") - (bare[start] == "{")
    end = start
    while end < len(bare) and (depth or bare[end] not in "\n;}"):
        depth += (bare[end] == "{") - (bare[end] == "}")
        end += 1
    return start, end


def _never_closed(source: Source, at: int) -> EstriboError:
    bracket = source.text[at]
    return EstriboError.at(Span(source, at, at + 1), f"this `{bracket}` is never closed", f"add `{_CLOSERS[bracket]}`")
