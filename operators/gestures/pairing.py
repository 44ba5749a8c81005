"""Click pairs of points: one on the part, then its goal."""

import math
from typing import Any

import numpy as np
from bpy.types import Context, Event

from ...core.errors import AnyAxisError
from ...core.registration.procrustes import fit_pairs
from ...core.transform import Transform
from ...core.values import Array
from . import modal
from .clicking import Clicks
from .modal import State

_SWITCHES = {"S": "scale", "U": "upright"}


class PairClicks(Clicks):
    """Ends with the pairs in the operator's `pairs`."""

    wanted = math.inf
    operator: Any

    @property
    def own_hints(self) -> list[modal.Hint]:
        return [("EVENT_RETURN", "Align"), ("EVENT_S", "Scale"), ("EVENT_U", "Upright")]

    @property
    def pairs(self) -> Array:
        """The complete ones, (n, 2, 3)."""
        return self.points.positions[: len(self.clicked) // 2 * 2].reshape(-1, 2, 3)

    def fit(self) -> Transform:
        return fit_pairs(self.pairs[:, 0], self.pairs[:, 1], self.operator.scale, self.operator.upright)

    def preview(self) -> tuple[Transform | None, Array]:
        """The best fit so far, if there is one, and how far it leaves each pair apart."""
        try:
            transform = self.fit()
        except AnyAxisError:
            return None, np.empty(0)
        return transform, np.linalg.norm(transform.apply(self.pairs[:, 0]) - self.pairs[:, 1], axis=1)

    def handle(self, context: Context, event: Event) -> State:
        pressed = modal.pressed(event)
        if pressed in _SWITCHES:
            setattr(self.operator, _SWITCHES[pressed], not getattr(self.operator, _SWITCHES[pressed]))
        elif pressed == "BACK_SPACE" and len(self.clicked) % 2 == 0:
            del self.clicked[-1:]  # With the one that follows, a whole pair.
        return super().handle(context, event)

    def prompt(self, context: Context) -> str:
        options = [name.title() for name in _SWITCHES.values() if getattr(self.operator, name)]
        pair = ", ".join([f"Pair {len(self.pairs) + 1}", *options])
        return f"{pair}. " + ("Where it should land" if len(self.clicked) % 2 else "A point on the part")

    def use(self, context: Context) -> None:
        self.fit()
        self.operator.pairs = " ".join(map(repr, self.pairs.ravel().tolist()))
        goal = self.clicked[2 * len(self.pairs) - 1].owner
        self.operator.onto = goal.name if goal and goal.data and not goal.select_get() else ""
