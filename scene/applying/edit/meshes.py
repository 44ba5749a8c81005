"""Selected vertices of meshes in Edit Mode."""

from functools import partial
from typing import Any

import bmesh
import bpy
import numpy as np

from ....core import matrices
from ...data import arrays
from ...data.arrays import Array
from ...data.selection import edit_mesh
from ..geometry import normals
from ..geometry.points import images, in_space_of
from ..journal import Journal
from ..options import MAX_NEW_POINTS, Options, check_amount

LARGE = 20_000
"""From this many vertices on, a pass over a mesh in Python is worth avoiding."""


def move(objects: list[Any], motions: Array, options: Options, journal: Journal) -> bool:
    """Transform the selected vertices, or add a copy of the selection for each matrix."""
    objects = sorted((obj for obj in objects if obj.data.total_vert_sel), key=lambda obj: obj.data.total_vert_sel)
    if options.copies:
        # An edited vertex takes about ten times the memory of a stored one.
        check_amount(sum(obj.data.total_vert_sel for obj in objects) * len(motions), MAX_NEW_POINTS // 10, "vertices")
    customs: list[normals.CustomNormals] = []
    for obj in objects:
        changes = in_space_of(arrays.to_array(obj.matrix_world), motions, obj.name)
        bm = edit_mesh(obj)
        # Blender's own loop cannot be undone exactly, so only the very last write may use it.
        if obj == objects[-1] and not customs and not options.copies and _suits_blender(obj, bm, changes[0]):
            journal.finish_with(partial(_transform_in_place, obj, changes[0]))
        else:
            customs += _transform(obj, bm, changes, options, journal)
    if customs:
        journal.finish_with(lambda: _store_normals(customs, journal))
    return bool(objects)


def _refresh(obj: Any, bm: Any, *, destructive: bool) -> None:
    bm.normal_update()
    bmesh.update_edit_mesh(obj.data, loop_triangles=True, destructive=destructive)


def _suits_blender(obj: Any, bm: Any, change: Array) -> bool:
    """Whether `BMesh.transform` does all that is needed, and its float32 sums cancel no digits."""
    if len(bm.verts) < LARGE or matrices.has_perspective(change) or matrices.mirrors(change):
        return False
    if obj.data.shape_keys or normals.need_care(obj.data, change[None]):
        return False
    box = arrays.to_array(obj.bound_box)
    terms = (np.abs(box) @ np.abs(change[:3, :3]).T + np.abs(change[:3, 3])).max()
    return bool(terms < min(8 * np.abs(matrices.mapped(change, box)).max(), 1e30))


def _transform_in_place(obj: Any, change: Array) -> None:
    bm = edit_mesh(obj)
    bm.transform(arrays.to_matrix(change), filter={"SELECT"})
    _refresh(obj, bm, destructive=False)


def _transform(obj: Any, bm: Any, changes: Array, options: Options, journal: Journal) -> list[normals.CustomNormals]:
    journal.undo_with(lambda: _refresh(obj, bm, destructive=True))
    groups = [[vert for vert in journal.each(bm.verts) if vert.select and not vert.hide]]
    layers: list[Any] = [None]
    keys = obj.data.shape_keys
    if (
        options.shape_keys == "ALL"
        or options.copies
        or (options.shape_keys == "AUTO" and keys and obj.active_shape_key == keys.reference_key)
    ):
        layers += bm.verts.layers.shape.values()
    olds = [arrays.stacked(vert[layer] if layer else vert.co for vert in groups[0]) for layer in layers]
    news = [[images(change, old, obj.name) for old in olds] for change in changes]
    if options.copies:
        groups = _duplicate(bm, groups[0], len(changes), journal)
    else:
        journal.undo_with(lambda: _put(groups[0], layers, olds, journal))

    customs = []
    if normals.need_care(obj.data, changes):
        obj.update_from_editmode()
        bm.verts.index_update()
        motion_of = np.full(len(bm.verts), -1)
        for index, verts in enumerate(groups):
            motion_of[[vert.index for vert in verts]] = index
        customs.append(normals.CustomNormals(obj.data, changes, motion_of))

    mirrored: set[Any] = set()
    for verts, change, values in zip(journal.each(groups), changes, news):
        _put(verts, layers, values, journal)
        mirrored.update(verts if matrices.mirrors(change) else ())
    if mirrored:
        faces = [face for face in journal.each(bm.faces) if mirrored.issuperset(face.verts)]
        bmesh.ops.reverse_faces(bm, faces=faces, flip_multires=True)
        journal.undo_with(lambda: bmesh.ops.reverse_faces(bm, faces=faces, flip_multires=True))
    _refresh(obj, bm, destructive=bool(mirrored or options.copies))
    return customs


def _put(verts: list[Any], layers: list[Any], values: list[Array], journal: Journal) -> None:
    for layer, points in zip(layers, values):
        for vert, point in zip(journal.each(verts), zip(*points.T.tolist())):
            if layer is None:
                vert.co = point
            else:
                vert[layer] = point


def _duplicate(bm: Any, verts: list[Any], count: int, journal: Journal) -> list[list[Any]]:
    """The vertices of `count` copies of the selection, which are selected in its place."""
    original = [*verts, *(each for each in (*bm.edges, *bm.faces) if each.select and not each.hide)]
    sets, history = [original], list(bm.select_history)

    def take_back() -> None:
        bmesh.ops.delete(bm, geom=[vert for made in sets[1:] for vert in made[: len(verts)]], context="VERTS")
        for each in original:
            each.select = True
        for each in history:
            bm.select_history.add(each)

    journal.undo_with(take_back)
    # Each call costs a pass over the whole mesh, so the copies are copied too.
    for _ in journal.each(range(count.bit_length())):
        sources = sets[: count + 1 - len(sets)]
        result = bmesh.ops.duplicate(bm, geom=[each for source in sources for each in source])
        twins = result["vert_map"] | result["edge_map"] | result["face_map"]
        sets += [[twins[each] for each in source] for source in sources]
    bm.select_history.clear()
    for each in reversed(original):
        each.select = False
    for made in sets[1:]:
        for each in made:
            each.select = True
    return [made[: len(verts)] for made in sets[1:]]


def _store_normals(customs: list[normals.CustomNormals], journal: Journal) -> None:
    """Python cannot reach the custom normals of an edited mesh, so Edit Mode is left for a moment."""
    bpy.ops.object.mode_set(mode="OBJECT")
    try:
        for custom in customs:
            custom.store(journal)
    finally:
        bpy.ops.object.mode_set(mode="EDIT")
