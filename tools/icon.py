"""Make the tools' icons, in Blender's format of colored triangles."""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).resolve().parent.parent / "ui/viewport"
WHITE, BLUE = (229, 229, 229, 255), (118, 170, 239, 255)
ALONG, ACROSS = np.array([0.5, 0.866]), np.array([0.866, -0.5])


def band(points, width):
    """Two triangles for each step of a path."""
    tangents = np.gradient(points, axis=0)
    sides = tangents[:, ::-1] * (1, -1) * width / 2 / np.linalg.norm(tangents, axis=1, keepdims=True)
    left, right = points - sides, points + sides
    return [*zip(left[:-1], right[:-1], right[1:]), *zip(left[:-1], right[1:], left[1:])]


def head(start, toward, size):
    forward = (toward - start) / np.linalg.norm(toward - start)
    side = forward[::-1] * (1, -1) * size * 0.55
    return [(start - side, start + side, start + forward * size)]


def bar(start, end, width):
    return band(np.array([start, end], float), width)


def axis_icon():
    """A slanted axis with an arrow round it."""
    turns = np.radians(np.linspace(118, 385, 28))
    ring = np.outer(np.cos(turns), ACROSS) * 74 + np.outer(np.sin(turns), ALONG) * 40 - ALONG * 10
    axis = np.outer((-108, 72), ALONG)
    return packed(
        (band(axis, 10) + head(axis[1], 2 * axis[1], 40), WHITE),
        (band(ring, 12) + head(ring[-1], 2 * ring[-1] - ring[-2], 38), BLUE),
    )


def mate_icon():
    """A peg above its hole."""
    socket = bar((-62, -92), (-62, -12), 56) + bar((62, -92), (62, -12), 56) + bar((-34, -80), (34, -80), 24)
    peg = bar((-56, 84), (56, 84), 24) + bar((0, 72), (0, 22), 46) + head(np.array([0.0, 22]), np.zeros(2), 42)
    return packed((socket, WHITE), (peg, BLUE))


def measure_icon():
    """A dimension between two faces."""
    faces = bar((-84, -80), (-84, 80), 20) + bar((84, -80), (84, 80), 20)
    heads = [each for side in (-1, 1) for each in head(np.array([34.0 * side, 0]), np.array([99.0 * side, 0]), 38)]
    return packed((faces, WHITE), (bar((-34, 0), (34, 0), 12) + heads, BLUE))


def packed(*parts):
    corners = np.rint(np.concatenate([np.array(triangles) for triangles, _ in parts]) + 127.3).astype(np.uint8)
    colors = np.concatenate([np.tile(color, (3 * len(triangles), 1)) for triangles, color in parts]).astype(np.uint8)
    return b"VCO\0" + bytes((255, 255, 0, 0)) + corners.tobytes() + colors.tobytes()


ICONS = {"tool_icon.dat": axis_icon, "mate_icon.dat": mate_icon, "measure_icon.dat": measure_icon}

if __name__ == "__main__":
    for name, make in ICONS.items():
        (FOLDER / name).write_bytes(make())
