"""Meshes as arrays, for the tests that need no Blender."""

import numpy as np

from any_axis.core.mesh.adjacency import Adjacency
from any_axis.core.mesh.topology import Topology
from any_axis.core.recognition.recognizer import Recognizer


def topology_of(points, triangles):
    """Stored as float32, as in Blender."""
    triangles = np.array(triangles, np.int32)
    ends = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    edges, sides = np.unique(ends, axis=0, return_inverse=True)
    adjacency = Adjacency(triangles, sides.reshape(-1, 3).astype(np.int32), edges, len(edges))
    return Topology(np.array(points, np.float32), adjacency)


def grid_of(place, columns, rows):
    """The points and triangles over `place(u, v)`, where both run from 0 to 1."""
    u, v = (each.ravel() for each in np.mgrid[0 : 1 : (columns + 1) * 1j, 0 : 1 : (rows + 1) * 1j])
    firsts = (np.arange(columns)[:, None] * (rows + 1) + np.arange(rows)).ravel()
    triangles = firsts[:, None] + (0, rows + 1, rows + 2, 0, rows + 2, 1)
    return np.transpose(place(u, v)), triangles.reshape(-1, 3)


def feature_at(place, columns, rows, *spots):
    """What a click finds on a grid, at each (u, v)."""
    recognizer = Recognizer(topology_of(*grid_of(place, columns, rows)))
    return [recognizer.at_triangle(2 * (int(u * columns) * rows + int(v * rows))) for u, v in spots]


def cuboid(low, high):
    """The points and outward triangles of a box."""
    points = np.array(
        [[(low, high)[bit][axis] for axis, bit in enumerate(bits)] for bits in np.ndindex(2, 2, 2)], float
    )
    quads = np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)])
    return points, quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
