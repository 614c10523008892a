"""Writes docs/validation/results.md. Every other module here gives one part of it, through `section() -> str`.

python validation/make.py            writes the page
python validation/make.py --check    fails if the page is out of date
"""

import argparse
import importlib
import sys
from pathlib import Path

from estribo.output.atomic import replacing

FOLDER = Path(__file__).parent
PAGE = FOLDER.parent / "docs" / "validation" / "results.md"
HEAD = """# Validation against tests

Estribo's predictions beside loads measured in the laboratory. `python validation/make.py` writes this page.

A ratio is predicted over measured. **Above 1 it is unsafe**, and is in bold. Scatter is the coefficient of variation
of the sample."""


def page() -> str:
    names = sorted(path.stem for path in FOLDER.glob("*.py") if path.stem not in ("make", "layout"))
    return "\n\n".join([HEAD, *(importlib.import_module(name).section().strip() for name in names)]) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description="Write docs/validation/results.md.")
    parser.add_argument("--check", action="store_true", help="only say whether the page is up to date")
    if not parser.parse_args().check:
        with replacing(PAGE) as draft:
            draft.write_text(page(), encoding="utf-8")
    elif not PAGE.exists() or PAGE.read_text(encoding="utf-8") != page():
        sys.exit("docs/validation/results.md is out of date: run python validation/make.py")


if __name__ == "__main__":
    main()
