"""Words and block names as numbers, so that every value of a table is a float."""

import hashlib

_CODES: dict[str, float] = {}
_WORDS: dict[float, str] = {}


def code_of(word: str) -> float:
    if word not in _CODES:
        code = float(int.from_bytes(hashlib.blake2b(word.encode(errors="replace"), digest_size=6).digest()))
        _CODES[word], _WORDS[code] = code, word
    return _CODES[word]


def word_of(code: float) -> str:
    return _WORDS[code]
