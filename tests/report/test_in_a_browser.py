import html
import json
import os
import re
import shutil
import subprocess

import pytest

from support.report_designs import COLUMNS
from support.report_pages import report

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --no-pdf-header-footer"
)
# The page is laid out as it is printed, 178 mm wide.
MEASURE = """
<style>html { font-size: 8.5pt } main { width: 178mm; padding: 0 } .element { content-visibility: visible }</style>
<script>
const all = selector => [...document.querySelectorAll(selector)], box = element => element.getBoundingClientRect();
const past = (selector, holder, slack) =>
  all(selector).filter(each => box(each).right > box(each.closest(holder)).right + slack).map(each => each.textContent);
const link = all(".element mfrac a")[0];
link.click();
document.title = JSON.stringify({
  links: all("math a").length,
  followed: "#" + document.querySelector(":target").id == link.hash,
  flat: all("mfrac").filter(each => box(each.children[0]).bottom > box(each.children[1]).top).length,
  spilled: [...past(".steps math", "p", 8), ...past("svg text", "svg", 1), ...past("table", "main", 1)],
  figures: all("svg").filter(each => box(each).width > 150 && box(each).height > 80).length,
  injected: window.injected ?? false,
});
</script>
"""

pytestmark = pytest.mark.skipif(BROWSER is None, reason="there is no chromium on PATH; Debian's package is `chromium`")


@pytest.fixture(scope="module")
def written():
    return report(COLUMNS.replace("load L", 'load "<script>injected=1</script>"'), "pt")


def browse(folder, page, *options):
    (folder / "report.html").write_text(page, encoding="utf-8")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [BROWSER, *FLAGS.split(), *as_root, f"--user-data-dir={folder / 'profile'}", *options]
    done = subprocess.run([*command, (folder / "report.html").as_uri()], capture_output=True, timeout=120, check=True)
    return done.stdout.decode()


def test_formulas_and_figures_are_laid_out_and_fit_the_page(written, tmp_path):
    with_scripts = re.sub("<meta http-equiv[^>]*>", "", written) + MEASURE
    shown = browse(tmp_path, with_scripts, "--dump-dom", "--window-size=1000,800")
    found = json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1]))
    assert found.pop("links") > 100
    assert found == {"followed": True, "flat": 0, "spilled": [], "figures": 6, "injected": False}


def test_long_names_lists_and_formulas_stay_inside_the_page(tmp_path):
    name, outline = "long_name_" * 9, ", ".join(f"({x} cm, {y} cm)" for x, y in [(0, 0), (90, 0), (90, 60), (0, 60)])
    page = report(
        f"""fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm
        section S {{ outline = {outline}; load {name} {{ N = 3 MN; M.x = 600 kN.m }} }}
        column {name} {{ hx = 25 cm; hy = 40 cm; le = 5.5 m; second_order = stiffness
          load {name} {{ N = 1100 kN; M_top.y = 40 kN.m; M_bottom.y = 20 kN.m; M_top.x = -30 kN.m }} }}""",
        "pt",
    )
    as_printed = re.sub("<meta http-equiv[^>]*>", "", page).replace("@media print", "@media all") + MEASURE
    shown = browse(tmp_path, as_printed, "--dump-dom", "--window-size=1000,800")
    assert json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1]))["spilled"] == []


def test_it_prints_on_a4(written, tmp_path):
    browse(tmp_path, written, f"--print-to-pdf={tmp_path / 'report.pdf'}")
    pages = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "report.pdf").read_bytes())
    assert 4 < len(pages) < 20  # shear takes four of them, and wide fallback fonts two more
    assert all((float(width), float(height)) == pytest.approx((595.3, 841.9), abs=1) for width, height in pages)
