"""A cache in the user's own cache folder. A stale, damaged or unwritable one only costs time."""

import contextlib
import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

import platformdirs

T = TypeVar("T")
KEY_NAME = re.compile("[0-9a-f]{40}")
_KEPT_FILES = 1000
_CHECKSUM_AND_PICKLE = rb"[0-9a-f]{64}\x80"


def digest(parts: Iterable[str | bytes]) -> str:
    hashed = hashlib.sha256(sys.version.encode())
    for part in parts:
        hashed.update(hashlib.sha256(part.encode(errors="replace") if isinstance(part, str) else part).digest())
    return hashed.hexdigest()


def cached(key: str, build: Callable[[], T]) -> T:
    """The value stored under a key that hashes all its inputs, or else a fresh one."""
    path = folder() / f"{key[:40]}.cache"
    with contextlib.suppress(Exception):
        stored = path.read_bytes()
        if stored[:64] == digest([key, stored[64:]]).encode():
            return pickle.loads(stored[64:])
    value = build()
    with contextlib.suppress(OSError, RecursionError):
        payload = pickle.dumps(value)
        store(path, digest([key, payload]).encode() + payload)
        _drop_oldest(path.parent)
    return value


def folder() -> Path:
    chosen = Path(os.environ.get("ESTRIBO_CACHE", ""))
    # A relative path could point into a design's folder, and a cache holds code.
    if chosen.is_absolute():
        return chosen
    with contextlib.suppress(RuntimeError, KeyError, OSError):  # there is no home folder
        if (usual := platformdirs.user_cache_path("estribo", appauthor=False)).is_absolute():
            return usual
    return Path(os.devnull)


def store(path: Path, data: bytes) -> None:
    """Writes a whole file or none."""
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    draft = path.with_suffix(f".{os.getpid()}.draft")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def is_own(path: Path, opening: bytes) -> bool:
    """Whether Estribo wrote it: the folder may be shared. `opening` is a pattern for the file's first bytes."""
    if not KEY_NAME.fullmatch(path.stem) or path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        return bool(re.match(opening, file.read(100)))


def _drop_oldest(place: Path) -> None:
    files = list(place.glob("*.cache"))
    if len(files) > _KEPT_FILES:
        own = [file for file in files if is_own(file, _CHECKSUM_AND_PICKLE)]
        for old in sorted(own, key=lambda file: -file.stat().st_mtime)[_KEPT_FILES:]:
            old.unlink()
