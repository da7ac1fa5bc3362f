"""A large file that needs no decoding is mapped, not copied into memory."""

import mmap
from pathlib import Path

import numpy as np

Text = bytes | mmap.mmap

_LARGE = 2**24


def map_if_plain(path: Path) -> mmap.mmap | None:
    """The file, if it is large and holds only ASCII text."""
    if not path.is_file() or path.stat().st_size < _LARGE:
        return None
    with path.open("rb") as file:
        try:
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        except OSError:  # some network drives cannot
            return None
    codes = np.frombuffer(data, np.int8)  # signed, so that bytes beyond ASCII are negative
    return data if codes.min() >= ord("\t") and codes[-1] != 0x1A else None


def release_pages(data: Text) -> None:
    """Hand a mapped file's pages back to the system's cache. They return when they are read."""
    if isinstance(data, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        data.madvise(mmap.MADV_DONTNEED)
