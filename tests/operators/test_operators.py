"""The operators' properties, as scripts use them."""

import math

import bpy
import numpy as np
import pytest
from oracles import AXIS, DIRECTION, ORIGIN, REFLECT, ROTATE, SHEAR, STRETCH, about, rotation, translation, unit
from scenes import PLACED, add, block, configured, lands, ops, refused, select, settings

from any_axis.scene.data import units

CALLS = {
    "rotate": ({"angle": 0.625}, ROTATE),
    "screw": ({"angle": 0.625, "slide": 2}, rotation(ORIGIN, DIRECTION, 0.625, 2)),
    "reflect": ({}, REFLECT),
    "translate": ({"offset": (1, 2, 3)}, translation((1, 2, 3))),
    "translate along": ({"offset": (0, 0, 2), "axes": "REFERENCE"}, translation(2 * unit(DIRECTION))),
    "scale": ({"factors": (2, -1, 0.5)}, about(ORIGIN, np.diag([2, -1, 0.5]))),
    "scale along": ({"factors": (1, 1, 1.625), "axes": "REFERENCE"}, STRETCH),
    "shear": ({"xz": 0.625, "yx": 0.25}, SHEAR),
}


@pytest.mark.parametrize("case", CALLS)
@pytest.mark.parametrize("stored", [False, True])
def test_each_operator_and_its_inverse(case, stored):
    values, matrix = CALLS[case]
    operator = getattr(ops, case.replace("screw", "rotate").split()[0])
    if stored:
        configured(settings().reference, source="TYPED", typed_origin=ORIGIN, typed_direction=DIRECTION)
    select(obj := block(**PLACED))
    for invert in (False, True):
        with lands(np.linalg.inv(matrix) if invert else matrix, obj):
            assert operator(**values, invert=invert, **({} if stored else AXIS)) == {"FINISHED"}


def test_reference_axes_take_x_from_the_empty():
    select(empty := add("Frame", **PLACED))
    ops.pick()
    frame = np.array(empty.matrix_world, float)
    select(obj := block())
    with lands(frame @ about(np.zeros(3), [[1, 0.5, 0], [0, 1, 0], [0, 0, 1]]) @ np.linalg.inv(frame), obj):
        ops.shear(xy=0.5, axes="REFERENCE")


def test_nothing_is_remembered_between_calls():
    settings().reference.source = "WORLD"
    configured(settings(), copies=3, invert=True)
    select(obj := block(**PLACED))
    ops.rotate("EXEC_DEFAULT", True, angle=1, slide=1, invert=True, **AXIS)
    with lands(rotation((0, 0, 0), (0, 0, 1), math.pi / 2), obj):
        ops.rotate("EXEC_DEFAULT", True)


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("rotate", {"direction": (0, 0, 0)}, "zero"),
        ("rotate", {"angle": math.nan, **AXIS}, "finite"),
        ("reflect", {"origin": (math.inf, 0, 0)}, "finite"),
        ("shear", {"yz": 2, "zy": 0.5, "invert": True}, "no inverse"),
        ("align", AXIS, "No target"),
        ("apply_matrix", {"text": "__import__('os')"}, "(?i)no |found"),
        ("apply_matrix", {"text": "0 0 0 0\n" * 4}, "bottom row"),
        ("apply_matrix", {"filepath": "//missing.txt"}, "no file"),
    ],
)
def test_bad_values_are_refused(name, values, words):
    select(block())
    with refused(words):
        getattr(ops, name)(**values)


def test_lengths_show_in_scene_units():
    scene = bpy.context.scene
    for values, text in (
        ({"length_unit": "MILLIMETERS", "scale_length": 0.01}, "2.54 mm"),
        ({"system": "IMPERIAL", "length_unit": "INCHES", "scale_length": 1}, "10 in"),
        ({"system": "NONE"}, "0.254"),
    ):
        configured(scene.unit_settings, **values)
        assert units.length(scene, 0.254).replace("\N{NO-BREAK SPACE}", " ") == text


def test_an_operator_has_one_parameters_class_and_few_bases():
    bases = bpy.types.ANY_AXIS_OT_rotate.__mro__[1:]
    names = [base.__name__ for base in bases if "any_axis" in base.__module__]
    assert names == ["Rotate", "Parameters", "MayBeLive", "Dragging", "Transforming", "Applying", "Asking"]


def test_scale_has_an_even_factor():
    select(obj := block())
    with lands(np.diag([2.0, 2, 6, 1]), obj):
        ops.scale(factor=2, factors=(1, 1, 3))


def test_own_properties_lead_each_signature_and_internal_ones_end_it():
    for name in dir(ops):
        properties = getattr(ops, name).get_rna_type().properties[1:]
        are_internal = [each.description.startswith("Internal") for each in properties]
        assert are_internal == sorted(are_internal), name
    assert ops.make_joint.get_rna_type().properties[1].identifier == "kind"
