"""Leaving loads out changes no result: each design is also run with every load solved in full."""

import random

import pytest

from support import buildings
from support.designs import EN, NBR, result

BASE = "fyk = 500 MPa; cover = 3 cm; phi_ef = 1.5\n"
NUMBERS, WORDS = ("As_req", "utilisation", "As_provided"), ("status", "bars_chosen", "ties_chosen")


def share_left_out(text, code):
    """Of all loads, once both runs are found to agree on every column."""
    screened, whole = result(text, code), result(f"{text}\nscreening = false", code)
    screened.work_out(), whole.work_out()
    columns = [row for row in screened.element_rows() if "column" in row.table.kind.made_of]
    for path in (row.path for row in columns):
        for name in NUMBERS:
            found, expected = screened[f"{path}.{name}"].si, whole[f"{path}.{name}"].si
            assert found == (expected and pytest.approx(expected, rel=1e-5)), (path, name)
        assert [screened[f"{path}.{name}"].si for name in WORDS] == [whole[f"{path}.{name}"].si for name in WORDS], path
        if governing := screened[f"{path}.governing_load"].si:  # of loads that tie, any may be named
            worst = whole[f"{path}.utilisation"].si
            assert whole[f"{path}.{governing}.utilisation"].si == pytest.approx(worst, rel=1e-5), path
    loads = [load for row in columns for load in row.children(f"{row.table.kind.path}.load")]
    return sum(load.cell("may_need_most").value == 0 == load.cell("may_be_worst").value for load in loads) / len(loads)


def random_columns(rng, count):
    def load(number, force, spread):
        moments = (f"M_{end}.{axis} = {rng.gauss(0, spread):.2f} kN.m" for end in ("top", "bottom") for axis in "xy")
        share = rng.choice([rng.uniform(-0.1, 1), rng.uniform(0.99, 1)])
        return f"load L{number} {{ N = {force * share:.2f} kN; {'; '.join(moments)} }}"

    def block(number):
        shape = rng.choice(["hx = 20 cm; hy = 45 cm", "hx = 30 cm; hy = 40 cm", "shape = circle; D = 40 cm"])
        facts = f"{shape}; le = {rng.choice([2, 3, 4])} m; fck = {rng.choice([25, 40, 80])} MPa"
        force, spread = rng.choice([300, 1200, 1900, 2600]), rng.choice([5, 25])
        loads = "\n".join(load(each, force, spread) for each in range(25))
        return f"column C{number} {{ {facts}{'; As = 12 cm2' * (number % 4 == 0)}\n{loads} }}\n"

    return BASE + "".join(map(block, range(count)))


@pytest.mark.parametrize("code", [NBR, EN, "NBR6118:2026"])
def test_columns(code):
    assert share_left_out(random_columns(random.Random(code), 16), code) > 0.5


@pytest.mark.parametrize(("code", "hx"), [(NBR, "35 cm"), (NBR, "22 cm"), (EN, "25 cm")])
def test_a_building(code, hx):
    assert share_left_out(buildings.text(storeys=6, hx=hx), code) > 0.5


HEAVY = "load Heavy { N = 2000 kN; SET }\n"
LIGHTER = "".join(f"load L{k} {{ N = {1990 - 20 * k} kN }}\n" for k in range(8))
BENT = "load Bent { N = 1900 kN; M_top.x = 20 kN.m; M_top.y = 25 kN.m }\n"


@pytest.mark.parametrize("fact", ["utilisation = 0.1", "M_min = 1 kN.m", "imperfections = none"])
@pytest.mark.parametrize("steel", ["", "As = 14 cm2"])
def test_a_heaviest_load_that_is_made_harmless_hides_no_other(fact, steel):
    inside, outside = ("", fact) if fact.startswith("imperfections") else (fact, "")
    loads = HEAVY.replace("SET", inside) + LIGHTER + BENT
    text = f"{BASE}column P {{ fck = 30 MPa; hx = 30 cm; hy = 35 cm; le = 2 m; {outside}\n{steel}\n{loads} }}"
    assert share_left_out(text, NBR) > 0
