"""What is selected: objects, and the elements of those that are being edited."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import bmesh
import bpy
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Armature, Context, Object, PoseBone, SpaceView3D, Spline

from ...core import matrices, tolerances
from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ...core.values import Array, Mask, Points
from . import arrays, point_geometry
from .access import curve_of, mesh_of
from .clips import unassigned
from .hierarchy import Hierarchy
from .players import is_animated
from .progress import Progress

_wrappers: dict[int, BMesh] = {}


def edit_mesh(obj: Object) -> BMesh:
    """The BMesh of an edited object.

    Blender passes over the whole mesh when Python first touches an element, and again when Python lets
    go of the BMesh, which also invalidates its elements. So it is held; Blender empties it when it is freed.
    """
    bm = _wrappers[obj.data.session_uid] = bmesh.from_edit_mesh(mesh_of(obj))
    return bm


def click_history(bm: BMesh) -> list[Any]:
    """The elements that were clicked, the active one last."""
    return list(bm.select_history)  # type: ignore[call-overload]


def release_meshes() -> None:
    """Let go of every BMesh."""
    _wrappers.clear()


def selected_objects(context: Context) -> list[Object]:
    """The selected objects that show. The view layer knows nothing of Local View: it serves only without a window."""
    found = getattr(context, "selected_objects", None)
    return list(context.view_layer.objects.selected if found is None else found)


def has_selected_objects(context: Context) -> bool:
    """Whether there are any, without the cost of listing them."""
    viewport = context.space_data if isinstance(context.space_data, SpaceView3D) else None
    return any(obj.visible_get(viewport=viewport) for obj in context.view_layer.objects.selected)


def edited_objects(context: Context) -> list[Object]:
    """The objects in the current mode, the active one first. In Edit Mode, shared data is listed once."""
    active = context.view_layer.objects.active
    in_mode = getattr(context, "objects_in_mode", context.view_layer.objects)
    found: dict[object, Object] = {}
    for obj in (active, *in_mode):
        if obj.mode == active.mode and obj.type == active.type:
            found.setdefault(obj if obj.mode == "POSE" else obj.data, obj)
    return list(found.values())


def selected_joints(armature: Armature) -> tuple[Mask, Mask]:
    """Which heads and which tails move. A connected head is its parent's tail."""
    bones = list(armature.edit_bones)
    rows = {bone: row for row, bone in enumerate(bones)}
    shown = [
        not bone.hide and (not bone.collections or any(c.is_visible_effectively for c in bone.collections))
        for bone in bones
    ]
    heads, tails = (
        arrays.read(armature.edit_bones, flag, dtype=bool) & np.array(shown, bool)
        for flag in ("select_head", "select_tail")
    )
    joined = [(row, rows[bone.parent]) for row, bone in enumerate(bones) if bone.use_connect and bone.parent]
    for child, parent in joined:
        tails[parent] |= heads[child]
    for child, parent in joined:
        heads[child] = tails[parent]
    return heads, tails


def selected_bones(obj: Object) -> list[PoseBone]:
    """The visible selected pose bones of one armature."""
    return [bone for bone in bpy.context.selected_pose_bones or () if bone.id_data == obj]


def to_world(obj: Object, points: Array) -> Array:
    """Points in an object's coordinates, in the world's."""
    return matrices.mapped(arrays.to_array(obj.matrix_world), points)


def selected_vertices(obj: Object, progress: Progress) -> list[BMVert]:
    """Vertices that were not clicked, by index; then the clicked ones. Only the former cost a scan of the mesh."""
    bm = edit_mesh(obj)
    history = click_history(bm)
    clicked = dict.fromkeys(vert for each in history for vert in getattr(each, "verts", (each,)) if vert.select)
    if len(clicked) == mesh_of(obj).total_vert_sel:
        return list(clicked)
    return [*(vert for vert in progress.each(bm.verts) if vert.select and vert not in clicked), *clicked]


def spline_points(spline: Spline) -> tuple[Any, str, int]:
    """A spline's control points, the flag that selects one, and the width of its `co`."""
    return (
        (spline.bezier_points, "select_control_point", 3) if spline.type == "BEZIER" else (spline.points, "select", 4)
    )


def selected_strokes(obj: Any) -> list[tuple[Any, Any, Mask]]:
    """For Grease Pencil before 4.3: each stroke that has selected points, as its layer, its points, and which."""
    found = []
    for layer in obj.data.layers:
        frames = [
            each for each in layer.frames if each == layer.active_frame or (obj.data.use_multiedit and each.select)
        ]
        for stroke in (stroke for frame in frames if not (layer.hide or layer.lock) for stroke in frame.strokes):
            rows = arrays.read(stroke.points, "select", dtype=bool)
            if rows.any():
                found.append((layer, stroke.points, rows))
    return found


def is_wholly_selected(obj: Object) -> bool:
    """Whether all points of an edited mesh or curve are selected."""
    if obj.type == "MESH":
        return mesh_of(obj).total_vert_sel == len(edit_mesh(obj).verts)
    if obj.type != "CURVE":
        return False
    parts = map(spline_points, curve_of(obj).splines)
    return all(arrays.read(points, flag, dtype=bool).all() for points, flag, _ in parts)


def control_points(obj: Object) -> Array:
    """The selected points of anything but a mesh, in its own coordinates."""
    data: Any = obj.data
    if obj.type in point_geometry.OBJECT_TYPES:
        inward = matrices.inverted_placements(arrays.to_array(obj.matrix_world))
        parts = [
            matrices.mapped(inward @ part.world, arrays.positions(part.geometry)[part.selected()["position"]])
            for part in point_geometry.edited_geometries(obj)
        ]
        return np.concatenate([np.empty((0, 3)), *parts])
    if obj.type == "GPENCIL":
        parts = [
            matrices.mapped(arrays.to_array(layer.matrix_layer), arrays.read(points, "co", 3)[rows])
            for layer, points, rows in selected_strokes(obj)
        ]
        return np.concatenate([np.empty((0, 3)), *parts])
    if obj.type == "LATTICE":
        return arrays.read(data.points, "co_deform", 3)[arrays.read(data.points, "select", dtype=bool)]
    if obj.mode == "POSE":
        return arrays.stacked(end for bone in selected_bones(obj) for end in (bone.head, bone.tail))
    if obj.type == "ARMATURE":
        ends = np.stack([arrays.read(data.edit_bones, end, 3) for end in ("head", "tail")], axis=1)
        joints = ends[np.stack(selected_joints(data), axis=1)]
        return joints[np.sort(np.unique(joints, axis=0, return_index=True)[1])]
    found = [np.empty((0, 3))]
    for spline in data.splines:
        points, flag, width = spline_points(spline)
        found.append(arrays.read(points, "co", width)[arrays.read(points, flag, dtype=bool), :3])
    return np.concatenate(found)


def select_only(objects: Iterable[Object], active: Object | None) -> None:
    """Make these objects the selection, among those that show."""
    arrays.update()  # Until then, the view layer still lists removed objects.
    for obj in selected_objects(bpy.context):
        obj.select_set(False)
    for obj in objects:
        obj.select_set(True)
    bpy.context.view_layer.objects.active = active


def whole_parts(context: Context) -> list[Object]:
    """The selected objects, and those of their descendants that could be selected."""
    found = Hierarchy().with_descendants(selected_objects(context))
    return [obj for obj in found if obj.visible_get() and not obj.hide_select]


def select_part(context: Context, part: Object, beside: Object | None = None) -> None:
    """Select just an object that was clicked; unless it moves with the selection already, and `beside` does not."""

    def moves(obj: Object | None) -> bool:
        while obj and not obj.select_get():
            obj = obj.parent
        return obj is not None

    if moves(part) and not moves(beside):
        return
    if part.hide_select:
        raise AnyAxisError(f'"{part.name}" cannot be selected. Make it selectable in the Outliner')
    select_only([part], part)


def has_selected_elements(context: Context) -> bool:
    """In any mode but Object Mode."""
    edited = edited_objects(context)
    return any(mesh_of(obj).total_vert_sel if obj.type == "MESH" else len(control_points(obj)) for obj in edited)


def _selected_in_world(obj: Object) -> Points:
    is_mesh = obj.type == "MESH"
    return to_world(
        obj, arrays.stacked(vert.co for vert in selected_vertices(obj, Progress())) if is_mesh else control_points(obj)
    )


def holds_ring(obj: Object, axis: Reference, radius: float) -> bool:
    """Whether the selected points of an edited object go round an axis at a distance."""
    flat = (_selected_in_world(obj) - axis.origin) @ axis.frame[:3, :2]
    ring = flat[np.abs(np.linalg.norm(flat, axis=1) - radius) <= tolerances.THIN * radius]
    return len(ring) >= 3 and bool(np.linalg.norm(ring.mean(axis=0)) < radius / 4)


def are_selected(obj: Object, places: Points) -> Mask:
    """At which of a few places in the world an edited object has a selected point."""
    points = _selected_in_world(obj)
    noise = tolerances.EVALUATED * np.abs(places).max(initial=0)
    return np.array([np.abs(points - place).max(axis=1).min(initial=np.inf) <= noise for place in places], bool)


@contextmanager
def outside_edit_mode() -> Iterator[None]:
    """Leave Edit Mode for a moment, and come back with the same objects, which need not be the selected ones."""
    objects = bpy.context.view_layer.objects
    selected, edited = list(objects.selected), [obj for obj in objects if obj.mode == "EDIT"]
    bpy.ops.object.mode_set(mode="OBJECT")
    try:
        yield
    finally:
        select_only(edited, objects.active)
        bpy.ops.object.mode_set(mode="EDIT")
        select_only(selected, objects.active)


def viewport_override() -> dict[str, Any]:
    """The context of a 3D Viewport that shows this scene, for operators that need one; empty if there is none."""
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D" and window.scene == bpy.context.scene:
                return {"window": window, "area": area, "region": next(r for r in area.regions if r.type == "WINDOW")}
    return {}


def animated_selection(context: Context) -> Iterator[Object | PoseBone]:
    """The selected objects or pose bones whose channels are animated."""
    if context.mode == "OBJECT" and bpy.data.actions:
        yield from (obj for obj in context.view_layer.objects.selected if is_animated(obj))
    elif context.mode == "POSE":
        yield from (
            bone
            for obj in edited_objects(context)
            if obj.animation_data
            for bone in selected_bones(obj)
            if is_animated(bone)
        )


def has_animated_selection(context: Context) -> bool:
    """Whether any is animated now, or may be by a clip that does not play."""
    if next(animated_selection(context), None) is not None:
        return True
    if context.mode not in ("OBJECT", "POSE") or not bpy.data.actions:
        return False
    animations = [obj.animation_data for obj in context.view_layer.objects.selected if obj.animation_data]
    return any(each.nla_tracks for each in animations) or (bool(animations) and any(unassigned()))
