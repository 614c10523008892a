"""Reinforced-concrete design from a text file, with the clause behind every number."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from estribo.api.on_arrays import evaluate
    from estribo.api.open_design import design
    from estribo.api.result import Result
    from estribo.api.value import Value
    from estribo.grammar.diagnostics import EstriboError

__all__ = ["EstriboError", "Result", "Value", "design", "evaluate"]
_HOMES = {
    "EstriboError": "grammar.diagnostics",
    "Result": "api.result",
    "Value": "api.value",
    "design": "api.open_design",
    "evaluate": "api.on_arrays",
}

# Imported straight from a checkout, the other packages lie beside this one.
if (Path(__file__).parents[1] / "grammar" / "estribo.lark").exists():
    __path__.append(str(Path(__file__).parents[1]))


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'estribo' has no attribute '{name}'")
    return getattr(importlib.import_module(f"estribo.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
