"""Which objects are matter: the one definition that contact, interference and Arrange go by."""

from functools import cached_property
from typing import Any

import bpy
from bpy.types import Collection, Context, Material, Object, SpaceView3D

_OUTLINES = ("WIRE", "BOUNDS")


class Visibility:
    def __init__(self, context: Context) -> None:
        self._viewport = context.space_data if isinstance(context.space_data, SpaceView3D) else None
        self._scene = context.scene

    def shows(self, obj: Object) -> bool:
        """Whether an object of the view layer is seen, in Local View too, and is matter."""
        return obj.visible_get(viewport=self._viewport) and self.is_material(obj)

    def is_material(self, obj: Object) -> bool:
        """Fog is not; nor is a cutter that does not render. The object may be one that is only instanced."""
        if obj.material_slots and all(_is_fog(slot.material) for slot in obj.material_slots):
            return False
        renders = obj.visible_camera and not obj.hide_render and obj not in self._in_unrendered_collections
        return renders or not (obj.display_type in _OUTLINES or obj in self._boolean_operands)

    @cached_property
    def _in_unrendered_collections(self) -> set[Object]:
        """The objects that no rendered collection of the scene holds, and some other one does."""
        hidden = {obj for each in bpy.data.collections if each.hide_render for obj in each.all_objects}
        return hidden and hidden - _rendered(self._scene.collection)

    @cached_property
    def _boolean_operands(self) -> set[Object]:
        found: set[Object] = set()
        booleans: list[Any] = [each for obj in bpy.data.objects for each in obj.modifiers if each.type == "BOOLEAN"]
        for boolean in booleans:
            if boolean.operand_type == "OBJECT":
                found.add(boolean.object)
            elif boolean.collection:
                found.update(boolean.collection.all_objects)
        return found


def _rendered(collection: Collection) -> set[Object]:
    return set(collection.objects).union(*(_rendered(each) for each in collection.children if not each.hide_render))


def _is_fog(material: Material | None) -> bool:
    """Whether it has a volume, and no surface."""
    output = material.node_tree.get_output_node("ALL") if material and material.node_tree else None
    return output is not None and output.inputs["Volume"].is_linked and not output.inputs["Surface"].is_linked
