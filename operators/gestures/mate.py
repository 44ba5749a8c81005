"""Click a feature of a part, and then the one that it goes on, while a ghost follows the mouse."""

import math
from dataclasses import dataclass, replace
from typing import Any

from bpy.types import Context, Event, Object

from ...core.errors import AnyAxisError
from ...core.placement.seating import Seating, seated
from ...core.transform import Transform
from ...scene.data import units
from ...scene.data.access import exists
from ...scene.data.hierarchy import Hierarchy, is_read_only
from ...scene.data.selection import has_selected_elements, select_part, selected_objects
from ...scene.picking.hover import Hover
from ...scene.settings import mate_job
from .. import sight
from ..marks import Ghost, Mark, Tint
from .features import FeatureClicks, Pair, click_of
from .gesture import State, pressed
from .pointer import Pointer
from .status import Hint
from .typed import Quantity

_MOST_SEEN_THROUGH = 200


@dataclass(frozen=True)
class Landing:
    """What the keys set."""

    gap: float = 0.0
    twist: float = 0.0
    flip: bool = False
    stamp: bool = False


@dataclass(frozen=True, eq=False)
class Mated:
    pair: Pair
    landing: Landing


class PickMate(FeatureClicks[Mated]):
    """Started again after a stamp, it keeps its first click."""

    def __init__(self, context: Context, landing: Landing, *, by_tool: bool) -> None:
        self._moving: set[Object] = set()
        super().__init__(context, by_tool=by_tool)
        self.landing = landing
        self._displays: dict[Object, Any] = {}
        self.job: mate_job.MateJob | None = None
        self.seating: Seating | None = None
        """Where a click would put the part."""

    def start(self, context: Context, event: Event) -> Mated | State:
        del self.clicked[1:]
        self.scene_changed()
        return super().start(context, event)

    def new_pointer(self) -> Pointer:
        return Pointer(self._moving, without_selected=bool(self.clicked))

    def under_mouse(self, context: Context, event: Event, *, is_click: bool = False) -> Hover | None:
        part = self.clicked[0].feature if self.clicked else None
        lands = part is not None and part.kind in ("FLAT", "RIM")
        return self._pointer.at(
            context, event, self.kinds(), floor=bool(self.clicked), wholes=True, lands=lands, is_click=is_click
        )

    def own_hints(self, context: Context) -> list[Hint]:
        if not self.clicked:
            return []
        hints = [("EVENT_F", "Flip"), ("EVENT_R", "Quarter Turn")]
        if self._moving:
            hints.append(("EVENT_D", "Stamp Copies (Shift+D)"))
        return [*hints, ("NONE", "Or type a gap")]

    def prompt(self, context: Context) -> str:
        if not self.clicked:
            return "Click a face, a rim, an edge or a corner of the part"
        gap = f"Gap: {self.typed.shown(Quantity.length(context.scene))}   " if self.typed.text else ""
        if self.landing.stamp:
            return f"{gap}Click where each copy goes, and end with Enter"
        return f"{gap}Click where it goes" + (", within the freedom that is left" if self.job else "")

    def finding(self, context: Context) -> str:
        shortfall = self.seating and self.seating.shortfall
        off = shortfall.words(lambda each: units.length(context.scene, each)) if shortfall else ""
        return super().finding(context) + (f". It cannot be met: off by {off}" if off else "")

    def marks(self, context: Context) -> list[Mark]:
        """The part as it is, which the mouse sees through, and as it would land."""
        ghosts: list[Mark] = [Ghost(Transform(), tint=Tint.FIRST)] if self.clicked else []
        if self.seating:
            ghosts.append(Ghost(self.seating.transform))
        return [*ghosts, *super().marks(context)]

    def handle(self, context: Context, event: Event) -> Mated | State:
        key, landing = pressed(event), self.landing
        begins_feet = bool(self.typed.text) and context.scene.unit_settings.system == "IMPERIAL"
        if self._moving and key == "D" and event.shift:
            self.landing = replace(landing, stamp=not landing.stamp)
            self.job = None
        elif self.clicked and key == "F" and not begins_feet:
            self.landing = replace(landing, flip=not landing.flip)
        elif self.clicked and key == "R":
            self.landing = replace(landing, twist=math.remainder(landing.twist + math.pi / 2, math.tau))
        elif key == "BACK_SPACE" and not self.typed.text:
            self.take_back()
            self.clicked = []
            self._moving = set()
            self.scene_changed()
        else:
            return super().handle(context, event)
        self.show(context)
        return State.RUNNING

    def confirm(self, context: Context, event: Event) -> Mated | State:
        return self.click(context, event) if self.clicked and not self.landing.stamp else State.CANCELED

    def take(self, context: Context, event: Event) -> Mated | State:
        if self.clicked:
            return super().take(context, event)
        first = self.hover  # Selecting the part changes the scene, which forgets the hover.
        try:
            self._hold(context, first.owner)
        except AnyAxisError as error:
            return self.complain(context, str(error))
        self.clicked.append(first)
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
        self.seating = None
        if len(self.clicked) == 1 and self.hover:
            part, goal = click_of(self.clicked[0], at_spot=False), click_of(self.hover)
            earlier = self.job.seating.mates if self.job else []
            gap = self.typed.value(Quantity.length(context.scene)) if self.typed.text else self.landing.gap
            try:
                self.seating = seated(
                    earlier, part, goal, gap=gap or 0.0, twist=self.landing.twist, flip=self.landing.flip
                )
            except AnyAxisError as error:
                trouble = trouble or str(error)
        super().show(context, trouble)

    def answer(self, context: Context) -> Mated:
        gap = Quantity.length(context.scene).read(self.typed.text) if self.typed.text else self.landing.gap
        part, goal = self.clicked
        pair = Pair(
            click_of(part, at_spot=False),
            click_of(goal),
            part.owner.name if part.owner else "",
            [*(self.job.hosts if self.job else ()), *([goal.owner.name] if goal.owner else [])],
            part.doubt or goal.doubt,
            self.job.seating.mates if self.job else [],
        )
        return Mated(pair, replace(self.landing, gap=gap))
