"""Pieces of MathML."""

import re
from functools import cache, lru_cache
from html import escape

from markupsafe import Markup

from estribo.i18n.translator import printable

BREAK = "\n"  # where a long formula may go on to a new line; browsers do not break MathML themselves
_SPACE, _TAGS = "\N{NO-BREAK SPACE}", re.compile("<[^>]*>")
_PUNCTUATION = re.compile(f"(?<=[(|,;){_SPACE}])</mtext><mtext>(?=[(|,;)])")
LONG = 36  # characters
_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "-": "−", "*": "·"}


@lru_cache(maxsize=4096)
def token(tag: str, text: str) -> str:
    return f"<{tag}>{escape(printable(text), quote=False)}</{tag}>"


@cache
def sign(operator: str) -> str:
    return token("mo", _SIGNS.get(operator, operator))


@lru_cache(maxsize=512)
def words(text: str) -> str:
    """Text, with no-break spaces at its ends, where MathML drops plain ones."""
    return re.sub(r"(?<=>) | (?=<)", _SPACE, token("mtext", text))


def row(markup: str) -> str:
    return f"<mrow>{markup.replace(BREAK, '')}</mrow>"


def qualified(own: str, block: str) -> str:
    return f"<msup>{own}{words(block)}</msup>" if block else own


@lru_cache(maxsize=4096)
def plain(markup: str) -> str:
    return _TAGS.sub("", markup).replace(BREAK, "").replace(_SPACE, " ")


def length(markup: str) -> int:
    return len(plain(markup))


def fenced(markup: str, pair: str = "()") -> str:
    """Markup in brackets, which grow with a fraction inside them unless the line may break between them."""
    if "<mfrac>" in markup and length(markup) <= LONG:
        return row(sign(pair[0]) + row(markup) + sign(pair[1]))
    return words(pair[0]) + markup + words(pair[1])


@lru_cache(maxsize=4096)
def math(markup: str, style: str = "") -> Markup:
    """One `math` element, or several where a long formula may need more than a line."""
    pieces, filled = [""], 0
    for part in markup.split(BREAK) if length(markup) > LONG else [markup.replace(BREAK, "")]:
        size = length(part)
        if filled and filled + size > LONG * 2 / 3:
            pieces, filled = [*pieces, re.sub("^<mo>(?=[+−])", '<mo form="infix">', part)], size
        else:
            pieces[-1], filled = pieces[-1] + part, filled + size
    start = f'<math class="{style}">' if style else "<math>"
    return Markup(_PUNCTUATION.sub("", "".join(f"{start}{piece}</math>" for piece in pieces)))
