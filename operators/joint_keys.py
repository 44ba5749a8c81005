"""Key Joint."""

from bpy.types import Context

from ..scene.applying.jointing import keys
from ..scene.applying.journal import Journal
from ..scene.data.joints import joint_of
from ..scene.data.selection import selected_objects
from .joint import _OnJoint


class ANY_AXIS_OT_key_joint(_OnJoint):
    """Key the joints of the selected parts on this frame, and show their keys in the timeline"""

    bl_idname = "any_axis.key_joint"
    bl_label = "Key Joint"
    bl_options = {"UNDO"}

    def apply(self, context: Context, journal: Journal) -> None:
        chosen = [self.joint(context), *filter(None, map(joint_of, selected_objects(context)))]
        keys.insert(chosen, journal)
        for joint in chosen:
            keys.reveal(joint)


CLASSES = (ANY_AXIS_OT_key_joint,)
