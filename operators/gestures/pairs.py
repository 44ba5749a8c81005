"""Click pairs of points: one on the part, then its goal."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from bpy.types import Context, Event

from ...core.errors import AnyAxisError
from ...core.registration.procrustes import fit_pairs
from ...core.transform import Transform
from ...core.values import Array
from ...scene.data import units
from ..marks import Dot, Ghost, Label, Mark, Path, Tint, lit
from .clicks import Clicks
from .gesture import State, pressed
from .status import Hint


@dataclass(frozen=True, eq=False)
class Paired:
    pairs: Array
    """(n, 2, 3)."""
    scale: bool
    upright: bool
    onto: str
    """The object that the last goal is on, if Align Surfaces could fit to it."""


class PickPairs(Clicks[Paired]):
    wanted = math.inf

    def __init__(self, *, scale: bool, upright: bool) -> None:
        super().__init__()
        self._scale = scale
        self._upright = upright

    def own_hints(self, context: Context) -> list[Hint]:
        return [("EVENT_RETURN", "Align"), ("EVENT_S", "Scale"), ("EVENT_U", "Upright")]

    @property
    def pairs(self) -> Array:
        """The complete ones, (n, 2, 3)."""
        return self.points.positions[: len(self.clicked) // 2 * 2].reshape(-1, 2, 3)

    def _fit(self) -> Transform:
        return fit_pairs(self.pairs[:, 0], self.pairs[:, 1], self._scale, self._upright)

    def handle(self, context: Context, event: Event) -> Paired | State:
        key = pressed(event)
        if key == "S":
            self._scale = not self._scale
        elif key == "U":
            self._upright = not self._upright
        elif key == "BACK_SPACE" and len(self.clicked) % 2 == 0:
            del self.clicked[-1:]  # With the one that follows, a whole pair.
        return super().handle(context, event)

    def prompt(self, context: Context) -> str:
        options = [name for name, is_on in (("Scale", self._scale), ("Upright", self._upright)) if is_on]
        pair = ", ".join([f"Pair {len(self.pairs) + 1}", *options])
        return f"{pair}. " + ("Where it should land" if len(self.clicked) % 2 else "A point on the part")

    def marks(self, context: Context) -> list[Mark]:
        """Each pair, the ghost at the best fit so far, and by how much that misses each goal."""
        marks: list[Mark] = [Path(pair, width=1) for pair in self.pairs]
        with suppress(AnyAxisError):
            transform = self._fit()
            marks.append(Ghost(transform))
            for count, (start, goal) in enumerate(self.pairs, 1):
                landed = transform.apply(start)
                marks.append(Path(np.array([landed, goal]), Tint.TROUBLE, width=3))
                marks.append(Label(f"{count}: {units.length(context.scene, math.dist(landed, goal))}", goal))
        tints = (Tint.FIRST, Tint.SECOND)
        marks += [Dot(point, tints[count % 2]) for count, point in enumerate(self.points.positions)]
        return [*marks, *lit(self.hover, tints[len(self.clicked) % 2])]

    def answer(self, context: Context) -> Paired:
        self._fit()
        goal = self.clicked[2 * len(self.pairs) - 1].owner
        onto = goal.name if goal and goal.data and not goal.select_get() else ""
        return Paired(self.pairs, self._scale, self._upright, onto)
