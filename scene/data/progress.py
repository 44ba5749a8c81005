"""Show progress on the mouse cursor, once work has turned out to be slow."""

import time
from collections.abc import Iterator
from types import TracebackType
from typing import Any, Self

import bpy


class Progress:
    """A context manager for work that starts to show its progress after `patience` seconds."""

    def __init__(self, patience: float = 0.2) -> None:
        self._due, self._shown = time.monotonic() + patience, False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.end()

    def each(self, items: Any, count: int | None = None) -> Iterator[Any]:
        """Go through `items`, of which there are about `count`."""
        count = len(items) if count is None else count
        every = count // 50 + 1
        for done, item in enumerate(items):
            if not done % every:
                self.tell(min(done / max(count, 1), 1))
            yield item

    def tell(self, fraction: float) -> None:
        """Show how much is done, if the work has turned out to be slow."""
        if time.monotonic() > self._due:
            self.show(fraction)

    def show(self, fraction: float) -> None:
        """Show at once how much is done."""
        if not self._shown:
            bpy.context.window_manager.progress_begin(0, 1)
            self._shown = True
        bpy.context.window_manager.progress_update(fraction)

    def end(self) -> None:
        """Give the cursor back."""
        if self._shown:
            bpy.context.window_manager.progress_end()
            self._shown = False
