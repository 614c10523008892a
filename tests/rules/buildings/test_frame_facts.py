"""What the frame must see: the facts of one span, the floors that hold a column, and those that it carries."""

from math import sqrt

import pytest
from pytest import approx

from support.buildings import BAY, Building
from support.designs import EN, NBR

NOW = "NBR6118:2026"
V1 = "beam V1 { through = P1, P2; h = 50 cm }"
BARE = BAY[: BAY.index("slab")]
MASONRY = {"wall_weight": "2 kN/m2", "parapet": "1 m"}


@pytest.mark.parametrize("code", [NBR, EN])
@pytest.mark.parametrize(
    ("facts", "more"),
    [
        ("bw = 40 cm; h = 90 cm", {"wall": "5 kN/m", "k_torsion": "0.15"}),
        ("h = 90 cm", MASONRY),
        ("fck = 50 MPa", {"k_torsion": "0.15"}),
        ("E_frame = 10 GPa; k_beam = 0.9", {}),
    ],
)
def test_a_fact_of_a_span_acts_as_it_does_on_the_whole_beam(code, facts, more):
    def building(inner):
        return Building(code=code, plan=BAY.replace(V1, V1[:-1] + f"; storey 1-4 {{ {inner} }} }}"), **more)

    of_span, of_beam, plain = building(f"span 1 {{ {facts} }}"), building(facts), building("")
    for path in ("P1.1.G.M_top.y", "P2.3.Wx.M_top.y", "4.u_wind.x"):
        assert of_span[path] == approx(of_beam[path])
        assert of_span[path] != approx(plain[path], 1e-3)
    for path in ("1.weight", "4.weight", "P1.2.le.y"):
        assert of_span[path] == approx(of_beam[path])


def test_each_span_has_its_own_weight_and_needs_no_size_from_its_beam():
    spans = "storey 1 { span 1 { h = 40 cm }; span 2 { h = 100 cm } }"
    beam = f"column P5 {{ x = 2 m; y = 0 m }}\nbeam V1 {{ through = P1, P5, P2; {spans} }}"
    b = Building(plan=BARE.replace(V1, beam), storeys=1)
    weight = 25e3 * (0.2 * (0.4 * 2 + 1 * 4 + 0.5 * 14) + 5 * 0.16 * 3)
    assert [b["1.weight"], b.total("1.G.N") + b["P5.1.G.N"]] == approx([weight, weight])
    assert [b[f"P{k}.1.h_beam.y"] for k in (1, 5, 2)] == approx([0.4, 0.4, 1])


# Two columns stand 5 m in front of the bay. Their beam along x is on both floors; those along y only on the second.
PORCH = """
column F1 { x = 0 m; y = -5 m }; column F2 { x = 6 m; y = -5 m }
beam Front { through = F1, F2; h = 50 cm }
beam Z1 { through = F1, P1; h = 50 cm; first_storey = 2 }; beam Z2 { through = F2, P2; h = 50 cm; first_storey = 2 }
"""


def test_a_floor_does_not_push_the_columns_that_it_does_not_touch():
    b = Building(PORCH, storeys=2)
    for action, about in (("Wy", "x"), ("Wx", "y")):
        below, above = (b[f"F1.{k}.{action}.M_bottom.{about}"] - b[f"F1.{k}.{action}.M_top.{about}"] for k in (1, 2))
        assert below == approx(above)
    assert [b["F1.1.le.x"], b["F1.2.le.x"], b["F1.1.le.y"]] == approx([5.9, 5.9, 2.9])
    assert [b["F1.1.G_Q.transverse_load.x"], b["F1.1.G_Q.transverse_load.y"]] == [True, False]


def test_the_eurocode_length_of_a_column_in_a_void():
    k = (0.4**4 / 6) / (2 * 0.2 * 0.5**3 / 5)
    assert Building(PORCH, EN, storeys=2)["F1.1.le.x"] == approx(3 * sqrt((1 + 0.1 / 0.55) * (1 + k / (0.45 + k))))


@pytest.mark.parametrize("code", [NBR, EN])
def test_a_column_whose_top_nothing_holds_is_a_cantilever(code):
    b = Building(PORCH[: PORCH.index("beam Z1")], code, storeys=2)
    assert (b["F1.1.support.x"], b["F1.1.le.x"], b["F1.1.support.y"]) == ("cantilever", approx(12), "braced")


def test_a_cantilever_does_not_hold_a_column_in_a_void():
    b = Building(PORCH + "beam Stub { through = F1, (0 m, -6 m); h = 30 cm }", storeys=2)
    assert b["F1.1.le.x"] == approx(5.9)


@pytest.mark.parametrize(
    ("beams", "depth"),
    [
        ("beam A { through = P5, (8 m, 2 m); h = 40 cm }", 0),
        ("beam A { through = P5, (7 m, 2 m), (8 m, 2 m); h = 40 cm }", 0),
        ("beam A { through = P5, (8 m, 2 m), (8 m, 0 m), P2; h = 40 cm }", 0),
        ("beam A { through = P5, (0 m, 2 m); h = 40 cm }", 0.4),
        ("beam A { through = P5, (3 m, 2 m), (0 m, 2 m); h = 40 cm }", 0.4),
    ],
)
def test_only_a_beam_that_reaches_a_support_shortens_a_column(beams, depth):
    assert Building(f"column P5 {{ x = 6 m; y = 2 m }}\n{beams}", storeys=1)["P5.1.h_beam.y"] == approx(depth)


@pytest.mark.parametrize(("code", "floors"), [(NOW, 1 + 1 + 1 + 0.8 + 0.6), (EN, 2 + 3 * 0.7)])
def test_a_column_counts_only_the_floors_that_it_carries(code, floors):
    # P5 stops at the fifth of ten floors. Columns that do not shorten take each floor's load alike.
    inner = """column P5 { x = 3 m; y = 2 m; last_storey = 5 }
      beam V5 { through = (0 m, 2 m), (6 m, 2 m); h = 50 cm }
      beam V6 { through = (3 m, 0 m), (3 m, 4 m); h = 50 cm }"""
    b = Building(inner, code, storeys=10, reduce_imposed="true", hx="3 m", hy="3 m")
    assert b["P5.1.Qr.N"] / b["P5.1.Q.N"] == approx(floors / 5, 2e-3)
    assert b["P1.1.Qr.N"] / b["P1.1.Q.N"] < floors / 5 - 0.04


BALCONY = """slab L2 {
  corners = (1 m, 0 m), (5 m, 0 m), (5 m, -1.5 m), (1 m, -1.5 m)
  free = (1 m, 0 m), (5 m, 0 m), (5 m, -1.5 m), (1 m, -1.5 m)
  fixed = V1; h = 12 cm; use = balcony; imposed = 2.5 kN/m2 }"""


@pytest.mark.parametrize(("code", "edge"), [(NBR, 2), (NOW, 2), (EN, 0)])
def test_the_open_edges_of_a_balcony_are_loaded(code, edge):
    b = Building(BALCONY, code, storeys=1, imposed="2 kN/m2")
    whole = (24 * 2 + 6 * 2.5 + (4 + 2 * 1.5) * edge) * 1e3
    assert [b["1.Q_floor"], b.total("1.Q.N")] == approx([whole, whole])
    assert b["L1.1.edge_length"] == approx(20 - 4)


def test_no_area_reduces_what_a_column_brings_to_a_beam():
    planted = "column T { x = 3 m; y = 0 m; first_storey = 2 }"
    plain, carrying = (
        Building(more, EN, reduce_imposed="true", plan=BAY.replace("4 m", "12 m")) for more in ("", planted)
    )
    assert plain["V2.1.1.alpha_A"] < 1 == carrying["V2.1.1.alpha_A"]
