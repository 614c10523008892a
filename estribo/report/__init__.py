"""The calculation report and its figures."""

from estribo.api.result import Result
from estribo.drawing.element_figures import Figure, figures_of
from estribo.grammar.depth import deep_calls
from estribo.i18n.translator import Translator
from estribo.trace.paths import NoRows, find_row, root

__all__ = ["Figure", "figures"]


@deep_calls()
def figures(result: Result, path: str, lang: str = "en") -> dict[str, Figure]:
    """Those of an element, a building or one of its storeys, by name. One whose values are not known is left out."""
    say = Translator.of(result, lang)
    try:
        return figures_of(find_row(root(result.run), path), say)
    except NoRows:
        return {}
