"""Estribo destroys no file of its user, and leaves the program that imports it as it was."""

import os
import subprocess
import sys

import platformdirs
import pytest

from estribo import EstriboError
from estribo.compiler.packs import parse_cache
from estribo.grammar import cache
from estribo.output.atomic import replacing
from estribo.sweep.checkpoints import ChunkStore
from support.designs import NBR, run_cli

DESIGN = f"""code {NBR}
fck = 30 MPa; fyk = 500 MPa; hx = 30 cm; hy = 40 cm; length = 3 m; cover = 3 cm
column P1 {{ load A {{ N = 500 kN }} }}
"""
LONG_AGO = (1e9, 1e9)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.est").write_text(DESIGN)
    return tmp_path


def python(program, **options):
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_cleaning_a_shared_cache_touches_only_what_estribo_wrote(tmp_path, monkeypatch):
    monkeypatch.setenv("ESTRIBO_CACHE", str(tmp_path))
    monkeypatch.setattr(cache, "_KEPT_FILES", 2)
    old = ChunkStore("b" * 64)
    old.save(NBR, [], [])
    names = ["thumbs.cache", f"{'a' * 40}.cache", "sweeps/thesis/data.json", f"sweeps/{'c' * 40}/{'d' * 40}.json"]
    mixed = ChunkStore("e" * 64)
    mixed.save(NBR, [], [])
    others = [*(tmp_path / name for name in names), mixed.folder / "mine.txt"]
    for path in others:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("{}")
    for path in tmp_path.rglob("*"):
        os.utime(path, LONG_AGO)
    for number in range(5):
        cache.cached(cache.digest([str(number)]), list)
    mixed.clear()
    assert all(path.read_text() == "{}" for path in others)
    assert len(list(tmp_path.glob("*.cache"))) == 2 + 2
    assert not old.folder.exists()
    assert list(mixed.folder.iterdir()) == [mixed.folder / "mine.txt"]


def test_another_sympy_outdates_the_cache(monkeypatch):
    import sympy

    assert sympy.__version__ in parse_cache._sympy_version()
    before = parse_cache.toolchain.__wrapped__()
    monkeypatch.setattr(parse_cache, "_sympy_version", lambda: "another")
    assert parse_cache.toolchain.__wrapped__() != before


def test_with_no_home_folder_nothing_is_cached(monkeypatch):
    def no_home(*_, **__):
        raise RuntimeError("could not determine home directory")

    monkeypatch.delenv("ESTRIBO_CACHE", raising=False)
    monkeypatch.setattr(platformdirs, "user_cache_path", no_home)
    assert cache.cached("f" * 64, lambda: 7) == 7


@pytest.mark.parametrize(
    "arguments",
    [
        ("report", "a.est", "-o", "b.est"),
        ("report", "a.est", "-o", "forces.xlsx"),
        ("design", "a.est", "--csv", "b.est"),
        ("rules", "-o", "b.est"),
    ],
)
def test_an_output_does_not_replace_a_file_of_another_kind(folder, arguments):
    kept = folder / arguments[-1]
    kept.write_text("a day's work")
    done = run_cli(*arguments, cwd=folder)
    assert (done.returncode, kept.read_text()) == (2, "a day's work")
    assert done.stderr.startswith(f"error: {kept.name} ")


def test_a_link_stays_a_link_and_a_file_keeps_its_permissions(tmp_path):
    target, link = tmp_path / "shared.csv", tmp_path / "link.csv"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    with replacing(link) as draft:
        draft.write_text("new")
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_a_link_does_not_lead_past_the_refusals(folder):
    (folder / "link.csv").symlink_to(folder / "a.est")
    (folder / "loop.csv").symlink_to(folder / "loop.csv")
    for name in ("link.csv", "loop.csv"):
        with pytest.raises(EstriboError, match=name), replacing(folder / name) as draft:
            draft.write_text("new")
    assert (folder / "a.est").read_text() == DESIGN


@pytest.mark.parametrize(
    ("command", "shown"),
    [(["design"], "As_req"), (["schedule"], "P1"), (["sweep", "--vary", "hx = 30, 35 cm"], "P1.As_req")],
)
def test_a_read_only_file_is_kept_and_the_results_are_still_shown(folder, command, shown):
    issued = folder / "issued.csv"
    issued.write_text("issued")
    issued.chmod(0o444)
    done = run_cli(command[0], "a.est", *command[1:], "-o", issued.name, cwd=folder)
    assert (done.returncode, issued.read_text()) == (2, "issued")
    assert "issued.csv is read-only" in done.stderr
    assert shown in done.stdout and "wrote" not in done.stdout


def test_a_drawing_is_not_named_after_a_device():
    from estribo.cli.commands.draw import _file_names

    names = dict.fromkeys(["CON", "nul", "Com1.2", "CONSOLE", "CON_"], b"")
    assert list(_file_names(names)) == ["CON_", "nul_", "Com1_.2", "CONSOLE", "CON__4"]


def test_a_wrong_code_is_refused_before_the_compiler_is_loaded(folder):
    program = """
import sys, estribo
for code in ("NBR6118:2015", "NBR6118:2014+HCS"):
    try:
        estribo.design("a.est", code)
    except estribo.EstriboError:
        print("sympy" in sys.modules)
"""
    assert python(program, cwd=folder) == ["False", "False"]


def test_the_recursion_limit_of_the_calling_program_is_kept(folder):
    program = """
import sys, estribo
sys.setrecursionlimit(300)
[found] = estribo.design("a.est").values()
print(found["P1.status"], bool(str(found.explain("P1.As_req"))), sys.getrecursionlimit())
"""
    assert python(program, cwd=folder) == ["pass", "True", "300"]
