"""Raises the recursion limit while Estribo works. The program that imports it gets its own limit back."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_CALL_DEPTH = 6000  # each rule that waits for another holds about ten calls
_lock = threading.Lock()
_callers = 0
_former_limit = 0


@contextmanager
def deep_calls() -> Iterator[None]:
    """Raises the limit, as a context or a decorator. It is the whole process's, so the last to leave restores it."""
    global _callers, _former_limit
    with _lock:
        if not _callers:
            _former_limit = sys.getrecursionlimit()
            sys.setrecursionlimit(max(_former_limit, _CALL_DEPTH))
        _callers += 1
    try:
        yield
    finally:
        with _lock:
            _callers -= 1
            if not _callers:
                sys.setrecursionlimit(_former_limit)
