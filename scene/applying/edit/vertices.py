"""Selected vertices of meshes in Edit Mode."""

import itertools
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import Any

import bmesh
import bpy
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import MirrorModifier, Object

from ....core import matrices, tolerances
from ....core.values import Indices, Matrices
from ...data import arrays
from ...data.access import mesh_of
from ...data.selection import edit_mesh, outside_edit_mode
from .. import sides
from ..geometry import meshes, normals, shape_keys
from ..geometry.mapping import in_space_of, suits_float32
from ..journal import Journal
from ..options import MAX_NEW_POINTS, Options, check_amount
from . import seams
from .mesh_copies import duplicate, select_too

_FEW_COPIES = 16
"""Up to this many can each be made from the last in float32, and with a pass over the whole mesh each."""
_SMALL_SHARE = 0.1
"""Up to this share of a mesh, updating only what moved is quicker than updating all."""


@dataclass(frozen=True, eq=False)
class _Edit:
    """What happens to one mesh: its selection takes the one change, or a copy of it takes each."""

    obj: Object
    bm: BMesh
    changes: Matrices
    options: Options
    every_key: bool
    moves_basis: bool
    """Faces, normals and attributes are shared by all shape keys, and belong to the basis."""

    @staticmethod
    def of(obj: Object, motions: Matrices, options: Options) -> "_Edit":
        on_basis = shape_keys.edits_basis(obj)
        asked = options.shape_keys == "ALL" or (options.shape_keys == "AUTO" and on_basis)
        shape_keys.check_unlocked(obj, every=asked and not options.copies)
        every_key = bool(shape_keys.blocks(obj.data)) and (asked or bool(options.copies))
        changes = in_space_of(arrays.to_array(obj.matrix_world), motions, obj.name)
        return _Edit(obj, edit_mesh(obj), changes, options, every_key, on_basis or every_key)


def move(motions: dict[Object, Matrices], options: Options, journal: Journal) -> bool:
    """Transform the selected vertices, or add a copy of the selection for each matrix."""
    objects = [obj for obj in motions if mesh_of(obj).total_vert_sel]
    check_copies(objects, options.copies)
    with normals.as_vectors(objects if options.weld_distance is not None else [], journal):
        edits = [_Edit.of(obj, motions[obj], options) for obj in objects]
        for edit in edits:
            _warn(edit, journal)
        if edits and not journal.tentative and all(map(_holds_only_the_reference, edits)):
            journal.note("Nothing moved, as the selected vertices are on the axis or plane. Select what to transform")
        if edits and not journal.tentative and all(map(_suits_blender, edits)):
            encoded = [each for edit in edits for each in _encoded_normals(edit, None)]
            # Blender's own loops cannot be taken back bit for bit, so they run once nothing can be refused any more.
            journal.finish_with(lambda: _by_blender(edits, options.copies))
        else:
            encoded = [each for edit in edits for each in _move_carefully(edit, journal)]
    if encoded:
        journal.finish_with(lambda: _store_normals(encoded, journal))
    return bool(objects)


def check_copies(objects: list[Object], count: int) -> None:
    """Refuse too many copies of the selection. An edited vertex takes ten times the memory of a stored one."""
    check_amount(sum(mesh_of(obj).total_vert_sel for obj in objects) * count, MAX_NEW_POINTS // 10, "vertices")


def _holds_only_the_reference(edit: _Edit) -> bool:
    """Whether the few vertices that an axis or a plane is picked from are still the selection, and so stay put."""
    if mesh_of(edit.obj).total_vert_sel > 3 or np.allclose(edit.changes[0], np.eye(4)):
        return False
    points = np.array([vert.co.to_4d() for vert in selected(edit.obj)])
    return np.allclose(points @ edit.changes[0].T, points, rtol=0, atol=tolerances.COMPOSED * np.abs(points).max())


def _suits_blender(edit: _Edit) -> bool:
    """Whether Blender's own loops do all that is needed, and as exactly."""
    options = edit.options
    if options.flip_names or options.weld_distance is not None or meshes.vector_layers(edit.bm):
        return False
    if options.copies and (options.copies > _FEW_COPIES or normals.need_care(mesh_of(edit.obj), edit.changes)):
        return False
    return all(suits_float32(change, edit.obj) for change in edit.changes)


def _warn(edit: _Edit, journal: Journal) -> None:
    if miss := meshes.sculpt_miss(edit.obj, edit.changes[0]):
        journal.allow([miss])
    if not edit.moves_basis and mesh_of(edit.obj).total_face_sel and matrices.mirrors(edit.changes[0]):
        message = (
            "The mirrored shape key of {} shows its faces inside out, as all keys share them. Set Shape Keys to All"
        )
        journal.warn(message, edit.obj.name)


def selected(obj: Object) -> list[BMVert]:
    """The selected vertices, in the mesh's order."""
    return list(itertools.islice(filter(attrgetter("select"), edit_mesh(obj).verts), mesh_of(obj).total_vert_sel))


def refresh(obj: Object, *, destructive: bool) -> None:
    """Have Blender derive normals and triangles anew."""
    edit_mesh(obj).normal_update()
    bmesh.update_edit_mesh(mesh_of(obj), loop_triangles=True, destructive=destructive)


def _transform_selection(edit: _Edit) -> None:
    bm, change = edit.bm, edit.changes[0]
    whole = mesh_of(edit.obj).total_vert_sel == len(bm.verts)
    verts: Any = bm.verts if whole else None
    if edit.every_key:
        verts = verts or selected(edit.obj)
        bmesh.ops.transform(bm, matrix=arrays.to_matrix(change), verts=verts, use_shapekey=True)
    else:
        bm.transform(arrays.to_matrix(change), filter={"SELECT"})
    has_faces = mesh_of(edit.obj).total_face_sel or "VERT" not in bm.select_mode
    if edit.moves_basis and has_faces and matrices.mirrors(change):
        meshes.reverse(edit.obj, bm, bm.faces if whole else meshes.inner(verts or selected(edit.obj), "faces"))


def _by_blender(edits: list[_Edit], copies: int) -> None:
    made: list[list[list[BMVert]]] = [[] for _ in edits]
    for count in range(max(copies, 1)):
        if copies:
            for edit, earlier in zip(edits, made):
                earlier.append(selected(edit.obj) if count else [])
            bpy.ops.mesh.duplicate()
        for edit in edits:
            _transform_selection(edit)
    for edit, earlier in zip(edits, made) if copies > 1 else ():
        select_too(edit.bm, earlier)
    is_small = all(_SMALL_SHARE * len(edit.bm.verts) > mesh_of(edit.obj).total_vert_sel for edit in edits)
    if is_small and not any(_has_side_effects(edit.obj) for edit in edits):
        # Moving by nothing makes Blender update just the faces at the selection, which Python cannot ask for.
        bpy.ops.transform.shrink_fatten(value=0, mirror=False, use_proportional_edit=False, snap=False)
    else:
        for edit in edits:
            refresh(edit.obj, destructive=False)


def _has_side_effects(obj: Object) -> bool:
    """Whether Blender's transforms change a mesh in a way that a call cannot turn off, even if they move by nothing."""
    tools = bpy.context.scene.tool_settings
    clips = any(isinstance(modifier, MirrorModifier) and modifier.use_clip for modifier in obj.modifiers)
    return clips or tools.use_mesh_automerge or tools.use_transform_correct_face_attributes


def _move_carefully(edit: _Edit, journal: Journal) -> list[normals.EncodedNormals]:
    obj, bm = edit.obj, edit.bm
    journal.undo_with(lambda: refresh(obj, destructive=True))
    options, originals = edit.options, selected(obj)
    groups = duplicate(bm, originals, len(edit.changes), journal) if options.copies else [originals]
    encoded, mirrored = _encoded_normals(edit, groups), []
    for verts, change in zip(journal.each(groups), edit.changes):
        if edit.moves_basis:
            meshes.carry_vectors(bm, verts, change, journal)
        meshes.move_vertices(obj, bm, verts, change, edit.every_key, journal)
        if edit.moves_basis and matrices.mirrors(change):
            mirrored += meshes.inner(verts, "faces")
            if options.flip_names:
                journal.finish_with(partial(sides.swap_weights, obj, verts))
    if mirrored:
        meshes.reverse(obj, bm, mirrored)
        journal.undo_with(lambda: meshes.reverse(obj, bm, mirrored))
    if options.weld_distance is not None:
        journal.finish_with(partial(seams.weld, obj, [originals, *groups], options.weld_distance, journal))
        journal.finish_with(partial(refresh, obj, destructive=True))
    else:
        refresh(obj, destructive=bool(options.copies))
    return encoded


def _encoded_normals(edit: _Edit, groups: list[list[BMVert]] | None) -> list[normals.EncodedNormals]:
    """The custom normals to store afterwards, if any. Each group takes its change; with none, the selection does."""
    mesh = mesh_of(edit.obj)
    if not (edit.moves_basis and normals.need_care(mesh, edit.changes)):
        return []
    edit.obj.update_from_editmode()
    change_of: Indices = np.where(arrays.read(mesh.vertices, "select", dtype=bool), 0, -1)
    edit.bm.verts.index_update()
    for index, verts in enumerate(groups or ()):
        change_of[[vert.index for vert in verts]] = index
    return [normals.EncodedNormals(edit.obj, edit.changes, change_of)]


def _store_normals(encoded: list[normals.EncodedNormals], journal: Journal) -> None:
    with outside_edit_mode():  # Python cannot write them to an edited mesh.
        for each in encoded:
            each.store(journal)
