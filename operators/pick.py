"""Pick a reference, or an angle: from the selection, or by clicking."""

from bpy.props import EnumProperty
from bpy.types import Context, Operator

from ..core.construction import swing_angle
from ..core.errors import AnyAxisError
from ..scene.applying import edit
from ..scene.data import arrays
from ..scene.picking import fits
from ..scene.picking.points import Points, selected_points
from ..scene.settings import references
from ..scene.settings.parameters import FRESH
from ..scene.settings.references import AnyAxisReference
from .base import Reporting, allowed
from .gestures.clicking import Clicking

FITS = [
    ("AUTO", "Auto", "Take a line from two points or collinear ones, else a plane", 0),
    ("LINE", "Line", "Fit a line by least squares", 1),
    ("PLANE", "Plane", "Fit a plane by least squares", 2),
    ("CIRCLE", "Circle", "Fit a circle, for the true center and axis of a ring, a hole or an arc", 3),
]


class _Picking(Reporting):
    slot: EnumProperty(
        name="Store As",
        items=[
            ("REFERENCE", "Reference", "Store the axis or plane that transforms refer to", 0),
            ("TARGET", "Target", "Store where Align to Target puts the reference", 1),
        ],
        **FRESH,
    )

    def stored(self, context: Context) -> AnyAxisReference:
        return getattr(context.scene.any_axis, self.slot.lower())

    def announce(self, context: Context) -> list[str]:
        if self.slot == "TARGET":
            context.scene.any_axis.previewed = "ALIGN"
        stored = self.stored(context)
        return [f"{self.slot.title()}: " + (stored.label if stored.source == "PICKED" else f'"{stored.object.name}"')]


def _no_selection_here(context: Context) -> str:
    return (
        ""
        if context.mode == "OBJECT" or context.mode in edit.MODES
        else "Works in Object Mode, Edit Mode and Pose Mode"
    )


class ANY_AXIS_OT_pick(_Picking, Operator):
    """Take the axis or plane from the selection: two vertices, an edge, a face, an Empty, or two objects"""

    bl_idname = "any_axis.pick"
    bl_label = "Pick Axis or Plane"

    fit: EnumProperty(name="Fit", description="What to make of the selected points", items=FITS, **FRESH)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, _no_selection_here(context))

    def run(self, context: Context) -> list[str]:
        fits.pick_selection(context, self.stored(context), self.fit)
        return self.announce(context)


class ANY_AXIS_OT_click_pick(Clicking, _Picking, Operator):
    """Click points in the viewport, without changing the selection"""

    bl_idname = "any_axis.click_pick"
    bl_label = "Click to Pick"
    bl_options = {"UNDO"}

    shape: EnumProperty(
        name="Shape",
        items=[
            ("LINE", "Axis", "Click two points for an axis", 0),
            ("PLANE", "Plane", "Click three points for a plane", 1),
            ("CIRCLE", "Circle", "Click three points of a circle, for its center and axis", 2),
        ],
        **FRESH,
    )

    def prompts(self) -> list[str]:
        what = f"the {'target ' * (self.slot == 'TARGET')}{self.shape.lower().replace('line', 'axis')}"
        return [f"{nth} point of {what}" for nth in ("First", "Second", "Third")[: 2 + (self.shape != "LINE")]]

    def use(self, context: Context, points: Points) -> list[str]:
        fit = self.shape if len(points.positions) == len(self.prompts()) else "AUTO"
        self.stored(context).store(fits.from_points(points, fit))
        return self.announce(context)

    def run(self, context: Context) -> None:
        raise AnyAxisError("Click to Pick needs the mouse in a 3D Viewport. From a script, use any_axis.pick")


class ANY_AXIS_OT_pick_angle(Clicking, Reporting, Operator):
    """Set Rotate's angle from two points, so that the first swings round the axis into the half-plane of the second"""

    bl_idname = "any_axis.pick_angle"
    bl_label = "Angle from Two Points"
    bl_options = {"UNDO"}

    def prompts(self) -> list[str]:
        return ["The point that swings", "The point that it swings to"]

    def check_ready(self, context: Context) -> None:
        references.current(context)

    def use(self, context: Context, points: Points) -> None:
        if len(points.positions) != 2:
            raise AnyAxisError(
                f"An angle needs two points, got {len(points.positions)}. Select the one that swings, then its goal"
            )
        settings = context.scene.any_axis
        settings.rotate.angle = swing_angle(references.current(context).reference, *points.positions)
        settings.operation = "ROTATE"

    def run(self, context: Context) -> None:
        if obstacle := _no_selection_here(context):
            raise AnyAxisError(obstacle)
        arrays.update()
        self.use(context, selected_points(context))


CLASSES = (ANY_AXIS_OT_pick, ANY_AXIS_OT_click_pick, ANY_AXIS_OT_pick_angle)
