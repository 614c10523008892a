"""The size of a building's report, and its time beside that of the design alone, each in a fresh process.

`python benchmarks/report.py small` runs only the first of the two buildings.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tower import design_file

BUILDINGS = [(5, 4, 5, "35 cm"), (8, 8, 30, "80 cm")]


def seconds(*arguments: object) -> float:
    """The CPU seconds of a command."""
    process = subprocess.Popen([sys.executable, "-m", "estribo", *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("the building does not pass")
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, report = Path(folder, "tower.est"), Path(folder, "report.html")
        for k, (nx, ny, storeys, side) in enumerate(BUILDINGS[: 1 if "small" in sys.argv else None]):
            path.write_text(design_file(nx, ny, storeys, side))
            if k == 0:
                seconds("design", path)  # compiles the rules
            design, whole = seconds("design", path), seconds("report", path, "-o", report)
            calculations = report.read_bytes().count(b'class="element"')
            print(f"Report of {nx * ny * storeys} column lengths: {report.stat().st_size / 1e6:.1f} MB")
            print(f"  {calculations} calculations in {whole:.1f} s, {whole / design:.1f} times the design alone")


if __name__ == "__main__":
    main()
