"""The finished chunks of a sweep, as JSON in the user's cache folder, until the sweep is done."""

import json
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from estribo.grammar import cache
from estribo.sweep.points import Entry, Point

_KEPT_SECONDS = 30 * 86400
_CHUNK_OPENING = rb'\{"seal": "[0-9a-f]{64}", "rows"'


def sweeps_folder() -> Path:
    return cache.folder() / "sweeps"


class ChunkStore:
    """The chunks of one plan. Its key names their folder, so a changed file, code, range or product finds none."""

    def __init__(self, key: str) -> None:
        self.key, self.folder = key, sweeps_folder() / key[:40]
        self.is_writable = True

    def _path(self, code: str, points: Sequence[Point]) -> Path:
        return self.folder / f"{cache.digest([code, repr(points)])[:40]}.json"

    def _checksum(self, path: Path, rows: object) -> str:
        return cache.digest([self.key, path.name, json.dumps(rows)])

    def load(self, code: str, points: Sequence[Point]) -> list[list[Entry]] | None:
        """The rows of a chunk, or None if it is not there or is damaged."""
        path = self._path(code, points)
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads(path.read_bytes())
            if stored["seal"] == self._checksum(path, stored["rows"]):
                return [[Entry(*entry) for entry in row] for row in stored["rows"]]
        return None

    def save(self, code: str, points: Sequence[Point], rows: list[list[Entry]]) -> None:
        path = self._path(code, points)
        try:
            cache.store(path, json.dumps({"seal": self._checksum(path, rows), "rows": rows}).encode())
        except OSError:
            self.is_writable = False

    def clear(self) -> None:
        """Removes these chunks, and those of sweeps that were left long ago."""
        _remove_chunks(self.folder)
        with suppress(OSError):
            for folder in self.folder.parent.iterdir():
                if time.time() - folder.lstat().st_mtime > _KEPT_SECONDS:
                    _remove_chunks(folder)


def _remove_chunks(folder: Path) -> None:
    """Removes the chunks in a folder, and the folder if nothing else is in it."""
    if folder.is_symlink() or not cache.KEY_NAME.fullmatch(folder.name):
        return
    with suppress(OSError):
        chunks = [path for path in folder.glob("*.json") if cache.is_own(path, _CHUNK_OPENING)]
        for path in chunks:
            path.unlink()
        if chunks:
            folder.rmdir()
