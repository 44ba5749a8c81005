"""What a move changes at one remove: through instances, through parents that stray, through parents that deform."""

import bpy
import pytest
from oracles import AXIS, ROTATE, SHEAR, close, moved
from scenes import (
    PLACED,
    add,
    block,
    collection,
    exactly,
    ops,
    outcome,
    points,
    refused,
    select,
    transform,
    update,
    warned,
)


def follower(name, target, **values):
    obj = block(name, **values)
    obj.constraints.new("COPY_LOCATION").target = target
    return obj


def instance_of(obj, name, **values):
    return add(name, instance_type="COLLECTION", instance_collection=collection(f"{name} Set", obj), **values)


@pytest.mark.parametrize("kind", ["VERTS", "FACES"])
def test_an_instancer_of_a_moved_grandchild_is_named(kind):
    stud = block("Stud", parent=block("Carrier", instance_type=kind))
    warned('Not selected.*"Carrier"', ROTATE, block("Cap", parent=stud, **PLACED))


def test_instancers_of_what_depends_on_the_selection_are_named_at_any_depth():
    mover = block("Mover", **PLACED)
    instance_of(follower("Follower", mover), "Twin", parent=block("Carrier", instance_type="VERTS"))
    verdict, words = outcome(transform, ROTATE, mover)
    assert verdict == "warned" and all(f'"{name}"' in words for name in ("Follower", "Twin", "Carrier"))


def test_an_instance_of_a_child_that_only_renders_is_checked():
    top = block("Top", **PLACED)
    twin = instance_of(leaf := block("Leaf", parent=top, hide_viewport=True), "Twin")
    select(top, twin)
    with refused('"Twin" cannot land exactly: it is an instance of "Leaf"'):
        transform(ROTATE)
    warned('Not selected.*"Twin"', ROTATE, top)
    assert leaf.hide_viewport


def test_the_children_of_a_child_that_strays_are_named():
    top = block("Top", **PLACED)
    block("Leaf", parent=follower("Held", add("Post"), parent=top))
    warned('"Leaf" ended up to .* off: it hangs from "Held"', ROTATE, top)


def test_the_children_of_what_is_forced_are_named():
    top = block("Top", **PLACED)
    block("Leaf", parent=add("Twig", parent=top), location=(1, 2, 3))
    warned('"Leaf" ended up to .* off, "Twig" up to .*: it hangs from "Top"', SHEAR, top, method="OBJECT", force=True)


def test_a_refusal_names_the_unselected_parent_that_is_at_fault():
    top = block("Top", **PLACED)
    select(top, block("Leaf", parent=follower("Held", add("Post"), parent=top)))
    with refused('"Leaf" cannot land exactly: it hangs from "Held"'):
        ops.hinge(**AXIS)


def settled_points(obj):
    """Blender does not evaluate the shape of a lattice's child again when that moves."""
    update()
    obj.update_tag(refresh={"DATA"})
    return points(obj)


def caged():
    cage = add("Cage", bpy.data.lattices.new("Cage"), scale=(9, 9, 9))
    cage.data.points[0].co_deform.x -= 0.3
    settled_points(obj := block("Caged", parent=cage, parent_type="LATTICE", scale=(0.1, 0.1, 0.1)))
    return cage, obj


def test_moving_within_a_parent_that_deforms_is_warned_of_and_shown():
    _, obj = caged()
    warned('"Caged" ended up to .* off: its shape depends on "Cage"', ROTATE, obj)
    close(points(obj), settled_points(obj), 1e-6)


@pytest.mark.parametrize("copies", [0, 1])
def test_a_parent_that_deforms_and_its_child_are_exact_together(copies):
    cage, obj = caged()
    old = points(obj)
    exactly(ROTATE, cage, obj, copies=copies)
    landed = bpy.data.objects["Caged.001"] if copies else obj
    close(points(landed), moved(ROTATE, old), 2e-5)
    close(settled_points(landed), moved(ROTATE, old), 2e-5)


def test_a_deformation_that_was_out_of_date_is_warned_of():
    cage, obj = caged()
    obj.location.x += 0.2
    warned('"Caged" ended up to .* off: Blender had not updated', ROTATE, cage, obj)


def test_a_refusal_names_the_parent_that_deforms_as_the_cause():
    _, obj = caged()
    select(obj)
    with refused("the deformation by its parent cannot follow"):
        transform(SHEAR, method="DATA")


def test_a_refusal_gives_back_the_shape_of_what_its_parent_deforms():
    _, obj = caged()
    select(obj, follower("Held", add("Post")))
    with refused("Copy Location"):
        transform(ROTATE)
