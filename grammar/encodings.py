"""Reads a text file as people save it: UTF-8, UTF-16 or cp1252, with any line ending."""

import codecs
import unicodedata
from pathlib import Path

from estribo.grammar import limits
from estribo.grammar.diagnostics import EstriboError
from estribo.grammar.source import Source, Span

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, named_at: Span | None = None, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise EstriboError.at(named_at, f"{path} is not a file", "name a file")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise EstriboError.at(named_at, f"cannot read {path}: {cause}", "check the name and the folder") from None
    if len(data) > limit:
        raise EstriboError.at(
            named_at or Span(Source(str(path), ""), 0, 0),
            f"{path} is larger than the limit of {limit / 1e6:g} MB",
            "split it, or put its forces and sections in tables",
        )
    return data


def decode(data: bytes) -> str:
    """The text of a file's bytes. Raises UnicodeError if they are not text."""
    encoding = _encoding(data)
    text = data.decode(encoding, "estribo-cp1252" if encoding.startswith("utf-8") else "strict")
    if "\0" in text:
        raise UnicodeError("it holds NUL bytes")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"))


def read_source(path: Path, named_at: Span | None = None) -> Source:
    try:
        return Source(str(path), decode(read_bytes(path, named_at)))
    except UnicodeError:
        place = named_at or Span(Source(str(path), ""), 0, 0)
        raise EstriboError.at(place, f"{path} is not a text file", "save it as plain text in UTF-8") from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) // 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    return "utf-8" if not stray or len(text) - len(text.encode("ascii", "ignore")) >= 2 * stray else "cp1252"


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Decodes as cp1252 a few bytes that were pasted into a file in UTF-8."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("estribo-cp1252", _as_cp1252)
