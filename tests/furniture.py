"""Solids whose contacts are known by arithmetic. Scenes are built square, and placed askew."""

from contextlib import contextmanager

import numpy as np
import parts
from mathutils import Matrix
from oracles import close, moved, rotation, translation
from scenes import add, points, select

ASKEW = translation((1, -2, 0.5)) @ rotation((0, 0, 0), (1, 2, 3), 0.9)
SQUARE = np.eye(4)
X, Y, Z = np.eye(3)


def placed(name, mesh, world=ASKEW):
    select(obj := add(name, mesh, matrix_world=Matrix(world.tolist())))
    return obj


def box(name, low, high, world=ASKEW, holes=()):
    return placed(name, parts.plate(low, high, holes), world)


def pin(name, x, y, radius, low, high, world=ASKEW, sides=24):
    return placed(name, parts.peg(x, y, radius, low, high, sides), world)


def line(origin, direction, world=ASKEW):
    return {"origin": moved(world, [origin])[0], "direction": world[:3, :3] @ direction}


@contextmanager
def goes(obj, motion, world=ASKEW, tolerance=2e-5):
    """Afterwards the object has taken a motion, which is given in the square scene."""
    before = points(obj)
    yield
    close(points(obj), moved(world @ motion @ np.linalg.inv(world), before), tolerance)


def lever(sides=24):
    """It lies on a base, on a faceted pin. Stops are 90° ahead and 180° behind."""
    base = box("Base", (-5, -5, -1), (5, 5, 0))
    pin("Pin", 0, 0, 0.2, 0, 1, sides=sides)
    placed("Stop", parts.prism([(-0.5, 2), (-0.5, 3), (-3, 0.5), (-2, 0.5)], 0, 1))
    return base, placed(
        "Lever", parts.prism([*parts.ring(0, 0, 0.5)[6:19], (4, -0.5), (4, 0.5)], 0, 0.5, [(0, 0, 0.2)])
    )
