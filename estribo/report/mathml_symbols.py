"""The symbols of quantities, in MathML. A user's pack may write any LaTeX, so only plain mathematics gets through."""

import re
from functools import cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from estribo.compiler.ir.code import Quantity
from estribo.compiler.ir.keys import shown
from estribo.compiler.ir.types import PURE
from estribo.formula.latex import Latex
from estribo.report.mathml_tokens import token

_TOKENS = ("mi", "mn", "mo", "mtext")
_LAYOUTS = ("msub", "msup", "msubsup", "mfrac", "msqrt", "mroot", "mover", "munder")
_GREEK = re.compile(r"(alpha|beta|gamma|delta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|phi|psi)(?:_([a-z0-9]+))?")


@cache
def symbol(key: str, quantity: Quantity | None) -> str:
    """A quantity's symbol, as one element. If it has none, or one that cannot be read, it goes by its name."""
    latex = quantity.symbol if quantity else ""
    if not latex and (greek := _GREEK.fullmatch(shown(key).partition(".")[0])):
        latex = f"\\{greek[1]}_{{{greek[2]}}}" if greek[2] else f"\\{greek[1]}"
    written = Quantity(key, PURE, symbol=f"({latex})" if "/" in latex and "(" not in latex else latex)
    return (latex and _converted(Latex(lambda _: written).symbol(key))) or token("mi", shown(key))


def _converted(latex: str) -> str:
    try:
        return _written(convert_to_element(latex))
    except Exception:  # the converter's errors have no common base
        return ""


def _written(element: Element, is_index: bool = False) -> str:
    if element.tag in _TOKENS:
        text = _text(element)
        return token("mtext" if text in "()/" else element.tag, text)
    if is_index and all(child.tag in _TOKENS for child in element):
        return token("mtext", "".join(map(_text, element)))
    is_lowered = element.tag in ("msub", "msubsup")
    parts = [_written(child, is_lowered and place == 1) for place, child in enumerate(element)]
    if element.tag in _LAYOUTS:
        return f"<{element.tag}>{''.join(parts)}</{element.tag}>"
    return parts[0] if len(parts) == 1 else f"<mrow>{''.join(parts)}</mrow>"


def _text(element: Element) -> str:
    return re.sub(r"&#x([0-9A-Fa-f]{1,5});", lambda code: chr(int(code[1], base=16)), element.text or "")
