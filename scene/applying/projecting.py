"""What a projection from an eye needs of the selection."""

from bpy.types import Context

from ...core import matrices, tolerances
from ...core.errors import AnyAxisError
from ...core.values import Matrix4
from ..data import arrays
from ..data.selection import edited_objects, selected_objects, to_world
from .edit import vertices


def check_in_front(context: Context, projection: Matrix4) -> None:
    """Refuse points that are behind the eye or level with it. Their rays lead away from the plane.

    The matrix must be from `core.projection`, whose w is 1 on the plane and 0 at the eye. Only meshes take it.
    """
    if context.mode == "EDIT_MESH":
        points = {obj: arrays.stacked(vert.co for vert in vertices.selected(obj)) for obj in edited_objects(context)}
    else:
        points = {obj: arrays.positions(obj.data) for obj in selected_objects(context) if obj.type == "MESH"}
    for obj, own in points.items():
        if (matrices.weights(projection, to_world(obj, own)) <= tolerances.EVALUATED).any():
            raise AnyAxisError(
                f'"{obj.name}" has points behind the eye, or level with it, whose rays never meet the plane. '
                "Move the eye further from the plane than all that is projected"
            )
