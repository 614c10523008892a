"""The key of a value: its quantity's name, with an axis if it has one, and a mark if the name is not public."""

import re

AXES = ("x", "y")


def shown(key: str) -> str:
    return re.sub(r"#\d+", "", key)


def name_of(key: str) -> str:
    """The quantity that a key belongs to: `le` for `le.x`."""
    return key.partition(".")[0]


def keys_of(name: str, per_axis: bool) -> tuple[str, ...]:
    return tuple(f"{name}.{axis}" for axis in AXES) if per_axis else (name,)
