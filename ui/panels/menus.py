"""Entries in Blender's menus, which is where F3 finds them; and the add-on's own menus."""

import math
from typing import Any

import bpy
from bpy.types import Context, Menu, UILayout


def _draw_operators(layout: UILayout, *groups: str) -> None:
    """Each group names some operators. A line parts it from the last one."""
    layout.operator_context = "INVOKE_REGION_WIN"
    for at, group in enumerate(groups):
        if at:
            layout.separator()
        for name in group.split():
            layout.operator(f"any_axis.{name}")


def draw_contact(layout: UILayout) -> None:
    """The three uses of one operator."""
    layout.operator("any_axis.touch", text="Slide Until Contact").motion = "SLIDE"
    layout.operator("any_axis.touch", text="Turn Until Contact").motion = "TURN"
    _draw_drop(layout)


def _draw_drop(layout: UILayout, icon: Any = "NONE") -> None:
    drop = layout.operator("any_axis.touch", text="Drop", icon=icon)
    drop.direction, drop.floor, drop.individual = (0, 0, -1), True, True


def _draw_flatten(layout: UILayout) -> None:
    layout.operator("any_axis.project", text="Flatten onto Plane").rays = "SQUARE"


def _draw_arrays(layout: UILayout) -> None:
    """Copies, under the word that Blender has for them."""
    around = layout.operator("any_axis.rotate", text="Array Around Axis")
    around.angle, around.copies, around.fill = math.tau, 5, True
    if bpy.context.mode == "OBJECT":
        ring = layout.operator("any_axis.rotate", text="Live Ring of Copies")
        ring.angle, ring.copies, ring.fill, ring.live = math.tau, 5, True, True
    layout.operator("any_axis.translate", text="Array Along Axis").copies = 3


def _draw_main_job(layout: UILayout) -> None:
    """Every menu leads with these."""
    layout.operator_context = "INVOKE_REGION_WIN"
    layout.operator("any_axis.rotate", icon="ORIENTATION_GIMBAL")
    layout.operator("any_axis.reflect", text="Reflect Through Plane (Mirror)", icon="MOD_MIRROR")
    layout.operator("any_axis.pick", text="Pick from Selection", icon="RESTRICT_SELECT_OFF")


class ANY_AXIS_MT_pie(Menu):
    bl_label = "Any Axis"

    def draw(self, context: Context) -> None:
        pie = self.layout.menu_pie()
        _draw_main_job(pie)
        pie.operator("any_axis.click_pick", text="Click Axis", icon="EYEDROPPER")
        pie.operator("any_axis.mate", icon="SNAP_ON")
        pie.operator("any_axis.measure", icon="DRIVER_DISTANCE")
        _draw_drop(pie, "TRIA_DOWN_BAR")
        pie.operator("any_axis.make_joint", icon="CON_PIVOT")


class ANY_AXIS_MT_reference(Menu):
    bl_label = "Reference"

    def draw(self, context: Context) -> None:
        _draw_operators(self.layout, "click_pick pick_angle clear", "make_empty make_orientation")


class ANY_AXIS_MT_align(Menu):
    bl_label = "Align"

    def draw(self, context: Context) -> None:
        _draw_operators(self.layout, "align align_points align_surfaces")


class ANY_AXIS_MT_symmetry(Menu):
    bl_label = "Symmetry"

    def draw(self, context: Context) -> None:
        _draw_operators(self.layout, "symmetrize make_mirror")


class ANY_AXIS_MT_joint(Menu):
    bl_label = "Joint"

    def draw(self, context: Context) -> None:
        _draw_operators(
            self.layout,
            "make_joint hinge",
            "couple_joint close_loop solve_loop",
            "set_joint key_joint zero_joint remove_joint",
        )
        self.layout.operator("any_axis.limit_joint", text="Limits from Contact").from_contact = True


class ANY_AXIS_MT_matrix(Menu):
    bl_label = "Matrix"

    def draw(self, context: Context) -> None:
        _draw_operators(self.layout, "matrix_paste apply_matrix matrix_copy")


class ANY_AXIS_MT_steps(Menu):
    bl_label = "Steps"

    def draw(self, context: Context) -> None:
        _draw_operators(
            self.layout, "play_steps pick_point", "solution_copy solution_save", "add_step_props animate_steps"
        )


_SUBMENUS = (
    ANY_AXIS_MT_reference,
    ANY_AXIS_MT_align,
    ANY_AXIS_MT_symmetry,
    ANY_AXIS_MT_joint,
    ANY_AXIS_MT_matrix,
    ANY_AXIS_MT_steps,
)


class ANY_AXIS_MT_more(Menu):
    bl_label = "Any Axis"

    def draw(self, context: Context) -> None:
        layout = self.layout
        _draw_operators(layout, "translate scale shear")
        _draw_flatten(layout)
        _draw_operators(layout, "project cut")
        _draw_arrays(layout)
        layout.separator()
        _draw_operators(layout, "mate measure replicate arrange")
        draw_contact(layout)
        layout.operator("any_axis.find_interference")
        layout.operator("any_axis.find_interference", text="Find Interference on All Frames").all_frames = True
        layout.separator()
        for menu in _SUBMENUS:
            layout.menu(menu.__name__)


class ANY_AXIS_MT_matrix_sources(Menu):
    """Take the matrix from objects or from a Text block"""

    bl_label = "Other Sources"

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.operator("any_axis.matrix_from_object", text="From Active Object", icon="OBJECT_DATA")
        layout.operator("any_axis.matrix_between_objects", text="From Two Objects", icon="CON_LOCLIKE")
        if bpy.data.texts:
            layout.separator()
        for block in bpy.data.texts:
            layout.operator(
                "any_axis.matrix_from_text", text=block.name, icon="TEXT", translate=False
            ).text_block = block.name


def _draw_entries(menu: Menu, _context: Context) -> None:
    layout = menu.layout
    layout.separator()
    _draw_main_job(layout)
    layout.menu("ANY_AXIS_MT_more")


def _draw_mirror_action(menu: Menu, context: Context) -> None:
    if context.object and context.object.pose:
        menu.layout.operator_context = "INVOKE_REGION_WIN"
        menu.layout.operator("any_axis.mirror_action")


def _draw_set_origin(menu: Menu, context: Context) -> None:
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_REGION_WIN"
    menu.layout.operator("any_axis.set_origin")
    _draw_mirror_action(menu, context)


def _draw_bake(menu: Menu, _context: Context) -> None:
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_REGION_WIN"
    button = menu.layout.operator("any_axis.bake_transform")
    button.location = button.rotation = button.scale = True


_ENTRIES = {
    "VIEW3D_MT_transform_object": _draw_entries,
    "VIEW3D_MT_transform": _draw_entries,
    "VIEW3D_MT_transform_armature": _draw_entries,
    **{f"VIEW3D_MT_{mode}_context_menu": _draw_entries for mode in ("object", "edit_mesh", "pose", "armature")},
    "VIEW3D_MT_object": _draw_set_origin,
    "VIEW3D_MT_pose": _draw_mirror_action,
    "VIEW3D_MT_object_apply": _draw_bake,
}


_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    (*_SUBMENUS, ANY_AXIS_MT_more, ANY_AXIS_MT_pie, ANY_AXIS_MT_matrix_sources)
)


def register() -> None:
    _register_classes()
    for host, draw in _ENTRIES.items():
        getattr(bpy.types, host).append(draw)


def unregister() -> None:
    for host, draw in _ENTRIES.items():
        getattr(bpy.types, host).remove(draw)
    _unregister_classes()
