"""The values of the Steps panel."""

from bpy.props import BoolProperty, FloatVectorProperty
from bpy.types import Context, PropertyGroup

from .parameters import SHOWN


def _follow(steps: "AnyAxisSteps", _context: Context) -> None:
    steps.follow = True


class AnyAxisSteps(PropertyGroup):
    follow: BoolProperty(
        name="Follow a Point", description="Show where each step takes the point, and draw its path", **SHOWN
    )
    point: FloatVectorProperty(
        name="Point",
        description="The point to follow through the steps",
        subtype="TRANSLATION",
        update=_follow,
        options=set(),
    )

    @property
    def points(self) -> list[tuple[float, ...]]:
        """The point, if it is followed."""
        return [self.point[:]] if self.follow else []
