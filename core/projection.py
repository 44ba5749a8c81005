"""Projection onto any plane: orthographic, oblique or central. Each ends in the same flattening onto XY."""

import numpy as np

from . import tolerances
from .errors import AnyAxisError
from .matrices import affine
from .posed import Posed, there_and_back
from .reference import Reference
from .transform import Step, Transform
from .values import Values, Vector3, unit, vector

_FLATTEN = Step("Pz", np.diag([1.0, 1.0, 0.0, 1.0]), "Flatten onto XY")


def projection(origin: Values, normal: Values, along: Values = None, eye: Values = None) -> Transform:
    """Project onto a plane: square to it, `along` a direction, or from the point `eye`.

    From an eye, w is 1 on the plane, falls to 0 level with the eye, and is negative behind it.
    """
    plane = Reference.of(origin, unit(normal, "normal"))
    if along is not None and eye is not None:
        raise AnyAxisError("Give either a direction to project along or an eye to project from, not both")
    if eye is not None:
        return _central(plane, vector(eye, "eye"))
    if along is not None:
        return _onto(plane, _upright(plane, unit(along, "direction to project along")))
    return _onto(plane)


def _onto(plane: Reference, *straightening: Step) -> Transform:
    """Carry the plane onto XY, make the rays parallel to Z, flatten, and go back."""
    there, back = there_and_back(Posed.at(plane.origin, plane.direction))
    return back @ Transform([*straightening, _FLATTEN]) @ there


def _upright(plane: Reference, ray: Vector3) -> Step:
    """The shear that leaves XY where it is, and makes a ray parallel to Z."""
    x, y, z = plane.turns().linear @ ray
    if abs(z) <= tolerances.EVALUATED:
        raise AnyAxisError("The direction lies in the plane, so it never meets it. Choose one that crosses the plane")
    shear = np.eye(3)
    shear[:2, 2] = 0.0 - np.array([x, y]) / z
    return Step("H", affine(shear), "Shear the rays onto Z")


def _central(plane: Reference, eye: Vector3) -> Transform:
    """The foot of the eye serves as the plane's origin, so that the eye comes to lie on Z."""
    height = float((eye - plane.origin) @ plane.direction)
    if abs(height) <= tolerances.COMPOSED * np.abs([eye, plane.origin]).max() + tolerances.TINY:
        raise AnyAxisError("The eye lies in the plane, so all would land on one point. Move it off the plane")
    perspective = np.eye(4)
    perspective[3, 2] = -1 / height
    step = Step("E", perspective, "Add perspective from the eye")
    return _onto(Reference.of(eye - height * plane.direction, plane.direction), step)
