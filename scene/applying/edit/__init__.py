"""Apply a matrix to the selected parts of the objects in Edit Mode or Pose Mode."""

from bpy.types import Context

from ....core import matrices
from ....core.errors import AnyAxisError
from ...data.arrays import Array
from ...data.selection import edited_objects
from ..journal import Journal
from ..options import Options
from . import bones, control_points, meshes, poses

MOVERS = {
    "EDIT_MESH": meshes.move,
    "EDIT_CURVE": control_points.move,
    "EDIT_SURFACE": control_points.move,
    "EDIT_LATTICE": control_points.move,
    "EDIT_ARMATURE": bones.move,
    "POSE": poses.move,
}
"""Each takes the objects, the matrices (one, or one a copy), options and a journal; and says if anything moved."""


def move_selection(context: Context, motions: Array, options: Options, journal: Journal) -> None:
    """Transform, or copy, the selected elements."""
    if context.mode != "EDIT_MESH":
        if options.copies:
            raise AnyAxisError("Copies need Object Mode or mesh Edit Mode. Set Copies to 0")
        if matrices.has_perspective(motions):
            raise AnyAxisError("Only meshes can take perspective. Convert the object to a mesh")
    if not MOVERS[context.mode](edited_objects(context), motions, options, journal):
        raise AnyAxisError("Nothing is selected. Select what to transform")
