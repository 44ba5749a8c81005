"""An object's data under its own type. Blender's `Object.data` may be of any."""

from typing import cast

from bpy.types import Armature, Curve, Lattice, Mesh, Object


def mesh_of(obj: Object) -> Mesh:
    return cast(Mesh, obj.data)


def curve_of(obj: Object) -> Curve:
    """The data of a curve or a surface."""
    return cast(Curve, obj.data)


def lattice_of(obj: Object) -> Lattice:
    return cast(Lattice, obj.data)


def armature_of(obj: Object) -> Armature:
    return cast(Armature, obj.data)
