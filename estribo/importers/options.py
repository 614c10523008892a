"""What a design file says about a table, in the braces after its name or as facts of a column."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from estribo.grammar import syntax
from estribo.grammar.diagnostics import EstriboError, suggest
from estribo.grammar.source import Span
from estribo.grammar.syntax import Expr, Fact, Node, Word, parts_of
from estribo.importers.headings import unaccented

OF_MEMBERS = ("turned", "foot", "member")
_WORDS = {
    "compression": ("positive", "negative"),
    "decimal": ("point", "comma"),
    "envelopes": ("skip", "corners"),
    "unmatched": ("skip", "design"),
}
_NAMES = {
    "sections": ("sheet", "decimal"),
    "forces": ("sheet", "decimal", "units", "compression", "loads", "skip", "envelopes", "unmatched", "turned", "foot"),
}


@dataclass
class Options:
    keyword: str
    file: Word
    span: Span
    facts: dict[str, Fact] = field(default_factory=dict)

    def words(self, name: str) -> list[str]:
        return words_of(self.facts[name]) if name in self.facts else []

    def word(self, name: str) -> str:
        words, allowed = self.words(name), _WORDS.get(name)
        if len(words) > 1 or (words and allowed and words[0] not in allowed):
            mend = f"write {' or '.join(allowed)}" if allowed else "give one"
            raise EstriboError.at(self.span_of(name), f"`{name}` cannot be {', '.join(words)}", mend)
        return words[0] if words else ""

    def span_of(self, name: str) -> Span:
        return self.facts[name].value.span

    def example(self, fact: str) -> str:
        return f'`{self.keyword} "{self.file.text}" {{ {fact} }}`'

    def matching(self, name: str, candidates: Collection[str]) -> set[str]:
        """The candidates that an option names. `*` stands for any text, and letter case and accents do not count."""
        found: set[str] = set()
        for pattern in self.words(name):
            if not (matches := [each for each in candidates if _matches(unaccented(pattern), unaccented(each))]):
                mend = suggest(pattern, candidates, "it has " + ", ".join(list(candidates)[:8]))
                raise EstriboError.at(self.span_of(name), f"{self.file.text} has no `{pattern}`", mend)
            found.update(matches)
        return found


def options_of(node: Node) -> Options:
    """The options of a `forces` or `sections` statement."""
    if isinstance(node, syntax.Attribute):
        return Options(node.name, node.text, node.span)
    assert isinstance(node, syntax.Block)
    options, known = Options(node.kind.text, node.name, node.span), _NAMES[node.kind.text]
    for part in node.body:
        if not (name := name_set_by(part)) or name not in known:
            mend = f"the options of `{options.keyword}` are {', '.join(known)}"
            raise EstriboError.at(part.span, "this is not an option of a table", suggest(name, known, mend))
        assert isinstance(part, Fact)
        if options.facts.setdefault(name, part) is not part:
            raise EstriboError.at(part.span, f"`{name}` is given twice", "keep one")
        if name in _WORDS:
            options.word(name)
    return options


def name_set_by(node: Node) -> str:
    return node.targets[0].text if isinstance(node, Fact) and len(node.targets) == 1 else ""


def words_of(fact: Fact) -> list[str]:
    return [_word(part) for value in parts_of(fact.value) for part in _items(value)]


def _items(value: Expr) -> Iterable[Expr]:
    return value.args if value.op == "list" else (value,)


def _word(value: Expr) -> str:
    """A value as the name that it spells: `ULS-1` parses as a subtraction."""
    if value.op == "text":
        return value.data
    if re.fullmatch(r"-?\w[\w.-]*( ?(deg|°))?", value.span.text):
        return value.span.text
    raise EstriboError.at(value.span, "this is not a name", 'put it in double quotes, and commas between: "1.4 G", W')


def _matches(pattern: str, text: str) -> bool:
    first, *rest = pattern.split("*")
    if not rest or not text.startswith(first):
        return text == pattern
    text = text[len(first) :]
    for part in rest[:-1]:
        if part not in text:
            return False
        text = text[text.index(part) + len(part) :]
    return text.endswith(rest[-1])
