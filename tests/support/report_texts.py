"""The English texts that a report can print, read from the sources."""

import re

from estribo.compiler.packs.discovery import shipped
from estribo.grammar import syntax
from support.designs import ROOT

_TEXT = r'"([^"\n]+)"'
_REFUSAL = re.compile(rf"\b(?:fail|not_covered|missing_input)\(\s*{_TEXT}")


def _packs():
    return [path.read_text(encoding="utf-8") for path in sorted((ROOT / "rules").rglob("*.est"))]


def statements(body=None):
    """All those of the shipped packs, at any depth."""
    for node in [node for pack in shipped() for file in pack.files for node in file] if body is None else body:
        yield node
        yield from statements(getattr(node, "body", ()))


def _attributes(*names):
    """Those with no Portuguese beside them."""
    found = (node for node in statements() if isinstance(node, syntax.Attribute) and node.name in names)
    return {node.text.text for node in found if node.text.text and not node.pt}


def of_the_report():
    files = [path for name in ("report", "drawing", "i18n") for path in (ROOT / "estribo" / name).rglob("*")]
    files = [path for path in files if path.suffix in (".py", ".j2")]
    calls = re.compile(r"""\b(?:say|self)\(\s*(?:"([^"]+)"|'([^']+)')""")
    return sorted({a or b for path in files for a, b in calls.findall(path.read_text(encoding="utf-8"))})


def messages():
    """Of checks, scopes and refusals. Bad input is left out, since it gives no report."""
    found = {text for pack in _packs() for text in _REFUSAL.findall(pack)} | _attributes("unconfirmed")
    guards = (node for node in statements() if isinstance(node, syntax.Guard) and node.keyword != "require")
    found |= {guard.message for guard in guards if guard.message and not guard.pt}
    for path in (ROOT / "runtime/procedures").glob("*.py"):
        code = path.read_text(encoding="utf-8")
        found |= set(re.findall(rf'"(?:fail|not_covered|missing_input)",\s*{_TEXT}', code))
        found |= set(re.findall(r'^[A-Z_]+ = "([a-z]+ [^"{]+)"$', code, re.MULTILINE))
    return sorted(found)


def references():
    """The sources of clauses, and the numbers and standards that they are cited by."""
    numbers = {each for pack in _packs() for each in re.findall(rf'^\s*clause\s+{_TEXT}\s+"', pack, re.MULTILINE)}
    return sorted(numbers | _attributes("source", "cite"))


def words():
    """Of kinds, and of quantities that are one of a list. Classes such as IV and XC1 are the same in any language."""
    lists = [
        each
        for pack in _packs()
        for each in re.findall(r'^quantity \w+: one of ([^"]+?)(?: per axis)? "', pack, re.MULTILINE)
    ]
    kinds = [
        each
        for pack in _packs()
        for each in re.findall(r"^kind (?:[\w.]+\.)?(\w+)(?![\w.]|.*abstract)", pack, re.MULTILINE)
    ]
    abstract = {each for pack in _packs() for each in re.findall(r"^kind (\w+).*abstract", pack, re.MULTILINE)}
    found = {word.strip() for each in lists for word in each.split(",")} | set(kinds) - abstract
    return sorted(word for word in found if re.fullmatch("[a-z_]{3,}", word))
