"""One run lists all that an old code lacks: with the lines pasted and filled in, the second run gives a design."""

import re

import pytest

from estribo.cli.text.design import summary
from support.designs import result

COLUMN = "column C { hx = 25 cm; hy = 40 cm; cover = 3 cm; le = 3 m; load L { N = 900 kN; M_top.x = 40 kN.m } }"
FILE = f"fck = 40 MPa; fyk = 500 MPa\n{COLUMN}\n"
VALUES = {
    "gamma_c": 1.5, "gamma_s": 1.15, "Es": 200, "E_ci": 33, "E_cs": 28, "As_min": 8, "As_max": 40, "e0": 2,
    "lambda_lim": 25, "kappa": 0.015, "creep": "eccentricity", "N_sg": 500, "beta_d": 0.6, "fck_cube": 65,
    "eps_c2": 0.002, "eps_cu": 0.0035, "n_parabola": 2, "psi_top": 1, "psi_bottom": 1, "stability_index": 0.05,
    "fck": 30, "fyk": 500, "hx": 40, "hy": 40, "le": 300, "d_edge": 5, "N": 900,
}  # fmt: skip
OLD_CODES = [
    "ACI318:1995+HSC", "CSA:1994", "NS3473:1992", "MC:1990", "NBR6118:1978", "ENV1992:1992", "BS8110:1985",
    "NZS3101:1995", "NEN6720:1994", "RakMK4:1989",
]  # fmt: skip


def listed(text, code):
    return summary(result(text, code)).partition("in place of each ?\n")[2].partition("\nNot checked")[0]


def filled(lines):
    kept = "\n".join(line for line in lines.splitlines() if line.startswith("    "))
    return re.sub(r"(\w+) = \?", lambda fact: f"{fact[1]} = {VALUES[fact[1]]}", kept)


@pytest.mark.parametrize("code", OLD_CODES)
def test_the_second_run_gives_a_design(code):
    text = FILE.replace("fyk = 500 MPa", "") if code.startswith("ACI") else FILE
    assert result(text + filled(listed(text, code)), code)["C.status"].value == "pass"


@pytest.mark.parametrize("code", ["NBR6118:2014", "EN1992:2004", "ACI318:2019", "MC:1990"])
def test_a_bare_column_too(code):
    text = "column C { load L { } }\n"
    assert result(text + filled(listed(text, code)), code)["C.status"].value == "pass"


def test_what_hangs_on_a_choice_is_listed_apart():
    sure, _, perhaps = listed(FILE, "ENV1992:1992").partition("may also need")
    assert set(re.findall(r"(\w+) = \?", sure)) == {"gamma_c", "gamma_s", "Es", "As_min", "As_max", "e0", "lambda_lim"}
    assert set(re.findall(r"(\w+) = \?", perhaps)) == {"kappa", "creep", "N_sg", "E_ci"}


def test_a_short_column_is_not_asked_for_creep():
    assert set(re.findall(r"(\w+) = \?", listed(FILE + "lambda_lim = 60", "ENV1992:1992"))).isdisjoint(
        {"kappa", "creep", "N_sg", "E_ci"}
    )


def test_elements_that_lack_the_same_share_one_list():
    text = summary(result(FILE + COLUMN.replace("column C", "column D"), "CSA:1994"))
    assert text.count("Add these lines") == 1 and "Add these lines for C, D" in text


def test_a_sway_column_is_asked_for_its_storey_too():
    text = FILE.replace("le = 3 m", "length = 3 m; support = sway").replace("hx = 25 cm", "hx = 40 cm")
    code = "ACI318:2019"
    assert "stability_index = ?" in listed(text, code)
    assert result(text + filled(listed(text, code)), code)["C.status"].value == "pass"
