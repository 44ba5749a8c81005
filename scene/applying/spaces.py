"""What a matrix means for each object: a motion in the world, one in its own coordinates, or its placement."""

import numpy as np
from bpy.types import Object

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.text.conventions import FROM_UP
from ...core.values import Matrices
from ..data.batches import Batch
from .journal import counted
from .options import Options

_AIMED = ("CAMERA", "LIGHT", "SPEAKER")
"""These look down their own -Z in glTF as in Blender, so their own axes are not converted."""


def motions_for(objects: list[Object], given: Matrices, options: Options) -> Matrices:
    """The world-space motions (len(given), len(objects), 4, 4): M itself, `W M W⁻¹`, or `M W⁻¹`."""
    if options.space == "WORLD" or not objects:
        return np.broadcast_to(given[:, None], (len(given), len(objects), 4, 4))
    worlds = Batch(objects).matrices("matrix_world")
    if (flat := matrices.is_flat(worlds)).any():
        name = objects[flat.argmax()].name
        message = f'"{name}" is scaled flat, so it has no space of its own. Give it a scale other than 0'
        raise AnyAxisError(counted(message, int(flat.sum())))
    if options.space == "LOCAL":
        return worlds @ given[:, None] @ matrices.inverted_placements(worlds)
    if matrices.has_perspective(given):
        raise AnyAxisError("A placement cannot hold perspective. Set Space to World or Local")
    if objects[0].mode != "OBJECT":
        raise AnyAxisError("A placement is for whole objects. Go to Object Mode, or set Space to World or Local")
    own_axes = np.array([FROM_UP[options.up if obj.type in _AIMED else "Z"] for obj in objects])
    return given[:, None] @ own_axes @ matrices.inverted_placements(worlds)
