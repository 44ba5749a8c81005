"""Have Blender call a function at some moments, in whichever file is open."""

from collections.abc import Callable

import bpy
from bpy.app.handlers import persistent


class Handler:
    """A function, and the names of the lists in `bpy.app.handlers` that it belongs in."""

    def __init__(self, function: Callable[..., None], *moments: str) -> None:
        self._function, self._moments = persistent(function), moments

    def register(self) -> None:
        for name in self._moments:
            getattr(bpy.app.handlers, name).append(self._function)

    def unregister(self) -> None:
        for name in self._moments:
            getattr(bpy.app.handlers, name).remove(self._function)
