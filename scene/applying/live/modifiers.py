"""Give meshes a modifier that makes their copies, about an Empty that is the child of each."""

import uuid
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from bpy.types import NodesModifier, Object

from ....core import matrices, operations, tolerances
from ....core.construction import powers
from ....core.errors import AnyAxisError
from ....core.reference import Reference
from ....core.values import Matrices, Matrix4, Points
from ...data import arrays, compat, live_copies
from ...data.access import mesh_of
from ...data.batches import Batch
from ...data.hierarchy import Hierarchy
from .. import keying
from ..check import checker
from ..check.promises import Promise, Written
from ..journal import Journal, Miss, counted
from ..objects import parenting, planning
from ..options import MAX_NEW_POINTS, WELD_DISTANCE, Options, check_amount
from .node_group import shared_group

_SAME_NORMAL = np.radians(2)
"""Blender stores a custom normal in 16 bits, relative to its faces. Beside thin faces that is a degree or so."""


@dataclass(frozen=True, kw_only=True)
class Pattern:
    """The inputs of the modifier. Its Empty has the axes of `axis`."""

    axis: Reference
    fill: bool
    angle: float = 0.0
    slide: float = 0.0
    offset: tuple[float, ...] = (0.0, 0.0, 0.0)
    is_row: bool = False
    """A row has axes but no place, so each Empty stands at its object's origin."""

    def inverse(self) -> "Pattern":
        return replace(self, angle=-self.angle, slide=-self.slide, offset=tuple(0.0 - each for each in self.offset))

    def inputs(self) -> dict[str, Any]:
        return {"Fill": self.fill, "Angle": self.angle, "Slide": self.slide, "Offset": self.offset}

    def frame_for(self, obj: Object) -> Matrix4:
        """The world matrix of an object's Empty."""
        if self.is_row:
            return matrices.affine(self.axis.frame[:3, :3], arrays.to_array(obj.matrix_world.translation))
        return self.axis.frame


def add_mirrors(objects: list[Object], plane: Reference, journal: Journal) -> None:
    """Give each mesh a Mirror modifier, which mirrors across the X of its Empty."""

    def add(obj: Object, empty: Object) -> None:
        modifier = _new_modifier(obj, "Mirror", "MIRROR", journal)
        modifier.mirror_object = empty
        modifier.merge_threshold = WELD_DISTANCE
        modifier.use_mirror_merge = False
        journal.finish_with(partial(setattr, modifier, "use_mirror_merge", True))

    mirror = operations.reflection(plane.origin, plane.direction).matrix
    frames = dict.fromkeys(_fit_meshes(objects, journal), plane.frame[:, [2, 0, 1, 3]])
    _add_checked(frames, "Mirror", mirror[None], add, journal)


def add_copies(objects: list[Object], pattern: Pattern, step: Matrix4, options: Options, journal: Journal) -> None:
    """Give each mesh live copies. `step` is the matrix that the pattern is to put between neighbors."""
    meshes = _fit_meshes(objects, journal)
    shown = [mesh_of(obj.evaluated_get(compat.depsgraph())) for obj in meshes]
    check_amount(sum(len(mesh.vertices) for mesh in shown) * options.copies, MAX_NEW_POINTS, "points")
    normals = {obj: _shown_normals(obj) for obj, mesh in zip(meshes, shown) if mesh.has_custom_normals}
    repeats = powers(step, options.copies)
    arrays.check_range(repeats, "The last copy")
    group = shared_group(journal)
    mark = uuid.uuid4().hex

    def add(obj: Object, empty: Object) -> None:
        if len(meshes) > 1:
            empty[live_copies.SET_MARK] = mark
        modifier = _new_modifier(obj, "Live Copies", "NODES", journal)
        modifier.node_group = group
        for name, value in (pattern.inputs() | {"Axis": empty, "Copies": options.copies}).items():
            compat.set_node_input(modifier, name, value)
        largest_scale = np.linalg.norm(arrays.to_array(obj.matrix_world)[:3, :3], 2)
        distance = WELD_DISTANCE if options.weld_distance is None else options.weld_distance
        compat.set_node_input(modifier, "Distance", float(distance / largest_scale))
        if options.weld_distance is not None:
            journal.finish_with(partial(compat.set_node_input, modifier, "Weld", True))

    _add_checked({obj: pattern.frame_for(obj) for obj in meshes}, "Axis", repeats, add, journal)
    for obj, before in normals.items():
        if not _normals_follow(before, _shown_normals(obj), repeats):
            cause = "before Blender 4.5, or under an uneven scale, live copies do not carry them"
            journal.warn(f"The custom normals of {{}} are off: {cause}", obj.name)


def set_input(modifier: NodesModifier, name: str, value: Any, journal: Journal) -> None:
    """Change an input of live copies, and key it as Blender would."""
    old = live_copies.value(modifier, name)
    old = old[:] if name == "Offset" else old
    if np.allclose(old, value, rtol=tolerances.STORED, atol=0):
        return
    journal.undo_with(partial(compat.set_node_input, modifier, name, old))
    compat.set_node_input(modifier, name, value)
    owner, path = compat.node_input(modifier, name)
    whole_path = dict(compat.node_input_paths(modifier))[modifier.node_group.interface.items_tree[name]]
    obj: Any = modifier.id_data
    if journal.tentative or not any(curve.data_path == whole_path for curve in compat.fcurves(obj.animation_data)):
        return
    if keying.is_on():
        journal.finish_with(partial(owner.keyframe_insert, path))
    else:
        journal.warn(f"The {name} of {{}} has keys, which put it back on other frames. Key it", obj.name)


def _add_checked(
    frames: dict[Object, Matrix4],
    role: str,
    repeats: Matrices,
    add: Callable[[Object, Object], None],
    journal: Journal,
) -> None:
    """Give each mesh an Empty at its frame, and have `add` give it its modifier.

    The check counts on every copy of every point, so `add` must put off merging them until the journal finishes.
    """
    meshes = list(frames)
    empties = parenting.new_empties([f"{obj.name} {role}" for obj in meshes], meshes, Hierarchy(), journal)
    for obj, empty in zip(meshes, empties):
        empty.empty_display_type = "ARROWS"
        empty.empty_display_size = max(obj.dimensions[:]) / 4 or 1
        empty.matrix_basis = arrays.to_matrix(frames[obj])
        parenting.set_parent(empty, obj, np.linalg.inv(arrays.to_array(obj.matrix_world)), journal)
    motions = np.tile(np.eye(4), (len(meshes), 1, 1))

    def write() -> Written:
        for obj, empty in zip(meshes, empties):
            add(obj, empty)
        return Written(motions)

    checker.keep(Promise(Batch(meshes), motions, Hierarchy(), repeats=repeats), write, journal)


def _new_modifier(obj: Object, name: str, kind: Any, journal: Journal) -> Any:
    modifier = obj.modifiers.new(name, kind)
    journal.undo_with(partial(obj.modifiers.remove, modifier))
    journal.note(f"Added a {name} modifier to {{}}", obj.name)
    return modifier


def _fit_meshes(objects: list[Object], journal: Journal) -> list[Object]:
    """The meshes among the objects, if all of them can take such a modifier."""
    meshes = [obj for obj in objects if obj.type == "MESH"]
    if not meshes:
        raise AnyAxisError("Live copies are a modifier, which needs a mesh. Select one")
    arrays.update()
    planning.check_editable(meshes)
    if flat := [obj for obj in meshes if matrices.is_flat(arrays.to_array(obj.matrix_world))]:
        raise AnyAxisError(counted(f'"{flat[0].name}" is scaled flat. Give it a scale other than 0', len(flat)))
    cause = "its rigid body would wait for the modifier, and that for the rigid body"
    way_out = "Set the Source of its collision shape to Base"
    journal.object_to([Miss(obj.name, cause, way_out) for obj in meshes if _is_placed_by_its_shape(obj)])
    understood = {*meshes, *(empty for obj in meshes for empty in live_copies.own_empties(obj))}
    for obj in objects:
        if obj not in understood:
            journal.warn("Left out {}: only a mesh takes this modifier", obj.name)
    return meshes


def _is_placed_by_its_shape(obj: Object) -> bool:
    """Then a modifier that looks at its child makes a dependency cycle, and lags behind."""
    body = obj.rigid_body
    if not body or body.type != "ACTIVE":
        return False
    return body.collision_shape in ("CONVEX_HULL", "MESH") and body.mesh_source != "BASE"


def _shown_normals(obj: Object) -> Points:
    """The normal of each face corner after the modifiers, in world space."""
    normals = arrays.read(mesh_of(obj.evaluated_get(compat.depsgraph())).corner_normals, "vector", 3)
    return matrices.mapped_normals(arrays.to_array(obj.matrix_world), normals, normals)


def _normals_follow(before: Points, after: Points, repeats: Matrices) -> bool:
    wanted = np.concatenate([before, *(before @ repeat[:3, :3].T for repeat in repeats)])
    return wanted.shape == after.shape and bool(np.abs(wanted - after).max(initial=0) < _SAME_NORMAL)
