"""A file's cells as text, before anything is known of headers or types."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lib.errors import InputError
from lib.tables import limits

Progress = Callable[[float], object]  # is told the share of the file read so far
Record = tuple[int, list[str]]  # a line number and that line's cells

HEAD_ROWS = 200


@dataclass
class Grid:
    """Columns of text, with each row's line number and the number of cells written on it."""

    columns: list[pa.ChunkedArray]
    lines: NDArray[np.int64]
    widths: NDArray[np.int64]

    def rows(self, start: int, stop: int) -> list[list[str]]:
        """Some rows, as lists."""
        cells = [column[start:stop].to_pylist() for column in self.columns]
        return [list(row) for row in zip(*cells, strict=True)]

    def keep(self, wanted: NDArray[np.bool_]) -> "Grid":
        """The wanted rows only."""
        places = np.flatnonzero(wanted)
        if len(places) and places[-1] - places[0] == len(places) - 1:  # a slice copies nothing
            columns = [column.slice(places[0], len(places)) for column in self.columns]
        else:
            columns = [column.filter(wanted) for column in self.columns]
        return Grid(columns, self.lines[places], self.widths[places])


def stack(parts: list[Grid]) -> Grid:
    """Grids one below another, the narrower padded with empty cells."""
    width = max((len(part.columns) for part in parts), default=0)
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    for part in parts:
        padding = pa.chunked_array([pa.repeat("", len(part.lines))])
        for gathered, column in zip_longest(chunks, part.columns, fillvalue=padding):
            gathered.extend(column.chunks)
    nothing = np.empty(0, dtype=np.int64)
    return Grid(
        [pa.chunked_array(gathered, pa.string()) for gathered in chunks],
        np.concatenate([nothing, *(part.lines for part in parts)]),
        np.concatenate([nothing, *(part.widths for part in parts)]),
    )


def from_records(records: Iterable[Record]) -> Grid:
    """A grid built in batches, so that few Python strings are alive at once."""
    parts, records = [], iter(records)
    while batch := list(islice(records, 2000)):
        rows = [cells for _, cells in batch]
        widths = np.array([len(cells) for cells in rows])
        for cells in rows:
            while len(cells) > limits.COLUMNS and not cells[-1]:
                cells.pop()
            if len(cells) > limits.COLUMNS:
                raise InputError(
                    f"it has {len(cells):,} columns, and the limit is {limits.COLUMNS:,}."
                )
        columns = [pa.chunked_array([c], pa.string()) for c in zip_longest(*rows, fillvalue="")]
        parts.append(Grid(columns, np.array([line for line, _ in batch]), widths))
    return stack(parts)
