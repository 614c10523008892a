"""The examples of the manual run, and its links and paths lead somewhere."""

import json
import re
import shlex
import shutil

import pytest

from estribo.api.expectations import outcomes
from estribo.api.open_design import open_design
from estribo.grammar.diagnostics import Faults
from estribo.grammar.source import Source
from support.designs import ROOT, run_cli

FOLDERS = (
    "benchmarks",
    "compiler",
    "docs",
    "estribo",
    "examples",
    "grammar",
    "rules",
    "runtime",
    "tests",
    "validation",
)
FILES = sorted(
    path
    for path in (*ROOT.glob("*.*"), *(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.*")))
    if path.suffix in (".md", ".py", ".est", ".toml", ".j2", ".lark", ".css")
)
PAGES = [path for path in FILES if path.suffix == ".md"]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)


def name(path):
    return path.relative_to(ROOT).as_posix()


def blocks(language):
    return [
        pytest.param(text, id=f"{name(page)}-{number}")
        for page in PAGES
        for number, (stated, text) in enumerate(FENCE.findall(page.read_text("utf-8")))
        if stated == language
    ]


def links(page):
    """The file and the anchor of each link within the repository."""
    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", page.read_text("utf-8")))
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose)
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("text", blocks("est"))
def test_design_files_pass(text):
    faults = Faults()
    for result in open_design(Source(str(ROOT / "examples" / "manual.est"), text)).values():
        assert [each for each in outcomes(result, faults) if not each.is_met] == []
        meant_to_pass = [each for each in result.elements if f"expect {each}.status = fail" not in text]
        assert [result[f"{each}.status"].reason for each in meant_to_pass] == [None] * len(meant_to_pass)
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


@pytest.mark.parametrize("text", blocks("json"))
def test_json_has_the_current_format(text):
    assert json.loads(text)["format"] == 1


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_no_block_escapes_by_a_misspelt_language(page):
    """A block with no language is a fragment, and `sh` installs or tests the project. Neither is run."""
    languages = {language for language, _ in FENCE.findall(page.read_text("utf-8"))}
    assert languages <= {"est", "python", "console", "json", "sh", ""}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_and_their_anchors(page):
    assert [file for file, _ in links(page) if not file.exists()] == []
    assert [(name(file), anchor) for file, anchor in set(links(page)) if anchor and anchor not in anchors(file)] == []


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    listed = {index, *(file for file, _ in links(index))}
    assert [name(page) for page in (ROOT / "docs").rglob("*.md") if page not in listed] == []


def test_paths_in_pages_comments_and_messages_exist():
    path = re.compile(rf"(?<![\w/.-])(?:{'|'.join(FOLDERS)})/[\w/.-]*(?:/|\.(?:md|py|est|toml|csv|svg|png))(?![\w*{{])")
    missing = [
        f"{name(file)}: {found}"
        for file in FILES
        for found in path.findall(file.read_text("utf-8"))
        if not (ROOT / found).exists() and not (file.parent / found).exists()
    ]
    assert not missing, "\n".join(missing)


@pytest.mark.parametrize("folder", FOLDERS)
def test_each_folder_says_its_job(folder):
    packages = list((ROOT / folder).rglob("__init__.py"))
    assert packages or (ROOT / folder / "README.md").exists()
    assert [name(each) for each in packages if not each.read_text("utf-8").startswith('"""')] == []


@pytest.mark.parametrize("page", ["README.md", "docs/guide/tutorial.md"])
def test_the_first_example_is_shown_as_it_is(page):
    assert f"```est\n{(ROOT / 'examples/first.est').read_text('utf-8')}```" in (ROOT / page).read_text("utf-8")
