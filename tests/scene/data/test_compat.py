"""What differs between the versions of Blender."""

import bpy
from scratch import ROOT

from any_axis.scene.data import compat


def test_the_dependency_graph_belongs_to_this_scene_whichever_a_script_looked_at_before():
    other = bpy.data.scenes.new("Other")
    with bpy.context.temp_override(scene=other):
        assert bpy.context.tool_settings == other.tool_settings
    assert compat.depsgraph().id_data == bpy.context.scene


def test_no_other_module_takes_the_dependency_graph_from_the_context():
    paths = [path for layer in ("scene", "operators", "ui") for path in (ROOT / layer).rglob("*.py")]
    assert [path.name for path in paths if "evaluated_depsgraph_get" in path.read_text("utf-8")] == ["compat.py"]
