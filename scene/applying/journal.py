"""The record of one operation: how to take back each write, and what to tell the user."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from types import TracebackType
from typing import Any

import bpy

from ...core.errors import AnyAxisError, InexactError
from ...core.values import Array
from ..data import arrays, units
from ..data.progress import Progress

_NAMES_IN_A_NOTE, _NAMES_IN_A_WARNING, _MOST_WARNINGS = 3, 10, 12


@dataclass(frozen=True)
class Miss:
    """Something that would not land where the matrix says."""

    name: str
    cause: str
    """A clause about it: 'its constraint "Track To" overrides the result'."""
    way_out: str = ""
    distance: float = 0.0
    """How far off it is, where that has been measured."""
    fault: str = "cannot land exactly"
    """What a refusal says of it, before the cause."""

    def with_way_out(self) -> "Miss":
        """For a warning that is to tell the way out too."""
        return replace(self, cause=f"{self.cause}. {self.way_out}")


class Journal(Progress):
    """The changes of one operation. As a context manager, it finishes them or puts everything back.

    With `force`, what is inexact is warned of rather than refused. A `tentative` operation only shows its result
    during a drag, and will be rolled back.
    """

    def __init__(self, *, force: bool = False, tentative: bool = False) -> None:
        super().__init__()
        self.force, self.tentative = force, tentative
        self._undos: list[Callable[[], object]] = []
        self._finishers: list[Callable[[], object]] = []
        self._remarks: list[tuple[bool, str, str]] = []  # Whether it is a warning, the message, and a name.
        self._misses: list[Miss] = []

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        try:
            if error is None:
                self.finish()
        except Exception as failure:
            error = failure
        finally:
            self.end()
        if error is not None:
            self.roll_back()
            if isinstance(error, Exception) and not isinstance(error, AnyAxisError):
                raise AnyAxisError(f"Writing failed, so everything was put back: {error!r}") from error
            raise error

    def finish(self) -> None:
        """Do the writes that were put off. Nothing may be refused after this."""
        finishers, self._finishers = self._finishers, []
        for finisher in self.each(finishers):
            finisher()
        arrays.update()

    @contextmanager
    def unchecked(self) -> Iterator[None]:
        """For the steps within a larger write, of which only the end is checked."""
        was_tentative = self.tentative
        self.tentative = True
        try:
            yield
        finally:
            self.tentative = was_tentative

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

    def write(self, owner: bpy.types.ID, items: Any, name: str, old: Array, new: Array) -> None:
        """Set one property of a whole collection of `owner`, all of which is meant to be ours to change."""

        def put(values: Array) -> None:
            arrays.write(items, name, values)
            owner.update_tag()

        self.undo_with(lambda: put(old))
        put(new)

    def mark(self) -> tuple[int, ...]:
        """This moment, to roll back to."""
        return len(self._undos), len(self._finishers), len(self._remarks), len(self._misses)

    def roll_back(self, mark: tuple[int, ...] = (0, 0, 0, 0), *, keep_words: bool = False) -> None:
        """Take back every write since a mark, the last one first; and unless it is kept, what was said of them."""
        self.end()
        undos, finishers, remarks, misses = mark
        del self._finishers[finishers:]
        if not keep_words:
            del self._remarks[remarks:], self._misses[misses:]
        while len(self._undos) > undos:
            self._undos.pop()()
        arrays.update()

    def note(self, message: str, name: str = "") -> None:
        """Tell the user something. Names with the same message are gathered at its `{}`, and counted at `{count}`."""
        self._remarks.append((False, message, name))

    def warn(self, message: str, name: str = "") -> None:
        """As `note`, for what is not as the user would expect."""
        self._remarks.append((True, message, name))

    def allow(self, misses: list[Miss]) -> None:
        """Let these through, with a warning."""
        self._misses += misses

    def object_to(self, misses: list[Miss]) -> None:
        """Refuse because of these; or with `force`, let them through."""
        if misses and not self.force:
            first, count = misses[0], len({miss.name for miss in misses})
            way_out = f"{first.way_out}, or use Apply Anyway (force)" if first.way_out else "Use Apply Anyway (force)"
            raise InexactError(counted(f'"{first.name}" {first.fault}: {first.cause}. {way_out}', count))
        self.allow(misses)

    def rename(self, names: dict[str, str]) -> None:
        """Have what was said so far go by these new names."""
        self._remarks = [(warns, message, names.get(name, name)) for warns, message, name in self._remarks]
        self._misses = [
            replace(miss, name=names.get(miss.name, miss.name), cause=renamed(miss.cause, names))
            for miss in self._misses
        ]

    @property
    def notes(self) -> list[str]:
        """What the user should know, each thing once."""
        return _gathered([(message, name) for warns, message, name in self._remarks if not warns], _NAMES_IN_A_NOTE)

    @property
    def warnings(self) -> list[str]:
        """What is off, by how much and why. Of several causes for one object, the one that was found first counts."""
        first_causes: dict[str, str] = {}
        distances: dict[str, dict[str, float]] = defaultdict(dict)
        for miss in self._misses:
            of_cause = distances[first_causes.setdefault(miss.name, miss.cause)]
            of_cause[miss.name] = max(of_cause.get(miss.name, 0), miss.distance)
        remarks = [(message, name) for warns, message, name in self._remarks if warns]
        found = [f"{_how_far(each)}: {cause}" for cause, each in distances.items()]
        found += _gathered(remarks, _NAMES_IN_A_WARNING)
        more = len(found) - _MOST_WARNINGS
        return found if more < 2 else [*found[:_MOST_WARNINGS], f"There are {more:,} more warnings such as these"]


def counted(message: str, count: int) -> str:
    """A refusal that names the first of `count` offenders."""
    return message if count < 2 else f"{message}. In all, {count:,} are in the way"


def renamed(message: str, names: dict[str, str]) -> str:
    """A message with other names for those that it quotes."""
    return re.sub(r'"([^"]*)"', lambda quoted: f'"{names.get(quoted[1], quoted[1])}"', message)


def _how_far(distances: dict[str, float]) -> str:
    """The worst few, each with its own distance, and then those that have none."""
    measured = sorted((name for name in distances if 0 < distances[name] < math.inf), key=lambda name: -distances[name])
    worst = set(measured[:_NAMES_IN_A_WARNING])
    lengths = {name: units.length(bpy.context.scene, each) for name, each in distances.items() if name in worst}
    parts = [
        f'"{name}" up to {length}' if count else f'"{name}" ended up to {length} off'
        for count, (name, length) in enumerate(lengths.items())
    ]
    if len(measured) > len(lengths):
        parts.append(f"{len(measured) - len(lengths):,} more by less")
    if unmeasured := [name for name, distance in distances.items() if not 0 < distance < math.inf]:
        parts.append(f"{listed(unmeasured, _NAMES_IN_A_WARNING)} may be off")
    return ", ".join(parts)


def _gathered(remarks: list[tuple[str, str]], limit: int) -> list[str]:
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for message, name in remarks:
        names[message][name] = None
    return [
        message.replace("{count}", f"{len(each):,}", 1)
        .replace("{s}", "s" * (len(each) > 1), 1)
        .replace("{}", listed(list(each), limit), 1)
        for message, each in names.items()
    ]


def listed(names: list[str], limit: int = _NAMES_IN_A_NOTE) -> str:
    """Names in quotes, as many as `limit`."""
    quoted = ", ".join(f'"{name}"' for name in names[:limit])
    return f"{quoted} and {len(names) - limit:,} more" if len(names) > limit else quoted
