"""Why an object's shape did not follow, or why a comparison could not tell."""

import re
from collections.abc import Collection, Mapping

from bpy.types import Object

from ....core import matrices
from ....core.values import Matrix4
from ...data import compat, links
from ...data.clips import ClipLibrary, assigned
from ...data.hierarchy import Hierarchy
from ..journal import Miss, listed
from . import trust

NOT_IN_EDIT_MODE = ("BUILD", "DECIMATE", "DYNAMIC_PAINT", "EXPLODE", "MESH_SEQUENCE_CACHE", "PARTICLE_SYSTEM")
"""Modifiers that can move points, and that Blender does not evaluate in Edit Mode."""
_POINT_PATH = re.compile(r"\]\.(co|co_deform|handle_left|handle_right|position)$|attributes\[\"position\"\]")


def unseen(obj: Object, moving: Mapping[Object, Matrix4], *, in_data: bool) -> str:
    """What a comparison of this frame in the viewport cannot see of an object; empty if it sees all."""
    modifiers = compat.modifiers(obj)
    if any(modifier.type in ("LINEART", "GP_LINEART") for modifier in modifiers):
        return "Line Art is drawn anew from the scene and its camera"
    if obj.type == "GPENCIL" and any(modifier.type == "SHRINKWRAP" for modifier in modifiers):
        return "before 4.3, Blender evaluates Grease Pencil's Shrinkwrap only now and then, so it could not be checked"
    if obj.type == "META" and not trust.moves_with_its_family(obj, moving):
        return "it is a metaball, and merges anew with those of its family that did not move with it"
    if obj.mode == "EDIT" and (hidden := [each.name for each in modifiers if each.type in NOT_IN_EDIT_MODE]):
        return f"the modifier {listed(hidden)} does not show in Edit Mode, and is computed anew"
    nodes = list(links.nodes(obj))
    kinds = {node.bl_idname for node in nodes}
    readers = [node for node in nodes if node.bl_idname == "GeometryNodeObjectInfo"]
    reads_places = any(socket.is_linked and socket.type != "GEOMETRY" for node in readers for socket in node.outputs)
    looks_out = bool(nodes) and (in_data or reads_places or bool(outside(obj, moving)))
    if looks_out and "GeometryNodeIsViewport" in kinds:
        return "its Geometry Nodes give another result in a render, which could not be checked"
    if looks_out and "GeometryNodeSimulationOutput" in kinds:
        return "the simulation in its Geometry Nodes is computed anew"
    for settings in (system.settings for system in obj.particle_systems):
        shown = settings.display_method == "RENDER" and settings.display_percentage > 0
        if settings.render_type != "NONE" and not shown and not trust.only_moves(moving[obj]):
            return "its particles only render, so they could not be checked"
    return ""


def keyed_points(obj: Object) -> list[Miss]:
    """The miss of an object whose stored points are keyed, so that a change to them lasts for one frame."""
    keys = getattr(obj.data, "shape_keys", None)
    paths = [path for owner in (obj.data, keys) for clip in assigned(owner) for path in clip.curves]
    if not any(_POINT_PATH.search(path) for path in paths):
        return []
    return [
        Miss(obj.name, "its points have keys, which put them back on other frames", "Set Method to Auto in Object Mode")
    ]


def keyed_bones(obj: Object, names: Collection[str], change: Matrix4) -> list[Miss]:
    """The miss of an armature whose bones take a change in Edit Mode that their keys do not."""
    kinds = ("location", "rotation_") if matrices.mirrors(change) else ("location",)
    keyed = {path for path in ClipLibrary([obj]).keyed_paths(obj) if path.rpartition("].")[2].startswith(kinds)}
    bones = [
        bone
        for bone in obj.pose.bones
        if bone.name in names and any(path.startswith(bone.path_from_id()) for path in keyed)
    ]
    if matrices.is_rigid(change):  # Keys turn with their bone, unless they are in the parent's axes.
        bones = [] if trust.only_moves(change) else [bone for bone in bones if not bone.bone.use_local_location]
    if not bones:
        return []
    cause = f"the keys of {listed([bone.name for bone in bones])} keep their size and side"
    return [Miss(obj.name, f"{cause}. Transform it as an object, and then use Bake Transform")]


def carried_off(objects: Collection[Object], hierarchy: Hierarchy) -> list[Miss]:
    """The misses of all that hangs from objects which may be off on other frames."""
    tops = hierarchy.handed_down({obj: obj for obj in objects})
    return [Miss(obj.name, f'it hangs from "{top.name}"') for obj, top in tops.items() if obj != top]


def outside(obj: Object, moving: Collection[Object]) -> str:
    """Which objects that stayed can explain a change of shape; empty if there are none."""
    stayed = sorted(each.name for each in links.shape_targets(obj) if each not in moving)
    return f"its shape depends on {listed(stayed)}, which did not move" if stayed else ""


def dependent(obj: Object, reframed: Collection[Object], distance: float) -> Miss:
    """The miss of an object that changes because others got a new origin or new axes."""
    read = sorted(each.name for each in links.upstream(obj) if each in reframed)
    parts = [each.name for each in (*links.constraints(obj), *compat.modifiers(obj))]
    through = f", through {listed(parts)}" if parts else ", through a driver" if links.drivers(obj) else ""
    cause = f"it depends on the origin or the axes of {listed(read)}{through}" if read else "it shows an instance"
    return Miss(obj.name, cause, "Point it at an Empty instead", distance, "would change")


def reshaped(obj: Object, moving: Collection[Object], distance: float, *, in_data: bool) -> Miss:
    """The miss of an object whose shape changes for a reason within the selection."""
    if obj.is_instancer and obj.instance_collection:
        twice = sorted(each.name for each in links.shown_by(obj.instance_collection) if each in moving)
        if twice:
            cause = f"it is an instance of {listed(twice)}, which moves too, so it is made to move twice"
            return Miss(obj.name, cause, "Deselect one of them", distance)
    part, way_out = _part_at_fault(obj, in_data)
    if not part:
        cause = "Any Axis found no cause"
    elif in_data:
        cause = f"{part} cannot follow a change of its points"
    else:
        cause = f"{part} would give another result afterwards"
    return Miss(obj.name, cause, way_out, distance, "would change shape")


def _part_at_fault(obj: Object, in_data: bool) -> tuple[str, str]:
    if obj.particle_systems:
        return "its particles", "Make them real"
    if obj.instance_type != "NONE":
        return "its instances", "Make them real"
    suspects = trust.unknown_modifiers(obj, () if in_data or links.shape_targets(obj) else trust.LOCAL_MODIFIERS)
    if suspects:
        return f"the modifier {listed([each.name for each in suspects])}", "Apply or disable it"
    if links.is_deformed_by_parent(obj):
        return "the deformation by its parent", "Clear its parent"
    if obj.pose and any(links.constraints(bone) for bone in obj.pose.bones):
        return "the constraints of its bones", "Disable them"
    if links.has_drivers(obj):
        return "a driver", "Mute it"
    if obj.type in ("CURVE", "FONT"):
        return "the thickness or the fill of its curves", "Convert it to a mesh"
    keys = getattr(obj.data, "shape_keys", None)
    return ("the blend of its shape keys", "Apply them") if keys else ("", "")
