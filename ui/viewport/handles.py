"""Blender's own gizmos, on the reference, a joint, or the freedom that mates leave. Each starts an operator."""

from typing import Any

import numpy as np
from bpy.types import Context, Gizmo, GizmoGroup

from ...core import matrices
from ...core.placement.datums import origin_of
from ...core.reference import Reference
from ...operators.gestures import modal, sight
from ...operators.gestures.measures import Lean
from ...scene.applying import entrance
from ...scene.data import arrays
from ...scene.data.access import viewport_of
from ...scene.settings import mate_job, references
from .pen import Pen

_LEAN_STYLE = {"length": 0.7, "scale_basis": 0.6, "line_width": 2}
_DRAGGED = {"by_handle": True}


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

    def add_dial(self, context: Context, operator: str = "rotate") -> tuple[Gizmo, Any]:
        return self.add(context, "GIZMO_GT_dial_3d", operator, _DRAGGED, line_width=3)

    def add_arrow(self, context: Context, operator: str = "translate") -> tuple[Gizmo, Any]:
        return self.add(context, "GIZMO_GT_arrow_3d", operator, _DRAGGED, line_width=2, length=1.1)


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
        self.leans = [
            self.add(context, "GIZMO_GT_arrow_3d", "shear", _DRAGGED | {"toward_y": toward_y}, **_LEAN_STYLE)[0]
            for toward_y in (False, True)
        ]
        self.dial, self.arrow = self.add_dial(context)[0], self.add_arrow(context)[0]
        box = {"draw_style": "BOX", "length": 1.7, "draw_options": set()}
        self.stretch = self.add(context, "GIZMO_GT_arrow_3d", "scale", _DRAGGED, **box)[0]
        button = {"icon": "MOD_MIRROR", "draw_options": {"BACKDROP", "OUTLINE"}, "scale_basis": 0.17}
        button |= {"color": (0.1, 0.1, 0.1), "color_highlight": (0.4, 0.4, 0.4)}
        self.mirror = self.add(context, "GIZMO_GT_button_2d", "reflect", {}, **button)[0]

    def draw_prepare(self, context: Context) -> None:
        if references.problem(context):
            return
        frame = references.current(context).reference.frame
        for gizmo in (self.dial, self.arrow, self.stretch):
            gizmo.matrix_basis = arrays.to_matrix(frame)
        # Down and to the left on the screen, outside the dial from every side.
        place = Pen.of(context).facing(frame[:3, 3], context.preferences.view.gizmo_size)
        for gizmo, order in zip(self.leans, ([1, 2, 0], [2, 0, 1])):  # An arrow points along its own Z.
            top = frame[:3, 3] + frame[:3, 2] * Lean.HEIGHT * matrices.even_scale(place)
            gizmo.matrix_basis = arrays.to_matrix(matrices.affine(frame[:3, order], top))
        self.mirror.matrix_basis = arrays.to_matrix(
            matrices.affine(offset=matrices.mapped(place, np.array([-1.0, -1, 0])))
        )


class ANY_AXIS_GGT_freedom(_Handles):
    bl_label = "Mate Handles"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return cls.belongs(context, sight.MATE_TOOL)

    def setup(self, context: Context) -> None:
        self.arrows = [self.add_arrow(context) for _ in range(2)]
        self.dials = [self.add_dial(context) for _ in range(3)]

    def draw_prepare(self, context: Context) -> None:
        job = None if modal.current else mate_job.current(context)
        turns, slides = [], []
        if job:
            freedom = job.seating.freedom
            turns = [Reference.of(each.origin, each.direction) for each in freedom.turns]
            middle = turns[0].origin if turns else origin_of(job.seating.mates[-1].moving)
            slides = [Reference.of(middle, each) for each in freedom.slides]
        for handles, axes in ((self.dials, turns), (self.arrows, slides)):
            for at, handle in enumerate(handles):
                _put(handle, axes[at] if at < len(axes) else None)


class ANY_AXIS_GGT_joint(_Handles):
    bl_label = "Joint Handle"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return sight.joint_in_hand(context) is not None and viewport_of(context).show_gizmo_tool

    def setup(self, context: Context) -> None:
        self.dial, self.arrow = self.add_dial(context, "set_joint")[0], self.add_arrow(context, "set_joint")[0]

    def draw_prepare(self, context: Context) -> None:
        if joint := sight.joint_in_hand(context):
            self.dial.hide, self.arrow.hide = not joint.turns, joint.turns
            self.dial.matrix_basis = self.arrow.matrix_basis = arrays.to_matrix(joint.axis().frame)


CLASSES = (ANY_AXIS_GGT_handles, ANY_AXIS_GGT_joint, ANY_AXIS_GGT_freedom)
