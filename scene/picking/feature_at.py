"""What a click would find at a point of the world, for scripts."""

import warnings
from collections.abc import Iterator
from typing import Literal

import numpy as np
from bpy.types import Object

from ...core import matrices
from ...core.errors import AnyAxisError, AnyAxisWarning
from ...core.placement.datums import Datum
from ...core.placement.seating import Click
from ...core.values import Matrix4, Values, vector
from ..data import arrays, compat
from ..data.access import exists
from ..data.hierarchy import staged
from .mesh_features import split_world
from .pick_mesh import PickMesh


def feature_at(obj: Object, point: Values, kind: Literal["FACE", "EDGE"] = "FACE") -> Datum:
    """What a click finds on the face, or on the sharp edge, of an object that is nearest to a point of the world.

    A flat face gives a `Plane`, a round wall or a straight edge a `Line`, a rim a `Circle` and a ball a `Point`, all in
    world space. A doubt about it is an `AnyAxisWarning`.
    """
    if not isinstance(obj, Object):
        raise AnyAxisError(f"Expected a Blender object, got {type(obj).__name__}")
    if not exists(obj):
        raise AnyAxisError("The object has been deleted")
    if kind not in ("FACE", "EDGE"):
        raise AnyAxisError(f'Expected "FACE" or "EDGE" for the kind, got {kind!r:.40}')
    spot, least, nearest = vector(point, "point"), np.inf, None
    arrays.check_range(spot, "The point")
    with staged([obj.original]):
        arrays.update()
        for model, place in _shown_by(obj.original):
            own = matrices.mapped(np.linalg.inv(place), spot)
            distance, element = model.nearest_triangle(own) if kind == "FACE" else model.nearest_sharp_edge(own)
            distance *= matrices.even_scale(place)
            if distance < least:
                least, nearest = distance, (model.recognizer, element, place)
    if nearest is None:
        raise AnyAxisError(f'"{obj.name}" shows no {"face" if kind == "FACE" else "sharp edge"}')
    recognizer, element, place = nearest
    feature = (recognizer.at_triangle(element) if kind == "FACE" else recognizer.at_edge(element)).placed(place)
    if feature.doubt:
        warnings.warn(feature.doubt, AnyAxisWarning, stacklevel=2)
    return Click.on(feature).datum


def _shown_by(obj: Object) -> Iterator[tuple[PickMesh, Matrix4]]:
    """The object's own mesh and those of its instances, each with the similarity that places it."""
    models: dict[tuple[int, bytes], PickMesh] = {}

    def placed(shown: Object, world: Matrix4) -> Iterator[tuple[PickMesh, Matrix4]]:
        place, distortion = split_world(world)
        key = (shown.data.as_pointer(), distortion.tobytes())
        if key not in models:
            models[key] = PickMesh(shown, distortion)
        if models[key].recognizer and np.linalg.det(place):
            yield models[key], place

    depsgraph = compat.depsgraph()
    if obj.type in arrays.MESH_TYPES:
        yield from placed(obj.evaluated_get(depsgraph), arrays.to_array(obj.matrix_world))
    if obj.is_instancer or obj.modifiers:
        for each in depsgraph.object_instances:
            if each.is_instance and each.parent.original == obj and each.object.type == "MESH":
                yield from placed(each.object, arrays.to_array(each.matrix_world))
