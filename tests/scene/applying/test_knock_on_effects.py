"""What a move changes at one remove: through instances, through parents that stray, through parents that deform."""

import pytest
from oracles import AXIS, ROTATE, SHEAR
from scenes import (
    PLACED,
    add,
    block,
    collection,
    ops,
    outcome,
    refused,
    select,
    transform,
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


def test_the_children_of_a_child_that_strays_are_named():
    top = block("Top", **PLACED)
    block("Leaf", parent=follower("Held", add("Post"), parent=top))
    warned('"Leaf" ended up to .* off: it hangs from "Held"', ROTATE, top)


def test_the_children_of_what_is_forced_are_named():
    top = block("Top", **PLACED)
    block("Leaf", parent=add("Twig", parent=top), location=(1, 2, 3))
    warned('"Leaf", "Twig" ended up to .* off: it hangs from "Top"', SHEAR, top, method="OBJECT", force=True)


def test_a_refusal_names_the_unselected_parent_that_is_at_fault():
    top = block("Top", **PLACED)
    select(top, block("Leaf", parent=follower("Held", add("Post"), parent=top)))
    with refused('"Leaf" cannot land exactly: it hangs from "Held"'):
        ops.hinge(**AXIS)
