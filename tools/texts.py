"""The large texts of the benchmark. Each function gives one of about `size` characters."""

import json

import numpy as np


def _pose(step):
    cos, sin = np.cos(step / 100), np.sin(step / 100)
    return [[cos, -sin, 0, step / 7], [sin, cos, 0, step / 9], [0, 0, 1, 1.5], [0, 0, 0, 1]]


def _repeated(pieces, size):
    once = "".join(pieces)
    return once * (size // len(once))


def trajectory(size):
    """Twelve numbers on each line, as KITTI has them."""
    return _repeated(
        (" ".join(f"{each:.6e}" for row in _pose(step)[:3] for each in row) + "\n" for step in range(500)), size
    )


def log(size):
    """A titled grid for each step."""
    grids = ("\n".join(" ".join(f"{each:.8f}" for each in row) for row in _pose(step)) for step in range(500))
    return _repeated((f"[INFO] step {step}, transform:\n{grid}\n" for step, grid in enumerate(grids)), size)


def frames(size):
    """JSON, as NeRF has it."""
    every = (json.dumps({"file_path": f"{step}.png", "transform_matrix": _pose(step)}) + "," for step in range(500))
    return '{"frames": [' + _repeated(every, size - 20).rstrip(",") + "]}"


def prose(size):
    """No matrix."""
    lines = ["The survey went on for a week, and the weather held (but for one wet day).\n"] * 4
    return _repeated([*lines, "On day 3 we set up 12 targets, at 4.5 m from the wall.\n"], size)


LARGE = {"a trajectory": trajectory, "a log of grids": log, "a JSON file": frames, "a text with no matrix": prose}
