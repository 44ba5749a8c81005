"""Write docs/examples/pavilion.obj: a terrace, half a hall and one column, all askew. Usage: example_model.py"""

from pathlib import Path

import numpy as np

PATH = Path(__file__).resolve().parents[1] / "docs/examples/pavilion.obj"
HALL_PROFILE = [(0.6, 0), (2, 0), (2, 2.2), (0, 2.2), (0, 1.4), (0.6, 1.4)]
"""In X and Z. The notch is half of a passage."""


def _turn(axis, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrix = np.eye(4)
    matrix[:3, :3] = np.roll([[1, 0, 0], [0, cos, -sin], [0, sin, cos]], axis, axis=(0, 1))
    return matrix


SKEW = _turn(2, 20) @ _turn(1, -9) @ _turn(0, 12)
SKEW[:3, 3] = (1.5, 1, 1)


def _round(x, y, radius, low, high, sides):
    turns = np.arange(sides) * 2 * np.pi / sides
    return [[(x + radius * np.cos(turn), y + radius * np.sin(turn), z) for turn in turns] for z in (low, high)]


PRISMS = {
    "Terrace": _round(0, 0, 5.2, -0.4, 0, 48),
    "Hall": [[(x, y, z) for x, z in HALL_PROFILE] for y in (2.5, -2.5)],
    "Column": _round(0, -4.3, 0.3, 0, 2.4, 16),
}
"""The two ends of each. Seen from the second, both run counterclockwise."""


def main():
    lines, first = [], 1
    for name, (start, end) in PRISMS.items():
        count = len(start)
        points = np.array(start + end) @ SKEW[:3, :3].T + SKEW[:3, 3]
        faces = [range(count - 1, -1, -1), range(count, 2 * count)]
        faces += [(at, (at + 1) % count, count + (at + 1) % count, count + at) for at in range(count)]
        lines += [f"o {name}", *(f"v {x:.7f} {z:.7f} {-y:.7f}" for x, y, z in points)]  # OBJ has Y up.
        lines += ["f " + " ".join(str(first + corner) for corner in face) for face in faces]
        first += 2 * count
    PATH.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
