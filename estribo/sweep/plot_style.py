"""What the plots of a study share: their style, and how they are written."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from estribo.grammar.diagnostics import EstriboError, printable
from estribo.output.atomic import replacing

FORMS = (".png", ".svg", ".pdf")
MOST_PANELS = 12
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c564b", "#7f7f7f", "#6a3d9a")
DASHES = ("-", "--", ":", "-.")
_STYLE = {
    "text.parse_math": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e3e3",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "estribo",
}


def check_name(path: Path) -> None:
    if path.suffix.lower() not in FORMS:
        raise EstriboError.at(None, f"cannot tell the form of {path} from its name", "end it in .png, .svg or .pdf")


def check_panels(count: int, mend: str) -> None:
    if count > MOST_PANELS:
        raise EstriboError.at(None, f"the plot would have {count} panels, past the limit of {MOST_PANELS}", mend)


def plain(text: str) -> str:
    return printable(text, kept="\n")


def shade(place: int, count: int) -> Any:
    """One of a few distinct colours, or a step along a scale where there are more."""
    from matplotlib import colormaps

    return COLOURS[place] if count <= len(COLOURS) else colormaps["viridis"](0.9 * place / (count - 1))


@contextmanager
def drawing(
    path: Path, inputs: Iterable[Path], panels: int, *, size: tuple[float, float]
) -> Iterator[tuple[Any, list[Any], dict[str, Any]]]:
    """Yields a figure, its panels, and its legend to fill in by label. The figure is then written."""
    from matplotlib import style
    from matplotlib.figure import Figure

    across = min(panels, 2) if panels <= 4 else 3
    down = math.ceil(panels / across)
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        width = size[0] * across * (1.3 if panels == 1 else 1)
        figure = Figure((width, size[1] * down * (1.15 if panels == 1 else 1)), layout="constrained")
        legend: dict[str, Any] = {}
        yield figure, [figure.add_subplot(down, across, place + 1) for place in range(panels)], legend
        if legend:
            columns = max(1, min(4, len(legend), int(width / (0.6 + 0.068 * max(map(len, legend))))))
            columns = math.ceil(len(legend) / math.ceil(len(legend) / columns))
            figure.set_figheight(figure.get_figheight() + 0.2 * math.ceil(len(legend) / columns))
            shown = figure.legend(legend.values(), ["-"] * len(legend), loc="outside lower center", ncols=columns)
            # The labels go in afterwards, since the legend would drop one that starts with _.
            for text, label in zip(shown.get_texts(), legend, strict=True):
                text.set_text(plain(label))
        with replacing(path, inputs) as draft:
            figure.savefig(draft, dpi=140)
