"""Runs designs that are written inside tests."""

import subprocess
import sys
from pathlib import Path

from estribo.api.open_design import check_all, open_design
from estribo.grammar.source import Source

ROOT = Path(__file__).parents[2]
NBR, EN = "NBR6118:2014", "EN1992:2004"


def result(text, code=NBR):
    results = open_design(Source("design.est", text), code)
    check_all(results)
    return results[code]


def run_cli(*arguments, **options):
    command = [sys.executable, "-m", "estribo", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=False, **options)
