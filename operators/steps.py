"""The buttons of the Steps panel: play the steps, and key them on the selection."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, IntProperty
from bpy.types import Context

from ..core import matrices, tolerances
from ..core.errors import AnyAxisError
from ..core.values import Vector3
from ..scene.applying import entrance, step_animation, step_props
from ..scene.applying.journal import Journal
from ..scene.data import arrays
from ..scene.data.selection import select_only, selected_objects
from ..scene.settings import lesson, references
from ..scene.settings.parameters import FRESH
from ..scene.settings.store import settings_of
from ..scene.transient import Slot
from . import fields
from .base import Asking, OnObjects
from .gestures.gesture import Questions
from .gestures.point import PickPoint
from .reporting import Reporting, allowed, finished

_STEP_SECONDS, _REST_SECONDS, _TICK_SECONDS = 1.2, 0.5, 1 / 60


@dataclass
class _Playing:
    """The values that the Playback slider is still to take, and the one that it took last."""

    values: Iterator[float]
    goal: float
    last: float


_playing: Slot[_Playing] = Slot(on_clear=lambda _: _stop_timer())


def is_playing() -> bool:
    return _playing.value is not None


def _stop_timer() -> None:
    if bpy.app.timers.is_registered(_tick):
        bpy.app.timers.unregister(_tick)


def _play(context: Context, stops: list[float], seconds: float) -> None:
    """Go through percentages, at `seconds` for all 100. Without a window there is nothing to watch."""
    _playing.clear()
    settings = settings_of(context.scene)
    settings.playback = stops[-1] if bpy.app.background else stops[0]
    if not bpy.app.background:
        _playing.value = _Playing(_in_time(stops, seconds), stops[-1], settings.playback)
        bpy.app.timers.register(_tick)


def _in_time(stops: list[float], seconds: float) -> Iterator[float]:
    """The value that is due at each call, with a rest at each stop."""
    for count, (start, end) in enumerate(pairwise(stops)):
        begins = time.monotonic() + (_REST_SECONDS if count else 0)
        duration = max(seconds * abs(end - start) / 100, _TICK_SECONDS)
        while (elapsed := time.monotonic() - begins) < duration:
            yield start + (end - start) * max(elapsed, 0) / duration
        yield end


def _tick() -> float | None:
    """Anything else that moves the slider ends the playing."""
    playing, settings = _playing.value, settings_of(bpy.context.scene)
    value = next(playing.values, None) if playing and settings.playback == playing.last else None
    if playing is None or value is None:
        _playing.value = None
        for window in bpy.context.window_manager.windows:  # The button is Play again.
            for area in window.screen.areas:
                area.tag_redraw()
        return None
    settings.playback = value
    playing.last = settings.playback
    return _TICK_SECONDS


_PLAY_ACTIONS = [
    ("PLAY", "Play", "Carry the ghost and the axis through the steps, or pause", 0),
    ("NEXT", "Next Step", "Play the next step", 1),
    ("PREVIOUS", "Previous Step", "Go back by one step", 2),
    ("STEP", "Step", "Play this step, and show its matrix", 3),
]


class ANY_AXIS_OT_play_steps(Reporting):
    """Carry the ghost and the axis through the steps"""

    bl_idname = "any_axis.play_steps"
    bl_label = "Play Steps"
    bl_options = set()

    action: EnumProperty(name="Action", items=_PLAY_ACTIONS, **FRESH)
    step: IntProperty(name="Step", description="Which step to play, from 1", default=1, min=1, **FRESH)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return next(words for name, _, words, _ in _PLAY_ACTIONS if name == properties.action)

    def run(self, context: Context) -> None:
        playing = _playing.value
        if self.action == "PLAY" and playing:
            _playing.clear()
            return
        count = len(lesson.current(context).transform.steps)
        percent = settings_of(context.scene).playback
        if (
            playing and abs(playing.goal - percent) * count <= 100
        ):  # A quick second press goes on from the first's goal.
            percent = playing.goal
        stops = self._stops(percent * count / 100, count)
        _play(context, [100 * stop / count for stop in stops], count * _STEP_SECONDS)

    def _stops(self, position: float, count: int) -> list[float]:
        """From where to where, counted in steps. From the end, playing starts again."""
        if abs(position - round(position)) < count * tolerances.STORED:
            position = round(position)
        if self.action == "STEP":
            if self.step > count:
                raise AnyAxisError(f"There is no step {self.step}: the operation has {count}")
            return [self.step - 1, self.step]
        if self.action == "PREVIOUS":
            return [position, max(math.ceil(position) - 1, 0)]
        position %= count
        ahead = range(math.floor(position) + 1, count + 1)
        return [position, *(ahead if self.action == "PLAY" else ahead[:1])]


class ANY_AXIS_OT_pick_point(Asking):
    """Click the point to follow through the steps"""

    bl_idname = "any_axis.pick_point"
    bl_label = "Follow a Point"
    bl_options = {"UNDO"}
    needs = None

    _point: Vector3 | None = None

    def ask(self, context: Context) -> Questions:
        self._point = yield PickPoint("Click the point to follow through the steps")

    def perform(self, context: Context) -> set[Any]:
        if self._point is None:
            raise AnyAxisError("Follow a Point needs the mouse in a 3D Viewport. From a script, set steps.point")
        settings_of(context.scene).steps.point = self._point
        return finished(self, context, [])


class ANY_AXIS_OT_add_step_props(OnObjects):
    """Add meshes for the axis or plane, the followed point and the world's axes, so that a render shows them"""

    bl_idname = "any_axis.add_step_props"
    bl_label = "Add Props"
    bl_options = {"UNDO"}
    needs = None

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, "" if context.mode == "OBJECT" else "Works in Object Mode")

    def apply(self, context: Context, journal: Journal) -> None:
        arrays.update()
        settings, selected = settings_of(context.scene), selected_objects(context)
        page, points = settings.page(settings.shown), np.reshape(settings.steps.points, (-1, 3))
        transform = lesson.current(context).transform
        reference = lesson.at_start(references.wanted_by(page, context).reference, transform)
        corners = [
            matrices.mapped(arrays.to_array(obj.matrix_world), arrays.to_array(obj.bound_box)) for obj in selected
        ]
        extent = np.linalg.norm(np.vstack([reference.origin, points, *corners]), axis=1).max()
        shown = reference if page.uses_direction() else None
        props = step_props.add_props(shown, settings.shows_plane, points, 1.5 * float(extent or 1), journal)
        if props:
            select_only([*selected, *props], context.view_layer.objects.active or props[0])
        journal.note("Added the props. Those that Animate Steps should carry are selected")


class ANY_AXIS_OT_animate_steps(OnObjects):
    """Key the steps on the selection from the current frame, with a timeline marker for each, ready to render"""

    bl_idname = "any_axis.animate_steps"
    bl_label = "Animate Steps"
    needs = None

    frames: IntProperty(name="Frames", description="How many frames each step takes", default=24, min=1, **FRESH)
    clear: BoolProperty(name="Clear", description="Remove the selection's animated steps instead", **FRESH)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return "Remove the selection's animated steps and their markers" if properties.clear else str(cls.__doc__)

    def draw(self, context: Context) -> None:
        layout = fields.split(self.layout)
        layout.prop(self, "clear" if self.clear else "frames")
        if self.force:
            layout.prop(self, "force")

    def apply(self, context: Context, journal: Journal) -> None:
        arrays.update()
        if self.clear:
            step_animation.clear(selected_objects(context), journal)
            return
        settings = settings_of(context.scene)
        if settings.shown == "APPLY_MATRIX" and settings.apply_matrix.space != "WORLD":
            raise AnyAxisError("The steps are those of the world's coordinates. Set the matrix's Space to World")
        transform = lesson.current(context).transform
        empty = references.wanted_by(settings.page(settings.shown), context).empty
        objects, _ = entrance.without_pinned(selected_objects(context), empty.name_full if empty else "")
        step_animation.animate(objects, transform, self.frames, journal)


CLASSES = (ANY_AXIS_OT_play_steps, ANY_AXIS_OT_pick_point, ANY_AXIS_OT_add_step_props, ANY_AXIS_OT_animate_steps)
