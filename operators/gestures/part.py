"""Click a whole part."""

from collections.abc import Callable

import numpy as np
from bpy.types import Context, Object

from ...core.errors import AnyAxisError
from ...core.recognition.feature import ALL_KINDS, Kind
from ..marks import Mark, PartGhosts, Tint
from .clicks import Clicks


class PickPart(Clicks[Object]):
    wanted = 1

    def __init__(self, prompt: str, check: Callable[[Object], object] | None = None) -> None:
        """`check` raises for a part that will not do."""
        super().__init__()
        self._prompt = prompt
        self._check = check
        self._outlines: dict[str, PartGhosts] = {}

    def kinds(self) -> tuple[Kind, ...]:
        return ALL_KINDS

    def prompt(self, context: Context) -> str:
        return self._prompt

    def finding(self, context: Context) -> str:
        return f': "{self.hover.owner.name}"' if self.hover and self.hover.owner else ""

    def show(self, context: Context, trouble: str = "") -> None:
        """A doubt about the feature under the mouse is no doubt about the part."""
        self.header = trouble or self.prompt(context) + self.finding(context)

    def marks(self, context: Context) -> list[Mark]:
        part = self.hover and self.hover.owner
        if not part:
            return []
        return [self._outlines.setdefault(part.name_full, PartGhosts({part.name_full: np.eye(4)}, Tint.SECOND))]

    def answer(self, context: Context) -> Object:
        part = self.clicked[0].owner
        if part is None:
            raise AnyAxisError("That is no part. Click an object")
        if self._check:
            self._check(part)
        return part
