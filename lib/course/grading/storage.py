"""Files that are written whole or not at all, and digests of their contents."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one move, unless it already holds this."""
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        unfinished.write_bytes(content)
        os.replace(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)


def read_json(path: Path) -> Any:
    """A file of our own, or None if it is absent or damaged."""
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None


def digest(value: Any) -> str:
    """A short fingerprint of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]


def printable(text: str) -> str:
    """The text without control characters, or halves of characters that UTF-8 cannot hold."""
    return text.translate(_UNPRINTABLE)


_UNPRINTABLE = dict.fromkeys([*range(9), *range(11, 32), 127, *range(0xD800, 0xE000)], "?")
