"""The fifteen columns of Lloyd and Rangan (1996), under each stress law.

lloyd_rangan.csv holds tables 8.1 to 8.4 of Aguiar (2000), in MPa, mm and kN: the specimens, the measured loads, those
that the authors computed with Collins' law, and Aguiar's by the general method and the model column.
"""

import csv
from pathlib import Path
from typing import NamedTuple

from layout import SUMMARY, ratio, summary, table

from estribo.api.open_design import open_design
from estribo.grammar.source import Source

SPECIMENS = list(csv.DictReader(Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()))
MEASURED = [float(row["measured"]) for row in SPECIMENS]
DRAFT = "NBR6118:1999"
PAST_THE_TABLE = "eps_cu = 2.4 ‰"
AT_90 = "fck = 90 MPa"


class Law(NamedTuple):
    name: str
    code: str
    method: str = "general"
    facts: str = ""
    at_92: str = ""  # facts for the stronger concrete, where it is past the law's range


PROPOSALS = [
    Law("Diniz", f"{DRAFT}+DINIZ", at_92=PAST_THE_TABLE),
    Law("Diniz, model column", f"{DRAFT}+DINIZ", "moment_curvature", at_92=PAST_THE_TABLE),
    Law("Diniz, Collins' k3", f"{DRAFT}+DINIZ", facts="k3 = 0.6 + 10 MPa / fck", at_92=PAST_THE_TABLE),
    Law("Collins", f"{DRAFT}+COLLINS"),
    Law("Amaral", f"{DRAFT}+AMARAL", at_92=PAST_THE_TABLE),
]
BLOCKS = [
    Law("Diniz's block", f"{DRAFT}+DINIZ+BLOCK", "curvature", at_92="fck = 80 MPa"),
    Law("Ibrahim's block", f"{DRAFT}+IBRAHIM", "curvature"),
    Law("Attard's block", f"{DRAFT}+ATTARD", "curvature"),
]
CODES = [
    Law("NBR 6118:2014", "NBR6118:2014", facts="gamma_f3 = 1; stress_factor = 1", at_92=AT_90),
    Law("NBR 6118:2023", "NBR6118:2023", facts="gamma_f3 = 1; stress_factor = 1", at_92=AT_90),
    Law("EN 1992", "EN1992:2004", facts="phi_ef = 0; E_cd = E_cs", at_92=AT_90),
    Law("NS 3473", "NS3473:1992", facts="Es = 200 GPa; creep = none"),
    Law("MC90", "MC:1990", facts="Es = 200 GPa; creep = none", at_92="fck = 80 MPa"),
]

TEXT = """## Columns of Lloyd and Rangan (1996)

Fifteen pinned columns, 1680 mm long, under equal end eccentricities, as Aguiar (2000) reports them in tables 8.1 to
8.3. The bars are of 12 mm and 430 MPa, with their centres 25 mm from the face. The measured cylinder strength stands
for fck. Partial factors are 1, and there are no imperfections and no creep. Each law keeps its own factor on the peak
stress. Nothing was fitted to these tests.

{summary}

A stress block gives no curvatures, so the blocks take the approximate curvature of the 1999 draft, and their figures
judge that method as much as the block. The last column says what was set for the six specimens of 92 MPa, where that is
past a law's range. A dash below is a specimen that a code does not cover. The other codes are left out: they have
only a stress block, or the source lacks their law or its cylinder strength, or they stop short of these strengths.

With partial factors of 1, a ratio above 1 does not mean that a designed column fails; it uses up part of the margin
that those factors are meant to give. One series of fifteen short-term tests says nothing of creep, biaxial bending or a
slenderness above 60.

### Specimens

Aguiar's loads, and those that the authors computed with Collins' law, are beside ours. Loads are in kN. His loads for
P2 are met with an ultimate strain of 2.2 ‰, where this page has 2.4 ‰.

{specimens}

### Loads and ratios

{details}
"""


def design(law: Law) -> str:
    lines = [
        f"gamma_c = 1; gamma_s = 1; gamma_n = 1; imperfections = none; second_order = {law.method}; {law.facts}",
        "fyk = 430 MPa; bar = 12 mm; d_edge = 25 mm; le = 1680 mm; nx = 2",
    ]
    for row in SPECIMENS:
        facts = law.at_92 if row["fc"] == "92" else ""
        strength = "" if facts.startswith("fck") else f"fck = {row['fc']} MPa"
        lines += [
            f"column {row['column']} {{ {strength}; {facts}",
            f"  hx = {row['depth']} mm; hy = {row['width']} mm; ny = {int(row['bars']) // 2}",
            f"  load L {{ N = 500 kN; M_top.y = N * {row['e']} mm; M_bottom.y = N * {row['e']} mm }} }}",
        ]
    return "\n".join(lines)


def predicted(law: Law) -> list[float | None]:
    (result,) = open_design(Source("lloyd_rangan.est", design(law)), law.code).values()
    values = [result[f"{row['column']}.L.N_ult"] for row in SPECIMENS]
    if wrong := [value.reason for value in values if value.status not in (None, "not_covered")]:
        raise SystemExit(f"{law.name}: {wrong[0]}")
    return [None if value.status else value.to("kN") for value in values]


def summary_line(law: Law, loads: list[float | None]) -> list[str]:
    ratios = [load / measured for load, measured in zip(loads, MEASURED, strict=True) if load]
    changes = (f"`{facts}`" if facts else "" for facts in (law.facts, law.at_92))
    return [law.name, f"`{law.code}`", f"`{law.method}`", *summary(ratios), *changes]


def details(loads: dict[Law, list[float | None]], laws: list[Law]) -> str:
    def cell(load: float | None, measured: float) -> str:
        return f"{load:.0f} ({ratio(load / measured)})" if load else "-"

    lines = [
        [row["column"], row["measured"], *(cell(loads[law][index], MEASURED[index]) for law in laws)]
        for index, row in enumerate(SPECIMENS)
    ]
    return table(["Column", "Measured", *(law.name for law in laws)], lines)


def section() -> str:
    loads = {law: predicted(law) for law in PROPOSALS + BLOCKS + CODES}
    general, model, _, collins, _ = (loads[law] for law in PROPOSALS)
    heading = ["Column", "Section, mm", "fc, MPa", "Bars", "e, mm", "Measured"]
    heading += ["General, Aguiar", "ours", "Model column, Aguiar", "ours", "Collins, the authors", "ours"]
    specimens = [
        [row["column"], f"{row['width']} x {row['depth']}", row["fc"], row["bars"], row["e"], row["measured"]]
        + [row["general"] or "-", f"{a:.0f}", row["model"], f"{b:.0f}", row["collins"], f"{c:.0f}"]
        for row, a, b, c in zip(SPECIMENS, general, model, collins, strict=True)
    ]
    return TEXT.format(
        summary=table(
            ["Law", "Code", "Method", *SUMMARY, "Set", "Set at 92 MPa"],
            [summary_line(law, found) for law, found in loads.items()],
            text_columns=3,
        ),
        specimens=table(heading, specimens),
        details="\n\n".join(details(loads, laws) for laws in (PROPOSALS, BLOCKS, CODES)),
    )
