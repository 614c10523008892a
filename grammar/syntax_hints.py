"""Mends for syntax errors that come from the habits of other programs and of drawings."""

import re

# What stands on the line before the error, what stands from it on, and the mend.
_HINTS = (
    (r"\bcode .*", r"\d", "write the name with no space, as in NBR6118:2026; `estribo rules` lists the codes"),
    (r"/?", r"(?<=/)/|//|/\*|(?<=/)\*|--", "a comment starts with `#`"),
    (r"=( *#\d.*)?", r"(?<!=)$| *#\d", "`#` starts a comment; give a bar by its diameter, as in `bar = 1 in`"),
    (r"\b(forces|sections|use) +[^\s\"']*", r"[^\"']", 'put the name of the file in double quotes: "like this"'),
    (r"(^|[{;]) *\w+ *", r"\{", "give the block a name, as in `column P1 {` or `load ULS {`"),
    (r", *[\w.]+ *", r"=", "separate facts with `;` or a new line, not a comma"),
    (r"\bf", r"'c", "write the concrete's strength as `fck`"),
    (r"= *[\d.,]+ *", r"[\"']", "write inches as `in` and feet as `ft`, as in `12 ft + 6 in`"),
    (r"= *\d+ *", r"[xXøØφ⌀] *\d", "give each its own fact: `hx` and `hy` for sides; `bar`, `nx` and `ny` for bars"),
    (r"\d *", r"k([-.]?(ft|in))?\b", "write `kip`, `kip.ft` or `kip.in`"),
    (r"\d *(k?N|tf|kgf|kip) +", r"([cm]?m|ft|in)\b", "a unit is one word: join its parts with a dot, as in `kN.m`"),
)


def syntax_hint(text: str, at: int) -> str:
    start = max(text.rfind("\n", 0, at) + 1, at - 200)
    line = text[start : at + 40].partition("\n")[0]
    for before, after, mend in _HINTS:
        if re.compile(after).match(line, at - start) and re.search(f"(?:{before})$", line[: at - start]):
            return mend
    return ""
