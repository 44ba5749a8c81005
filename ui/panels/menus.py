"""Entries in Blender's Transform menus, which is where F3 finds them; and the add-on's own menus."""

import bpy
from bpy.types import Context, Menu

_HOSTS = ("VIEW3D_MT_transform_object", "VIEW3D_MT_transform", "VIEW3D_MT_transform_armature")
_GROUPS = (
    ("pick", "click_pick", "pick_angle", "clear"),
    ("translate", "scale", "shear", "apply_matrix", "align", "align_points", "hinge"),
    ("symmetrize", "make_mirror"),
    ("make_empty", "make_orientation"),
    ("matrix_paste", "matrix_copy"),
)


class ANY_AXIS_MT_more(Menu):
    bl_label = "Any Axis"

    def draw(self, context: Context) -> None:
        self.layout.operator_context = "INVOKE_REGION_WIN"
        for group in _GROUPS:
            if group is not _GROUPS[0]:
                self.layout.separator()
            for name in group:
                self.layout.operator(f"any_axis.{name}")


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
    layout.operator_context = "INVOKE_REGION_WIN"
    layout.operator("any_axis.rotate")
    layout.operator("any_axis.reflect")
    layout.menu("ANY_AXIS_MT_more")


def register() -> None:
    for host in _HOSTS:
        getattr(bpy.types, host).append(_draw_entries)


def unregister() -> None:
    for host in _HOSTS:
        getattr(bpy.types, host).remove(_draw_entries)


CLASSES = (ANY_AXIS_MT_more, ANY_AXIS_MT_matrix_sources)
