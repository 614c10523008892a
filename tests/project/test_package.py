"""The wheel is whole, and works outside the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

from support.designs import ROOT

FOLDERS = {"estribo": "estribo", **{name: f"estribo/{name}" for name in ("grammar", "compiler", "rules", "runtime")}}


def test_the_wheel_holds_every_file_and_runs_elsewhere(tmp_path):
    copy = tmp_path / "copy"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    expected = {
        f"{installed}/{path.relative_to(copy / folder).as_posix()}"
        for folder, installed in FOLDERS.items()
        for path in (copy / folder).rglob("*")
        if path.is_file()
    }
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=copy, check=True, capture_output=True
    )
    with zipfile.ZipFile(next((copy / "dist").glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info" not in name} == expected
        wheel.extractall(tmp_path / "site")
    program = "import estribo.grammar as g, estribo, sys; print(g.__file__, estribo.design(sys.argv[1]))"
    command = [sys.executable, "-c", program, str(ROOT / "examples/columns.est")]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    printed = subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True).stdout
    assert printed.startswith(str(tmp_path / "site")) and "EN1992:2004+IT" in printed
