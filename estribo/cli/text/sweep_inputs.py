"""What a file offers to a sweep: the numbers and words that it gives, and some commands to start from."""

import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from estribo.api.result import Result
from estribo.compare.dependencies import block_paths
from estribo.compiler.design.model import Model
from estribo.compiler.ir.code import ROOT, Quantity
from estribo.compiler.ir.keys import name_of, shown
from estribo.elements.main_results import row_at
from estribo.grammar.printer import label
from estribo.output.numbers import convert, digits, wrap
from estribo.sweep.names import CROSS_SECTION
from estribo.sweep.ranges import written

_BLOCKS_SHOWN = 40
_WIDTH = 120


class Offer(NamedTuple):
    block: str
    name: str
    value: float | str | bool | None  # None for a formula
    unit: str
    is_row: bool = False  # of a table

    @property
    def path(self) -> str:
        return f"{self.block}.{self.name}".lstrip(".")

    def __str__(self) -> str:
        value = digits(self.value, 6) if isinstance(self.value, float) else str(self.value)
        value = value.lower() if isinstance(self.value, bool) else value
        return f"{self.name} (a formula)" if self.value is None else f"{self.name} = {value} {self.unit}".rstrip()


def offers(results: dict[str, Result]) -> list[Offer]:
    """Where codes are given different values, the first code's."""
    found: dict[str, Offer] = {}
    for result in results.values():
        for block, key, quantity, si, is_row in _given(result.model):
            unit = result.display.unit(quantity.type)
            offer = Offer(".".join(map(label, block)), shown(key), convert(si, unit), unit, is_row)
            found.setdefault(offer.path, offer)
    return list(found.values())


def _given(model: Model) -> Iterator[tuple[tuple[str, ...], str, Quantity, Any, bool]]:
    for path, block in zip(block_paths(model), model.blocks, strict=True):
        spans = [model.settings[number].span for number in block.settings.values()]
        for key, number in block.settings.items():
            setting, quantity = model.settings[number], model.quantity(key)
            if quantity and quantity.type.form in ("number", "word", "flag"):
                is_on_both_axes = spans.count(setting.span) > 1 and quantity.per_axis
                yield path, name_of(key) if is_on_both_axes else key, quantity, setting.constant, False
        for _, rows in block.imported:
            for place, name in enumerate(rows.names):
                for key, values in rows.values.items():
                    if (quantity := model.quantity(key)) and not np.isnan(values[place]):
                        yield (*path, name), key, quantity, float(values[place]), True


def as_json(results: dict[str, Result]) -> dict[str, Any]:
    return {offer.path: {"value": offer.value, "unit": offer.unit} for offer in offers(results)}


def as_text(results: dict[str, Result], file: Path) -> str:
    found, blocks = offers(results), dict[str, list[Offer]]()
    for offer in found:
        blocks.setdefault(offer.block, []).append(offer)
    names = sorted(blocks, key=lambda name: (bool(name), blocks[name][0].is_row))[:_BLOCKS_SHOWN]
    width = max((len(name or "(top)") for name in names), default=0) + 4
    lines = [f"{file} gives these inputs. Any of them can be varied, and so can any other that it could give.", ""]
    for name in names:
        text = "; ".join(str(offer).replace(" ", "\u00a0") for offer in blocks[name])
        lines += wrap(text, _WIDTH, f"  {name or '(top)'}".ljust(width), " " * width)
    if len(blocks) > len(names):
        lines.append(f"  and {len(blocks) - len(names)} more blocks; --json lists them all")
    commands = [
        f"  estribo sweep {' '.join(map(_quoted, [str(file), *options]))}" for options in _to_try(results, found)
    ]
    if commands:
        lines += ["", "For example:", *commands]
    return "\n".join(lines).replace("\u00a0", " ")


def _quoted(text: str) -> str:
    """In double quotes where every shell reads them alike."""
    return f'"{text}"' if " " in text and re.fullmatch(r"[\w .=/-]+", text) else shlex.quote(text)


def _to_try(results: dict[str, Result], found: list[Offer]) -> Iterator[list[str]]:
    def is_everywhere(block: str) -> bool:
        return all(row_at(result, block) for result in results.values())

    first = next(iter(results.values()))
    sizes = first.model.kinds[ROOT].description.worth_reducing  # the likeliest first
    numbers = [offer for offer in found if isinstance(offer.value, float) and offer.value > 0 and offer.unit]
    numbers.sort(key=lambda offer: (*sizes, offer.name).index(offer.name))
    if not (offer := next((offer for offer in numbers if is_everywhere(offer.block)), None)):
        return
    low, high = (float(f"{factor * float(offer.value or 0):.2g}") for factor in (0.8, 1.6))
    if not any("element" in first.model.kinds[block.kind].traits for block in first.model.blocks):
        return
    yield ["--vary", f"{offer.path} = {written(low)} to {written(high, offer.unit)} in 5 points", "--plot", "sweep.png"]
    if offer.name in sizes:
        yield ["--least", offer.path]
    row = row_at(first, offer.block)
    if row and CROSS_SECTION in row.table.kind.made_of:
        yield ["--chart", offer.block, "--plot", "chart.png"]
