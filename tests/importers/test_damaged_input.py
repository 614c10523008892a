"""Design files and tables with random damage either load or give an error with its place."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estribo import EstriboError
from estribo.grammar.encodings import decode
from support.designs import NBR, ROOT, result
from support.table_files import ETABS, PLAIN, design

PIECES = [
    *'",;\t\n-.e()[]{}/#=*^:²٣“−\u00a0\u2028\ufeff',
    *("", "0", "1e999", "nan", "1,234", "9" * 400, "Max", "(C)", "kN", ".x", "TABLE: x", "let a = ", "1/0", "infinity"),
]
DAMAGE = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from(PIECES) | st.integers(0, 9999)), min_size=1, max_size=3
)
ROBOT = "Bar/Node/Case;FX (kN);MY (kNm);MZ (kNm)\n87/1/101 (C);900,5;1;2\n87/2/101 (C);890,5;3;4\n"
SECTIONS = "column,storey,hx (cm),le.x (m),nx,exposure\nP2,1,45,2.75,4,II\n"


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """Loading a code raises the recursion limit, which must not happen inside an example."""
    result("")


def damaged(text, damage):
    """Each change puts a piece, or another word of the text, in the place of a word."""
    words = re.findall(r"[\w.]+|.", text, re.DOTALL)
    for place, piece in damage:
        words[place % len(words)] = piece if isinstance(piece, str) else words[piece % len(words)]
    return "".join(words)


def loads_or_explains(load):
    try:
        assert load().code == NBR
    except EstriboError as error:
        assert all(each.span and each.cause for each in error.diagnostics) and str(error)


@settings(max_examples=60)
@given(damage=DAMAGE)
def test_design_files(damage):
    text = re.sub("#.*", "", (ROOT / "tests/cases/columns_2026.est").read_text("utf-8"))
    loads_or_explains(lambda: result(damaged(text, damage)))


@pytest.mark.parametrize("table", [PLAIN, ETABS, ROBOT, SECTIONS], ids=["plain", "etabs", "robot", "sections"])
@settings(max_examples=40)
@given(damage=DAMAGE)
def test_tables(tmp_path, table, damage):
    name = "sections.csv" if table is SECTIONS else "forces.csv"
    loads_or_explains(lambda: design(tmp_path, damaged(table, damage), name=name))


@given(st.text("aé ç\n·º²", min_size=1), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
def test_text_comes_back_from_any_encoding(text, encoding):
    assert decode(f"# {text}".encode(encoding)) == f"# {text}"


def test_a_block_with_an_empty_name():
    with pytest.raises(EstriboError, match="a block needs a name"):
        result('column "" {}')
