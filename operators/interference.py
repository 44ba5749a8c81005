"""Find Interference, and what is done with its list."""

from typing import Any

from bpy.props import BoolProperty, IntProperty
from bpy.types import Context, SpaceView3D

from ..core.errors import AnyAxisError
from ..scene.contact import findings
from ..scene.settings.parameters import FRESH
from .marks import Dot, Label, Mark, Ring, Tint
from .reporting import Reporting, allowed

_VIEW_SIZES = 2.5
"""The viewer stands so many times the smaller part's size from the spot."""


class ANY_AXIS_OT_find_interference(Reporting):
    """List the visible parts that run into each other, and mark where"""

    bl_idname = "any_axis.find_interference"
    bl_label = "Find Interference"
    bl_options = {"REGISTER"}

    all_frames: BoolProperty(name="All Frames", description="Look at each frame of the scene's range", **FRESH)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, "" if context.mode in ("OBJECT", "POSE") else "Works in Object Mode and Pose Mode")

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.all_frames:
            return "Play the scene's range, and list the visible parts that run into each other on any frame"
        return ""

    def run(self, context: Context) -> list[str]:
        found = findings.find(context, over_frames=self.all_frames)
        if not found:
            frames = findings.frame_range(context.scene)
            return [f"No interference on frames {frames[0]} to {frames[-1]}" if self.all_frames else "No interference"]
        count = "1 interference" if len(found.rows) == 1 else f"{len(found.rows):,} interferences"
        deepest = found.rows[0]
        which = "" if len(found.rows) == 1 else ", the deepest"
        words = f"Found {count}{which}: {deepest.names}, {deepest.depth_in_words(context.scene)} deep"
        return [f"{words} on frame {deepest.frame}", found.first_in_words()] if self.all_frames else [words]


class _OnList(Reporting):
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allowed(cls, "" if findings.current(context) else "Nothing is listed. Use Find Interference")


class ANY_AXIS_OT_view_interference(_OnList):
    """Move the view to where two parts run into each other"""

    bl_idname = "any_axis.view_interference"
    bl_label = "View Interference"

    index: IntProperty(name="Index", description="The row of the list, from 0", min=0, **FRESH)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        found = findings.current(context)
        if not found or properties.index >= len(found.rows):
            return ""
        row = found.rows[properties.index]
        when = f" on frame {row.frame}, where it is deepest" if found.over_frames else ""
        return f"View where {row.names} run into each other{when}"

    def run(self, context: Context) -> list[str]:
        found = findings.current(context)
        if self.index >= len(found.rows):
            raise AnyAxisError(f"Expected an index under {len(found.rows)}, got {self.index}")
        found.active = self.index
        row = found.rows[self.index]
        if found.over_frames and context.scene.frame_current != row.frame:
            context.scene.frame_set(row.frame)
        if isinstance(space := context.space_data, SpaceView3D):
            view = space.region_3d
            if view.view_perspective == "CAMERA":
                view.view_perspective = "PERSP"
            size = min((party.size for party in row.parties if party.size), default=10 * row.depth)
            view.view_location = row.point
            view.view_distance = max(_VIEW_SIZES * size, 4 * space.clip_start)
        return [] if row.holds() else [f"{row.names} have changed since. Use Find Interference again"]


class ANY_AXIS_OT_clear_interference(_OnList):
    """Close the list, and take away its marks"""

    bl_idname = "any_axis.clear_interference"
    bl_label = "Clear Interference"

    def run(self, context: Context) -> None:
        findings.last.clear()


def marks(context: Context) -> list[Mark]:
    """A ring on each listed spot, for as long as its parts stay; and the depth beside the active one."""
    found = findings.current(context)
    shown: list[Mark] = []
    for index, row in enumerate(found.listed if found else ()):
        if row.holds():
            shown += [Dot(row.point, Tint.TROUBLE), Ring(row.point, Tint.TROUBLE)]
            if index == found.active:
                shown.append(Label(f"{row.names}: {row.depth_in_words(context.scene)} deep", row.point))
    return shown


CLASSES = (ANY_AXIS_OT_find_interference, ANY_AXIS_OT_view_interference, ANY_AXIS_OT_clear_interference)
