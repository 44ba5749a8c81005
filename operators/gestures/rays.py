"""Ask which way a projection goes: along a clicked edge or a world axis, from a clicked point, or square."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from bpy.types import Context, Event, Object

from ...core.errors import AnyAxisError
from ...core.projection import projection
from ...core.recognition.feature import Kind
from ...core.reference import Reference
from ...core.transform import Transform
from ...core.values import Vector3
from ...scene.data import arrays
from ...scene.picking.hover import Hover
from ..marks import Axis, Ghost, Mark, Tint
from .clicks import Clicks
from .gesture import State, pressed
from .status import Hint


@dataclass(frozen=True, eq=False)
class Rays:
    """With neither a direction nor an eye, they are square to the plane."""

    along: Vector3 | None = None
    eye: Vector3 | None = None

    @staticmethod
    def of_object(source: Object) -> "Rays":
        """Those of a light or a camera. A sun's and an orthographic camera's are parallel."""
        world = arrays.to_array(source.matrix_world)
        is_parallel = getattr(source.data, "type", "") in ("SUN", "ORTHO")
        return Rays(along=-world[:3, 2]) if is_parallel else Rays(eye=world[:3, 3])

    @staticmethod
    def of_hover(hover: Hover) -> "Rays":
        if hover.feature:
            return Rays(along=hover.feature.direction)
        if hover.owner and hover.owner.type in ("LIGHT", "CAMERA"):
            return Rays.of_object(hover.owner)
        return Rays(eye=hover.position)


class PickRays(Clicks[Rays]):
    wanted = 1
    tint = Tint.SECOND

    def __init__(self, plane: Reference) -> None:
        super().__init__()
        self._plane = plane

    def kinds(self) -> tuple[Kind, ...]:
        return ("EDGE",)

    def prompt(self, context: Context) -> str:
        return "Click an edge to project along, or a lamp or a point to project from. Enter flattens"

    def own_hints(self, context: Context) -> list[Hint]:
        hints = [("EVENT_RETURN", "Square"), ("EVENT_X", ""), ("EVENT_Y", ""), ("EVENT_Z", "World Axis")]
        return [*hints, ("EVENT_C", "From the Camera")] if context.scene.camera else hints

    def handle(self, context: Context, event: Event) -> Rays | State:
        key = "" if event.alt or event.shift or event.ctrl else pressed(event)
        try:
            if key in ("X", "Y", "Z"):
                return self._checked(Rays(along=np.eye(3)["XYZ".index(key)]))
            if key == "C" and context.scene.camera:
                return self._checked(Rays.of_object(context.scene.camera))
        except AnyAxisError as error:
            return self.complain(context, str(error))
        return super().handle(context, event)

    def confirm(self, context: Context, event: Event) -> Rays:
        return Rays()

    def answer(self, context: Context) -> Rays:
        return self._checked(Rays.of_hover(self.clicked[-1]))

    def marks(self, context: Context) -> list[Mark]:
        """The ghost is where a click would put the selection; or with nothing under the mouse, where Enter would."""
        marks: list[Mark] = [Axis(self._plane, is_plane=True), *super().marks(context)]
        with suppress(AnyAxisError):
            marks.append(Ghost(self._transform(Rays.of_hover(self.hover) if self.hover else Rays())))
        return marks

    def _transform(self, rays: Rays) -> Transform:
        return projection(self._plane.origin, self._plane.direction, rays.along, rays.eye)

    def _checked(self, rays: Rays) -> Rays:
        """Raise now, while another can still be chosen, if they never meet the plane."""
        self._transform(rays)
        return rays
