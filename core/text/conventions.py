"""Between Blender's axes and units, and those that a matrix was written in."""

import numpy as np

from ..errors import AnyAxisError
from ..matrices import affine, turn
from ..transform import Step, Transform
from ..values import number

Y_UP = turn(0, 0.0, 1.0)
"""Takes glTF's axes, with Y up and the front at +Z, to Blender's."""


def conversion(up: str, unit_scale: float) -> Transform:
    """C, which takes a point from such axes and units to Blender's. A matrix M from there is `C M C⁻¹` here."""
    if not number(unit_scale, "unit scale") > 0:
        raise AnyAxisError(f"The unit scale must be above 0, got {unit_scale:g}")
    steps = []
    if up == "Y":
        steps.append(Step("A", Y_UP, "Turn Y up into Z up", ("A⁻¹", "Turn Z up into Y up"), (0, np.pi / 2)))
    if unit_scale != 1:
        steps.append(Step("U", affine(unit_scale * np.eye(3)), "Convert the unit", ("U⁻¹", "Convert the unit back")))
    return Transform(steps)


def imported(transform: Transform, up: str, unit_scale: float) -> Transform:
    """In Blender's axes and units."""
    convert = conversion(up, unit_scale)
    return convert @ transform @ convert.inverse()


def exported(transform: Transform, up: str, unit_scale: float) -> Transform:
    """From Blender's axes and units."""
    convert = conversion(up, unit_scale)
    return convert.inverse() @ transform @ convert
