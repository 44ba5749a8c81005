"""Reach Blender's data safely: under its own type, where a property such as `Object.data` may be of many."""

from typing import cast

from bpy.types import Armature, Context, Curve, Lattice, Mesh, Object, PoseBone, SpaceView3D


def mesh_of(obj: Object) -> Mesh:
    return cast(Mesh, obj.data)


def curve_of(obj: Object) -> Curve:
    """The data of a curve or a surface."""
    return cast(Curve, obj.data)


def lattice_of(obj: Object) -> Lattice:
    return cast(Lattice, obj.data)


def armature_of(obj: Object) -> Armature:
    return cast(Armature, obj.data)


def viewport_of(context: Context) -> SpaceView3D:
    """The space of a context that is known to be in a 3D Viewport."""
    return cast(SpaceView3D, context.space_data)


def exists(obj: Object | None) -> bool:
    """Whether an object that Python has held on to is still in the file."""
    try:
        return obj is not None and obj.original is not None
    except ReferenceError:
        return False


Thing = Object | PoseBone
"""What has channels."""


def object_of(thing: Thing) -> Object:
    """An object itself, or the one that a pose bone is in."""
    return cast(Object, thing.id_data)
