"""Collect snapped points from clicks in the viewport."""

from collections.abc import Callable

import numpy as np
from bpy.types import Context, Event, Operator, Region
from bpy_extras import view3d_utils

from ...core.errors import AnyAxisError
from ...core.values import Vector3
from ...scene.data import arrays
from ...scene.data.access import viewport_of
from ...scene.picking.points import PointSet
from ...scene.picking.snapping import Cone, Snap, SnapIndex
from . import modal
from .modal import State

_SNAP_PIXELS = 16
_NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "MOUSEROTATE", "MOUSESMARTZOOM", "NDOF_", "NUMPAD_", "HOME", "TIMER")
_HINTS = [
    ("MOUSE_LMB", "Pick Point"),
    ("BACK", "Take Back (Backspace)"),
    ("EVENT_RETURN", "Finish Early"),
    ("MOUSE_MMB", "Navigate"),
    ("MOUSE_RMB", "Cancel (Esc)"),
]


def cone_at(region: Region, mouse: tuple[float, float], pixels: float) -> Cone:
    """What is within some pixels of the mouse."""
    places = (mouse, (mouse[0] + pixels, mouse[1]))
    origins = arrays.to_array(
        [view3d_utils.region_2d_to_origin_3d(region, region.data, at, clamp=1.0) for at in places]
    )
    rays = arrays.to_array([view3d_utils.region_2d_to_vector_3d(region, region.data, at) for at in places])
    radius, spread = (float(np.linalg.norm(pair[1] - pair[0])) for pair in (origins, rays))
    return Cone(origins[0], rays[0] / np.linalg.norm(rays[0]), radius, spread)


class Clicks(modal.Gesture):
    """Asks for one point for each prompt, and hands them to `use`, which may raise to have the last one again."""

    def __init__(
        self,
        operator: Operator,
        prompts: list[str],
        use: Callable[[Context, PointSet], None],
        *,
        for_target: bool = False,
    ) -> None:
        self._operator, self._prompts, self._use, self.for_target = operator, prompts, use, for_target
        self.points: list[Vector3] = []
        self.hover: Snap | None = None

    def start(self, context: Context, event: Event) -> None:
        self._index = SnapIndex(context, context.space_data)
        self._show(context)

    def handle(self, context: Context, event: Event) -> State:
        pressed = modal.pressed(event)
        if pressed in ("RET", "NUMPAD_ENTER") and self.points:
            return self._finish(context)
        if event.type.startswith(_NAVIGATION) or (event.alt and event.type == "LEFTMOUSE"):
            return State.PASSED
        if event.type == "MOUSEMOVE" or pressed == "LEFTMOUSE":
            self.hover = self._snap(context, event)
        if pressed == "LEFTMOUSE" and self.hover:
            self.points.append(self.hover.position)
            if len(self.points) == len(self._prompts):
                return self._finish(context)
        elif pressed == "BACK_SPACE":
            del self.points[-1:]
        self._show(context)
        return State.RUNNING

    def _snap(self, context: Context, event: Event) -> Snap | None:
        view, shading = modal.view_under(context, event), viewport_of(context).shading
        if not modal.contains(view, event):
            return None
        cone = cone_at(
            view, (event.mouse_x - view.x, event.mouse_y - view.y), _SNAP_PIXELS * context.preferences.system.ui_scale
        )
        see_through = shading.type == "WIREFRAME" or (shading.type == "SOLID" and shading.show_xray)
        return self._index.nearest(context, cone, see_through=see_through)

    def _show(self, context: Context) -> None:
        modal.show(context, self._prompts[len(self.points)] + (f": {self.hover.kind}" if self.hover else ""), _HINTS)

    def _finish(self, context: Context) -> State:
        try:
            self._use(context, PointSet(np.array(self.points), clicked=True))
        except AnyAxisError as error:
            self._operator.report({"WARNING"}, str(error))
            self.points.pop()
            self._show(context)
            return State.RUNNING
        return State.DONE
