"""Arms, gears and linkages, built square and placed askew, with ways to tell whether they hold together."""

import numpy as np
from furniture import ASKEW, X, Y, Z, box, line
from oracles import moved
from scenes import ops, outcome, select, update

O = np.zeros(3)  # noqa: E741
EXACT = ("exact", "")


def base():
    return box("Base", (-1, -1, -1), (4, 1, -0.5))


def link(name, start, end, mount, axis=Z, kind="HINGE"):
    """A small block at `end`, on a joint at `start`."""
    part = box(name, end, np.add(end, 0.2))
    assert outcome(ops.make_joint, kind=kind, mount=mount.name, **line(start, axis)) == EXACT
    return part


def pose(part, value):
    select(part)
    return outcome(ops.set_joint, **{"distance" if part.parent.get("any_axis_kind") == "SLIDE" else "angle": value})


def couple(part, leader, ratio):
    select(part)
    return outcome(ops.couple_joint, leader=leader.name, ratio=ratio)


def close_loop(part, mount, at, leader=None, axis=Z):
    select(part)
    return outcome(ops.close_loop, mount=mount.name, leader=leader.name if leader else "", **line(at, axis))


def angle(part):
    update()
    return part.parent.rotation_euler.z


def own_point(obj, point):
    """A point of the square scene, in an object's own coordinates as it stands now."""
    update()
    return moved(np.linalg.inv(np.array(obj.matrix_world, float)) @ ASKEW, [point])[0]


def where(obj, own):
    update()
    return moved(obj.matrix_world, [own])[0]


def gauge(first, second, at, axis=Z):
    """A function that tells how far a pin between two parts, or between copies of them, is open."""
    pairs = [(own_point(first, point), own_point(second, point)) for point in (at, np.add(at, axis))]

    def opening(first=first, second=second):
        return max(np.linalg.norm(where(first, one) - where(second, other)) for one, other in pairs)

    return opening


def four_bar(a=X, b=(2.3, 2.4, 0), c=(3.2, 0, 0), is_closed=True):
    ground = base()
    crank, rocker = link("Crank", O, a, ground), link("Rocker", c, b, ground)
    coupler = link("Coupler", a, b, crank)
    assert not is_closed or close_loop(coupler, rocker, b, crank) == EXACT
    return crank, coupler, rocker, gauge(coupler, rocker, b)


def engine():
    """A crank of 1 and a rod of 3, at top dead center."""
    ground = base()
    crank, piston = link("Crank", O, X, ground), link("Piston", O, 4 * X, ground, X, "SLIDE")
    rod = link("Rod", X, 4 * X, crank)
    assert close_loop(rod, piston, 4 * X, crank) == EXACT
    return crank, rod, piston


def stroke(crank_angle):
    return np.cos(crank_angle) + np.sqrt(9 - np.sin(crank_angle) ** 2) - 4


def ram():
    """A boom of 2 from the origin, lifted by a ram from (1.5, 0), which is 2.5 long and hangs from what it drives."""
    ground = base()
    boom, cylinder = link("Boom", O, 2 * Y, ground), link("Cylinder", 1.5 * X, 1.5 * X, ground)
    rod = link("Ram", 1.5 * X, 2 * Y, cylinder, 2 * Y - 1.5 * X, "SLIDE")
    assert close_loop(rod, boom, 2 * Y, rod) == EXACT
    return boom, cylinder, rod, gauge(rod, boom, 2 * Y)
