"""Tells design combinations from load cases and envelopes, which are never designed on silently."""

import re
from typing import NamedTuple

import numpy as np

from estribo.grammar.diagnostics import EstriboError
from estribo.importers.find_table import Table, listed
from estribo.importers.headings import folded, unaccented
from estribo.runtime.array_types import Ints, Mask

COMBINATION, LOAD_CASE, NONLINEAR, UNSTATED = "combination", "load case", "nonlinear", "unstated"
SERVICE = "service"
_SERVICE_NAME = re.compile(r"(sls|els|sle|sgu|gzg|serv|service|servico|servicio|serviceability)(?![a-z])")
_USUAL_CASE = re.compile(
    r"(dead|live|s?dl|sidl|ll|lr|superdead|selfweight|sw|wind|snow|quake|seismic|modal|eq?|rs|spec|w|[dlgq]"
    r"|pp|pesoproprio|permanente|sobrecarga|acidental|vento|sismo|cm|cv)(load)?[xyz]?\d?"
)
_SHORT_NAME = re.compile(r"[A-Za-z]\d*")  # L1 is as likely a combination


class Case(NamedTuple):
    name: str
    nature: str
    step: str = ""
    is_envelope: bool = False


def csi_case(name: str, kind: str, step_type: str, step: str) -> Case:
    """Older exports have no Case Type, and put Max or Min after the name."""
    if not step_type and (suffixed := re.fullmatch(r"(.+) (max|min)", name, re.IGNORECASE)):
        name, step_type = suffixed.groups()
    case = stated_case(name, kind, step_type, step)
    if kind:
        return case
    return case._replace(nature=LOAD_CASE if _USUAL_CASE.fullmatch(folded(name)) else UNSTATED)


def stated_case(name: str, kind: str, step_type: str, step: str) -> Case:
    kind = folded(kind)
    nature = COMBINATION if not kind or "comb" in kind else NONLINEAR if kind.startswith("non") else LOAD_CASE
    if re.search("max|min|env", folded(step_type)) or "envelope" in kind:
        return Case(name, COMBINATION if "envelope" in kind else nature, f"{step_type} {step}".strip(), True)
    return Case(name, nature, step)


def note_doubtful_names(table: Table, cases: list[Case]) -> None:
    """The rows of a plain table are design loads, but a name may show that one was copied in by mistake."""
    guesses = {each.name: csi_case(each.name, "", "", "") for each in cases if not each.is_envelope}
    doubtful = [name for name, guess in guesses.items() if guess.is_envelope or guess.nature == LOAD_CASE]
    if (doubtful := [name for name in doubtful if not _SHORT_NAME.fullmatch(name)]) and not table.options.words(
        "loads"
    ):
        cause = f"these are named like load cases or envelopes, but are taken for design loads: {listed(doubtful)}"
        table.note(cause, f"`skip` them, or list the design loads in {table.options.example('loads = ...')}")


def robot_case(text: str) -> Case:
    """`101 (C)` is a combination, `ULS/3` a part of an automatic one, `ULS+` their envelope, `2` a load case."""
    marks = [mark.upper() for mark in re.findall(r"\(([^()]*)\)", text)]
    name = re.sub(r" ?\([^()]*\)", "", text).replace("/ ", "/").strip() or text
    combination = SERVICE if _is_named_for_service(name) else COMBINATION
    if name[-1] in "+-" and len(name) > 1:
        return Case(name[:-1].strip(), combination, name[-1], True)
    nature = combination if "C" in marks or "/" in name else LOAD_CASE
    others = " ".join(mark for mark in marks if mark != "C")
    return Case(name, nature, others, bool(others))


def _is_named_for_service(name: str) -> bool:
    return bool(_SERVICE_NAME.match(unaccented(name)))


def chosen_rows(table: Table, cases: list[Case], case: Ints) -> Mask:
    """The rows to design on, with those of envelopes still among them."""
    options, names = table.options, list(dict.fromkeys(each.name for each in cases))
    asked, skipped = options.matching("loads", names), options.matching("skip", names)
    if options.word("envelopes") == "skip":
        skipped |= {each.name for each in cases if each.is_envelope}
    wanted = [each for each in cases if each.name not in skipped and (not asked or each.name in asked)]

    def named(nature: str) -> list[str]:
        return list(dict.fromkeys(each.name for each in wanted if each.nature == nature))

    def refusal(cause: str, mend: str, name: str) -> EstriboError:
        first = next(number for number, each in enumerate(cases) if each.name == name)
        return EstriboError.at(table.span(int(np.argmax(case == first))), cause, mend)

    if not wanted:
        raise EstriboError.at(options.span, f"these options leave no load of {table.file}", "skip fewer")
    if asked and named(LOAD_CASE):
        table.note(f"load cases are taken as design forces, as `loads` asks: {listed(named(LOAD_CASE))}")
    elif not asked and (doubtful := named(NONLINEAR)):
        cause = f"nonlinear load cases may or may not be factored combinations: {listed(doubtful)}"
        raise refusal(
            cause, f"list those to design on in {options.example('loads = ...')}, or `skip` them", doubtful[0]
        )
    elif not asked and (left := named(LOAD_CASE)):
        if not (wanted := [each for each in wanted if each.nature != LOAD_CASE]):
            mend = f"export the combinations; if these are factored, list them in {options.example('loads = ...')}"
            raise refusal(f"this table has load cases, and no combination: {listed(left)}", mend, left[0])
        table.note(f"load cases are not combinations, and are left out: {listed(left)}", "`skip` them to say so")
    if not asked and (service := list(dict.fromkeys(e.name for e in wanted if _is_named_for_service(e.name)))):
        if "N" not in table.roles and all(each.name in service for each in wanted):
            mend = f"export the ultimate ones; if these are factored, list them in {options.example('loads = ...')}"
            raise refusal(f"this table has only service combinations: {listed(service)}", mend, service[0])
        # Robot makes its own names. Any other is the user's, and proves too little to leave a load out.
        if left := named(SERVICE):
            table.note(f"service combinations are left out: {listed(left)}", "`skip` them to say so")
            wanted = [each for each in wanted if each.nature != SERVICE]
        else:
            cause = f"these are named like service combinations, but are taken for design loads: {listed(service)}"
            table.note(cause, f"`skip` them, or list the design loads in {options.example('loads = ...')}")
    if not asked and (unstated := named(UNSTATED)):
        cause = f"{table.file} has no Case Type, so these are taken for design combinations: {listed(unstated)}"
        table.note(cause, f"list the combinations to say so: {options.example('loads = ...')}")
    kept = set(wanted)
    return np.array([each in kept for each in cases])[case]


def load_names(cases: list[Case]) -> list[str]:
    """Each step of a combination that has several is a load of its own."""
    steps: dict[str, set[str]] = {}
    for each in cases:
        steps.setdefault(each.name, set()).add(each.step)
    return [
        f"{each.name}-{each.step}" if each.step and len(steps[each.name]) > 1 and not each.is_envelope else each.name
        for each in cases
    ]
