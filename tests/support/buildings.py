"""A small building to vary in tests: one bay of 6 m by 4 m."""

from support.designs import NBR, result

FACTS = {
    "storeys": "4",
    "storey_height": "3 m",
    "V0": "40 m/s",
    "vb0": "27 m/s",
    "terrain": "III",
    "hx": "40 cm",
    "hy": "40 cm",
    "bw": "20 cm",
    "use": "residential",
}
BAY = """
column P1 { x = 0 m; y = 0 m }
column P2 { x = 6 m; y = 0 m }
column P3 { x = 6 m; y = 4 m }
column P4 { x = 0 m; y = 4 m }
beam V1 { through = P1, P2; h = 50 cm }
beam V2 { through = P2, P3; h = 50 cm }
beam V3 { through = P4, P3; h = 50 cm }
beam V4 { through = P1, P4; h = 50 cm }
slab L1 { corners = P1, P2, P3, P4; h = 12 cm }
"""


def text(more="", plan=BAY, **facts):
    given = "; ".join(f"{name} = {value}" for name, value in (FACTS | facts).items() if value is not None)
    return f"fck = 30 MPa; fyk = 500 MPa; cover = 3 cm\nbuilding B {{\n{given}\n{plan}\n{more}\n}}\n"


class Building:
    """`b["1.weight"]` is a value in SI; `b.at(path)` is the whole of it."""

    def __init__(self, more="", code=NBR, **facts):
        self.result = result(text(more, **facts), code)

    def __getitem__(self, path):
        return self.at(path).si

    def at(self, path):
        return self.result[f"B.{path}"]

    def total(self, path):
        return sum(self[f"P{k}.{path}"] for k in range(1, 5))


def site(code=NBR, **facts):
    """A building with no members."""
    return Building(code=code, plan="", **{"Lx": "20 m", "Ly": "10 m"} | facts)
