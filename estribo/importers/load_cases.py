"""Tells design combinations from load cases and envelopes, which are never designed on silently."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.source import Span
from estribo.grammar.wording import phrase
from estribo.importers.find_table import Table, listed
from estribo.importers.headings import folded, unaccented
from estribo.importers.names import (
    AXIAL,
)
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
    """A case of an ETABS or SAP2000 table. Older exports have no Case Type, and put Max or Min after the name."""
    if not step_type and (suffixed := re.fullmatch(r"(.+) (max|min)", name, re.IGNORECASE)):
        name, step_type = suffixed.groups()
    case = stated_case(name, kind, step_type, step)
    if kind:
        return case
    return case._replace(nature=LOAD_CASE if _USUAL_CASE.fullmatch(folded(name)) else UNSTATED)


def stated_case(name: str, kind: str, step_type: str, step: str) -> Case:
    kind = folded(kind)
    if not kind or "comb" in kind:
        nature = COMBINATION
    elif kind.startswith("non"):
        nature = NONLINEAR
    else:
        nature = LOAD_CASE
    if re.search("max|min|env", folded(step_type)) or "envelope" in kind:
        return Case(name, COMBINATION if "envelope" in kind else nature, f"{step_type} {step}".strip(), True)
    return Case(name, nature, step)


def note_suspect_names(table: Table, cases: list[Case]) -> None:
    """Notes the rows of a plain table whose names suggest that they were copied in by mistake."""
    guesses = {each.name: csi_case(each.name, "", "", "") for each in cases if not each.is_envelope}
    suspects = [name for name, guess in guesses.items() if guess.is_envelope or guess.nature == LOAD_CASE]
    suspects = [name for name in suspects if not _SHORT_NAME.fullmatch(name)]
    if suspects and not table.options.words("loads"):
        cause = phrase(
            "these are named like load cases or envelopes, but are taken for design loads: {}", listed(suspects)
        )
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
    options, names = table.options, _names(cases)
    asked, skipped = options.matching("loads", names), options.matching("skip", names)
    if options.word("envelopes") == "skip":
        skipped |= {each.name for each in cases if each.is_envelope}
    wanted = [each for each in cases if each.name not in skipped and (not asked or each.name in asked)]
    if not wanted:
        raise EstriboError.at(options.span, f"these options leave no load of {table.file}", "skip fewer")

    def first_row(name: str) -> Span:
        first = next(number for number, each in enumerate(cases) if each.name == name)
        return table.span(int(np.argmax(case == first)))

    if not asked:
        wanted = _without_load_cases(table, wanted, first_row)
        wanted = _without_service(table, wanted, first_row)
        if unstated := _names(wanted, UNSTATED):
            cause = phrase(
                "{} has no Case Type, so these are taken for design combinations: {}", table.file, listed(unstated)
            )
            table.note(cause, f"list the combinations to say so: {options.example('loads = ...')}")
    elif load_cases := _names(wanted, LOAD_CASE):
        table.note(phrase("load cases are taken as design forces, as `loads` asks: {}", listed(load_cases)))
    kept = set(wanted)
    return np.array([each in kept for each in cases])[case]


def _names(cases: list[Case], nature: str | None = None) -> list[str]:
    """The distinct names of the cases, or of those of one nature."""
    return list(dict.fromkeys(each.name for each in cases if nature in (None, each.nature)))


def _without_load_cases(table: Table, cases: list[Case], first_row: Callable[[str], Span]) -> list[Case]:
    option = table.options.example("loads = ...")
    if nonlinear := _names(cases, NONLINEAR):
        cause = f"nonlinear load cases may or may not be factored combinations: {listed(nonlinear)}"
        raise EstriboError.at(first_row(nonlinear[0]), cause, f"list those to design on in {option}, or `skip` them")
    load_cases = _names(cases, LOAD_CASE)
    kept = [each for each in cases if each.nature != LOAD_CASE]
    if not kept:
        cause = f"this table has load cases, and no combination: {listed(load_cases)}"
        mend = f"export the combinations; if these are factored, list them in {option}"
        raise EstriboError.at(first_row(load_cases[0]), cause, mend)
    if load_cases:
        table.note(
            phrase("load cases are not combinations, and are left out: {}", listed(load_cases)), "`skip` them to say so"
        )
    return kept


def _without_service(table: Table, cases: list[Case], first_row: Callable[[str], Span]) -> list[Case]:
    """The cases less Robot's own service combinations. A name that the user chose proves too little to drop a load."""
    option = table.options.example("loads = ...")
    service = [name for name in _names(cases) if _is_named_for_service(name)]
    if not service:
        return cases
    is_plain_table = AXIAL in table.roles
    if not is_plain_table and all(each.name in service for each in cases):
        mend = f"export the ultimate ones; if these are factored, list them in {option}"
        cause = f"this table has only service combinations: {listed(service)}"
        raise EstriboError.at(first_row(service[0]), cause, mend)
    if left_out := _names(cases, SERVICE):
        table.note(phrase("service combinations are left out: {}", listed(left_out)), "`skip` them to say so")
    else:
        cause = phrase("these are named like service combinations, but are taken for design loads: {}", listed(service))
        table.note(cause, f"`skip` them, or list the design loads in {option}")
    return [each for each in cases if each.nature != SERVICE]


def load_names(cases: list[Case]) -> list[str]:
    """A load's name for each case. Each step of a combination that has several is a load of its own."""
    steps: dict[str, set[str]] = {}
    for each in cases:
        steps.setdefault(each.name, set()).add(each.step)
    return [
        f"{each.name}-{each.step}" if each.step and len(steps[each.name]) > 1 and not each.is_envelope else each.name
        for each in cases
    ]
