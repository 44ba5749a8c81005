"""Gizmos on the reference, a joint, live copies, or the freedom that mates leave. Each starts an operator."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from bpy.types import Context, Gizmo, GizmoGroup

from ...core import matrices
from ...core.placement.datums import origin_of
from ...core.placement.pitch import upward
from ...core.reference import Reference
from ...core.values import Array, normalized
from ...operators import live, marks, sight
from ...operators.shear import is_eave
from ...scene.applying import entrance
from ...scene.data import arrays
from ...scene.data.access import viewport_of
from ...scene.settings import mate_job, preferences, references
from ...scene.settings.store import settings_of
from . import ghost, glyphs
from .pen import Pen
from .words import label

_END_ON = 0.97
"""An arrow whose cosine with the line of sight is more would only lie on top of the others."""
_DRAGGED = {"by_handle": True}

_pointed: list[tuple[str, Array]] = []
"""The name of the handle under the mouse and its place, from the handles' drawing to the words' in one redraw."""


def draw_name(context: Context) -> None:
    """Say what the handle under the mouse does, at once rather than after a tooltip's delay."""
    while _pointed:
        label(context, *_pointed.pop())
        if marks.hovering.value:  # A click would take the handle, and not what is lit behind it.
            marks.hovering.clear()
            ghost.redraw_in(0)


class _Handles(GizmoGroup):
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D", "PERSISTENT"}

    @staticmethod
    def belongs(context: Context, tool: str) -> bool:
        """A gizmo group is polled in every viewport, whatever tool is active."""
        return (
            sight.active_tool(context) == tool
            and viewport_of(context).show_gizmo_tool
            and not entrance.why_not(context)
            and (marks.gesture.value is None or marks.gesture.value.keeps_handles)
        )

    def add(
        self, context: Context, kind: str, operator: str, given: dict[str, bool], **style: object
    ) -> tuple[Gizmo, Any]:
        """A gizmo, and the properties of the operator that it starts."""
        gizmo, colors = self.gizmos.new(kind), context.preferences.themes[0].user_interface
        look = {"color": colors.gizmo_primary, "alpha": 0.8, "color_highlight": colors.gizmo_hi, "alpha_highlight": 1}
        for name, value in (look | style).items():
            setattr(gizmo, name, value)
        properties = gizmo.target_set_operator(f"any_axis.{operator}")
        for name, value in given.items():
            setattr(properties, name, value)
        return gizmo, properties

    @staticmethod
    def resize(gizmos: Iterable[Gizmo]) -> None:
        for gizmo in gizmos:
            gizmo.scale_basis = preferences.handle_size()

    @staticmethod
    def name_pointed(context: Context, names: Iterable[tuple[Gizmo, str]]) -> None:
        for gizmo, name in names:
            if gizmo.is_highlight and not marks.gesture.value:
                frame, size = arrays.to_array(gizmo.matrix_basis), gizmo.scale_basis
                facing = Pen.of(context).facing(frame[:3, 3], context.preferences.view.gizmo_size * size)
                beside = facing[:3, 0] * (1 if gizmo.bl_idname == "GIZMO_GT_dial_3d" else 0.15)
                tip = normalized(frame[:3, 2]) * matrices.even_scale(facing) * getattr(gizmo, "length", 0)
                _pointed[:] = [(name, frame[:3, 3] + tip + beside)]

    def add_dial(self, context: Context, operator: str = "rotate") -> tuple[Gizmo, Any]:
        return self.add(context, "GIZMO_GT_dial_3d", operator, _DRAGGED, line_width=3)

    def add_arrow(self, context: Context, operator: str = "translate", length: float = 1.1) -> tuple[Gizmo, Any]:
        return self.add(context, "GIZMO_GT_arrow_3d", operator, _DRAGGED, line_width=2, length=length)


def _put(handle: tuple[Gizmo, Any], axis: Reference | None) -> None:
    """Show a handle on an axis of its own, or hide it."""
    gizmo, properties = handle
    gizmo.hide = axis is None
    if axis is not None:
        gizmo.matrix_basis = arrays.to_matrix(axis.frame)
        properties.origin, properties.direction = axis.origin, axis.direction


class ANY_AXIS_GGT_handles(_Handles):
    bl_label = "Any Axis Handles"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return cls.belongs(context, sight.TOOL) and not references.problem(context) and not sight.joint_in_hand(context)

    def setup(self, context: Context) -> None:
        colors = context.preferences.themes[0].user_interface
        self.leans = [
            self.add(context, "ANY_AXIS_GT_shear", "shear", _DRAGGED | {"toward_y": toward_y})[0]
            for toward_y in (False, True)
        ]
        self.pitch = self.add(context, "ANY_AXIS_GT_shear", "shear", _DRAGGED)[0]
        self.dial, self.arrow = self.add_dial(context)[0], self.add_arrow(context)[0]
        self.across = [self.add_arrow(context, length=0.55) for _ in range(2)]  # Within the dial.
        arrows = (*(gizmo for gizmo, _ in self.across), self.arrow)
        for gizmo, color in (
            *zip(arrows, (colors.axis_x, colors.axis_y, colors.axis_z)),
            *zip(self.leans, (colors.axis_x, colors.axis_y)),
        ):
            gizmo.color = color[:3]
        box = {"draw_style": "BOX", "length": 1.7, "draw_options": set(), "color": colors.axis_z[:3]}
        self.stretch = self.add(context, "GIZMO_GT_arrow_3d", "scale", _DRAGGED, **box)[0]
        self.mirror = self.add(context, "ANY_AXIS_GT_mirror", "reflect", _DRAGGED, color=colors.axis_z[:3], alpha=1)[0]

    def draw_prepare(self, context: Context) -> None:
        if references.problem(context):
            return
        found, settings = references.current(context), settings_of(context.scene)
        frame, size = found.reference.frame, preferences.handle_size()
        self.resize(self.gizmos)
        for gizmo in (self.dial, self.arrow, self.stretch):
            gizmo.matrix_basis = arrays.to_matrix(frame)
        place = Pen.of(context).facing(frame[:3, 3], context.preferences.view.gizmo_size)
        is_end_on = (np.abs(normalized(place[:3, 2]) @ frame[:3, :3]) > _END_ON).tolist()
        for at, handle in enumerate(self.across):
            _put(handle, None if is_end_on[at] else Reference.of(frame[:3, 3], frame[:3, at]))
            handle[1].pinned = found.empty.name_full if found.empty else ""
        self.arrow.hide, self.stretch.hide = is_end_on[2], is_end_on[2] or not settings.show_stretch
        height = sight.LEAN_HEIGHT * matrices.even_scale(place)
        top = frame[:3, 3] + frame[:3, 2] * height
        pitches = is_eave(context.scene)
        self.pitch.hide = not (pitches and settings.show_shear)
        if pitches:
            up = upward(frame[:3, 2])
            self.pitch.matrix_basis = arrays.to_matrix(Reference.of(frame[:3, 3] + up * height, frame[:3, 2], up).frame)
        for gizmo, order in zip(self.leans, ([0, 1, 2], [1, 0, 2])):
            gizmo.matrix_basis = arrays.to_matrix(matrices.affine(frame[:3, order], top))
            gizmo.hide = pitches or is_end_on[2] or not settings.show_shear
        # Down and to the left on the screen, outside the dial from every side.
        corner = matrices.mapped(place, np.array([-size, -size, 0]))
        self.mirror.matrix_basis = arrays.to_matrix(matrices.affine(place[:3, :3] / matrices.even_scale(place), corner))
        names = [(self.dial, "Rotate"), (self.arrow, "Slide"), (self.stretch, "Stretch"), (self.mirror, "Mirror")]
        names += [(gizmo, "Move") for gizmo, _ in self.across] + [(gizmo, "Shear") for gizmo in self.leans]
        self.name_pointed(context, [*names, (self.pitch, "Pitch")])


class ANY_AXIS_GGT_freedom(_Handles):
    bl_label = "Mate Handles"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return cls.belongs(context, sight.MATE_TOOL)

    def setup(self, context: Context) -> None:
        self.arrows = [self.add_arrow(context) for _ in range(2)]
        self.dials = [self.add_dial(context) for _ in range(3)]

    def draw_prepare(self, context: Context) -> None:
        job = None if marks.gesture.value else mate_job.current(context)
        self.resize(self.gizmos)
        turns, slides = [], []
        if job and not job.is_posed:
            freedom = job.seating.freedom
            turns = [Reference.of(each.origin, each.direction) for each in freedom.turns]
            middle = turns[0].origin if turns else origin_of(job.seating.mates[-1].moving)
            slides = [Reference.of(middle, each) for each in freedom.slides]
        for handles, axes in ((self.dials, turns), (self.arrows, slides)):
            for at, handle in enumerate(handles):
                _put(handle, axes[at] if at < len(axes) else None)
        self.name_pointed(context, [(gizmo, "Rotate") for gizmo, _ in self.dials])
        self.name_pointed(context, [(gizmo, "Slide") for gizmo, _ in self.arrows])


class ANY_AXIS_GGT_joint(_Handles):
    bl_label = "Joint Handle"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return sight.joint_in_hand(context) is not None and viewport_of(context).show_gizmo_tool

    def setup(self, context: Context) -> None:
        self.dial, self.arrow = self.add_dial(context, "set_joint")[0], self.add_arrow(context, "set_joint")[0]

    def draw_prepare(self, context: Context) -> None:
        if joint := sight.joint_in_hand(context):
            self.resize(self.gizmos)
            self.dial.hide, self.arrow.hide = not joint.turns, joint.turns
            self.dial.matrix_basis = self.arrow.matrix_basis = arrays.to_matrix(joint.axis().frame)
            self.name_pointed(context, [(self.dial, "Turn the Joint"), (self.arrow, "Slide the Joint")])


class ANY_AXIS_GGT_live(_Handles):
    bl_label = "Live Copies Handles"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return cls.belongs(context, sight.TOOL) and live.in_hand(context) is not None

    def setup(self, context: Context) -> None:
        self.dial = self.add_dial(context, "set_copies")[0]
        self.arrow, properties = self.add_arrow(context, "set_copies")
        properties.slides = True

    def draw_prepare(self, context: Context) -> None:
        if copies := live.in_hand(context):
            self.resize(self.gizmos)
            self.dial.hide = copies.is_row
            self.dial.matrix_basis = arrays.to_matrix(copies.axis().frame)
            self.arrow.matrix_basis = arrays.to_matrix(copies.track().frame)
            self.name_pointed(context, [(self.dial, "Angle of the Copies"), (self.arrow, "Distance of the Copies")])


CLASSES = (*glyphs.CLASSES, ANY_AXIS_GGT_handles, ANY_AXIS_GGT_joint, ANY_AXIS_GGT_live, ANY_AXIS_GGT_freedom)
