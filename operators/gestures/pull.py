"""Pull a point of a jointed part, and have the chain follow the mouse."""

import math
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Context, Event, Object

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.placement.constraints import Mate
from ...core.placement.datums import Line, Point
from ...core.recognition.feature import ALL_KINDS
from ...core.values import Vector3
from ...scene.applying import entrance
from ...scene.applying.jointing import posing
from ...scene.applying.jointing.reaching import JointedPart, Posed
from ...scene.applying.journal import Journal
from ...scene.data import arrays
from ...scene.settings.store import settings_of
from .. import sight, through_joints
from ..marks import Dot, Mark, Path, Tint
from .gesture import Gesture, State
from .pointer import Pointer, cone_at
from .status import Hint

_MOST_SHOWN = 6


class Press(NamedTuple):
    """Where the button went down. By the time that the click is dealt with, the mouse may have left the part."""

    mouse_x: int
    mouse_y: int


class Pull(Gesture[Posed]):
    """It begins with the button down. Letting go before the mouse has moved changes nothing."""

    cursor = "DEFAULT"
    follows_mouse = False
    keeps_handles = True

    def __init__(self, context: Context, press: Press) -> None:
        super().__init__()
        self._press = press
        self._journal = Journal(tentative=True)
        self._is_heavy = not entrance.is_light(context)
        self._posed: Posed | None = None
        self._tether = np.empty((0, 3))

    def start(self, context: Context, event: Event) -> State:
        event = cast(Event, self._press)
        hover = Pointer().at(context, event, ALL_KINDS)
        jointed = JointedPart.of(hover.owner) if hover and hover.owner else None
        if jointed is None:
            return State.CANCELED
        self._jointed = jointed
        self._view = sight.view_under(context, event)
        hit = _first_hit(jointed.part, self._ray(event))
        self._grip = hover.position if hit is None else hit
        return State.RUNNING

    def _ray(self, event: Event) -> Line:
        cone = cone_at(self._view, event, 1)
        return Line(cone.origin, cone.direction)

    def handle(self, context: Context, event: Event) -> Posed | State:
        if (event.type, event.value) == ("LEFTMOUSE", "RELEASE"):
            return self._posed or State.CANCELED
        way = math.dist((event.mouse_x, event.mouse_y), self._press)
        if event.type == "MOUSEMOVE" and (self._posed or way > context.preferences.inputs.drag_threshold_mouse):
            self._follow(context, self._ray(event))
        return State.RUNNING

    def _follow(self, context: Context, ray: Line) -> None:
        self.keeps_handles = False
        self._journal.roll_back()
        self._posed = self._jointed.reached([Mate(Point(self._grip), ray)], self._posed or self._jointed.at_rest())
        grip = matrices.mapped(self._posed.motion_of(self._jointed.part), self._grip)
        self._tether = np.array([grip, ray.origin + (grip - ray.origin) @ ray.direction * ray.direction])
        values = list(self._posed.values.items())[-_MOST_SHOWN:]
        words = [f"{joint.empty.name}: {posing.in_words(joint, value)}" for joint, value in values]
        if settings_of(context.scene).stop_at_contact:
            words.append("A pull does not stop at contact")
        try:
            if not self._is_heavy:
                self._posed.take(self._journal)
        except AnyAxisError as error:
            self._journal.roll_back()
            words = [str(error)]
        self._journal.end()
        self.header = "   ".join(words)

    def take_back(self) -> None:
        self._journal.roll_back()

    def hints(self, context: Context) -> list[Hint]:
        return [("MOUSE_LMB_DRAG", "Pull"), ("MOUSE_RMB", "Cancel (Esc)")]

    def marks(self, context: Context) -> list[Mark]:
        if self._posed is None:
            return []
        ghosts: list[Mark] = [through_joints.ghost_of(self._posed)] if self._is_heavy else []
        return [*ghosts, Path(self._tether, Tint.TROUBLE), Dot(self._tether[0])]


def _first_hit(part: Object, ray: Line) -> Vector3 | None:
    world = arrays.to_array(part.matrix_world)
    if part.type != "MESH" or matrices.is_flat(world):
        return None
    inverse = matrices.inverted_placements(world)
    origin, direction = matrices.mapped(inverse, ray.origin), inverse[:3, :3] @ ray.direction
    is_hit, point, _, _ = part.ray_cast(origin.tolist(), direction.tolist())
    return matrices.mapped(world, arrays.to_array(point)) if is_hit else None
