"""A light wireframe of whatever a transform would move, for the preview."""

import itertools
from typing import Any

import numpy as np
from bpy.types import Context, Object, PoseBone

from ...core import matrices
from ...core.values import Array, Matrices
from ..applying import edit
from ..applying.options import Options
from ..applying.spaces import motions_for
from ..data import arrays, compat
from ..data.access import mesh_of, object_of
from ..data.batches import Batch
from ..data.evaluated import scattered
from ..data.hierarchy import Hierarchy
from ..data.players import action_range, groups, players
from ..data.progress import Progress
from ..data.selection import (
    animated_selection,
    control_points,
    edit_mesh,
    edited_objects,
    selected_objects,
    selected_vertices,
    to_world,
)

MAX_LINES = 12_000
_MAX_DETAILED = 200
_MAX_PATHS, _PATH_STEPS = 20, 64
_BOX = np.array([(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)])
_CROSS = np.stack([-np.eye(3), np.eye(3)], axis=1)
_NO_LINES = np.empty((0, 2, 3))


def outline(context: Context, pinned: Object | None) -> Array:
    """World-space lines, of shape (n, 2, 3): all edges of light geometry, some and a box for heavy."""
    if context.mode == "OBJECT":
        chosen = [obj for obj in selected_objects(context) if obj != pinned]
        return outline_of([obj for obj in Hierarchy().with_descendants(chosen) if obj != pinned])
    objects = edited_objects(context) if context.mode in edit.MODES else []
    return np.concatenate([_NO_LINES, *(_edited(obj, MAX_LINES // len(objects) + 1) for obj in objects)])


def paths(context: Context) -> Array:
    """The lines along which keys take the origins of the selection, while their parents stay as they are."""
    found = [_NO_LINES]
    for item in itertools.islice(animated_selection(context), _MAX_PATHS):
        world = arrays.to_array(
            object_of(item).matrix_world @ item.matrix if isinstance(item, PoseBone) else item.matrix_world
        )
        axes = (world @ matrices.inverted_placements(arrays.to_array(item.matrix_basis)))[:3, :3]
        for player in players(item.id_data):
            group = groups(compat.fcurves(player)).get(item.path_from_id("location"), {})
            frames, offsets = np.linspace(*action_range(player), _PATH_STEPS), np.zeros((_PATH_STEPS, 3))
            for index, curve in group.items():
                offsets[:, index] = [curve.evaluate(frame) - item.location[index] for frame in frames]
            points = world[:3, 3] + offsets @ axes.T
            found.append(np.stack([points[:-1], points[1:]], axis=1)[: _PATH_STEPS * bool(group)])
    return np.concatenate(found)


def landed_outline(context: Context, given: Matrices, options: Options) -> Array:
    """The lines where they land, for matrices that give each object a motion of its own."""
    if context.mode == "OBJECT":
        objects, hierarchy = selected_objects(context)[:_MAX_DETAILED], Hierarchy()
        depsgraph, owners = compat.depsgraph(), hierarchy.handed_down({obj: obj for obj in objects})
        shown = [obj for obj in owners if obj.visible_get()][:_MAX_DETAILED]
        parts = [
            (owners[obj], _object(obj.evaluated_get(depsgraph), obj.matrix_world, MAX_LINES // len(shown)))
            for obj in shown
        ]
    else:
        objects = edited_objects(context) if context.mode in edit.MODES else []
        parts = [(obj, _edited(obj, MAX_LINES // len(objects) + 1)) for obj in objects]
    motions = dict(zip(objects, motions_for(objects, given, options).swapaxes(0, 1)))
    with np.errstate(all="ignore"):
        lines = np.concatenate(
            [_NO_LINES, *(matrices.mapped(each, part) for obj, part in parts for each in motions[obj])]
        )
    return lines[np.isfinite(lines).all(axis=(1, 2))]


def _edited(obj: Object, limit: int) -> Array:
    return to_world(obj, _vertices(obj, limit) if obj.type == "MESH" else _controls(obj, limit))


def _thinned(items: Array, limit: int) -> Array:
    return items[scattered(len(items), limit)]


def outline_of(objects: list[Object]) -> Array:
    """The wireframe of some objects and of their instances."""
    if len(objects) > _MAX_DETAILED:
        batch = Batch([objects[at] for at in scattered(len(objects), MAX_LINES // len(_BOX))])
        worlds, corners = batch.matrices("matrix_world"), batch.get("bound_box", 24).reshape(-1, 8, 3)
        corners = corners @ worlds[:, :3, :3].transpose(0, 2, 1) + worlds[:, None, :3, 3]
        return corners[:, _BOX].reshape(-1, 2, 3)
    depsgraph = compat.depsgraph()
    share = MAX_LINES // max(len(objects), 1)
    parts = [_object(obj.evaluated_get(depsgraph), obj.matrix_world, share) for obj in objects if obj.visible_get()]
    if instancers := {obj for obj in objects if obj.is_instancer or obj.modifiers}:
        shown = (
            each
            for each in itertools.islice(depsgraph.object_instances, 50_000)
            if each.is_instance and each.parent.original in instancers
        )
        parts += [_object(each.object, each.matrix_world, 500) for each in itertools.islice(shown, _MAX_DETAILED)]
    return _thinned(np.concatenate([_NO_LINES, *parts]), 2 * MAX_LINES)


def _object(obj: Object, world: Any, limit: int) -> Array:
    lines = arrays.to_array(obj.bound_box)[_BOX]
    if obj.type in arrays.MESH_TYPES:
        with arrays.shown_mesh(obj) as mesh:
            edges = arrays.edges(mesh)
            wires = arrays.positions(mesh)[_thinned(edges, limit)]
        lines = wires if 0 < len(edges) <= limit else np.concatenate([lines, wires])
    elif not lines.any():
        lines = _CROSS * (obj.empty_display_size if obj.type == "EMPTY" else 0.5)
    return matrices.mapped(arrays.to_array(world), lines)


def _vertices(obj: Object, limit: int) -> Array:
    selected = mesh_of(obj).total_vert_sel
    if 2 * selected > limit:
        every = edit_mesh(obj).verts
        every.ensure_lookup_table()
        sample = (every[at] for at in scattered(len(every), len(every) * limit // (3 * selected)).tolist())
        verts = [vert for vert in sample if vert.select]
    else:
        verts = selected_vertices(obj, Progress(patience=np.inf))
    edges = {edge for vert in verts for edge in vert.link_edges if edge.select}
    loose = arrays.stacked(vert.co for vert in verts if not any(edge.select for edge in vert.link_edges))
    lines = arrays.stacked(end.co for edge in edges for end in edge.verts).reshape(-1, 2, 3)
    return np.concatenate([_thinned(lines, limit), _crosses(obj, loose, limit)])


def _controls(obj: Object, limit: int) -> Array:
    points = control_points(obj)
    if obj.mode == "POSE":
        return points.reshape(-1, 2, 3)
    return _crosses(obj, points, limit)


def _crosses(obj: Object, points: Array, limit: int) -> Array:
    size = 0.02 * (np.ptp(arrays.to_array(obj.bound_box), axis=0).max() or 1) if len(points) else 0
    return (_thinned(points, limit // 3)[:, None, None] + size * _CROSS).reshape(-1, 2, 3)
