"""Selected vertices of meshes in Edit Mode."""

import itertools
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Object

from ....core import matrices
from ....core.values import Matrices, Rows
from ...data import arrays
from ...data.access import mesh_of
from ...data.selection import edit_mesh, outside_edit_mode
from ..geometry import meshes, normals, shape_keys
from ..geometry.points import in_space_of, suits_float32
from ..journal import Journal
from ..options import MAX_NEW_POINTS, Options, check_amount
from .mesh_copies import duplicate


@dataclass(frozen=True, eq=False)
class _Edit:
    """What happens to one mesh: its selection takes the one change, or a copy of it takes each."""

    obj: Object
    bm: BMesh
    changes: Matrices
    copies: bool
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
        return _Edit(obj, edit_mesh(obj), changes, bool(options.copies), every_key, on_basis or every_key)


def move(objects: list[Object], motions: Matrices, options: Options, journal: Journal) -> bool:
    """Transform the selected vertices, or add a copy of the selection for each matrix."""
    edits = [_Edit.of(obj, motions, options) for obj in objects if mesh_of(obj).total_vert_sel]
    if options.copies:
        selected = sum(mesh_of(edit.obj).total_vert_sel for edit in edits)
        check_amount(selected * len(motions), MAX_NEW_POINTS // 10, "vertices")  # Each takes ten times a stored one.
    encoded: list[normals.EncodedNormals] = []
    for edit in edits:
        _warn(edit, journal)
        # Blender's own loop cannot be taken back bit for bit, so it runs once nothing can be refused any more.
        if not (edit.copies or journal.tentative or meshes.vector_layers(edit.bm)) and suits_float32(
            edit.changes[0], edit.obj
        ):
            encoded += _encoded_normals(edit, None)
            journal.finish_with(partial(_move_by_blender, edit))
        else:
            encoded += _move_carefully(edit, journal)
    if encoded:
        journal.finish_with(lambda: _store_normals(encoded, journal))
    return bool(edits)


def _warn(edit: _Edit, journal: Journal) -> None:
    if miss := meshes.sculpt_miss(edit.obj, edit.changes[0]):
        journal.allow([miss])
    if not edit.moves_basis and mesh_of(edit.obj).total_face_sel and matrices.mirrors(edit.changes[0]):
        message = (
            "The mirrored shape key of {} shows its faces inside out, as all keys share them. Set Shape Keys to All"
        )
        journal.warn(message, edit.obj.name)


def _selected(edit: _Edit) -> list[BMVert]:
    return list(itertools.islice(filter(attrgetter("select"), edit.bm.verts), mesh_of(edit.obj).total_vert_sel))


def refresh(obj: Object, *, destructive: bool) -> None:
    """Have Blender derive normals and triangles anew."""
    edit_mesh(obj).normal_update()
    bmesh.update_edit_mesh(mesh_of(obj), loop_triangles=True, destructive=destructive)


def _move_by_blender(edit: _Edit) -> None:
    bm, change = edit.bm, edit.changes[0]
    whole = mesh_of(edit.obj).total_vert_sel == len(bm.verts)
    flips = edit.moves_basis and matrices.mirrors(change)
    verts: Any = bm.verts if whole or not (edit.every_key or flips) else _selected(edit)
    if edit.every_key:
        bmesh.ops.transform(bm, matrix=arrays.to_matrix(change), verts=verts, use_shapekey=True)
    else:
        bm.transform(arrays.to_matrix(change), filter={"SELECT"})
    if flips:
        meshes.reverse(bm, bm.faces if whole else meshes.inner(verts, "faces"))
    refresh(edit.obj, destructive=False)


def _move_carefully(edit: _Edit, journal: Journal) -> list[normals.EncodedNormals]:
    obj, bm = edit.obj, edit.bm
    journal.undo_with(lambda: refresh(obj, destructive=True))
    groups = duplicate(bm, _selected(edit), len(edit.changes), journal) if edit.copies else [_selected(edit)]
    encoded, mirrored = _encoded_normals(edit, groups), []
    for verts, change in zip(journal.each(groups), edit.changes):
        if edit.moves_basis:
            meshes.carry_vectors(bm, verts, change, journal)
        meshes.move_vertices(obj, bm, verts, change, edit.every_key, journal)
        if edit.moves_basis and matrices.mirrors(change):
            mirrored += meshes.inner(verts, "faces")
    if mirrored:
        meshes.reverse(bm, mirrored)
        journal.undo_with(lambda: meshes.reverse(bm, mirrored))
    refresh(obj, destructive=edit.copies)
    return encoded


def _encoded_normals(edit: _Edit, groups: list[list[BMVert]] | None) -> list[normals.EncodedNormals]:
    """The custom normals to store afterwards, if any. Each group takes its change; with none, the selection does."""
    mesh = mesh_of(edit.obj)
    if not (edit.moves_basis and normals.need_care(mesh, edit.changes)):
        return []
    edit.obj.update_from_editmode()
    change_of: Rows = np.where(arrays.read(mesh.vertices, "select", dtype=bool), 0, -1)
    edit.bm.verts.index_update()
    for index, verts in enumerate(groups or ()):
        change_of[[vert.index for vert in verts]] = index
    return [normals.EncodedNormals(mesh, edit.changes, change_of)]


def _store_normals(encoded: list[normals.EncodedNormals], journal: Journal) -> None:
    with outside_edit_mode():  # Python cannot write them to an edited mesh.
        for each in encoded:
            each.store(journal)
