"""Work on millions of rows in chunks. There, fresh memory for each step costs more than the step itself."""

from collections.abc import Iterator

import numpy as np

from ..values import Indices

CHUNK_SIZE = 1 << 14


def each(count: int) -> Iterator[slice]:
    """So many rows, chunk by chunk."""
    return (slice(start, min(start + CHUNK_SIZE, count)) for start in range(0, count, CHUNK_SIZE))


def at(table: Indices, rows: Indices) -> Indices:
    """`table[rows]`, which is slow for rows that are stored in 32 bits."""
    if len(rows) <= CHUNK_SIZE:
        return table[rows.astype(np.intp, copy=False)]
    found = np.empty(rows.shape, table.dtype)
    for chunk in each(len(rows)):
        found[chunk] = at(table, rows[chunk])
    return found
