"""Click a feature of a part, and then the one that it goes on, while a ghost follows the mouse."""

import math
from typing import Any

import bpy
from bpy.types import Context, Event, Object

from ...core.errors import AnyAxisError
from ...core.placement.seating import Seating, seated
from ...scene.data import units
from ...scene.data.access import exists
from ...scene.data.hierarchy import Hierarchy, is_read_only
from ...scene.data.selection import has_selected_elements, select_part, selected_objects
from ...scene.picking.pointing import Hover
from ...scene.settings import mate_job
from .. import stored_clicks
from . import modal, sight
from .features import FeatureClicks, click_of
from .modal import State
from .pointer import Pointer
from .typed import Quantity

_MOST_SEEN_THROUGH = 200


class MateClicks(FeatureClicks):
    """Ends with the pair in the operator's properties. Its keys set `gap`, `twist`, `flip` and `stamp` there."""

    operator: Any
    for_target = True

    def __init__(self, operator: Any, context: Context, *, by_tool: bool) -> None:
        self._moving: set[Object] = set()
        super().__init__(operator, context, by_tool=by_tool)
        self._displays: dict[Object, Any] = {}
        self.job: mate_job.MateJob | None = None
        self.seating: Seating | None = None
        """Where a click would put the part."""

    def new_pointer(self) -> Pointer:
        return Pointer(self._moving, without_selected=bool(self.clicked))

    def under_mouse(self, context: Context, event: Event, *, is_click: bool = False) -> Hover | None:
        part = self.clicked[0].feature if self.clicked else None
        lands = part is not None and part.kind in ("FLAT", "RIM")
        return self._pointer.at(
            context, event, self.kinds(), floor=bool(self.clicked), wholes=True, lands=lands, is_click=is_click
        )

    @property
    def own_hints(self) -> list[modal.Hint]:
        stamp = [("EVENT_D", "Stamp Copies (Shift+D)")] * bool(self._moving)
        keys = [("EVENT_F", "Flip"), ("EVENT_R", "Quarter Turn"), *stamp, ("NONE", "Or type a gap")]
        return keys if self.clicked else []

    def prompt(self, context: Context) -> str:
        if not self.clicked:
            return "Click a face, a rim, an edge or a corner of the part"
        gap = f"Gap: {self.typed.shown(Quantity.length(context.scene))}   " if self.typed.text else ""
        if self.operator.stamp:
            return f"{gap}Click where each copy goes, and end with Enter"
        return f"{gap}Click where it goes" + (", within the freedom that is left" if self.job else "")

    def finding(self, context: Context) -> str:
        shortfall = self.seating and self.seating.shortfall
        off = shortfall.words(lambda each: units.length(context.scene, each)) if shortfall else ""
        return super().finding(context) + (f". It cannot be met: off by {off}" if off else "")

    def handle(self, context: Context, event: Event) -> State:
        pressed, values = modal.pressed(event), self.operator
        begins_feet = bool(self.typed.text) and context.scene.unit_settings.system == "IMPERIAL"
        if self._moving and pressed == "D" and event.shift:
            values.stamp, self.job = not values.stamp, None
        elif self.clicked and pressed == "F" and not begins_feet:
            values.flip = not values.flip
        elif self.clicked and pressed == "R":
            values.twist = math.remainder(values.twist + math.pi / 2, math.tau)
        elif pressed == "BACK_SPACE" and not self.typed.text:
            self.take_back()
            self.clicked, self._moving = [], set()
            self.scene_changed()
        else:
            return super().handle(context, event)
        self.show(context)
        return State.RUNNING

    def confirm(self, context: Context, event: Event) -> State:
        return self.click(context, event) if self.clicked and not self.operator.stamp else State.CANCELED

    def has_enough(self, event: Event) -> bool:
        return len(self.clicked) == 2

    def take(self, context: Context, event: Event) -> State:
        if self.clicked:
            state = super().take(context, event)
            return self._stamp(context) if state is State.DONE and self.operator.stamp else state
        try:
            self._hold(context, self.hover.owner)
        except AnyAxisError as error:
            self.operator.report({"WARNING"}, str(error))
            self.show(context, str(error))
            return State.RUNNING
        self.clicked.append(self.hover)
        self.scene_changed()
        self.show(context)
        return State.RUNNING

    def _stamp(self, context: Context) -> State:
        """Place a copy as an undo step of its own, and go on."""
        self.take_back()
        if self.operator.execute(context) == {"FINISHED"}:
            bpy.ops.ed.undo_push(message="Stamp")
        del self.clicked[1:]
        self.scene_changed()
        self.show(context)
        return State.RUNNING

    def _hold(self, context: Context, part: Object) -> None:
        """Select the part, go on with its job if that shows, and let the mouse see through it."""
        if context.mode == "OBJECT":
            select_part(context, part)
            self._moving = set(Hierarchy().with_descendants(selected_objects(context)))
        elif not has_selected_elements(context):
            raise AnyAxisError("Nothing is selected. Select what is to move")
        self.job = mate_job.current(context) if sight.active_tool(context) == sight.MATE_TOOL else None
        if not self.job:
            mate_job.end()
        if len(self._moving) <= _MOST_SEEN_THROUGH:
            self._displays = {obj: obj.display_type for obj in self._moving if not is_read_only(obj)}
        for obj in self._displays:
            obj.display_type = "BOUNDS"

    def take_back(self) -> None:
        displays, self._displays = self._displays, {}
        for obj, display in displays.items():
            if exists(obj):
                obj.display_type = display

    def scene_changed(self) -> None:
        super().scene_changed()
        self.seating = None

    def show(self, context: Context, trouble: str = "") -> None:
        values, self.seating = self.operator, None
        values.gap = self.typed.value(Quantity.length(context.scene)) or 0.0
        if len(self.clicked) == 1 and self.hover:
            part, goal = click_of(self.clicked[0], at_spot=False), click_of(self.hover)
            earlier = self.job.seating.mates if self.job else []
            try:
                self.seating = seated(earlier, part, goal, gap=values.gap, twist=values.twist, flip=values.flip)
            except AnyAxisError as error:
                trouble = trouble or str(error)
        super().show(context, trouble)

    def use(self, context: Context) -> None:
        if self.typed.text:
            Quantity.length(context.scene).read(self.typed.text)
        part, goal = self.clicked
        hosts = [*(self.job.hosts if self.job else ()), *([goal.owner.name] if goal.owner else [])]
        self.operator.clicks = stored_clicks.Pair(
            click_of(part, at_spot=False),
            click_of(goal),
            part.owner.name if part.owner else "",
            hosts,
            part.doubt or goal.doubt,
            self.job.seating.mates if self.job else [],
        ).as_text()
