"""Collect snapped points from clicks in the viewport."""

from typing import Any

import numpy as np
from bpy.types import Context, Event, Region
from bpy_extras import view3d_utils

from ...core.errors import AnyAxisError
from ...scene.data import arrays
from ...scene.picking.points import Points
from ...scene.picking.snapping import Cone, Snap, SnapIndex
from . import modal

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


class Clicking:
    """Invoked in a viewport, asks for one point for each of `prompts()` and hands them to `use`."""

    execute: Any
    refuse: Any
    report: Any

    def prompts(self) -> list[str]:
        raise NotImplementedError

    def use(self, context: Context, points: Points) -> list[str] | None:
        raise NotImplementedError

    def check_ready(self, context: Context) -> None:
        """Raise now what would be raised after the last click anyway."""

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if not modal.in_viewport(context):
            return self.execute(context)
        try:
            self.check_ready(context)
        except AnyAxisError as error:
            return self.refuse(error)
        self._index = SnapIndex(context, context.space_data)
        self._gesture = modal.begin(context, self, "CROSSHAIR")
        self._gesture.for_target = getattr(self, "slot", "") == "TARGET"
        self._show(context)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[Any]:
        gesture, pressed = self._gesture, event.type if event.value == "PRESS" else ""
        if gesture.is_over(context) or pressed in ("ESC", "RIGHTMOUSE"):
            self.cancel(context)
            return {"CANCELLED"}
        if pressed in ("RET", "NUMPAD_ENTER") and gesture.points:
            return self._finish(context)
        if event.type.startswith(_NAVIGATION) or (event.alt and event.type == "LEFTMOUSE"):
            return {"PASS_THROUGH"}
        if event.type == "MOUSEMOVE" or pressed == "LEFTMOUSE":
            gesture.hover = self._snap(context, event)
        if pressed == "LEFTMOUSE" and gesture.hover:
            gesture.points.append(gesture.hover.position)
            if len(gesture.points) == len(self.prompts()):
                return self._finish(context)
        elif pressed == "BACK_SPACE":
            del gesture.points[-1:]
        self._show(context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        modal.end(self._gesture)

    def _snap(self, context: Context, event: Event) -> Snap | None:
        view, shading = modal.view_under(context, event), context.space_data.shading
        if not modal.contains(view, event):
            return None
        cone = cone_at(
            view, (event.mouse_x - view.x, event.mouse_y - view.y), _SNAP_PIXELS * context.preferences.system.ui_scale
        )
        see_through = shading.type == "WIREFRAME" or (shading.type == "SOLID" and shading.show_xray)
        return self._index.nearest(context, cone, see_through=see_through)

    def _show(self, context: Context) -> None:
        gesture = self._gesture
        modal.show(
            context, self.prompts()[len(gesture.points)] + (f": {gesture.hover.kind}" if gesture.hover else ""), _HINTS
        )

    def _finish(self, context: Context) -> set[Any]:
        try:
            notes = self.use(context, Points(np.array(self._gesture.points), clicked=True))
        except AnyAxisError as error:
            self.report({"WARNING"}, str(error))
            self._gesture.points.pop()
            self._show(context)
            return {"RUNNING_MODAL"}
        modal.end(self._gesture)
        for note in notes or ():
            self.report({"INFO"}, note)
        return {"FINISHED"}
