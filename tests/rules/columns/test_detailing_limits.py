"""Each limit on bars and ties, cover, anchorage and laps, against values worked by hand."""

import pytest

from estribo.cli.text.design import summary
from estribo.grammar.diagnostics import EstriboError
from support.designs import EN, NBR, result

ACI = "ACI318:2019"
BARS = "nx = 2; ny = 4; bar = 16 mm"


def column(facts, code=NBR, load="N = 900 kN"):
    usual = "fck = 30 MPa; fyk = 500 MPa; hx = 25 cm; hy = 50 cm; length = 2.5 m; beta_d = 0.5"
    edge = "" if any(name in facts for name in ("cover =", "exposure", "d_edge")) else "; cover = 3 cm"
    return result(f"{usual}{edge}\ncolumn P {{\n{facts}\nload L {{ {load} }} }}", code)


@pytest.mark.parametrize(
    ("facts", "code", "says", "clause"),
    [
        ("nx = 3; ny = 6; bar = 8 mm", NBR, "bars are too thin", "18.4.2.1"),
        ("nx = 2; ny = 3; bar = 32 mm", NBR, "too thick", "18.4.2.1"),
        ("nx = 6; ny = 3; bar = 16 mm", NBR, "too close", "18.4.2.2"),
        ("nx = 2; ny = 2; bar = 16 mm", NBR, "too far apart", "18.4.2.2"),
        (BARS + "; tie = 4.2 mm", NBR, "ties are too thin", "18.4.3"),
        (BARS + "; tie_spacing = 20 cm", NBR, "too far apart", "18.4.3"),
        (BARS + "; legs = 2", NBR, "not held", "18.2.4"),
        (BARS + "; exposure = III; cover = 3 cm", NBR, "exposure", "7.4.7.6"),
        (BARS + "; d_edge = 2 cm", NBR, "too little cover", "7.4.7.6"),
        (BARS + "; tie = 5 mm", EN, "ties are too thin", "9.5.3"),
        ("nx = 4; ny = 3; bar = 16 mm", ACI, "too close", "25.2.3"),
        ("bar_sizes = 6.3 mm, 32 mm", NBR, "no layout fits: every diameter", "18.4.2.1"),
        ("bar_sizes = [10 mm]; N = 3100 kN", NBR, "no layout fits: with the least gap", "18.4.2.2"),
        ("hx = 20 cm; hy = 20 cm; bar = 25 mm", NBR, "more than the maximum steel", "17.3.5.3.2"),
        ("tie_spacing = 25 cm", NBR, "too far apart", "18.4.3"),
    ],
)
def test_a_broken_limit_fails_and_is_named(facts, code, says, clause):
    status = column(facts, code, "" if "N =" in facts else "N = 400 kN")["P.status"]
    assert status.si == "fail"
    assert says in status.reason and clause in status.reason


@pytest.mark.parametrize(
    ("facts", "code", "ties"),
    [
        (BARS, NBR, "5 mm at 19 cm +2"),
        (BARS + "; fck = 60 MPa", NBR, "5 mm at 9 cm +2"),
        ("nx = 2; ny = 4; bar = 25 mm; tie = 5 mm", NBR, "5 mm at 18 cm +2"),
        ("nx = 2; ny = 4; bar = 25 mm", EN, "8 mm at 25/15 cm"),
        (BARS, EN + "+IT", "6 mm at 19/11 cm"),
        (BARS, ACI, "9.53 mm at 25 cm +1"),
        (BARS, "NBR6118:1999", "5 mm at 19 cm +1"),
    ],
)
def test_ties_follow_the_code(facts, code, ties):
    assert column(facts, code)["P.ties_chosen"].si == ties


@pytest.mark.parametrize(
    ("exposure", "code", "cover"),
    [
        ("I", NBR, 25),
        ("IV", NBR, 50),
        ("X0", EN, 20),
        ("XC1", EN, 25),
        ("XC4", EN, 40),
        ("XS3", EN, 55),
        ("weather", ACI, 50),
    ],
)
def test_cover_comes_from_the_exposure(exposure, code, cover):
    assert column(f"exposure = {exposure}", code)["P.cover"].to("mm") == pytest.approx(cover)


def test_another_codes_exposure_is_not_borrowed():
    assert column("exposure = II", EN)["P.status"].si == "not_covered"


# In diameters, for C30 and the full design stress. NBR: 434.8 / (4 × 2.25 × 1.448). EN: 434.8 / (4 × 2.25 × 1.352).
@pytest.mark.parametrize(
    ("code", "moment", "anchorage", "lap"),
    [
        (NBR, 0, 33.36, 33.36),
        (NBR, 120, 33.36, 66.72),
        (EN, 0, 35.74, 53.61),
        (ACI, 0, 21.91, 41),
        (ACI, 120, 49.99, 64.99),
    ],
)
def test_anchorage_and_laps(code, moment, anchorage, lap):
    found = column(BARS + "; stress_share = 1", code, f"N = 900 kN; M_top.x = {moment} kN.m")
    assert found["P.anchorage_length"].si / 0.016 == pytest.approx(anchorage, rel=1e-3)
    assert found["P.lap_length"].si / 0.016 == pytest.approx(lap, rel=1e-3)


def test_spare_steel_shortens_a_lap_down_to_its_floor():
    assert column(BARS)["P.lap_length"].si / 0.016 == pytest.approx(0.6 * 33.36, rel=1e-3)


def test_a_spiral_gives_the_volume_that_aci_asks_for():
    found = result(
        "column P { D = 50 cm; spiral = true; fck = 35 MPa; fyk = 420 MPa; cover = 4 cm; length = 2 m; beta_d = 0.5\n"
        "load L { N = 4000 kN } }",
        ACI,
    )
    tie, pitch = found["P.tie_chosen"].si, found["P.tie_spacing_chosen"].si
    assert 3.1416 * tie**2 * (0.42 - tie) / (0.42**2 * pitch) >= 0.45 * (0.5**2 / 0.42**2 - 1) * 35 / 420
    assert 0.025 <= pitch - tie <= 0.075
    assert found["P.built.status"].si == "pass"


def test_a_given_layout_is_kept_or_its_change_is_told():
    kept = column("nx = 3; ny = 3", load="N = 2400 kN")
    assert (kept["P.nx_chosen"].si, kept["P.ny_chosen"].si, kept["P.layout_origin"].si) == (3, 3, "as_given")
    too_far_apart = column("nx = 2; ny = 2")
    assert too_far_apart["P.layout_origin"].si == "bars_added"
    assert "the given layout cannot be built" in summary(too_far_apart)
    assert column("nx = 9; ny = 4")["P.layout_origin"].si == "rearranged"


def test_a_thin_cover_is_told_where_no_exposure_is_given():
    found = column("d_edge = 2 cm; bar = 20 mm")
    assert found["P.status"].si == "pass"
    assert "the cover to the ties is 1.5 cm" in summary(found) and "d_edge = 3 cm" in summary(found)


@pytest.mark.parametrize("facts", ["bar_chosen = 10 mm", "bar_chosen = 16 mm; nx_chosen = 2; ny_chosen = 3"])
def test_bars_that_are_set_in_place_of_the_choice_must_still_resist(facts):
    assert column(facts, load="N = 3100 kN")["P.status"].si == "fail"


def test_the_built_column_has_its_own_omega():
    found = column("length = 5 m; nx = 2; ny = 4", EN, "N = 1800 kN; M_top.y = 30 kN.m")
    assert found["P.built.omega"].si == pytest.approx(found["P.As_provided"].si * (500 / 1.15) / (0.125 * 20))
    assert found["P.built.L.M2.y"].si > found["P.L.M2.y"].si


def test_a_given_area_has_no_bars_and_still_passes():
    found = column("As = 20 cm2")
    assert (found["P.status"].si, found["P.bars_chosen"].status) == ("pass", "not_covered")


L_SHAPE = "outline = (0 cm, 0 cm), (50 cm, 0 cm), (50 cm, 20 cm), (20 cm, 20 cm), (20 cm, 50 cm), (0 cm, 50 cm)"


def placed(facts):
    return result(f"fck = 30 MPa; fyk = 500 MPa; le = 1 m\ncolumn P {{ {facts}\nload L {{ N = 900 kN }} }}")


def test_a_polygon_takes_the_thinnest_bar_that_gives_its_steel():
    found = placed(L_SHAPE + "; cover = 3 cm; As_min = 15 cm2")
    each = 15 / found["P.bar_count"].si
    expected = next(bar for bar in (10, 12.5, 16, 20) if 3.1416 * bar**2 / 400 >= each)
    assert found["P.bar_chosen"].to("mm") == expected
    assert found["P.built.utilisation"].si < 1
    assert "shape of the ties is not designed" in summary(found)
    crowded = placed(L_SHAPE + "; cover = 3 cm; As_min = 60 cm2")
    assert (crowded["P.status"].si, crowded["P.bars_chosen"].status) == ("pass", "not_covered")


@pytest.mark.parametrize(("x", "says"), [(0, None), (8, "too close"), (13.5, "too little cover")])
def test_bars_at_given_places_are_checked(x, says):
    points = [(a, b) for a in (-11, 11) for b in (-11, 11)] + [(x, 11 if x < 13 else 0)]
    found = placed("hx = 30 cm; hy = 30 cm; bars = " + ", ".join(f"({a} cm, {b} cm, 16 mm)" for a, b in points))
    assert says in found["P.status"].reason if says else found["P.status"].si == "pass"
    assert found["P.bars_chosen"].si == "5 x 16 mm"


@pytest.mark.parametrize("sizes", ["[0 mm]", "10 mm, 10 mm"])
def test_a_bad_list_of_diameters_is_bad_input(sizes):
    with pytest.raises(EstriboError, match="diameter"):
        column(f"bar_sizes = {sizes}").work_out()


@pytest.mark.parametrize(
    ("ties", "status"), [("legs.y = 3", "pass"), ("legs.y = 4", "fail"), ("tie_spacing = 12 mm", "fail")]
)
def test_given_ties_must_be_possible_to_place(ties, status):
    column = "hx = 60 cm; hy = 30 cm; le = 3 m; cover = 3 cm; bar = 16 mm; nx = 3; ny = 2; load L { N = 900 kN }"
    assert result(f"fck = 30 MPa; fyk = 500 MPa; column C {{ {column}; {ties} }}")["C.status"].value == status
