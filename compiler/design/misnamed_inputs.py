"""What an engineer most likely means by a name that Estribo does not use there."""

import re

from estribo.compiler.ir.code import Kind

_FORCE = "[NP](d|u|ed|sd)?|axial"
_MOMENT = "m_?(d|u|ed|sd)?_?[xy]?|moment"
_WIDTH, _DEPTH = "b|width|largura", "h|depth|height|altura"

# By the kind that the block is made of, the first that fits. Letter case does not count.
_USUAL = [
    ("column.load", _FORCE, "write the design axial force as `N`"),
    ("column.load", _MOMENT, "write the design end moments as `M_top.x`, `M_bottom.x`, `M_top.y` and `M_bottom.y`"),
    (
        "column.load",
        "v_?(d|u|ed|sd)?_?[xy]?|shear",
        "the shear follows from the end moments; to give it, write `V.x` and `V.y`",
    ),
    ("section.load", _FORCE, "write the design axial force as `N`"),
    ("section.load", _MOMENT, "write the design moments as `M.x` and `M.y`"),
    ("beam.load", _MOMENT, "write the design moment as `M`"),
    ("beam.load", "v_?(d|u|ed|sd)|shear", "write the design shear as `V`"),
    ("beam.load", f"{_FORCE}|t(d|u|ed|sd)?", "beams take no axial force or torque; a `section` takes `N`"),
    ("beam.load", "[gqw]", "a lone beam is not analysed: give its design `M` and `V`, or put it in a `building`"),
    ("building.beam", "from|to|start|end", "list its places in order, as in `through = P1, P2`"),
    ("building.column", "at", "write its place as `x` and `y`"),
    ("building.slab", "thickness|t|espessura", "write its depth as `h`"),
    ("building.slab", "live|live_load|q|sobrecarga", "write the imposed load as `imposed`, or give its `use`"),
    ("building", "live|live_load|sobrecarga", "write the imposed load as `imposed`, or give the `use`"),
    ("building", "floors|stories|levels|pavimentos", "write their number as `storeys`"),
    ("beam", f"{_WIDTH}|hx", "write the width as `bw`"),
    ("beam", f"{_DEPTH}|hy", "write the depth as `h`"),
    ("beam", "l|length|span|vão", "write the span as `span_length`"),
    ("beam", "nx|ny", "write the number of main bars as `n_bars`"),
    ("column", "l|lu|l0|height|altura", "write `length`, between the supports, or the effective length `le`"),
    ("cross_section", f"{_WIDTH}|{_DEPTH}|bw|bx|by", "write the sides as `hx` and `hy`, or a diameter as `D`"),
    ("", "fc|fpc|concrete|concreto", "write the concrete's strength, as in `fck = 30 MPa`"),
    ("", "fy|steel|aço|aco", "write the steel's yield strength, as in `fyk = 500 MPa`"),
    ("", "cobrimento|c_?nom", "write it as `cover`"),
]
_STATEMENTS = {"forces": '"table.csv"', "sections": '"table.csv"'}


def usual_name(name: str, kind: Kind) -> str:
    """A mend, or nothing."""
    if name in _STATEMENTS:
        return f"write `{name} {_STATEMENTS[name]}`, with no `=`"
    fitting = (each for each in _USUAL if each[0] in ("", kind.path, *kind.made_of))
    return next((mend for _, names, mend in fitting if re.fullmatch(names, name, re.IGNORECASE)), "")
