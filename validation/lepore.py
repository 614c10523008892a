"""Lépore's eight beams, beside the loads at which Estribo expects them to fail in bending and in shear."""

from layout import SUMMARY, ratio, summary, table

from estribo.api.open_design import open_design
from estribo.grammar.source import Source

CODES = ("NBR6118:2014", "EN1992:2004")
SPAN, TF = 3.0, 9.80665
# Tables 3-1 and 5-1: strength in MPa, skin bars, whether there are U-shaped bars, failure load in tf.
BEAMS = {
    "V1-A": (21.5, 4, False, 17),
    "V2-A": (22.0, 8, False, 24),
    "V3-A": (20.9, 10, True, 26),
    "V4-A": (22.9, 5, True, 30),
    "V1-B": (71.8, 4, False, 27),
    "V2-B": (72.5, 8, False, 31),
    "V3-B": (69.3, 10, True, 34),
    "V4-B": (69.0, 7, True, 38),
}
SECTION = """bw = 12 cm; h = 60 cm; cover_side = 1 cm; cover_bottom = 1.5 cm
bar = 16 mm; n_bars = 4; bar_top = 5 mm; n_top = 2; tie = 5 mm; tie_spacing = 25 cm; legs = 2"""
MEASURED = "gamma_c = 1; gamma_s = 1; fyk = 563.8 MPa; fywd = 774.3 MPa"
FOR_DESIGN = "fyk = 500 MPa; fywk = 600 MPa"

INTRODUCTION = """## Eight beams of Lépore (1998)

The beams are 12 x 60 cm, span 3 m and take one load at midspan. Each has four 16 mm bars in two layers and 5 mm
stirrups at 25 cm. They differ in their concrete and in their skin bars of 5 mm; V3 and V4 also have U-shaped bars at
10 cm. All eight failed in shear. Estribo counts neither skin bars nor U-shaped bars, nor the beams' own weight.

Loads are in kN. The prediction is the lesser of the loads for bending and for shear."""

CLOSING = """The measured load rises from V1 to V4, by 76 % and 41 %, with steel that neither code counts, so the
predictions cannot follow it. V1-A, with the least skin steel, broke while its bars were below 30 % of their yield
strain, and both codes overestimate it. These stirrups, 0.13 % of the web, are also below the minimum of NBR 6118 for
the B beams."""


def failure_loads(strengths: str) -> dict[str, list[tuple[float, float]]]:
    """Under each code, each beam's load in kN for bending and for shear."""
    blocks = [f"beam B{k} {{ fck = {beam[0]} MPa }}" for k, beam in enumerate(BEAMS.values())]
    results = open_design(
        Source("tested_beams.est", "\n".join([f"code {', '.join(CODES)}", SECTION, strengths, *blocks])), None
    )
    return {
        code: [
            (4 * result[f"B{k}.M_Rd"].to("kN.m") / SPAN, 2 * result[f"B{k}.V_Rd"].to("kN")) for k in range(len(BEAMS))
        ]
        for code, result in results.items()
    }


def ratios(loads: list[tuple[float, float]]) -> list[float]:
    return [min(pair) / (beam[3] * TF) for pair, beam in zip(loads, BEAMS.values(), strict=True)]


def beam_table(loads: dict[str, list[tuple[float, float]]]) -> str:
    heading = ["Beam", "fc, MPa", "Skin bars", "Measured"]
    heading += [f"{code.partition(':')[0]} {part}" for code in CODES for part in ("bending", "shear", "ratio")]
    lines = [
        [name, strength, f"{skin} + U" if has_mesh else skin, f"{load * TF:.0f}"]
        for name, (strength, skin, has_mesh, load) in BEAMS.items()
    ]
    for code in CODES:
        for line, pair, share in zip(lines, loads[code], ratios(loads[code]), strict=True):
            line += [*(f"{load:.0f}" for load in pair), ratio(share)]
    return table(heading, lines)


def section() -> str:
    runs = {"measured": failure_loads(MEASURED), "design": failure_loads(FOR_DESIGN)}
    statistics = [
        [code, name, *summary(ratios(loads[code])), f"{sum(shear < bending for bending, shear in loads[code])} of 8"]
        for name, loads in runs.items()
        for code in CODES
    ]
    return "\n\n".join([
        INTRODUCTION,
        "With the measured strengths (564 MPa in the bars, 774 MPa in the stirrups) and no partial factors:",
        beam_table(runs["measured"]),
        "With design strengths: the measured concrete as fck, grades CA-50 and CA-60, and the codes' partial factors:",
        beam_table(runs["design"]),
        table(["Code", "Strengths", *SUMMARY, "Shear predicted"], statistics, text_columns=2),
        CLOSING,
    ])  # fmt: skip
