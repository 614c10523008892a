"""Writes outputs so that a failure never leaves half a file, or destroys the one before."""

import os
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from estribo.grammar.diagnostics import EstriboError


@contextmanager
def replacing(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yields a draft with the suffix of `path`, and moves it into place if all goes well.

    A symbolic link stays, and the file that it points to is written.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{os.getpid()}.draft{path.suffix}"
    try:
        _check_target(path, target, inputs)
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise EstriboError.at(None, f"cannot write {path}: {error.strerror or error}", "check the folder") from None
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def _check_target(path: Path, target: Path, inputs: Iterable[Path]) -> None:
    if target.exists() and any(file.exists() and target.samefile(file) for file in inputs):
        raise EstriboError.at(None, f"{path} is an input of this design", "write to another file")
    if ".est" in (path.suffix.lower(), target.suffix.lower()):
        raise EstriboError.at(None, f"{path} names a design file, which is never written over", "write to another file")
    if not os.path.lexists(target):
        return
    if not target.is_file():
        raise EstriboError.at(None, f"{path} is not a file", "name a file to write")
    if not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH) or not os.access(target, os.W_OK):
        raise EstriboError.at(None, f"{path} is read-only", "write to another file, or allow writing to this one")
