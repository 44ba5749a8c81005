"""Between Blender's axes and units, and those that a matrix was written in."""

from typing import Literal

import numpy as np

from ..errors import AnyAxisError
from ..matrices import affine, turn
from ..transform import Step, Transform
from ..values import number

Up = Literal["X", "Y", "Z"]
FROM_UP = {"X": affine(np.array([[0.0, -1, 0], [0, 0, -1], [1, 0, 0]])), "Y": turn(0, 0.0, 1.0), "Z": np.eye(4)}
"""What takes axes to Blender's: COLLADA's with X up and the right at -Y; glTF's with Y up. The front is at +Z."""


def conversion(up: Up, unit_scale: float) -> Transform:
    """C, which takes a point from such axes and units to Blender's. A matrix M from there is `C M C⁻¹` here."""
    if not number(unit_scale, "unit scale") > 0:
        raise AnyAxisError(f"The unit scale must be above 0, got {unit_scale:g}")
    steps = []
    if up != "Z":
        about = (0, np.pi / 2) if up == "Y" else None
        steps.append(Step("A", FROM_UP[up], f"Turn {up} up into Z up", ("A⁻¹", f"Turn Z up into {up} up"), about))
    if unit_scale != 1:
        steps.append(Step("U", affine(unit_scale * np.eye(3)), "Convert the unit", ("U⁻¹", "Convert the unit back")))
    return Transform(steps)


def imported(transform: Transform, up: Up, unit_scale: float) -> Transform:
    """In Blender's axes and units."""
    convert = conversion(up, unit_scale)
    return convert @ transform @ convert.inverse()


def exported(transform: Transform, up: Up, unit_scale: float) -> Transform:
    """From Blender's axes and units."""
    convert = conversion(up, unit_scale)
    return convert.inverse() @ transform @ convert
