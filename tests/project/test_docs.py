"""The examples of the manual run, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest

from estribo.api.expectations import outcomes
from estribo.api.open_design import open_design
from estribo.grammar.diagnostics import Faults
from estribo.grammar.source import Source
from support.designs import ROOT, run_cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, text in enumerate(re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S))
    ]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("text", blocks("est"))
def test_design_files_pass(text):
    faults = Faults()
    for result in open_design(Source(str(ROOT / "examples/manual.est"), text)).values():
        assert [each for each in outcomes(result, faults) if not each.is_met] == []
        assert [result[f"{name}.status"].reason for name in result.elements] == [None] * len(result.elements)
    faults.raise_any()


@pytest.mark.parametrize("text", blocks("python"))
def test_python_runs(text, checkout):
    names = {}
    exec(text, names)
    assert "estribo" in text and names


@pytest.mark.parametrize("text", blocks("console"))
def test_commands_print_what_is_shown(text, checkout):
    """A line of `...` stands for any lines."""
    for command, shown in re.findall(r"^\$ estribo (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        done = run_cli(*shlex.split(command))
        assert done.returncode in (0, 1) and "Traceback" not in done.stderr, command
        for part in re.split(r"^\.\.\.\n", shown, flags=re.M):
            assert part.strip() in done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", re.sub(r"`[^`]*`", "", page.read_text("utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", ["README.md", "docs/guide/tutorial.md"])
def test_the_first_example_is_shown_as_it_is(page):
    assert f"```est\n{(ROOT / 'examples/first.est').read_text('utf-8')}```" in (ROOT / page).read_text("utf-8")
