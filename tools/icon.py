"""Make the tool's icon, in Blender's format of colored triangles: a slanted axis with an arrow round it."""

from pathlib import Path

import numpy as np

PATH = Path(__file__).resolve().parent.parent / "ui/viewport/tool_icon.dat"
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


def icon():
    turns = np.radians(np.linspace(118, 385, 28))
    ring = np.outer(np.cos(turns), ACROSS) * 74 + np.outer(np.sin(turns), ALONG) * 40 - ALONG * 10
    axis = np.outer((-108, 72), ALONG)
    parts = (
        (band(axis, 10) + head(axis[1], 2 * axis[1], 40), WHITE),
        (band(ring, 12) + head(ring[-1], 2 * ring[-1] - ring[-2], 38), BLUE),
    )
    corners = np.rint(np.concatenate([np.array(triangles) for triangles, _ in parts]) + 127.3).astype(np.uint8)
    colors = np.concatenate([np.tile(color, (3 * len(triangles), 1)) for triangles, color in parts]).astype(np.uint8)
    return b"VCO\0" + bytes((255, 255, 0, 0)) + corners.tobytes() + colors.tobytes()


if __name__ == "__main__":
    PATH.write_bytes(icon())
