"""Click a feature of a part, and then the one that it goes on, while a ghost follows the mouse."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from bpy.types import Context, Event, Object

from ...core.errors import AnyAxisError
from ...core.placement.seating import Seating, seated, slid
from ...core.primitives import flats
from ...core.reference import Reference
from ...core.transform import Transform
from ...scene.applying.jointing.reaching import JointedPart, Posed, in_words
from ...scene.data import joints
from ...scene.data.access import exists
from ...scene.data.hierarchy import Hierarchy, is_read_only
from ...scene.data.selection import has_selected_elements, select_part, selected_objects
from ...scene.picking.hover import Hover, HoverKind
from ...scene.settings import mate_job
from .. import sight, through_joints
from ..marks import Axis, Ghost, Mark, Tint, lit
from . import limits
from .features import FeatureClicks, Pair, Walls, click_of
from .gesture import State, pressed
from .limits import Limit
from .pointer import HeldFirst, Pointer
from .status import Hint
from .typed import Quantity

_MOST_SEEN_THROUGH = 200


@dataclass(frozen=True)
class Landing:
    """What the keys set."""

    gap: float = 0.0
    twist: float = 0.0
    flip: bool = False
    square: bool = False
    stamp: bool = False
    detach: bool = False

    def of(self, pair: Pair) -> tuple[Transform, Seating | None]:
        """Where a pair of clicks puts the part. A move along a line leaves no mates, and so has no seating."""
        if pair.slides is not None:
            return slid(pair.first, pair.second, pair.slides, gap=self.gap), None
        seating = seated(
            pair.earlier, pair.first, pair.second, gap=self.gap, twist=self.twist, flip=self.flip, square=self.square
        )
        return seating.transform, seating

    def by_joints(self, pair: Pair, jointed: JointedPart) -> tuple[Posed, Seating | None]:
        """The same for a part that hangs from joints."""
        if pair.slides is not None:
            return jointed.carried(pair.first.spot, self.of(pair)[0]), None
        return jointed.seated(pair.earlier, pair.first, pair.second, gap=self.gap, flip=self.flip)


@dataclass(frozen=True, eq=False)
class Mated:
    pair: Pair
    landing: Landing


class PickMate(FeatureClicks[Mated]):
    """Started again after a stamp, it keeps its first click."""

    def __init__(self, context: Context, landing: Landing, *, by_tool: bool) -> None:
        self._moving: set[Object] = set()
        self._goes_on = sight.active_tool(context) == sight.MATE_TOOL
        """Whether a part keeps its earlier mates."""
        super().__init__(context, by_tool=by_tool)
        self._wall: Hover | None = None
        """A flat face that was clicked with Shift, until the opposite wall is."""
        self._limit: Limit | None = None
        self.transform: Transform | None = None
        """Where a click would put the part."""
        self.landing = landing
        self._displays: dict[Object, Any] = {}
        self.job: mate_job.MateJob | None = None
        self.seating: Seating | None = None
        self.posed: Posed | None = None
        """What a click would do to the joints of a part that has any."""

    def start(self, context: Context, event: Event) -> Mated | State:
        del self.clicked[1:]
        self.scene_changed()
        return super().start(context, event)

    def new_pointer(self) -> Pointer:
        if self._goes_on and not self.clicked:
            return HeldFirst()
        return Pointer(self._moving, without_selected=bool(self.clicked))

    def under_mouse(self, context: Context, event: Event, *, is_click: bool = False) -> Hover | None:
        if self._wall:
            found = self._pointer.at(context, event, ("FLAT",), wholes=True, lands=True, is_click=is_click)
            return _walls(self._wall, found)
        part = self.clicked[0].feature if self.clicked else None
        lands = part is not None and part.kind in ("FLAT", "RIM") and not self._limit
        return self._pointer.at(
            context, event, self.kinds(), floor=bool(self.clicked), wholes=True, lands=lands, is_click=is_click
        )

    def own_hints(self, context: Context) -> list[Hint]:
        if not self.clicked:
            return [("EVENT_SHIFT", "Between Two Walls")]
        feature = self.clicked[0].feature
        hints = []
        if feature and not self._limit:
            hints += [("EVENT_F", "Flip"), ("EVENT_R", "Quarter Turn")]
            if feature.kind == "FLAT":
                hints.append(("EVENT_S", "Square"))
        else:
            hints += [
                ("EVENT_X", ""),
                ("EVENT_Y", ""),
                ("EVENT_Z", "Along an Axis"),
                ("EVENT_A", "Along the Reference"),
            ]
        if self._moving:
            hints.append(("EVENT_D", "Stamp Copies (Shift+D)"))
            if joints.chain_of(self.clicked[0].owner):
                hints.append(("EVENT_ALT", "D Detach"))
        return [*hints, ("NONE", "Or type a gap")]

    def prompt(self, context: Context) -> str:
        if self._wall:
            return "Click the opposite wall, for the plane between them"
        if not self.clicked:
            return "Click a face, a rim, an edge or a corner of the part"
        gap = f"Gap: {self.typed.shown(Quantity.length(context.scene))}   " if self.typed.text else ""
        if self._limit:
            how = f", {self._limit.words}"
        elif self.landing.detach:
            how = ", detached from its joints"
        elif self.landing.square:
            how = ", squared"
        else:
            how = ", within the freedom that is left" if self.job else ""
        if self.landing.stamp:
            return f"{gap}Click where each copy goes{how}, and end with Enter"
        return f"{gap}Click where it goes{how}"

    def finding(self, context: Context) -> str:
        shortfall = self.posed.shortfalls[-1] if self.posed else self.seating and self.seating.shortfall
        off = in_words(shortfall) if shortfall else ""
        return super().finding(context) + (f". It cannot be met: off by {off}" if off else "")

    def marks(self, context: Context) -> list[Mark]:
        """The part as it is, which the mouse sees through, and as it would land."""
        ghosts: list[Mark] = [Ghost(Transform(), tint=Tint.FIRST)] if self.clicked else []
        if self.transform:
            ghosts.append(Ghost(self.transform))
        if self.posed:
            ghosts.append(through_joints.ghost_of(self.posed))
        if self._limit:
            guide = Reference.of(self.clicked[0].position, self._limit.direction)
            ghosts.append(Axis(guide, is_plane=self._limit.is_plane))
        walls = [self._wall, *(each.opposite for each in (*self.clicked, self.hover) if isinstance(each, Walls))]
        lights = [mark for wall in walls for mark in lit(wall, Tint.FIRST, bare=True)]
        return [*ghosts, *lights, *super().marks(context)]

    def handle(self, context: Context, event: Event) -> Mated | State:
        key, landing = pressed(event), self.landing
        # "ft", "yd" and "inches" have letters that are keys here.
        is_unit = bool(self.typed.text) and context.scene.unit_settings.system == "IMPERIAL"
        is_key = bool(self.clicked) and not (is_unit or event.alt or event.ctrl or event.oskey)
        if self._moving and key == "D" and event.shift:
            self.landing = replace(landing, stamp=not landing.stamp)
            self.job = None
        elif self._moving and key == "D" and event.alt and joints.chain_of(self.clicked[0].owner):
            self.landing = replace(landing, detach=not landing.detach)
        elif is_key and key == "F":
            self.landing = replace(landing, flip=not landing.flip)
        elif self.clicked and key == "R":
            self.landing = replace(landing, twist=math.remainder(landing.twist + math.pi / 2, math.tau))
        elif is_key and key == "S":
            self.landing = replace(landing, square=not landing.square)
        elif is_key and key in limits.KEYS:
            try:
                self._limit = limits.after_key(context, self._limit, event, self.clicked[0].owner)
            except AnyAxisError as error:
                return self.complain(context, str(error))
            self.hover = self.under_mouse(context, event)
        elif key == "BACK_SPACE" and self._wall:
            self._wall = self.hover = None
        elif key == "BACK_SPACE" and not self.typed.text:
            self.take_back()
            self._limit = None
            self.clicked = []
            self._moving = set()
            self.scene_changed()
        else:
            return super().handle(context, event)
        self.show(context)
        return State.RUNNING

    def confirm(self, context: Context, event: Event) -> Mated | State:
        return self.click(context, event) if self.clicked and not self.landing.stamp else State.CANCELED

    def click(self, context: Context, event: Event) -> Mated | State:
        if self._wall and not self.finds(context, event):
            return self.complain(
                context, "That is not the opposite wall. Click a flat face that is parallel to the first"
            )
        return super().click(context, event)

    def take(self, context: Context, event: Event) -> Mated | State:
        if event.shift and self.hover.kind == HoverKind.FLAT and not self._wall:
            self._wall, self.hover = self.hover, None
            self.show(context)
            return State.RUNNING
        self._wall = None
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
        self.job = mate_job.current(context) if self._goes_on else None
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
        self.seating = self.transform = self.posed = None
        if self._wall and not exists(self._wall.owner):
            self._wall = None

    def show(self, context: Context, trouble: str = "") -> None:
        self.seating = self.transform = self.posed = None
        if len(self.clicked) == 1 and self.hover:
            gap = self.typed.value(Quantity.length(context.scene)) if self.typed.text else self.landing.gap
            landing, pair = replace(self.landing, gap=gap or 0.0), self._pair(self.hover)
            is_free = landing.stamp or landing.detach
            try:
                if not is_free and (jointed := through_joints.jointed_part(context, pair.part, pair.hosts)):
                    self.posed, self.seating = landing.by_joints(pair, jointed)
                else:
                    self.transform, self.seating = landing.of(pair)
            except AnyAxisError as error:
                trouble = trouble or str(error)
        super().show(context, trouble)

    def answer(self, context: Context) -> Mated:
        gap = Quantity.length(context.scene).read(self.typed.text) if self.typed.text else self.landing.gap
        mated = Mated(self._pair(self.clicked[1]), replace(self.landing, gap=gap))
        mated.landing.of(mated.pair)  # If it cannot land so, the click is asked for again.
        return mated

    def _pair(self, goal: Hover) -> Pair:
        part = self.clicked[0]
        job = None if self._limit else self.job
        return Pair(
            click_of(part, at_spot=False),
            click_of(goal),
            part.owner.name if part.owner else "",
            [*(job.hosts if job else ()), *([goal.owner.name] if goal.owner else [])],
            part.doubt or goal.doubt,
            job.seating.mates if job else [],
            is_on_floor=goal.kind == HoverKind.FLOOR,
            slides=self._limit.slides if self._limit else None,
        )


def _walls(first: Hover, second: Hover | None) -> Walls | None:
    """The two, if the second is another flat face that is parallel to the first."""
    if second is None or second.kind != HoverKind.FLAT or np.array_equal(first.position, second.position):
        return None
    if abs(first.feature.direction @ second.feature.direction) < flats.PARALLEL:
        return None
    middle = (first.position + second.position) / 2
    return Walls(middle, first.kind, first.owner, first.feature, first.spot, opposite=second)
