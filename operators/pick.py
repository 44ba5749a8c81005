"""Pick a reference, or an angle: from the selection, or by clicking."""

from typing import Any

from bpy.props import BoolProperty, EnumProperty
from bpy.types import Context, Event, Object

from ..core.construction import swing_angle
from ..core.errors import AnyAxisError
from ..scene.applying import edit
from ..scene.data import arrays
from ..scene.data.access import mesh_of
from ..scene.data.joints import joint_of
from ..scene.data.selection import edited_objects, select_only
from ..scene.picking import fits
from ..scene.picking.point_sets import PointSet, selected_points
from ..scene.picking.pointing import rim_for_center
from ..scene.settings import references, tool_selection
from ..scene.settings.parameters import FRESH
from ..scene.settings.references import Slot
from ..scene.settings.store import settings_of
from .gestures import modal
from .gestures.clicking import Clicks, ReferenceClicks
from .gestures.targeting import TargetClicks
from .reporting import HIDDEN, Reporting, allowed, finished, refused

FITS = [
    ("AUTO", "Auto", "Take a line from two points or collinear ones, else a plane", 0),
    ("LINE", "Line", "Fit a line by least squares", 1),
    ("PLANE", "Plane", "Fit a plane by least squares", 2),
    ("CIRCLE", "Circle", "Fit a circle, for the true center and axis of a ring, a hole or an arc", 3),
    (
        "FEATURE",
        "Feature",
        "Grow the active edge or face to its straight edge or round rim, or to its flat or round face",
        4,
    ),
    ("SYMMETRY", "Symmetry", "Find the mirror plane of the selected objects or vertices", 5),
]


class _Slot:
    slot: EnumProperty(
        name="Store As",
        items=[
            ("REFERENCE", "Reference", "Store the axis or plane that transforms refer to", 0),
            ("TARGET", "Target", "Store where Align to Target puts the reference", 1),
        ],
        **FRESH,
    )


def _announced(context: Context, slot: Slot) -> list[str]:
    if slot == "TARGET":
        settings_of(context.scene).previewed = "ALIGN"
    stored = references.stored_in(context.scene, slot)
    return [f"{slot.title()}: " + (stored.label if stored.source == "PICKED" else f'"{stored.object.name}"')]


def _no_selection_here(context: Context) -> str:
    return "" if context.mode in ("OBJECT", *edit.MODES) else "Works in Object Mode, Edit Mode and Pose Mode"


class ANY_AXIS_OT_pick(_Slot, Reporting):
    """Take the axis or plane from the selection: two vertices, an edge, a face, an Empty, or two objects"""

    bl_idname = "any_axis.pick"
    bl_label = "Pick Axis or Plane"

    fit: EnumProperty(name="Fit", description="What to make of the selected points", items=FITS, **FRESH)
    follows: BoolProperty(description="Internal: started from the interface, so the reference follows", **HIDDEN)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, _no_selection_here(context))

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self.follows = True
        return self.execute(context)

    def run(self, context: Context) -> list[str]:
        stored = references.stored_in(context.scene, self.slot)
        if warning := fits.pick_selection(context, stored, self.fit, follow=self.follows):
            self.report({"WARNING"}, warning)
        notes = _announced(context, self.slot)
        return [] if warning else notes


class ANY_AXIS_OT_clear(_Slot, Reporting):
    """Forget the axis or plane"""

    bl_idname = "any_axis.clear"
    bl_label = "Clear Reference"
    bl_options = {"UNDO"}

    def run(self, context: Context) -> None:
        references.stored_in(context.scene, self.slot).clear()
        settings = settings_of(context.scene)
        if self.slot == "TARGET" and settings.previewed == "ALIGN":
            settings.previewed = "OPERATION"


class _Clicking(Reporting):
    """Invoked in a viewport, it runs a gesture in place of `run`."""

    bl_options = {"UNDO"}
    gesture: Clicks

    def clicks(self, context: Context) -> Clicks:
        raise NotImplementedError

    def conclude(self, context: Context) -> list[str]:
        return []

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if not modal.in_viewport(context):
            return self.execute(context)
        try:
            self.gesture = self.clicks(context)
        except AnyAxisError as error:
            return refused(self, error)
        return modal.begin(self.gesture, self, context, event)

    def modal(self, context: Context, event: Event) -> set[Any]:
        return modal.step(self.gesture, context, event) or finished(self, context, self.conclude(context))

    def cancel(self, context: Context) -> None:
        modal.end(self.gesture)


def _selects_vertex(context: Context, event: Event, gesture: Clicks) -> bool:
    """In Edit Mode a click on a vertex is Blender's, to select it, unless that would replace a selection."""
    if context.mode != "EDIT_MESH" or gesture.hover.kind != "Vertex" or gesture.hover.owner.mode != "EDIT":
        return False
    return event.shift or not any(mesh_of(obj).total_vert_sel for obj in edited_objects(context))


class ANY_AXIS_OT_click_pick(_Slot, _Clicking):
    """Click an edge, a rim, a face or a round wall in the viewport; or two or three points"""

    bl_idname = "any_axis.click_pick"
    bl_label = "Click to Pick"

    shape: EnumProperty(
        name="Shape",
        items=[
            ("LINE", "Axis", "Click an edge, a rim or a face, or two points, for an axis", 0),
            ("PLANE", "Plane", "Click a face, or three points, for a plane", 1),
            ("CIRCLE", "Circle", "Click a rim, or three points of a circle, for its center and axis", 2),
        ],
        **FRESH,
    )
    at_once: BoolProperty(description="Internal: started by the tool, whose click is the first one", **HIDDEN)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if not (self.at_once and modal.in_viewport(context)):
            return super().invoke(context, event)
        self.gesture = gesture = ReferenceClicks(self, self.shape, self.slot)
        if event.shift:
            gesture.extend(context)
        if not gesture.finds(context, event):  # It is Blender's then, to deselect or to begin a box.
            return {"CANCELLED", "PASS_THROUGH"}
        if _selects_vertex(context, event, gesture):
            return {"CANCELLED", "PASS_THROUGH"}
        gesture.hover = rim_for_center(gesture.hover)
        part = gesture.hover.owner
        if context.mode == "OBJECT" and not (event.ctrl or event.shift) and joint_of(part) and not part.hide_select:
            return self._take_joint(context, part)
        if gesture.take(context, event) is modal.State.DONE:
            return finished(self, context, self.conclude(context))
        return modal.begin(gesture, self, context, event)

    def _take_joint(self, context: Context, part: Object) -> set[Any]:
        """With no reference, the tool shows the joint of the selected part."""
        references.stored_in(context.scene).clear()
        select_only([part], part)
        tool_selection.claim(context)
        return finished(self, context, [f'Joint: "{joint_of(part).empty.name}". Ctrl+click picks another axis'])

    def clicks(self, context: Context) -> Clicks:
        if self.slot == "TARGET" and not references.problem(context):
            return TargetClicks(self, self.shape, settings_of(context.scene).align)
        return ReferenceClicks(self, self.shape, self.slot)

    def conclude(self, context: Context) -> list[str]:
        part = references.stored_in(context.scene, self.slot).carrier
        if self.at_once and part and context.mode == "OBJECT":
            tool_selection.move_on_to(context, part)
        notes = _announced(context, self.slot)
        return [] if self.gesture.warning else notes

    def run(self, context: Context) -> None:
        raise AnyAxisError("Click to Pick needs the mouse in a 3D Viewport. From a script, use any_axis.pick")


def _set_angle(context: Context, points: PointSet) -> None:
    if len(points.positions) != 2:
        raise AnyAxisError(
            f"An angle needs two points, got {len(points.positions)}. Select the one that swings, then its goal"
        )
    settings = settings_of(context.scene)
    settings.rotate.angle = swing_angle(references.current(context).reference, *points.positions)
    settings.operation = "ROTATE"


class _AngleClicks(Clicks):
    def prompt(self, context: Context) -> str:
        return "The point that it swings to" if self.clicked else "The point that swings"

    def use(self, context: Context) -> None:
        _set_angle(context, self.points)


class ANY_AXIS_OT_pick_angle(_Clicking):
    """Set Rotate's angle from two points, so that the first swings round the axis into the half-plane of the second"""

    bl_idname = "any_axis.pick_angle"
    bl_label = "Angle from Two Points"

    def clicks(self, context: Context) -> Clicks:
        references.current(context)  # Raises now what would be raised after the last click.
        return _AngleClicks(self)

    def run(self, context: Context) -> None:
        if obstacle := _no_selection_here(context):
            raise AnyAxisError(obstacle)
        arrays.update()
        _set_angle(context, selected_points(context))


CLASSES = (ANY_AXIS_OT_pick, ANY_AXIS_OT_clear, ANY_AXIS_OT_click_pick, ANY_AXIS_OT_pick_angle)
