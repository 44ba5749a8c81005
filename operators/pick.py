"""Pick a reference, or an angle: from the selection, or by clicking."""

import math
from typing import Any

from bpy.props import BoolProperty, EnumProperty
from bpy.types import Context, Event, Object

from ..core.construction import swing_angle
from ..core.description import decimal
from ..core.errors import AnyAxisError
from ..scene.applying import edit
from ..scene.applying.jointing import keys
from ..scene.data import arrays
from ..scene.data.joints import joint_of
from ..scene.data.selection import select_only
from ..scene.picking import fits
from ..scene.picking.point_sets import selected_points
from ..scene.settings import references, tool_selection
from ..scene.settings.parameters import FRESH
from ..scene.settings.references import Slot
from ..scene.settings.store import settings_of
from . import pull, sight
from .base import Asking
from .gestures.axis import Chosen, PickAxis
from .gestures.gesture import Questions
from .gestures.pull import Press
from .gestures.swing import PickSwing
from .gestures.tool_click import TookPart, ToolClick
from .reporting import HIDDEN, allowed, finished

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


def _announce(operator: Asking, context: Context, slot: Slot, *, is_in_doubt: bool) -> set[Any]:
    """The warning of a doubt stays in the status bar."""
    if slot == "TARGET":
        settings_of(context.scene).previewed = "ALIGN"
    title = references.stored_in(context.scene, slot).title
    return finished(operator, context, [] if is_in_doubt else [f"{slot.title()}: {title}"])


def _no_selection_here(context: Context) -> str:
    return "" if context.mode in ("OBJECT", *edit.MODES) else "Works in Object Mode, Edit Mode and Pose Mode"


class ANY_AXIS_OT_pick(_Slot, Asking):
    """Take the axis or plane from the selection: two vertices, an Empty, an edge, a face or two objects"""

    bl_idname = "any_axis.pick"
    bl_label = "Pick from Selection"
    bl_options = {"REGISTER", "UNDO"}
    needs = None

    fit: EnumProperty(name="Fit", description="What to make of the selected points", items=FITS, **FRESH)
    follows: BoolProperty(description="Internal: started from the interface, so the reference follows", **HIDDEN)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, _no_selection_here(context))

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return next((text for fit, _, text, _ in FITS[1:] if fit == properties.fit), cls.__doc__)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self.follows = True
        return self.execute(context)

    def perform(self, context: Context) -> set[Any]:
        stored = references.stored_in(context.scene, self.slot)
        if warning := fits.pick_selection(context, stored, self.fit, follow=self.follows):
            self.report({"WARNING"}, warning)
        return _announce(self, context, self.slot, is_in_doubt=bool(warning))


class ANY_AXIS_OT_clear(_Slot, Asking):
    """Forget the axis or plane"""

    bl_idname = "any_axis.clear"
    bl_label = "Clear Reference"
    bl_options = {"UNDO"}
    needs = None

    def perform(self, context: Context) -> set[Any]:
        stored = references.stored_in(context.scene, self.slot)
        stored.clear()
        if self.from_interface:  # Or an active Empty would give the arm that was last clicked on another.
            stored.axis = "Z"
        settings = settings_of(context.scene)
        if self.slot == "TARGET" and settings.previewed == "ALIGN":
            settings.previewed = "OPERATION"
        return finished(self, context, [])


class ANY_AXIS_OT_click_pick(_Slot, Asking):
    """Click two or three vertices, an Empty, an edge, a hole or a face in the viewport"""

    bl_idname = "any_axis.click_pick"
    bl_label = "Click to Pick"
    bl_options = {"UNDO"}

    shape: EnumProperty(
        name="Shape",
        items=[
            ("LINE", "Axis", "Click two vertices, an Empty, an edge, a hole or a face, for an axis", 0),
            ("PLANE", "Plane", "Click three vertices, an Empty or a face, for a plane", 1),
            ("CIRCLE", "Circle", "Click a rim, or three points of a circle, for its center and axis", 2),
        ],
        **FRESH,
    )
    at_once: BoolProperty(description="Internal: started by the tool, whose click is the first one", **HIDDEN)
    by_key: BoolProperty(description="Internal: started by the tool's key, which yields to Blender's", **HIDDEN)

    _chosen: Chosen | None = None
    _press: Press | None = None

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return str(properties.bl_rna.properties["shape"].enum_items[properties.shape].description)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if self.by_key and sight.is_blenders_key(context, event):
            return {"CANCELLED", "PASS_THROUGH"}
        is_plain_click = self.at_once and not (event.ctrl or event.shift)
        self._press = Press(event.mouse_x, event.mouse_y) if is_plain_click else None
        result = super().invoke(context, event)
        self._press = None  # A later click of the same pick begins no pull.
        return result

    def ask(self, context: Context) -> Questions:
        self._chosen = yield ToolClick() if self.at_once else PickAxis(self.shape, is_target=self.slot == "TARGET")
        self.keep_pick(context, self._chosen.picked, self.slot)

    def perform(self, context: Context) -> set[Any]:
        if self._chosen is None:
            raise AnyAxisError("Click to Pick needs the mouse in a 3D Viewport. From a script, use any_axis.pick")
        if isinstance(self._chosen, TookPart):
            return self._take_part(context, self._chosen.part)
        picked = self._chosen.picked
        if self.at_once or self.by_key:  # The handles show what is about to happen.
            settings_of(context.scene).end_preview()
        if self.at_once and picked.carrier and not picked.axis and context.mode == "OBJECT":
            tool_selection.move_on_to(context, picked.carrier)
            pull.follow_click(context, picked.carrier, self._press)
        return _announce(self, context, self.slot, is_in_doubt=bool(picked.warning))

    def _take_part(self, context: Context, part: Object) -> set[Any]:
        """With no reference, the tool shows the joint or the live copies of the selected part."""
        references.stored_in(context.scene).clear()
        select_only([part], part)
        if joint := joint_of(part):
            keys.reveal(joint)
        tool_selection.claim(context)
        pull.follow_click(context, part, self._press)
        what = f'Joint: "{joint.empty.name}"' if joint else f'Live copies of "{part.name}"'
        return finished(self, context, [f"{what}. Ctrl+click picks another axis"])


class ANY_AXIS_OT_pick_angle(Asking):
    """Set Rotate's angle from two points, so that the first swings about the axis toward the second"""

    bl_idname = "any_axis.pick_angle"
    bl_label = "Angle from Two Points"
    bl_options = {"UNDO"}

    _angle: float | None = None

    def ask(self, context: Context) -> Questions:
        yield from self.ask_for_axis(context)
        self._angle = yield PickSwing(references.current(context).reference)

    def perform(self, context: Context) -> set[Any]:
        settings = settings_of(context.scene)
        settings.rotate.angle = _selected_swing(context) if self._angle is None else self._angle
        settings.operation = "ROTATE"
        degrees = decimal(math.degrees(settings.rotate.angle), 2)
        return finished(self, context, [f"Rotate's angle is now {degrees}°. Apply in the sidebar turns by it"])


def _selected_swing(context: Context) -> float:
    if obstacle := _no_selection_here(context):
        raise AnyAxisError(obstacle)
    arrays.update()
    points = selected_points(context).positions
    if len(points) != 2:
        raise AnyAxisError(f"An angle needs two points, got {len(points)}. Select the one that swings, then its goal")
    return swing_angle(references.current(context).reference, *points)


CLASSES = (ANY_AXIS_OT_pick, ANY_AXIS_OT_clear, ANY_AXIS_OT_click_pick, ANY_AXIS_OT_pick_angle)
