"""A comparison as text and as JSON."""

import math
from collections.abc import Iterator
from typing import Any

from estribo.api.value import Value, citation
from estribo.compare.comparison import Line
from estribo.compare.dependencies import Dependencies
from estribo.compare.effects import Attribution, Divergence, SwappedValue, alike
from estribo.compiler.ir.keys import name_of
from estribo.output.numbers import aligned, convert, wrap
from estribo.runtime.object_store import BATCHED
from estribo.runtime.trace import Cell
from estribo.trace.working import shown_value, type_of

_WIDTH = 120
_VALUES_SHOWN = 4
_OWN_SHOWN = 6
_REASONS_SHOWN = 12
_TELLING = 0.05  # of the largest effect


def table(lines: list[Line], codes: list[str]) -> str:
    rows = [["result", codes[0], *(heading for code in codes[1:] for heading in (code, "change"))]]
    for line in lines:
        entries = [[_entry(line, code), _percent(line.ratio(code)) * (code != line.baseline)] for code in codes]
        rows.append([line.path, *(text for place, entry in enumerate(entries) for text in entry[: 1 + bool(place)])])
    reasons = list(dict.fromkeys(reason for line in sorted(lines, key=_is_all_known) for reason in _reasons(line)))
    more = [f"  and {len(reasons) - _REASONS_SHOWN} more, which `estribo design` lists"] * (
        len(reasons) > _REASONS_SHOWN
    )
    return "\n".join([aligned(rows, frozenset(range(1, len(rows[0])))), *reasons[:_REASONS_SHOWN], *more])


def _is_all_known(line: Line) -> bool:
    return not any(value.status for value in line.values.values())


def _entry(line: Line, code: str) -> str:
    if code not in line.values:
        return "absent"
    value, status = line.values[code], line.statuses.get(code)
    verdict = f"({status}) " if status and not value.status and str(status) != "pass" else ""
    return verdict + str(value)


def _reasons(line: Line) -> Iterator[str]:
    for code, value in line.values.items():
        if reason := value.reason or (code in line.statuses and line.statuses[code].reason):
            yield f"  {code}: {reason}"


def _percent(ratio: float | None) -> str:
    return "" if ratio is None else f"{100 * ratio:+.1f} %" if ratio else "0"


def unranked(line: Line, codes: list[str]) -> Iterator[str]:
    if lacking := [code for code in codes if code not in line.values or line.values[code].si is None]:
        yield f"{line.path} has no value under {', '.join(lacking)}, so there is no difference to rank there."
    elif not line.attributions and not line.is_followed:
        yield f"{line.path} is not a value that can be swapped for. Name a result such as As_req to rank the clauses."


class _Amounts:
    """Writes the effects on one result in its unit, all to the decimals that suit the largest."""

    def __init__(self, found: Attribution, start: Value) -> None:
        self.found, self.start, self.unit = found, start, start.unit
        effects = [found.difference, *(each.effect for each in found.divergences)]
        self.largest = max((abs(convert(si, self.unit)) for si in effects if si), default=0.0)
        self.decimals = max(0, 2 - math.floor(math.log10(self.largest or 1.0)))

    def signed(self, si: float) -> str:
        return f"{convert(si, self.unit):+.{self.decimals}f} {self.unit}".rstrip()

    def is_zero(self, si: float) -> bool:
        return not round(convert(si, self.unit), self.decimals)

    def text(self, si: float) -> str:
        return "0" if self.is_zero(si) else self.signed(si)

    def effect(self, divergence: Divergence) -> str:
        if divergence.effect is not None:
            return self.text(divergence.effect)
        outcome, ours = divergence.outcome, self.found.ours
        return f"gives {outcome.status or ours.result.display.text(outcome.si, type_of(ours.target))}"

    def is_shifted(self, divergence: Divergence) -> bool:
        """Whether its effect is much changed when it is swapped last."""
        return convert(divergence.shift, self.unit) > _TELLING * self.largest

    def is_idle(self, divergence: Divergence) -> bool:
        if divergence.effect is None:
            return alike(divergence.outcome.si, self.start.si)
        return self.is_zero(divergence.effect) and not self.is_shifted(divergence)


def explanation(line: Line, code: str) -> str:
    found, baseline = line.attributions[code], str(line.baseline)
    start = line.values[baseline]
    amounts = _Amounts(found, start)
    change = f" ({amounts.signed(found.difference)})" if found.difference else ""
    lines = [f"{line.path} is {start} under {baseline} and {line.values[code]} under {code}{change}."]
    if not found.divergences:
        agree = found.is_complete and alike(start.si, line.values[code].si)
        lines.append("The codes do not diverge on the way to it." if agree else "No divergence could be swapped alone.")
    ranked = [divergence for divergence in found.divergences if not amounts.is_idle(divergence)]
    if ranked:
        lines += [*_ranking(ranked, amounts, baseline), ""]
    if idle := [divergence for divergence in found.divergences if amounts.is_idle(divergence)]:
        listed = "; ".join(f"{', '.join(_names(divergence))} ({_briefly(divergence)})" for divergence in idle)
        subject = "They also" if ranked else "They"
        lines += _wrapped(f"{subject} diverge, with little or no effect alone, at: {listed}.", 0)
    if found.unexplained is not None and found.difference is not None and (ranked or found.difference):
        total = amounts.text(found.difference - found.unexplained)
        part = abs(found.unexplained / found.difference) if found.difference else math.inf
        share = f", {100 * part:.0f} % of the difference" if part < 1.005 else ", more than the difference itself"
        rest = amounts.signed(found.unexplained) + share if found.unexplained else "nothing"
        lines += _wrapped(f"The effects add up to {total}. Unexplained: {rest}. {_cause_of_rest(found)}", 0)
    if pair := found.pair:
        first, second = _names(pair.first)[0], _names(pair.second)[0]
        gives = f"swapped together they give {amounts.text(pair.effect)}, not {amounts.text(pair.effect - pair.excess)}"
        lines += _wrapped(f"{first} and {second} account for {amounts.signed(pair.excess)} of it: {gives}.", 0)
    return "\n".join(lines)


def _ranking(ranked: list[Divergence], amounts: _Amounts, baseline: str) -> Iterator[str]:
    found, width = amounts.found, max(len(amounts.effect(divergence)) for divergence in ranked)
    yield f"Where they diverge, with the effect of swapping each alone into {baseline}:"
    for rank, divergence in enumerate(ranked, 1):
        yield ""
        yield f"{rank:>2}. {amounts.effect(divergence):>{width}}  {_title(divergence, found)}"
        yield from _sides(divergence, found)
        if taken := [_taken(each, found.ours) for each in divergence.outcome.swapped_in[:_VALUES_SHOWN]]:
            yield from _wrapped(f"swapped in, for the inputs of {baseline}: {', '.join(taken)}", 6)
        if amounts.is_shifted(divergence):
            yield f"      swapped last, after all the others, its effect is {amounts.text(divergence.effect_last or 0)}"
        if divergence.outcome.reason:
            yield from _wrapped(f"cannot be swapped alone: {divergence.outcome.reason}", 6)


def _cause_of_rest(found: Attribution) -> str:
    if not found.unexplained:
        return ""
    if found.is_complete:
        return "It comes from divergences that act together: all of them at once give the whole difference."
    return "Even all the swaps at once do not give the other code's value, so the codes also differ in other ways."


def _names(divergence: Divergence) -> list[str]:
    keys = [cell.name for cell in (*divergence.cells[0], *divergence.cells[1])]
    listed = [f"the list of {key[5:]}s" if key.startswith("rows:") else name_of(key) for key in keys]
    return list(dict.fromkeys([*listed, *(f"the {kind.rpartition('.')[2]} blocks" for kind in divergence.swap.blocks)]))


def _title(divergence: Divergence, found: Attribution) -> str:
    names = _names(divergence)
    quantity = found.ours.model.quantity(names[0]) if names else None
    meaning = f" ({quantity.en})" if quantity and quantity.en else ""
    return ", ".join([name + meaning * (not place) for place, name in enumerate(names)])


def _briefly(divergence: Divergence) -> str:
    cited = (
        dict.fromkeys(cell.clause.number or cell.clause.title if cell.clause else "given" for cell in cells)
        for cells in divergence.cells
    )
    return " against ".join(dict.fromkeys(", ".join(side) or "given" for side in cited))


def _sides(divergence: Divergence, found: Attribution) -> Iterator[str]:
    sides = found.ours, found.theirs
    width = max(len(side.result.code) for side in sides)
    for side, cells, own in zip(sides, divergence.cells, divergence.own, strict=True):
        values = ", ".join(_equation(cell, side) for cell in cells[:_VALUES_SHOWN] if cell.form not in BATCHED)
        cited = f"[{'; '.join(citations)}]" if (citations := _citations(cells)) else ""
        texts = [f"{values}  {cited}".strip()] if len(values + cited) + width + 10 <= _WIDTH else [values, cited]
        texts += [_blocks(side, kind) for kind in divergence.swap.blocks]
        if extras := _own(own, cells, side):
            texts.append("with " + "; ".join([*extras[:_OWN_SHOWN], "..."] if extras[_OWN_SHOWN:] else extras))
        first, *rest = [line for text in texts for line in _wrapped(text, width + 8)] or [""]
        yield from [f"      {side.result.code:<{width}}  {first.lstrip()}", *rest]


def _taken(taken: SwappedValue, side: Dependencies) -> str:
    return _equation(taken.cell, side, side.result.display.text(taken.si, type_of(taken.cell)))


def _equation(cell: Cell, side: Dependencies, value: str = "") -> str:
    """Names the value from the block of the result."""
    block, home = cell.block, side.target.block
    common = next((i for i, (a, b) in enumerate(zip(block, home, strict=False)) if a != b), min(len(block), len(home)))
    name = f"{cell.name[5:]}s" if cell.name.startswith("rows:") else ".".join([*block[common:], cell.name])
    return f"{name} = {value or shown_value(cell, side.result.display)}".replace(" ", "\u00a0")


def _citations(cells: list[Cell]) -> list[str]:
    given = list(dict.fromkeys(cell.given_at for cell in cells if cell.given_at))
    clauses = list(dict.fromkeys(cell.clause for cell in cells if cell.clause))
    names = [*map(str, clauses[:1]), *(str(each).removeprefix(f"{clauses[0].standard} ") for each in clauses[1:])]
    if given:
        names.append(f"given in {', '.join(given)}")
    return list(dict.fromkeys(names))


def _blocks(side: Dependencies, kind: str) -> str:
    rows = next((rows for (owner, _), rows in side.rows.items() if owner == kind), None)
    names = [] if rows is None else [side.run.table(kind).name(row) for row in rows[: 2 * _VALUES_SHOWN].tolist()]
    return ", ".join([*names, "..."] if rows is not None and len(rows) > len(names) else names)


def _own(own: list[Cell], cited: list[Cell], side: Dependencies) -> list[str]:
    """The facts and the further clauses that only this code brings to a divergence."""
    known = {str(cell.clause) for cell in cited}
    by_clause: dict[str, dict[str, None]] = {}
    for cell in own:
        if cell.clause and cell.form == "number" and str(cell.clause) not in known:
            by_clause.setdefault(f"{cell.clause.number} {cell.clause.title}".strip(), {})[name_of(cell.name)] = None
    facts = dict.fromkeys(_equation(cell, side) for cell in own if cell.given_at)
    return [*facts, *(f"{clause} ({', '.join(list(names)[:3])})" for clause, names in by_clause.items())]


def _wrapped(text: str, indent: int) -> list[str]:
    lines = wrap(text, _WIDTH - indent)
    return [" " * indent + line.replace("\u00a0", " ") for line in lines]


def values_json(lines: list[Line], codes: list[str]) -> dict[str, dict[str, Any]]:
    return {
        code: {
            value.path: value._json()
            for line in lines
            for value in (line.values.get(code), line.statuses.get(code))
            if value is not None
        }
        for code in codes
    }


def explanation_json(line: Line, code: str) -> dict[str, Any]:
    found, unit = line.attributions[code], line.values[str(line.baseline)].unit

    def number(si: Any) -> Any:
        return None if isinstance(si, float) and not math.isfinite(si) else convert(si, unit)

    def side_json(side: Dependencies, cells: list[Cell], own: list[Cell]) -> dict[str, Any]:
        values = [Value(cell.path, cell, side.result.display) for cell in cells if not cell.name.startswith("rows:")]
        return {
            "clauses": [*dict.fromkeys(filter(None, map(citation, cells)))],
            "values": {value.path: value._json() for value in values},
            "own_clauses": [*dict.fromkeys(filter(None, map(citation, own)))],
        }

    def taken_json(taken: SwappedValue) -> tuple[str, dict[str, Any]]:
        own_unit = found.ours.result.display.unit(type_of(taken.cell))
        return taken.cell.path, {"value": convert(taken.si, own_unit), "unit": own_unit}

    def divergence_json(divergence: Divergence) -> dict[str, Any]:
        outcome, sides = (
            divergence.outcome,
            zip((found.ours, found.theirs), divergence.cells, divergence.own, strict=True),
        )
        return {
            "quantities": _names(divergence),
            "effect": number(divergence.effect),
            "effect_last": number(divergence.effect_last),
            "swapped": number(outcome.si),
            "swapped_in": dict(map(taken_json, outcome.swapped_in)),
            **({"status": outcome.status, "reason": outcome.reason} if outcome.status else {}),
            "codes": {side.result.code: side_json(side, cells, own) for side, cells, own in sides},
        }

    return {
        "path": line.path,
        "from": line.baseline,
        "to": code,
        "unit": unit,
        "difference": number(found.difference),
        "unexplained": number(found.unexplained),
        "all_swapped": number(found.together.si),
        "partings": list(map(divergence_json, found.divergences)),
    }
