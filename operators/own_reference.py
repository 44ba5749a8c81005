"""The reference that an operator holds itself. Its first run fills it in, so that Adjust Last Operation keeps it."""

from dataclasses import replace
from typing import cast

from bpy.props import FloatProperty, FloatVectorProperty, StringProperty
from bpy.types import Context, Operator

from ..core.errors import AnyAxisError
from ..core.posed import Posed
from ..core.reference import Reference
from ..scene.data import arrays
from ..scene.settings import references
from ..scene.settings.parameters import FRESH, Parameters
from ..scene.settings.references import Resolved
from .reporting import HIDDEN, is_given

_PARTS = ("origin", "direction", "side", "length", "edge")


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
    through: FloatVectorProperty(
        name="Through", description="A second point of the axis, in place of the direction", **HIDDEN
    )
    side: FloatVectorProperty(name="Side", description="Which way the reference's X points; zero for any", **HIDDEN)
    length: FloatProperty(description="Internal: the length of the picked segment", **HIDDEN)
    edge: FloatVectorProperty(description="Internal: the direction of the longest edge of the face", **HIDDEN)
    pinned: StringProperty(description="Internal: the Empty that gave the reference", **HIDDEN)


def is_given_in(operator: Operator) -> bool:
    """Whether it has a reference of its own, from its caller or from its first run."""
    return is_given(operator, "origin", "direction", "through")


def resolve(operator: Operator, context: Context) -> Resolved:
    """The reference of this call: the given one, or else the stored one."""
    if is_given(operator, "through"):
        _point_through(operator)
    if is_given_in(operator):
        return Resolved(kept(operator))
    arrays.update()
    found = references.wanted_by(cast(Parameters, operator), context)
    keep(operator, found.reference)
    pin(operator, found)
    return replace(found, reference=kept(operator))


def _point_through(operator: Operator) -> None:
    """Make the second point a direction, which is what Adjust Last Operation shows."""
    if is_given(operator, "direction"):
        raise AnyAxisError("Give either a direction or a point to go through, not both")
    own = cast(OwnReference, operator)
    own.direction = Posed.line(own.origin, own.through).solved()[1]
    operator.properties.property_unset("through")


def pin(operator: Operator, found: Resolved) -> None:
    """Have the Empty that gave a reference stay put."""
    cast(OwnReference, operator).pinned = found.empty.name_full if found.empty else ""


def pinned_by(operator: Operator) -> str:
    return cast(OwnReference, operator).pinned


def keep(operator: Operator, reference: Reference, prefix: str = "") -> None:
    """Write a reference into the properties."""
    for name in _PARTS:
        value = getattr(reference, name)
        setattr(operator, prefix + name, (0, 0, 0) if value is None else value)


def kept(operator: Operator, prefix: str = "") -> Reference:
    """The reference that the properties hold."""
    origin, direction, side, length, edge = (getattr(operator, prefix + name) for name in _PARTS)
    if is_given(operator, prefix + "length"):
        return Reference.of(origin, direction, side, length, edge)
    return references.typed(origin, direction, side)


def forget(operator: Operator) -> None:
    """Go back to the stored reference."""
    for name in (*_PARTS, "pinned"):
        operator.properties.property_unset(name)
