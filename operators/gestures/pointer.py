"""From the mouse in a viewport to what is under it."""

from collections.abc import Container
from dataclasses import replace
from functools import partial

import numpy as np
from bpy.types import Context, Event, Object, Region, SpaceView3D
from bpy_extras import view3d_utils

from ...core import matrices
from ...core.mesh.box_tree import boxes_meet
from ...core.recognition.feature import Kind
from ...core.values import Array
from ...scene.data import arrays
from ...scene.data.access import viewport_of
from ...scene.picking.hover import Hover
from ...scene.picking.near_elements import PickOptions
from ...scene.picking.pick_cone import PickCone
from ...scene.picking.pick_scene import PickScene
from ...scene.picking.pointing import on_floor, under_mouse
from ...scene.settings import mate_job
from .. import sight

_SNAP_PIXELS = 16


def cone_at(region: Region, event: Event, pixels: float) -> PickCone:
    """What is within some pixels of the mouse."""
    mouse = (event.mouse_x - region.x, event.mouse_y - region.y)
    places = (mouse, (mouse[0] + pixels, mouse[1]))
    origins = arrays.to_array(
        [view3d_utils.region_2d_to_origin_3d(region, region.data, at, clamp=1.0) for at in places]
    )
    rays = arrays.to_array([view3d_utils.region_2d_to_vector_3d(region, region.data, at) for at in places])
    radius, spread = (float(np.linalg.norm(pair[1] - pair[0])) for pair in (origins, rays))
    return PickCone(origins[0], rays[0] / np.linalg.norm(rays[0]), radius, spread)


def _clipping(region: Region, viewport: SpaceView3D) -> Array:
    """Clip Start and Clip End, which in a camera view are the camera's; and the Clipping Region."""
    view = region.data
    *_, depth, w = arrays.to_array(view.window_matrix) @ arrays.to_array(view.view_matrix)
    planes = [w + depth, w - depth]
    if view.use_clip_planes and viewport.shading.type in ("WIREFRAME", "SOLID"):
        planes += list(arrays.to_array(view.clip_planes)[:4])
    return np.array(planes)


class Pointer:
    """Keeps what it has read of the scene from one mouse move to the next."""

    def __init__(
        self, ignored: Container[Object] = (), limit: float = np.inf, *, without_selected: bool = False
    ) -> None:
        self._new_scene = partial(PickScene, ignored=ignored, limit=limit, without_selected=without_selected)
        self._state: tuple[int, ...] = ()

    def at(
        self, context: Context, event: Event, kinds: tuple[Kind, ...] = (), *, floor: bool = False, **wishes: bool
    ) -> Hover | None:
        """A point to snap to, or a feature of one of these kinds; else the `floor`. `wishes` are `PickOptions`."""
        view, viewport = sight.view_under(context, event), viewport_of(context)
        if not sight.contains(view, event):
            return None
        state = (viewport.as_pointer(), len(context.view_layer.objects), context.scene.frame_current)
        if state != self._state:
            self._state, self._pick_scene = state, self._new_scene(viewport)
        cone, shading = cone_at(view, event, _SNAP_PIXELS * context.preferences.system.ui_scale), viewport.shading
        cone = replace(cone, bounds=_clipping(view, viewport))
        options = PickOptions(
            kinds,
            see_through=shading.type == "WIREFRAME" or (shading.type == "SOLID" and shading.show_xray),
            fronts_only=shading.type == "SOLID" and shading.show_backface_culling,
            **wishes,
        )
        return under_mouse(self._pick_scene, cone, options) or (on_floor(cone) if floor else None)


class HeldFirst(Pointer):
    """Finds the part that mates hold, even where the first of them has buried it in another."""

    def __init__(self, limit: float = np.inf) -> None:
        super().__init__(limit=limit)
        self._on_held = Pointer(_AllButHeld(), limit)

    def at(
        self, context: Context, event: Event, kinds: tuple[Kind, ...] = (), *, floor: bool = False, **wishes: bool
    ) -> Hover | None:
        found = super().at(context, event, kinds, floor=floor, **wishes)
        if context.mode == "OBJECT" and found and found.owner in _AllButHeld() and mate_job.current(context):
            held = self._on_held.at(context, event, kinds, **wishes)
            if held and held.owner and boxes_meet(_box(held.owner), _box(found.owner)):
                return held
        return found


class _AllButHeld:
    """The objects that do not move with the selection."""

    def __contains__(self, obj: object) -> bool:
        return isinstance(obj, Object) and not obj.select_get() and (obj.parent is None or obj.parent in self)


def _box(obj: Object) -> Array:
    corners = matrices.mapped(arrays.to_array(obj.matrix_world), arrays.to_array(obj.bound_box))
    return np.r_[corners.min(axis=0), corners.max(axis=0)]
