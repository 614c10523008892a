"""What an engineer most likely means by a name that Estribo does not use there."""

from estribo.compiler.ir.code import Kind

_STATEMENTS = {"forces": '"table.csv"', "sections": '"table.csv"'}


def usual_name(name: str, kind: Kind) -> str:
    """The mend that the kind's description gives, or nothing. The most specific hint comes first."""
    if name in _STATEMENTS:
        return f"write `{name} {_STATEMENTS[name]}`, with no `=`"
    hints = reversed(kind.description.hint)
    return next((hint.text.en for hint in hints if any(is_spelt_as(name, line) for line in hint.instead_of)), "")


def is_spelt_as(name: str, spellings: str) -> bool:
    """Whether a name is one of those in a text. Letter case and underscores do not count."""
    return name.replace("_", "").casefold() in spellings.replace("_", "").casefold().split()
