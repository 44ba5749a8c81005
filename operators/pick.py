"""Pick a reference, or an angle: from the selection, or by clicking."""

from typing import Any

from bpy.props import EnumProperty
from bpy.types import Context, Event

from ..core.construction import swing_angle
from ..core.errors import AnyAxisError
from ..scene.applying import edit
from ..scene.data import arrays
from ..scene.picking import fits
from ..scene.picking.points import PointSet, selected_points
from ..scene.settings import references
from ..scene.settings.parameters import FRESH
from ..scene.settings.references import AnyAxisReference
from ..scene.settings.store import settings_of
from .gestures import modal
from .gestures.clicking import Clicks
from .reporting import Reporting, allowed, finished, refused

FITS = [
    ("AUTO", "Auto", "Take a line from two points or collinear ones, else a plane", 0),
    ("LINE", "Line", "Fit a line by least squares", 1),
    ("PLANE", "Plane", "Fit a plane by least squares", 2),
    ("CIRCLE", "Circle", "Fit a circle, for the true center and axis of a ring, a hole or an arc", 3),
]


class _Clicking(Reporting):
    """Invoked in a viewport, it runs a gesture in place of `run`."""

    bl_options = {"UNDO"}
    gesture: Clicks

    def clicks(self, context: Context) -> Clicks:
        raise NotImplementedError

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if not modal.in_viewport(context):
            return self.execute(context)
        try:
            self.gesture = self.clicks(context)
        except AnyAxisError as error:
            return refused(self, error)
        return modal.begin(self.gesture, self, context, event)

    def modal(self, context: Context, event: Event) -> set[Any]:
        return modal.step(self.gesture, context, event) or finished(self, context, [])

    def cancel(self, context: Context) -> None:
        modal.end(self.gesture)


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
        return getattr(settings_of(context.scene), self.slot.lower())

    def announce(self, context: Context) -> list[str]:
        if self.slot == "TARGET":
            settings_of(context.scene).previewed = "ALIGN"
        stored = self.stored(context)
        return [f"{self.slot.title()}: " + (stored.label if stored.source == "PICKED" else f'"{stored.object.name}"')]


def _no_selection_here(context: Context) -> str:
    return (
        ""
        if context.mode == "OBJECT" or context.mode in edit.MODES
        else "Works in Object Mode, Edit Mode and Pose Mode"
    )


class ANY_AXIS_OT_pick(_Picking):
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


class ANY_AXIS_OT_click_pick(_Clicking, _Picking):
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

    def clicks(self, context: Context) -> Clicks:
        return Clicks(self, self.prompts(), self.use, for_target=self.slot == "TARGET")

    def use(self, context: Context, points: PointSet) -> None:
        fit = self.shape if len(points.positions) == len(self.prompts()) else "AUTO"
        self.stored(context).store(fits.from_points(points, fit))
        self.report({"INFO"}, self.announce(context)[0])

    def run(self, context: Context) -> None:
        raise AnyAxisError("Click to Pick needs the mouse in a 3D Viewport. From a script, use any_axis.pick")


class ANY_AXIS_OT_pick_angle(_Clicking):
    """Set Rotate's angle from two points, so that the first swings round the axis into the half-plane of the second"""

    bl_idname = "any_axis.pick_angle"
    bl_label = "Angle from Two Points"
    bl_options = {"UNDO"}

    def clicks(self, context: Context) -> Clicks:
        references.current(context)  # Raises now what would be raised after the last click.
        return Clicks(self, ["The point that swings", "The point that it swings to"], self.use)

    def use(self, context: Context, points: PointSet) -> None:
        if len(points.positions) != 2:
            raise AnyAxisError(
                f"An angle needs two points, got {len(points.positions)}. Select the one that swings, then its goal"
            )
        settings = settings_of(context.scene)
        settings.rotate.angle = swing_angle(references.current(context).reference, *points.positions)
        settings.operation = "ROTATE"

    def run(self, context: Context) -> None:
        if obstacle := _no_selection_here(context):
            raise AnyAxisError(obstacle)
        arrays.update()
        self.use(context, selected_points(context))


CLASSES = (ANY_AXIS_OT_pick, ANY_AXIS_OT_click_pick, ANY_AXIS_OT_pick_angle)
