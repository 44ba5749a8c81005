"""Answers as a text in an operator's property, so that Adjust Last Operation has them, in float64."""

import dataclasses
import json
from typing import Any, TypeVar

import bpy
import numpy as np
from bpy.types import Object

from ..core.errors import AnyAxisError
from ..core.placement.constraints import Mate
from ..core.placement.datums import Circle, Line, Plane, Point
from ..core.placement.seating import Click
from ..core.recognition.feature import Cone
from ..core.reference import Reference
from ..scene.settings.references import Picked

_Answer = TypeVar("_Answer")
_KINDS: dict[str, Any] = {
    kind.__name__: kind for kind in (Click, Cone, Mate, Point, Line, Plane, Circle, Reference, Picked)
}


def storable(kind: type[_Answer]) -> type[_Answer]:
    """Let a dataclass be encoded. Its fields are plain values, arrays, objects, sequences, or others like it."""
    _KINDS[kind.__name__] = kind
    return kind


def encoded(answer: object) -> str:
    return json.dumps(answer, default=_tagged)


def decoded(text: str, kind: type[_Answer], way_out: str) -> _Answer:
    """`way_out` tells a script, which has no clicks to give, what to use instead."""
    try:
        answer = json.loads(text, object_hook=_untagged)
    except (ValueError, TypeError, KeyError):
        answer = None
    if not isinstance(answer, kind):
        raise AnyAxisError(f"This needs the mouse in a 3D Viewport. From a script, use {way_out}")
    return answer


def _tagged(value: Any) -> object:
    if isinstance(value, np.ndarray):
        return {"array": value.tolist()}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Object):
        return {"object": [value.name, value.library.filepath if value.library else None]}
    return {type(value).__name__: [getattr(value, field.name) for field in dataclasses.fields(value)]}


def _untagged(tagged: dict[str, Any]) -> object:
    """An object that has gone is None."""
    ((name, values),) = tagged.items()
    if name == "object":
        objects: Any = bpy.data.objects
        return objects.get(tuple(values))
    return np.array(values, float) if name == "array" else _KINDS[name](*values)
