"""The features of Blender's meshes, in world space."""

import numpy as np
from bmesh.types import BMEdge, BMFace
from bpy.types import Context, Mesh, Object

from ...core import matrices
from ...core.errors import AnyAxisError
from ...core.mesh.adjacency import Adjacency
from ...core.mesh.topology import Topology
from ...core.recognition.feature import Feature
from ...core.recognition.recognizer import Recognizer
from ...core.values import Indices, Matrix4, Points, check_points
from ..data import arrays
from ..data.access import mesh_of
from ..data.selection import click_history, edit_mesh, edited_objects


def split_world(world: Matrix4) -> tuple[Matrix4, Matrix4]:
    """A similarity, and what comes before it and changes shapes. What is round is decided between the two."""
    if matrices.is_similarity(world):
        return world, np.eye(4)
    return matrices.affine(offset=world[:3, 3]), matrices.affine(world[:3, :3])


def adjacency_of(mesh: Mesh, edges: Indices) -> tuple[Adjacency, Indices]:
    """The triangles that a mesh is drawn as, and the face of each."""
    faces = arrays.read(mesh.loop_triangle_polygons, "value", dtype=np.int32)
    adjacency = Adjacency.of_faces(
        corners=arrays.read(mesh.loop_triangles, "loops", 3, np.uint32).view(np.int32),
        faces=faces,
        corner_vertices=arrays.corner_vertices(mesh),
        corner_edges=arrays.corner_edges(mesh),
        edges=edges,
    )
    return adjacency, faces


def recognizer_for(points: Points, adjacency: Adjacency, distortion: Matrix4) -> Recognizer:
    """The features of a mesh after the second part of `split_world`."""
    if (distortion != np.eye(4)).any():
        points = matrices.mapped(distortion, points)
    return Recognizer(Topology(points, adjacency.flipped() if matrices.mirrors(distortion) else adjacency))


def active_feature(context: Context) -> tuple[Feature, Object]:
    """The feature that the active edge or face is part of, and its object."""
    found = (
        [(obj, each) for obj in edited_objects(context) if (each := _active(obj))]
        if context.mode == "EDIT_MESH"
        else []
    )
    if not found:
        raise AnyAxisError("A feature grows from an edge or a face. Select one in a mesh's Edit Mode")
    obj, element = found[0]
    bm, mesh = edit_mesh(obj), mesh_of(obj)
    obj.update_from_editmode()
    bm.verts.index_update()
    bm.faces.index_update()
    place, distortion = split_world(arrays.to_array(obj.matrix_world))
    adjacency, faces = adjacency_of(mesh, arrays.read(mesh.edges, "vertices", 2, np.int32))
    points = arrays.read(mesh.vertices, "co", 3)
    check_points(points, f'"{obj.name}"')
    recognizer = recognizer_for(points, adjacency, distortion)
    if isinstance(element, BMFace):
        own = np.flatnonzero(faces == element.index)
        return recognizer.at_triangle(own[recognizer.mesh.triangle_normals(own)[1].argmax()]).placed(place), obj
    ends = [vert.index for vert in element.verts[:]]
    if len(set(recognizer.mesh.vertex_of[ends])) < 2:
        raise AnyAxisError("The edge has no length, so it gives no direction. Select another")
    return recognizer.at_edge(recognizer.mesh.edge_between(*ends)).placed(place), obj


def _active(obj: Object) -> BMEdge | BMFace | None:
    """The edge or face that was clicked last; or else any selected one."""
    bm, mesh = edit_mesh(obj), mesh_of(obj)
    clicked = [each for each in click_history(bm) if isinstance(each, BMEdge | BMFace)]
    if clicked:
        return clicked[-1]
    if mesh.total_face_sel:
        return next(face for face in bm.faces if face.select)
    return next(edge for edge in bm.edges if edge.select) if mesh.total_edge_sel else None
