"""Pick the target of an alignment, while a ghost of the part follows the mouse."""

import math

from bpy.types import Context, Event, Operator

from ...core.reference import Reference
from ...core.transform import Transform
from ...scene.picking import fits
from ...scene.picking.pointing import Hover
from ...scene.settings import parameters, references
from . import modal
from .clicking import Asked, ReferenceClicks
from .modal import State


class TargetClicks(ReferenceClicks):
    """Stores the target. Its keys, and two flat faces, change the `values` of the alignment."""

    def __init__(self, operator: Operator, shape: Asked, values: parameters.Align, *, keeps: bool = False) -> None:
        super().__init__(operator, shape, "TARGET", keeps=keeps)
        self._values, self._before = values, (values.flip, values.twist, values.square)
        self._is_flipped_by_key = False

    @property
    def own_hints(self) -> list[modal.Hint]:
        return [*super().own_hints, ("EVENT_F", "Flip"), ("EVENT_R", "Quarter Turn"), ("EVENT_S", "Square")]

    def handle(self, context: Context, event: Event) -> State:
        pressed, values = modal.pressed(event), self._values
        if pressed == "F":
            self._is_flipped_by_key = not self._is_flipped_by_key
        elif pressed == "R":
            values.twist = math.remainder(values.twist + math.pi / 2, math.tau)
        elif pressed == "S":
            values.square = not values.square
        return super().handle(context, event)

    def prompt(self, context: Context) -> str:
        return super().prompt(context) + (" (Square)" if self._values.square else "")

    def _flips(self, context: Context, target: Hover | None) -> bool:
        """Two flat faces start face to face."""
        stored = references.stored_in(context.scene)
        is_flat = stored.source == "PICKED" and stored.shape == "PLANE" and stored.winding == 0
        meets = is_flat and target is not None and target.feature is not None and target.feature.kind == "FLAT"
        return (meets or self._before[0]) != self._is_flipped_by_key

    def landing(self, context: Context) -> Transform | None:
        """Where a click, or else Enter, would put the part."""
        source, hover = references.current(context), self.hover
        if hover and hover.feature:
            target = references.Resolved(fits.from_feature(hover.feature, None).reference)
        elif hover:
            target = references.Resolved(Reference.of(hover.position, (0, 0, 1)), is_point=True)
        elif self.keeps:
            target = references.stored_target(context.scene)
        else:
            return None
        return self._values.mated(source.reference, references.landing(source, target), self._flips(context, hover))

    def use(self, context: Context) -> None:
        super().use(context)
        values = self._values
        values.flip = self._flips(context, self.clicked[-1] if self.clicked else None)
        self._before = (values.flip, values.twist, values.square)

    def take_back(self) -> None:
        self._values.flip, self._values.twist, self._values.square = self._before
