"""Designs with tables beside them. The tables are made up, in the layouts that the programs export."""

import io

from openpyxl import Workbook

import estribo
from support.designs import NBR

FACTS = "fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm; le = 280 cm\n"
P1 = "column P1 { hx = 45 cm; hy = 25 cm }\n"
KEYS = ("N", "M_bottom.x", "M_top.x", "M_bottom.y", "M_top.y")
LOAD = [2136.28, -35.53, 35.6, 50.98, -56.66]

PLAIN = """column,storey,load,N (kN),M_bottom.x (kN.m),M_top.x (kN.m),M_bottom.y (kN.m),M_top.y (kN.m)
P1,Térreo,ULS1,2136.28,-35.53,35.6,50.98,-56.66
P1,Térreo,ULS2,1700,-12,11,22,-21
"""
ETABS_HEAD = """TABLE:  Element Forces - Columns,,,,,,,,,,,,,
Story,Column,Unique Name,Output Case,Case Type,Step Type,Step Number,Station,P,V2,V3,T,M2,M3
,,,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m
"""


def etabs(case="ULS1", load=LOAD, kind="Combination", step=",", member="Térreo,P1,15", at=(0, 1.25, 2.5)):
    """The rows of one load, with a straight diagram and 4 kN of weight to the metre."""
    N, foot_x, top_x, foot_y, top_y = load
    return "".join(
        f"{member},{case},{kind},{step},{station},{4 * station - N:.6g},1,1,0,"
        f"{foot_x + (top_x - foot_x) * station / 2.5:.6g},{foot_y + (top_y - foot_y) * station / 2.5:.6g}\n"
        for station in at
    )


ETABS = ETABS_HEAD + etabs() + etabs("ULS2", [1700, -12, 11, 22, -21])


def design(folder, table, text=P1, options="", name="forces.csv", code=NBR):
    (folder / name).write_bytes(table if isinstance(table, bytes) else table.encode())
    statement = (
        "" if f'"{name}"' in text else f'{name.partition(".")[0]} "{name}"' + f" {{ {options} }}" * bool(options)
    )
    (folder / "design.est").write_text(f"code {code}\n{FACTS}{statement}\n{text}", "utf-8")
    return next(iter(estribo.design(folder / "design.est").values()))


def forces(result, path="P1.Térreo.ULS1"):
    return [result[f"{path}.{key}"].si / 1e3 for key in KEYS]


def notes(result):
    return "\n".join(note.cause for note in result.notes)


def workbook(**sheets):
    """Each sheet is given as CSV without quotes, or as rows."""
    book, saved = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in [map(_typed, line.split(",")) for line in rows.splitlines()] if isinstance(rows, str) else rows:
            sheet.append(list(row))
    book.save(saved)
    return saved.getvalue()


def _typed(text):
    try:
        return float(text)
    except ValueError:
        return text or None
