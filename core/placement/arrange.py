"""How far each of some parts moves along a direction, to be lined up or evenly spaced."""

from typing import Literal

import numpy as np

from ..errors import AnyAxisError
from ..values import Array

Arrangement = Literal["LOW", "MIDDLE", "HIGH", "GAPS", "CENTERS"]


def arranged(lows: Array, highs: Array, mode: Arrangement) -> Array:
    """Ends are heights over the plane. Spaced parts keep the order of their middles, and the outer two stay."""
    middles = (lows + highs) / 2
    if mode in ("LOW", "MIDDLE", "HIGH"):
        return -{"LOW": lows, "MIDDLE": middles, "HIGH": highs}[mode]
    if len(lows) < 3:
        raise AnyAxisError(f"Spacing needs three parts or more, got {len(lows)}. A parent and its children are one")
    order, moves = np.argsort(middles, kind="stable"), np.zeros(len(lows))
    starts, ends = (lows[order], highs[order]) if mode == "GAPS" else (middles[order], middles[order])
    gaps = starts[1:] - ends[:-1]
    moves[order[1:-1]] = np.cumsum(gaps.mean() - gaps)[:-1]
    return moves
