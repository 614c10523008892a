"""Tables with a line for each block: loads, storeys, elements."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from estribo.compiler.ir.keys import shown
from estribo.compiler.ir.types import Type
from estribo.elements.reading import numbers, own_cell
from estribo.i18n.translator import Translator
from estribo.report.calculation_lines import Citation
from estribo.report.mathml_symbols import symbol
from estribo.report.mathml_tokens import math
from estribo.report.references import Link
from estribo.runtime.array_types import Floats
from estribo.runtime.trace import Cell
from estribo.trace.paths import Row
from estribo.trace.working import type_of

UNKNOWN = "–"


class Heading(NamedTuple):
    title: Markup | str
    unit: str = ""
    about: str = ""


class Entry(NamedTuple):
    name: Link
    figures: Sequence[str]
    anchor: str = ""
    status: str = ""
    texts: Sequence[Link] = ()
    governs: bool = False
    citation: Citation | None = None


class Table(NamedTuple):
    caption: str
    first: str
    headings: list[Heading]  # of the figures
    entries: list[Entry]
    last: Sequence[str] = ()  # the headings of the status and the texts
    remark: str = ""


def tabulated(rows: list[Row], keys: Iterable[str], say: Translator) -> tuple[list[Heading], list[tuple[str, ...]]]:
    """The headings and the figures of the keys that these blocks have. Each column has one count of decimals."""
    headings, columns = [], []
    for key in keys:
        first, values = own_cell(rows[0], key), numbers(rows, key)
        if first is None or np.isnan(values).all():
            continue
        type, quantity = type_of(first), first.column.quantity
        title = math(symbol(key, quantity)) if quantity and quantity.symbol else say.about(quantity) or shown(key)
        headings.append(Heading(title, say.unit(type), f"{shown(key)}: {say.about(quantity)}"))
        if first.form != "number":
            columns.append([UNKNOWN if (cell := Cell(first.column, row.row)).why else say.value(cell) for row in rows])
            continue
        columns.append(figures_of_column(values, type, say))
    return headings, list(zip(*columns, strict=True)) or [()] * len(rows)


def figures_of_column(values: Floats, type: Type, say: Translator, unknown: str = UNKNOWN) -> list[str]:
    scaled = values * say.scaled(1.0, type)
    largest = np.abs(scaled[np.isfinite(scaled)]).max(initial=0)
    is_coarse = largest >= 10 or (say.unit(type) and not 0 < largest < 0.5)
    decimals = 0 if type.whole else 1 if largest >= 1000 else 2 if is_coarse else 3
    return [unknown if np.isnan(value) else say.fixed(value, decimals) for value in scaled.tolist()]
