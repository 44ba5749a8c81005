"""What is remembered and not saved. Undo and a new file reset it here, as they free the data that it is about."""

from collections.abc import Callable
from types import GenericAlias
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")
_slots: list["Slot[Any]"] = []


class Slot(Generic[_Value]):
    """One remembered value, or None. One that `outlives_undo` must hold only names and numbers."""

    __class_getitem__: Any = classmethod(GenericAlias)
    """The cache in `typing` would hold on to this add-on, and keep the bpy wheel from shutting down."""

    def __init__(self, *, outlives_undo: bool = False, on_clear: Callable[[_Value], object] | None = None) -> None:
        self.value: _Value | None = None
        self.outlives_undo = outlives_undo
        self._on_clear = on_clear
        _slots.append(self)

    def clear(self) -> None:
        value, self.value = self.value, None
        if value is not None and self._on_clear:
            self._on_clear(value)


def reset_for_undo(*_: object) -> None:
    for slot in _slots:
        if not slot.outlives_undo:
            slot.clear()


def reset(*_: object) -> None:
    """For a new file, and for when the add-on is disabled."""
    for slot in _slots:
        slot.clear()
