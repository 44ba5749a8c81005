"""Click one point."""

from bpy.types import Context

from ...core.values import Vector3
from .clicks import Clicks


class PickPoint(Clicks[Vector3]):
    wanted = 1

    def __init__(self, prompt: str) -> None:
        super().__init__()
        self._prompt = prompt

    def prompt(self, context: Context) -> str:
        return self._prompt

    def answer(self, context: Context) -> Vector3:
        return self.clicked[0].position
