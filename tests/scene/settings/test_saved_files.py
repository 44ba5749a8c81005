"""A file of each format version must open whole. files/format-1.blend was saved by Blender 4.2."""

import bpy
import numpy as np
import pytest
from oracles import SHEAR, close, unit
from scenes import lands, reference, settings, transform
from scratch import ROOT

STORED = {
    "operation": "SHEAR",
    "previewed": "HINGE",
    "playback": 25,
    "show_overlay": False,
    "show_preview": False,
    "invert": True,
    "copies": 3,
    "linked": True,
    "method": "PARENT",
    "shape_keys": "ALL",
    "reference.flip": True,
    "reference.anchor": "LAST",
    "target.axis": "Y",
    "rotate.angle": 0.5,
    "rotate.slide": 2,
    "rotate.fill": True,
    "translate.offset.y": 3,
    "scale.factors.z": -2,
    "scale.axes": "REFERENCE",
    "shear.zy": 0.25,
    "align.twist": 1.5,
    "align.flip": True,
    "align.match_length": True,
    "hinge.frame_end": 48,
    "apply_matrix.literal": True,
}
ADDED = {
    "reference.follow": False,
    "weld": False,
    "live": False,
    "steps.follow": False,
    "reflect.flip_names": False,
    "apply_matrix.space": "WORLD",
    "apply_matrix.up": "Z",
    "apply_matrix.unit_scale": 1,
}
"""What came after format 1, with the defaults that leave such a file as it was."""
ENUMS = {
    "apply_matrix.space": ["WORLD", "LOCAL", "PLACEMENT"],
    "apply_matrix.up": ["Z", "Y"],
    "operation": ["ROTATE", "REFLECT", "TRANSLATE", "SCALE", "SHEAR", "APPLY_MATRIX", "PROJECT"],
    "previewed": ["OPERATION", "ALIGN", "HINGE"],
    "method": ["AUTO", "OBJECT", "DATA", "PARENT"],
    "shape_keys": ["AUTO", "ACTIVE", "ALL"],
    "scale.axes": ["WORLD", "REFERENCE"],
    "reference.source": ["PICKED", "OBJECT", "CURSOR", "WORLD", "TYPED", "TWO_POINTS", "THREE_POINTS", "EQUATION"],
    "reference.axis": ["X", "Y", "Z"],
    "reference.anchor": ["MIDDLE", "FIRST", "LAST"],
    "reference.shape": ["NONE", "POINT", "LINE", "PLANE", "CIRCLE", "OTHER"],
}


def test_format_1():
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/files" / "format-1.blend"), load_ui=False)
    assert {path: settings().path_resolve(path) for path in STORED} == STORED
    assert {path: settings().path_resolve(path) for path in ADDED} == ADDED
    close([reference().origin, reference().direction], [(1, 2, 3), -unit((1, 2, 3))], 1e-6)
    assert settings().target.resolve().empty.name == "Goal"
    assert settings().apply_matrix.matrix[0, 3] == 6601234.567 and len(settings().apply_matrix.found) == 1
    sheared, count = bpy.data.objects["Sheared"], len(bpy.data.objects)
    close(sheared.matrix_world, SHEAR, 1e-6)
    with lands(SHEAR, sheared):
        transform(SHEAR, sheared)
    assert len(bpy.data.objects) == count, "The saved helper is recognized and reused"
    with lands(np.linalg.inv(SHEAR @ SHEAR), sheared):
        transform(SHEAR @ SHEAR, sheared, invert=True)
    assert len(bpy.data.objects) == count - 1, "It goes once it holds nothing"


@pytest.mark.parametrize("path", ENUMS)
def test_stored_enums_keep_their_numbers(path):
    page, _, name = path.rpartition(".")
    items = (getattr(settings(), page) if page else settings()).bl_rna.properties[name].enum_items
    assert [items[identifier].value for identifier in ENUMS[path]] == list(range(len(ENUMS[path])))
