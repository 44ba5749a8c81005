"""Click a point and its goal, for the angle that swings the one toward the other."""

from bpy.types import Context

from ...core.construction import swing_angle
from ...core.errors import AnyAxisError
from ...core.reference import Reference
from ..marks import Axis, Mark
from .clicks import Clicks


class PickSwing(Clicks[float]):
    def __init__(self, axis: Reference) -> None:
        super().__init__()
        self._axis = axis

    def prompt(self, context: Context) -> str:
        return "Click the point that it swings to" if self.clicked else "Click the point that swings"

    def marks(self, context: Context) -> list[Mark]:
        return [Axis(self._axis), *super().marks(context)]

    def answer(self, context: Context) -> float:
        if len(self.clicked) < 2:
            raise AnyAxisError("An angle needs two points. Click the one that it swings to")
        return swing_angle(self._axis, *self.points.positions)
