"""Designs 100,000 imported loads on 1,000 column lengths with `estribo design`, against structuralcodes.

The tables are made up: a tower of 50 columns and 20 storeys, as ETABS exports it, with three stations to a load.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from peer import required_area_seconds

COLUMNS, STOREYS, HEIGHT = 50, 20, 3.0
DESIGN = """code NBR6118:2026
fck = 35 MPa; fyk = 500 MPa; d_edge = 4.5 cm; le = 3 m
sections "sections.csv"
forces "forces.csv"
"""
HEADER = """TABLE:  Element Forces - Columns
Story,Column,Unique Name,Output Case,Case Type,Station,P,V2,V3,T,M2,M3
,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m
"""


def write_design(folder: Path, *, columns: int, loads: int) -> Path:
    random = np.random.default_rng(1)
    folder.mkdir()
    with (folder / "sections.csv").open("w") as sections, (folder / "forces.csv").open("w") as forces:
        sections.write("column,storey,hx (cm),hy (cm),nx,ny\n")
        forces.write(HEADER)
        for number in range(columns * STOREYS):
            column, storey = f"P{number // STOREYS + 1}", f"Story{number % STOREYS + 1}"
            hx, hy = random.choice([20, 25, 30, 40]), random.choice([40, 50, 60, 80])
            sections.write(f"{column},{storey},{hx},{hy},{2 + hx // 30},{hy // 15 + 1}\n")
            axial = random.uniform(0.3, 0.8) * 2.5 * hx * hy
            for load in range(loads):
                N = axial * random.uniform(0.5, 1)
                foot = axial * random.uniform(-0.15, 0.15, 2) * [hy / 100, hx / 100]
                top = foot * random.uniform(-1, 0.3, 2)
                V3, V2 = (foot - top) / HEIGHT
                for along in (0, 0.5, 1):
                    M2, M3 = foot + along * (top - foot)
                    forces.write(
                        f"{storey},{column},{number},ULS{load + 1},Combination,{along * HEIGHT},"
                        f"{10 * along - N:.4f},{V2:.4f},{V3:.4f},0,{M2:.4f},{M3:.4f}\n"
                    )
    (folder / "design.est").write_text(DESIGN)
    return folder / "design.est"


def run(design: Path) -> tuple[float, float, int]:
    """CPU seconds and peak bytes of the whole command, and how many lengths it found steel for."""
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([sys.executable, "-m", "estribo", "design", design], stdout=output)
        _, _, usage = os.wait4(process.pid, 0)
        output.seek(0)
        designed = sum(line.startswith("P") and " cm2 " in line for line in output)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), designed


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(write_design(folder / "warm", columns=1, loads=1))
        fewer_loads = run(write_design(folder / "fewer_loads", columns=COLUMNS, loads=10))[0]
        fewer_lengths = run(write_design(folder / "fewer_lengths", columns=COLUMNS // 10, loads=100))[0]
        seconds, peak, designed = run(write_design(folder / "whole", columns=COLUMNS, loads=100))
    peer, rows = required_area_seconds(), COLUMNS * STOREYS * 100
    print(f"One required area takes structuralcodes {peer:.2f} s")
    print(f"  {rows:,} imported loads on {designed:,} column lengths: {seconds:.1f} s, from the files to the summary")
    print(f"  each load: {1e6 * seconds / rows:.0f} µs, {peer * rows / seconds:,.0f} times faster (target 2,000)")
    print(f"  peak memory: {peak / 1e6:.0f} MB (target under 1,000)")
    print(f"  against a tenth of the loads on each length: {seconds / fewer_loads:.1f} times as long (target 12)")
    print(f"  against a tenth of the lengths: {seconds / fewer_lengths:.1f} times as long (target 12)")


if __name__ == "__main__":
    main()
