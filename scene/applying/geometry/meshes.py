"""Meshes: positions, shape keys, vector attributes, custom normals, the side that faces show, and sculpts.

Blender keeps a mesh in two forms. `bake` changes the stored one, and the other functions the edited one.
"""

from collections.abc import Sequence
from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Mesh, MultiresModifier, Object

from ....core import matrices
from ....core.values import Matrix4, Points
from ...data import arrays
from ...data.access import mesh_of
from ..journal import Journal, Miss
from . import attributes, normals, shape_keys
from .mapping import images, suits_float32

_MANY = 500
"""For fewer vertices, numpy is done sooner than it can be told whether Blender's loop would do."""


def sculpt_miss(obj: Object, change: Matrix4) -> Miss | None:
    """A Multires displacement is stored as lengths along its surface, so it follows only what keeps lengths."""
    if not _has_sculpt(obj) or matrices.is_isometry(change):
        return None
    return Miss(obj.name, "its Multires sculpt keeps its size", "Apply the modifier, or set Method to Auto")


def _has_sculpt(obj: Object) -> bool:
    return any(isinstance(modifier, MultiresModifier) and modifier.total_levels for modifier in obj.modifiers)


def bake(obj: Object, change: Matrix4, journal: Journal) -> None:
    """Transform a whole mesh, in Object Mode."""
    mesh = mesh_of(obj)
    old = arrays.positions(mesh)
    if not len(old):
        return
    if normals.need_care(mesh, change[None]):
        encoded = normals.EncodedNormals(obj, change[None], np.zeros(len(old), int))
        journal.finish_with(lambda: encoded.store(journal))
    vectors = attributes.vectors_of(mesh)
    for name in vectors:
        values, points = arrays.values(mesh.attributes[name]), _places(mesh, old, mesh.attributes[name].domain)
        attributes.put(mesh, mesh, name, values, attributes.VECTORS[name](change, points, values), journal)
    if (
        len(old) > _MANY and suits_float32(change, obj) and not vectors
    ):  # Blender's loop is much faster, but turns some vectors too.
        journal.undo_with(lambda: attributes.store(mesh, mesh, "position", old))
        mesh.transform(arrays.to_matrix(change))
        mesh.update_tag()
    else:
        attributes.put(mesh, mesh, "position", old, images(change, old, obj.name), journal)
    for block in shape_keys.blocks(mesh):
        points = arrays.read(block.points, "co", 3)
        journal.write(mesh, block.points, "co", points, images(change, points, obj.name))
    if matrices.mirrors(change):
        _reverse_stored(obj)
        journal.undo_with(lambda: _reverse_stored(obj))
    attributes.warn_of_left_behind(mesh, change, obj.name, journal)


def _places(mesh: Mesh, positions: Points, domain: str) -> Points:
    """Where the elements of a domain are."""
    if domain == "CORNER":
        return positions[arrays.corner_vertices(mesh)]
    if domain == "EDGE":
        return positions[arrays.edges(mesh)].mean(axis=1)
    return arrays.read(mesh.polygons, "center", 3) if domain == "FACE" else positions


def _reverse_stored(obj: Object) -> None:
    mesh = mesh_of(obj)
    if not _has_sculpt(obj):
        mesh.flip_normals()
        return
    bm = bmesh.new()  # `Mesh.flip_normals` would turn the sculpt's bumps into dents.
    bm.from_mesh(mesh)
    reverse(obj, bm, bm.faces)
    bm.to_mesh(mesh)
    bm.free()
    mesh.update_tag()


def reverse(obj: Object, bm: BMesh, faces: Any) -> None:
    """Turn mirrored faces outward again."""
    if _has_sculpt(obj) or len(faces) > len(bm.faces) // 2:
        bmesh.ops.reverse_faces(bm, faces=faces, flip_multires=False)
    else:  # The operator would pass over the whole mesh.
        for face in faces:
            face.normal_flip()


def vector_layers(bm: BMesh) -> list[tuple[str, Any]]:
    """The known vector attributes of an edited mesh: the kind of element that each is on, and its layer."""
    kinds = ("verts", "edges", "faces", "loops")
    found = ((kind, getattr(bm, kind).layers.float_vector.get(name)) for kind in kinds for name in attributes.VECTORS)
    return [(kind, layer) for kind, layer in found if layer is not None]


def inner(verts: Sequence[BMVert], kind: str) -> list[Any]:
    """The "edges" or the "faces" that have only these vertices."""
    members = set(verts)
    touching = dict.fromkeys(each for vert in verts for each in getattr(vert, f"link_{kind}"))
    return [each for each in touching if members.issuperset(each.verts)]


def move_vertices(
    obj: Object, bm: BMesh, verts: list[BMVert], change: Matrix4, every_key: bool, journal: Journal
) -> None:
    """Transform some vertices in float64, in a way that can be taken back bit for bit."""
    for layer in (None, *(bm.verts.layers.shape.values() if every_key else ())):
        old = arrays.stacked(vert.co if layer is None else vert[layer] for vert in verts)
        _replace(verts, layer, old, images(change, old, obj.name), journal)


def carry_vectors(bm: BMesh, verts: list[BMVert], change: Matrix4, journal: Journal) -> None:
    """Transform the vector attributes of what lies wholly among some vertices, before those move."""
    elements: list[Any]
    for kind, layer in vector_layers(bm):
        if kind == "verts":
            elements, corners = verts, verts
        elif kind == "loops":
            elements = [loop for face in inner(verts, "faces") for loop in face.loops]
            corners = [loop.vert for loop in elements]
        else:
            elements = inner(verts, kind)
            corners = [each.verts[0] for each in elements]
        old, points = arrays.stacked(each[layer] for each in elements), arrays.stacked(vert.co for vert in corners)
        _replace(elements, layer, old, attributes.VECTORS[layer.name](change, points, old), journal)


def _replace(elements: list[Any], layer: Any, old: Points, new: Points, journal: Journal) -> None:
    def store(values: Points) -> None:
        for element, value in zip(journal.each(elements), zip(*values.T.tolist())):
            if layer is None:
                element.co = value
            else:
                element[layer] = value

    journal.undo_with(lambda: store(old))
    store(new)
