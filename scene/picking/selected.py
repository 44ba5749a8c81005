"""Whether what was clicked belongs to the selection in Edit Mode."""

import numpy as np

from ..data.selection import are_selected
from .hover import Hover

_MOST_ASKED = 200


def is_selected(hover: Hover) -> bool | None:
    """True if the selection holds all of its outline, False if none of it, and None if a part."""
    feature = hover.feature or hover.centered
    points = np.unique(feature.lines.reshape(-1, 3), axis=0) if feature else hover.position[None]
    if hover.owner is None or hover.owner.mode == "OBJECT":
        return False
    found = are_selected(hover.owner, points[:: len(points) // _MOST_ASKED + 1])
    return bool(found.all()) if found.all() == found.any() else None
