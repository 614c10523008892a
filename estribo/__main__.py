"""Starts the command line."""

import gc
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

_UNUSED = ("f2py", "testing", "polynomial", "fft", "ctypeslib")


def start() -> None:
    # Imports make many objects and no garbage, and collecting among them takes a fifth of a short run.
    gc.set_threshold(200_000)
    # Once it has freed a block this large, glibc reuses memory instead of asking the system for each big array.
    bytes(30 << 20)
    from estribo.cli.main import main

    _defer_unused_numpy()
    try:
        main()
    finally:
        gc.freeze()


def _defer_unused_numpy() -> None:
    """scipy imports every part of numpy by name. These then load only if something is read from them."""
    for name in (f"numpy.{part}" for part in _UNUSED):
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(sys.modules["numpy"], name.removeprefix("numpy."), module)


if __name__ == "__main__":
    start()
