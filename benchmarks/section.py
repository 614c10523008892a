"""Required biaxial steel for differing rectangles, through `estribo.evaluate`, beside structuralcodes."""

import resource
import subprocess
import sys
import time

import numpy as np

import estribo

ROWS, MANY_ROWS, EXACT_ROWS = 20_000, 1_000_000, 5
TARGET, AIM = 1000, 5000


def facts(rows: int) -> dict[str, np.ndarray | float]:
    """Every row has its own sides, concrete and load."""
    rng = np.random.default_rng(0)
    hx, hy, fck = rng.uniform(0.2, 0.6, rows), rng.uniform(0.25, 0.9, rows), rng.uniform(20e6, 50e6, rows)
    squash = hx * hy * fck / 1.4
    return {
        "fck": fck,
        "fyk": 500e6,
        "hx": hx,
        "hy": hy,
        "nx": 3,
        "ny": 3,
        "d_edge": 0.04,
        "N": squash * rng.uniform(0, 1.1, rows),
        "M.x": squash * hy * rng.uniform(0.03, 0.16, rows),
        "M.y": squash * hx * rng.uniform(0.03, 0.16, rows),
    }


def steel(given: dict[str, np.ndarray | float]) -> tuple[np.ndarray, float]:
    """The areas, and the CPU seconds that they took."""
    start = time.process_time()
    areas = np.asarray(estribo.evaluate("NBR6118:2014", "section.load.As_strength", given))
    return areas, time.process_time() - start


def many_rows() -> None:
    """Runs in a process of its own, whose peak memory is then the solver's."""
    steel(facts(10))
    tenth, whole = (steel(facts(rows))[1] for rows in (MANY_ROWS // 10, MANY_ROWS))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"  {MANY_ROWS:,} rows: {whole:.1f} s, {whole / tenth:.1f} times a tenth of them; {peak:.0f} MB (limit 1000)")


def main() -> None:
    from peer import Job, required_area, required_area_seconds

    given = facts(ROWS)
    areas, seconds = min((steel(given) for _ in range(3)), key=lambda run: run[1])
    ours, theirs = seconds / ROWS, required_area_seconds()
    print(f"Required steel in biaxial bending, {ROWS:,} differing rows, {np.isnan(areas).sum()} unsolved")
    print(f"  Estribo {ours * 1e6:.1f} microseconds a row, structuralcodes (fiber) {theirs:.2f} s")
    print(f"  {theirs / ours:,.0f} times faster (target {TARGET:,}, aim {AIM:,})")

    area = given["hx"] * given["hy"]
    cracked = np.flatnonzero((given["N"] < 0.4 * area * given["fck"]) & (areas > 0.005 * area) & (areas < 0.06 * area))
    errors = []
    for row in cracked[:EXACT_ROWS]:
        job = Job(**{name.replace(".", ""): given[name][row] for name in ("hx", "hy", "fck", "N", "M.x", "M.y")})
        errors.append(abs(areas[row] / required_area(job, "marin", tolerance=1e-7) - 1))
    print(
        f"  {len(errors)} rows differ from its exact integrator by at most {max(errors):.1e} (limit 1e-3)", flush=True
    )
    subprocess.run([sys.executable, __file__, "many"], check=True)


if __name__ == "__main__":
    many_rows() if sys.argv[1:] == ["many"] else main()
