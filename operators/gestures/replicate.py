"""Click the hole that a part sits in, and then those of its copies that are to be left out."""

from collections.abc import Collection, Sequence

import numpy as np
from bpy.types import Context, Event, Object
from bpy_extras import view3d_utils

from ...core.values import Matrices, Points, Vector3
from ...scene.picking.hover import Hover
from .. import sight
from ..marks import Caption, Dot, Ghost, Mark, Ring, Tint
from .axis import Offer, PickAxis
from .gesture import State
from .pointer import Pointer
from .proposal import Proposal
from .status import Hint

_REACH = 60
"""Pixels."""


class PickHole(PickAxis):
    """A round feature, seen through the part that fills it."""

    def __init__(self, parts: Collection[Object], offered: Sequence[Offer]) -> None:
        self._parts = set(parts)
        super().__init__("CIRCLE", offered)

    def new_pointer(self) -> Pointer:
        return Pointer(self._parts)

    def under_mouse(self, context: Context, event: Event, *, is_click: bool = False) -> Hover | None:
        found = self._pointer.at(context, event, self.kinds(), wholes=True, is_click=is_click)
        return found if found and found.feature else None

    def prompt(self, context: Context) -> str:
        return "Click the hole or the pin that the part sits in"


class PickPlaces(Proposal[frozenset[int]]):
    """A ghost of the selection at each of some places. The answer is the numbers of those that were clicked away."""

    def __init__(self, motions: Matrices, seats: Points, middle: Vector3, remark: str) -> None:
        super().__init__()
        self._remark = remark
        self._motions = motions
        self._seats = seats
        self._spots = np.concatenate([seats, motions[:, :3, :3] @ middle + motions[:, :3, 3]])
        self._leave_out(frozenset())

    def _leave_out(self, rows: frozenset[int]) -> None:
        self._left_out = rows
        count = len(self._seats)
        self.header = f"{count - len(rows):,} of {count:,} copies. Click one to leave it out, or press Enter"

    def hints(self, context: Context) -> list[Hint]:
        return [("EVENT_RETURN", "Make Copies"), ("MOUSE_LMB", "Leave Out"), ("MOUSE_RMB", "Cancel (Esc)")]

    def marks(self, context: Context) -> list[Mark]:
        seats = [
            Ring(seat, Tint.TROUBLE) if row in self._left_out else Dot(seat) for row, seat in enumerate(self._seats)
        ]
        remarks = [Caption(self._remark)] if self._remark else []
        return [Ghost(places=np.delete(self._motions, list(self._left_out), axis=0)), *seats, *remarks]

    def answer(self) -> frozenset[int]:
        return self._left_out

    def take(self, context: Context, event: Event) -> State:
        if event.type == "LEFTMOUSE":
            view = sight.view_under(context, event)
            shown = [
                view3d_utils.location_3d_to_region_2d(view, view.data, spot, default=(np.inf, np.inf))[:]
                for spot in self._spots.tolist()
            ]
            pixels = np.linalg.norm(np.subtract(shown, (event.mouse_x - view.x, event.mouse_y - view.y)), axis=1)
            if pixels.min() < _REACH * context.preferences.system.ui_scale:
                self._leave_out(self._left_out ^ {int(pixels.argmin()) % len(self._seats)})
        return State.RUNNING
