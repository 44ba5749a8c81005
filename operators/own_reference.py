"""The reference that an operator holds itself. Its first run fills it in, so that Adjust Last Operation keeps it."""

from dataclasses import replace
from typing import Any

from bpy.props import FloatProperty, FloatVectorProperty, StringProperty
from bpy.types import Context

from ..core.reference import Reference
from ..scene.data import arrays
from ..scene.settings import references
from ..scene.settings.parameters import FRESH
from ..scene.settings.references import Resolved
from .reporting import HIDDEN, is_given

_PARTS = ("origin", "direction", "side", "length")


class OwnReference:
    origin: FloatVectorProperty(
        name="Origin",
        description="A point on the axis or plane, in place of the stored reference",
        subtype="TRANSLATION",
        **FRESH,
    )
    direction: FloatVectorProperty(
        name="Direction",
        description="The axis's direction or the plane's normal, in place of the stored reference",
        subtype="XYZ",
        default=(0, 0, 1),
        **FRESH,
    )
    side: FloatVectorProperty(name="Side", description="Which way the reference's X points; zero for any", **HIDDEN)
    length: FloatProperty(description="Internal: the length of the picked segment", **HIDDEN)
    pinned: StringProperty(description="Internal: the Empty that gave the reference", **HIDDEN)


def resolve(operator: Any, context: Context) -> Resolved:
    """The reference of this call: the given one, or else the stored one."""
    if is_given(operator, "origin", "direction"):
        return Resolved(kept(operator))
    arrays.update()
    found = references.wanted_by(operator, context)
    keep(operator, found.reference)
    operator.pinned = found.empty.name_full if found.empty else ""
    return replace(found, reference=kept(operator))


def keep(operator: Any, reference: Reference, prefix: str = "") -> None:
    """Write a reference into the properties."""
    for name in _PARTS:
        value = getattr(reference, name)
        setattr(operator, prefix + name, (0, 0, 0) if value is None else value)


def kept(operator: Any, prefix: str = "") -> Reference:
    """The reference that the properties hold."""
    origin, direction, side, length = (getattr(operator, prefix + name) for name in _PARTS)
    if is_given(operator, prefix + "length"):
        return Reference.of(origin, direction, side, length)
    return references.typed(origin, direction, side)


def forget(operator: Any) -> None:
    """Go back to the stored reference."""
    for name in (*_PARTS, "pinned"):
        operator.properties.property_unset(name)
