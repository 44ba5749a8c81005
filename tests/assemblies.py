"""Small assemblies with joints, whose arcs are known by arithmetic."""

import bpy
from furniture import ASKEW, Y, Z, box, line
from scenes import ops, outcome, select

O, ELBOW = (0, 0, 0), (3, 0, 0.2)  # noqa: E741
EXACT = ("exact", "")


def named(name):
    return bpy.data.objects[name]


def arm(world=ASKEW):
    """Upper turns on Base about Z, and Lower on Upper about Y through the elbow."""
    base, upper = box("Base", (-1, -1, -1), (1, 1, 0), world), box("Upper", O, (3, 0.4, 0.4), world)
    lower = box("Lower", (3, 0.4, 0), (5, 0.8, 0.4), world)
    for part, mount, at, direction in ((lower, upper, ELBOW, Y), (upper, base, O, Z)):
        select(part)
        assert outcome(ops.make_joint, mount=mount.name, **line(at, direction, world)) == EXACT
    return base, upper, lower


def drawer(mount="Chest", world=ASKEW):
    """It slides along (3, 4, 0)."""
    chest, part = box("Chest", O, (1, 1, 1), world), box("Drawer", (0, 0, 1), (1, 1, 1.2), world)
    assert outcome(ops.make_joint, kind="SLIDE", mount=mount, **line(O, (3, 4, 0), world)) == EXACT
    return chest, part


def door(mount="Frame", world=ASKEW):
    """It turns about Z."""
    frame, part = box("Frame", (-0.2, 0, 0), (0, 0.1, 2), world), box("Door", O, (1, 0.1, 2), world)
    assert outcome(ops.make_joint, mount=mount, **line(O, Z, world)) == EXACT
    return frame, part


def pose(part, **value):
    select(part)
    return outcome(ops.set_joint, **value)
