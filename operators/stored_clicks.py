"""Clicks as a text in an operator's property, so that Adjust Last Operation has them, in float64."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..core.errors import AnyAxisError
from ..core.placement.constraints import Mate
from ..core.placement.datums import Circle, Line, Plane, Point
from ..core.placement.seating import Click


@dataclass(frozen=True, eq=False)
class Pair:
    first: Click
    second: Click | None
    part: str
    """The name of the object that the first is on."""
    hosts: Sequence[str]
    """The names of those that the second is on, and before it those of earlier pairs."""
    doubt: str = ""
    earlier: Sequence[Mate] = ()

    def as_text(self) -> str:
        return json.dumps(self, default=_encoded)

    @staticmethod
    def of(text: str) -> "Pair":
        try:
            found = json.loads(text, object_hook=_decoded)
        except (ValueError, TypeError, KeyError):
            found = None
        if not isinstance(found, Pair):
            raise AnyAxisError(
                "This needs the mouse in a 3D Viewport. From a script, use core.fit_mates or core.measure"
            )
        return found


_KINDS: dict[str, Any] = {kind.__name__: kind for kind in (Pair, Click, Mate, Point, Line, Plane, Circle)}


def _encoded(value: Any) -> object:
    if isinstance(value, np.ndarray):
        return {"array": value.tolist()}
    return {type(value).__name__: [getattr(value, field.name) for field in fields(value)]}


def _decoded(tagged: dict[str, Any]) -> object:
    ((name, values),) = tagged.items()
    return np.array(values, float) if name == "array" else _KINDS[name](*values)
