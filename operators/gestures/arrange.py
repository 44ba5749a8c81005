"""Choose how parts are arranged, by keys, with a ghost of each."""

from collections.abc import Callable, Mapping
from typing import Any

from bpy.types import Context, Event

from ...core.errors import AnyAxisError
from ...core.values import Matrix4
from ..marks import Mark, PartGhosts
from .gesture import State
from .proposal import Proposal
from .status import Hint


class PickMode(Proposal[str]):
    """`names` has the modes' names by their identifiers, whose initials are the keys. A click confirms."""

    def __init__(self, names: Mapping[str, str], mode: str, motions: Callable[[Any], dict[str, Matrix4]]) -> None:
        super().__init__()
        self._names = names
        self._motions = motions
        self._choose(mode)

    def _choose(self, mode: str) -> None:
        self._mode = mode
        try:
            self._ghosts = PartGhosts(self._motions(mode))
            self.header = f"Arrange: {self._names[mode]}. Click, or press Enter"
        except AnyAxisError as error:
            self._ghosts = PartGhosts()
            self.header = str(error)

    def hints(self, context: Context) -> list[Hint]:
        keys = [(f"EVENT_{mode[0]}", name) for mode, name in self._names.items()]
        return [("MOUSE_LMB", "Confirm"), *keys, ("MOUSE_RMB", "Cancel (Esc)")]

    def marks(self, context: Context) -> list[Mark]:
        return [self._ghosts]

    def answer(self) -> str:
        return self._mode

    def take(self, context: Context, event: Event) -> str | State:
        for mode in self._names:
            if event.type == mode[0]:
                self._choose(mode)
        return self.answer() if event.type == "LEFTMOUSE" else State.RUNNING
