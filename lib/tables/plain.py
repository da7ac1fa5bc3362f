"""The quick way through a column of ordinary numbers: Arrow reads it, with no Python per cell."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lib.model.arrays import Array

_COMMON_GAPS = pa.array(["", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "."])
# A point that cannot separate thousands.
_PROOF = r"\.(\d{0,2}|\d{4,})$|(^[-+]?0?|\d{4})\.|\.\d*[eE]"


def plain_numbers(cells: pa.ChunkedArray) -> tuple[Array, set[str]] | None:
    """The values and the decimal marks that they prove, or None if a closer look is needed."""
    mark, values = ".", _floats(cells)
    if values is None:
        if _floats(_with_points(_without_gaps(cells[:100]))) is None:
            return None
        cells = _without_gaps(cells)
        if _has(cells, ","):
            if _has(cells, "."):
                return None
            mark, cells = ",", _with_points(cells)
        values = _floats(cells)
    if values is None or np.isinf(values).any() or np.isnan(values).all():
        return None
    if not _has(cells, "."):
        return values, set()
    proofs = (pc.match_substring_regex(chunk, _PROOF) for chunk in cells.chunks)
    return (values, {mark}) if any(pc.any(proof).as_py() for proof in proofs) else None


def _floats(cells: pa.ChunkedArray) -> Array | None:
    try:
        cells[:100].cast(pa.float64())  # failing on a whole column of words is slow
        return np.asarray(cells.cast(pa.float64()).to_numpy())
    except pa.ArrowInvalid:
        return None


def _without_gaps(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    cells = pc.ascii_trim_whitespace(cells)
    return pc.if_else(pc.is_in(cells, _COMMON_GAPS), pa.scalar(None, pa.string()), cells)


def _with_points(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.replace_substring(cells, ",", ".")


def _has(cells: pa.ChunkedArray, sign: str) -> bool:
    return any(pc.any(pc.match_substring(chunk, sign)).as_py() for chunk in cells.chunks)
