"""Pull: the tool's drag on a jointed part."""

from typing import Any

import bpy
from bpy.props import IntVectorProperty
from bpy.types import Context, Object

from ..core.errors import AnyAxisError
from ..scene.applying.jointing.reaching import Posed
from ..scene.applying.journal import Journal
from ..scene.data import joints
from .base import Applying
from .gestures.gesture import Questions
from .gestures.pull import Press, Pull
from .reporting import HIDDEN


class ANY_AXIS_OT_pull(Applying):
    """Drag a point of a jointed part, and its joints follow"""

    bl_idname = "any_axis.pull"
    bl_label = "Pull"
    bl_options = {"UNDO", "BLOCKING", "INTERNAL"}
    needs = None

    press: IntVectorProperty(description="Internal: where in the window the button went down", size=2, **HIDDEN)

    _posed: Posed | None = None

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "OBJECT"

    def ask(self, context: Context) -> Questions:
        self._posed = yield Pull(context, Press(*self.press))

    def apply(self, context: Context, journal: Journal) -> None:
        if self._posed is None:
            raise AnyAxisError("This needs the mouse in a 3D Viewport. From a script, use scene.mate")
        self._posed.take(journal)


def follow_click(context: Context, part: Object | None, press: Press | None) -> None:
    """After the tool's click on a part that hangs from joints: if the mouse moves before it is let go, that pulls."""
    if press and context.mode == "OBJECT" and joints.chain_of(part):
        operators: Any = bpy.ops
        operators.any_axis.pull("INVOKE_DEFAULT", press=press)


CLASSES = (ANY_AXIS_OT_pull,)
