"""Writes a formula with its tables as tables, and a long one with a line for each case."""

from estribo.compiler.ir.terms import Term
from estribo.formula.plain import Notation


def compact(term: Term) -> str:
    return _as_table(term) or Notation(_as_table).write(term)


def in_lines(formula: str, width: int) -> list[str]:
    """Breaks before each line of the outermost `cases` or table, and before each `where`."""
    if len(formula) <= width:
        return [formula]
    lines, depth, is_quoted = [""], 0, False
    for at, char in enumerate(formula):
        is_quoted ^= char == '"'
        step = 0 if is_quoted else (char == "{") - (char == "}")
        depth += step
        if not is_quoted and (depth == 1 and char == ";" or depth == 0 and formula.startswith(", where ", at)):
            lines.append("")
        elif step == 1 and depth == 1:
            lines[-1:] = [lines[-1] + char, ""]
        else:
            lines[-1] += char
    return [line.strip() for line in lines]


def _as_table(term: Term) -> str | None:
    if term.op != "cases" or term.args[-1].op != "refuse" or not term.args[-1].data[1].endswith("outside its table"):
        return None
    tests, values = term.args[:-2:2], term.args[1:-2:2]
    parts = [test.args if test.op in ("and", "or") else (test,) for test in tests]
    if any(part.op != "compare" for test in parts for part in test):
        return None
    if parts[0][0].data == "<=":
        points = {compact(parts[0][0].args[0]): _ends(values[0], parts[0])[0]}
        points |= {compact(test[1].args[1]): _ends(value, test)[1] for test, value in zip(parts, values, strict=True)}
        heading, lines = f"interpolate {compact(parts[0][0].args[1])}", list(points.items())
    else:
        heading = "table " + ", ".join(dict.fromkeys(compact(part.args[0]) for part in parts[0]))
        keys = (", ".join(compact(part.args[1]) for part in test) for test in parts)
        lines = list(zip(keys, values, strict=True))
    return f"{heading} {{ {'; '.join(f'{key}: {compact(value)}' for key, value in lines)} }}"


def _ends(segment: Term, test: tuple[Term, ...]) -> tuple[Term, Term]:
    """The values between which it runs: first + (last - first) * (key - low) / (high - low), or one value."""
    slope = segment.args[1] if segment.op == "sum" and segment.data == ("+",) else None
    if slope and slope.data == ("*", "/") and slope.args[2].args == (test[1].args[1], test[0].args[0]):
        return segment.args[0], slope.args[0].args[0]
    return segment, segment
