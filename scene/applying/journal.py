"""All or nothing: every write says how to take it back."""

from collections.abc import Callable
from types import TracebackType
from typing import Any

import bpy

from ...core.errors import AnyAxisError
from ..data import arrays
from ..data.arrays import Array
from ..data.progress import Progress


class Journal(Progress):
    """The changes of one operation. As a context manager, it finishes them or puts everything back."""

    def __init__(self) -> None:
        super().__init__()
        self._undos: list[Callable[[], object]] = []
        self._finishers: list[Callable[[], object]] = []
        self._notes: dict[str, list[str]] = {}

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        try:
            if error is None:
                for finisher in self.each(self._finishers):
                    finisher()
                arrays.update()
        except Exception as failure:
            error = failure
        finally:
            self.end()
        if error is not None:
            self.roll_back()
            if isinstance(error, Exception) and not isinstance(error, AnyAxisError):
                raise AnyAxisError(f"Writing failed, so everything was put back: {error!r}") from error
            raise error

    def undo_with(self, undo: Callable[[], object]) -> None:
        """Say how to take back the write that comes next."""
        self._undos.append(undo)

    def finish_with(self, finisher: Callable[[], object]) -> None:
        """Put off a write that cannot be taken back bit for bit until every check has passed."""
        self._finishers.append(finisher)

    def set(self, owner: Any, name: str, value: Any) -> None:
        """Set one property."""
        old = getattr(owner, name)
        if not isinstance(old, bpy.types.ID) and hasattr(old, "copy"):
            old = old.copy()
        self.undo_with(lambda: setattr(owner, name, old))
        setattr(owner, name, value)

    def write(self, owner: Any, items: Callable[[], Any], name: str, old: Array, new: Array) -> None:
        """Set one property of a whole collection of `owner`; `items` fetches it, as its memory may move."""

        def put(values: Array) -> None:
            arrays.write(items(), name, values)
            owner.update_tag()

        self.undo_with(lambda: put(old))
        put(new)

    def roll_back(self) -> None:
        """Take back every write, the last one first."""
        self.end()
        self._finishers.clear()
        while self._undos:
            self._undos.pop()()
        arrays.update()

    def note(self, message: str, name: str = "") -> None:
        """Tell the user something. Names with the same message are gathered at its `{}`."""
        self._notes.setdefault(message, []).append(name)

    @property
    def notes(self) -> list[str]:
        """What the user should know, each thing once."""
        return [message.replace("{}", _listed(list(dict.fromkeys(names)))) for message, names in self._notes.items()]


def _listed(names: list[str]) -> str:
    quoted = ", ".join(f'"{name}"' for name in names[:3])
    return quoted + (f" and {len(names) - 3} more" if len(names) > 3 else "")
