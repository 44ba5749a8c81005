"""Cut at Plane: the selection of edited meshes, or whole objects."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import bmesh
import bpy
import numpy as np
from bmesh.types import BMesh, BMFace
from bpy.types import Object

from ....core import matrices, tolerances
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Points, check_points
from ...data import arrays, compat
from ...data.access import mesh_of
from ...data.selection import edit_mesh, select_only, to_world
from ..check import shapes
from ..edit import vertices
from ..geometry import normals, shape_keys
from ..journal import Journal, listed
from ..objects import planning
from ..objects.copies import add_copies
from ..options import Options
from . import caps
from .bisecting import Knife, bisect, remove_behind, selected_elements

Keep = Literal["BOTH", "FRONT", "BACK"]
_LEFT_OPEN = (
    "The cut through {} could not be closed: its surface is open there, or crosses itself. Mend it, or turn Fill off"
)


def cut_selection(objects: list[Object], plane: Reference, keep: Keep, fill: bool, journal: Journal) -> None:
    """Cut the selected elements, and select the cut. With both sides kept, it only adds edges.

    An edited mesh cannot be put back, so every check comes first.
    """
    points = {obj: arrays.stacked(vert.co for vert in vertices.selected(obj)) for obj in objects}
    points = {obj: own for obj, own in points.items() if len(own)}
    if not points:
        raise AnyAxisError("Nothing is selected. Select what to cut")
    knives = _knives(points, plane, keep, journal)
    for obj in knives:
        if not shape_keys.edits_basis(obj):
            raise AnyAxisError(f'"{obj.name}" is cut by the shape that it shows. Make its basis the active shape key')
    with normals.as_vectors(list(knives), journal):
        for obj, knife in knives.items():
            bm = edit_mesh(obj)
            elements = selected_elements(bm)
            if keep == "BOTH":
                seam = bisect(bm, elements, knife).seam
            else:
                seam = _keep_front(obj, bm, elements, knife, fill, journal)
            for each in reversed(selected_elements(bm)):
                each.select = False
            bm.select_history.clear()
            for vert in seam:
                vert.select = True
            bm.select_flush(True)
            vertices.refresh(obj, destructive=True)


def cut_objects(objects: list[Object], plane: Reference, keep: Keep, fill: bool, journal: Journal) -> None:
    """Cut whole meshes. With both sides kept, each object keeps the front, and a copy of it gets the back."""
    meshes = [obj for obj in objects if obj.type == "MESH"]
    if not meshes:
        raise AnyAxisError("Only a mesh can be cut. Select one, or convert the object to a mesh")
    arrays.update()
    knives = _knives({obj: arrays.positions(obj.data) for obj in meshes}, plane, keep, journal)
    planning.check_editable(list(knives))
    for obj in knives:
        if obj.data.library or obj.data.override_library:
            raise AnyAxisError(f'"{obj.name}" has linked data. Make it local')
    for obj in objects:
        if obj.type not in ("MESH", "EMPTY"):
            journal.warn("Left out {}: only a mesh can be cut", obj.name)
    if keep == "BOTH":
        active = bpy.context.view_layer.objects.active
        knives |= {_twin(obj, journal): knife.flipped() for obj, knife in knives.items()}
        select_only(knives, active if active in knives else next(iter(knives)))
    for obj, knife in knives.items():
        _cut_stored(obj, knife, fill, journal)
    journal.finish()
    for obj, knife in knives.items():
        _warn_of_what_shows(obj, knife, journal)


def _twin(obj: Object, journal: Journal) -> Object:
    """A copy in the same place. It hangs from the same joint, so that the two halves still move as one."""
    (twins,) = add_copies([obj], np.eye(4)[None], Options(copies=1), journal, host=obj)
    return twins[obj]


def _knives(points: dict[Object, Points], plane: Reference, keep: Keep, journal: Journal) -> dict[Object, Knife]:
    """For each mesh that has points on both sides: the plane, with the side to keep in front."""
    knives = {}
    for obj, own in points.items():
        check_points(own, f'"{obj.name}"')
        world = arrays.to_array(obj.matrix_world)
        if matrices.is_flat(world):
            raise AnyAxisError(f'"{obj.name}" is scaled flat. Give it a scale other than 0')
        # A plane that was picked on these points has been through float32, as they have in both spaces.
        size = np.abs([to_world(obj, own), own @ world[:3, :3].T]).max(initial=0)
        knife = Knife.of(obj, plane.flipped() if keep == "BACK" else plane, tolerances.COMPOSED * size)
        sides = knife.sides(own)
        if (sides > 0).any() and (sides < 0).any():
            knives[obj] = knife
    missed = [obj.name for obj in points if obj not in knives]
    if not knives:
        way_out = "Pick one that goes through"
        if any(map(compat.modifiers, points)):
            way_out += ". A mesh is cut before its modifiers, so apply those to cut what they add"
        raise AnyAxisError(f"The plane misses {listed(missed)}, so there is nothing to cut. {way_out}")
    for name in missed:
        say = journal.note if keep == "BOTH" else journal.warn
        say("The plane misses {}, which stayed whole", name)
    return knives


def _warn_of_what_shows(obj: Object, knife: Knife, journal: Journal) -> None:
    """The stored mesh is cut. Modifiers and shape keys may make something of it that does not end at the plane."""
    modifiers = [each.name for each in compat.modifiers(obj)]
    if not (modifiers or shape_keys.blocks(obj.data)):
        return
    with shapes.revealed([obj]):
        shown = arrays.positions(obj.evaluated_get(compat.depsgraph()).data)
    band = knife.band * tolerances.EVALUATED / tolerances.COMPOSED
    if replace(knife, band=band).sides(shown).min(initial=1) != 0:
        cause = f"the modifier {listed(modifiers)}" if modifiers else "its shape keys"
        message = (
            f"The cut through {{}} comes before {cause}, so what shows does not end at the plane. Apply that first"
        )
        journal.warn(message, obj.name)


def _cut_stored(obj: Object, knife: Knife, fill: bool, journal: Journal) -> None:
    """Cut a BMesh of the object's mesh, which replaces that mesh once nothing can be refused any more."""
    if obj.data.users - obj.data.use_fake_user > 1:
        own = mesh_of(obj).copy()
        journal.undo_with(partial(bpy.data.meshes.remove, own))
        journal.set(obj, "data", own)
    mesh = mesh_of(obj)
    bm = bmesh.new()
    has_normals = compat.has_encoded_normals(mesh)
    if has_normals:
        normals.to_vectors(mesh)
    bm.from_mesh(mesh)
    if has_normals:
        mesh.attributes.remove(mesh.attributes[normals.AS_VECTORS])
    _keep_front(obj, bm, [*bm.verts, *bm.edges, *bm.faces], knife, fill, journal)

    def store() -> None:
        bm.to_mesh(mesh)
        bm.free()
        if has_normals:
            normals.from_vectors(mesh)
        mesh.update()

    journal.finish_with(store)


def _keep_front(obj: Object, bm: BMesh, elements: list[Any], knife: Knife, fill: bool, journal: Journal) -> set[Any]:
    """Remove what is behind the plane, and return the vertices on it."""
    bisected = bisect(bm, elements, knife)
    bm.normal_update()
    # A face that lies in the plane and looks to the front is the top of something behind it.
    faces = [each for each in bisected.elements if isinstance(each, BMFace) and bisected.seam.issuperset(each.verts)]
    remove_behind(bm, bisected, [face for face in faces if knife.normal @ face.normal[:] > 0])
    if fill and not caps.close(bm, bisected.seam, knife):
        journal.warn(_LEFT_OPEN, obj.name)
    return {vert for vert in bisected.seam if vert.is_valid}
