"""No two modules need each other, even through an import inside a function or for type checking."""

import ast

import networkx

from support.designs import ROOT

FOLDERS = ("estribo", "grammar", "compiler", "runtime")


def sources():
    """The text of each module, by the name under which it is installed."""
    found = {}
    for folder in FOLDERS:
        for path in (ROOT / folder).rglob("*.py"):
            parts = ["estribo", *path.relative_to(ROOT).with_suffix("").parts]
            name = ".".join(parts).removesuffix(".__init__").replace("estribo.estribo", "estribo", 1)
            found[name] = path.read_text(encoding="utf-8")
    return found


def imported(text, modules):
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would be missed"
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in modules else node.module


def cycles(modules):
    """Each group of modules that all lead to one another."""
    graph = networkx.DiGraph()
    for name, text in modules.items():
        graph.add_edges_from((name, other) for other in imported(text, modules) if other in modules)
    return sorted(sorted(group) for group in networkx.strongly_connected_components(graph) if len(group) > 1)


def test_no_modules_import_each_other():
    modules = sources()
    assert {"estribo", "estribo.api.result", "estribo.runtime.run"} <= modules.keys()
    assert cycles(modules) == []


def test_a_cycle_is_found_through_lazy_imports():
    modules = {
        "p.a": "def f():\n    from p import b",
        "p.b": "if TYPE_CHECKING:\n    from p.c import C",
        "p.c": "import p.a",
        "p.d": "import p.a",
    }
    assert cycles(modules) == [["p.a", "p.b", "p.c"]]
