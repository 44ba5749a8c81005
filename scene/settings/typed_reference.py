"""The ways to type an axis or a plane, which are those in which a textbook gives one."""

from typing import Any

from bpy.props import FloatVectorProperty

from ...core.posed import Posed
from .parameters import SHOWN

TYPED_SOURCES = [
    ("TWO_POINTS", "Two Points", "Type two points of the axis", "IPO_LINEAR", 5),
    ("THREE_POINTS", "Three Points", "Type three points of the plane", "OUTLINER_DATA_MESH", 6),
    ("TYPED", "Point and Direction", "Type a point, and the axis's direction or the plane's normal", "SMALL_CAPS", 4),
    ("EQUATION", "Equation", "Type the plane as ax + by + cz + d = 0", "MESH_PLANE", 7),
]


def _point(name: str, description: str, default: tuple[int, int, int]) -> Any:
    return FloatVectorProperty(name=name, description=description, subtype="TRANSLATION", default=default, **SHOWN)


class TypedReference:
    """The part of a stored reference that holds what was typed."""

    typed_origin: _point("Origin", "A point of the axis or plane. Step 1 moves it to the origin", (0, 0, 0))
    typed_through: _point("Second Point", "A second point of the axis or plane. An axis points toward it", (1, 1, 1))
    typed_third: _point("Third Point", "A third point of the plane", (0, 1, 0))
    typed_direction: FloatVectorProperty(
        name="Direction",
        description="The axis's direction, which is the plane's normal",
        subtype="XYZ",
        default=(0, 0, 1),
        **SHOWN,
    )
    typed_equation: FloatVectorProperty(
        name="Equation",
        description="The numbers a, b, c and d of the plane ax + by + cz + d = 0",
        size=4,
        default=(0, 0, 1, 0),
        **SHOWN,
    )

    def typed(self, source: str) -> Posed | None:
        """What was typed for a source; None if that is no typed one."""
        if source == "TWO_POINTS":
            return Posed.line(self.typed_origin, self.typed_through)
        if source == "THREE_POINTS":
            return Posed.plane(self.typed_origin, self.typed_through, self.typed_third)
        if source == "EQUATION":
            return Posed.equation(*self.typed_equation)
        return Posed.at(self.typed_origin, self.typed_direction) if source == "TYPED" else None
