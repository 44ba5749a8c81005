"""The transforms. Each is an elementary matrix between steps that go to the origin and back."""

import numpy as np

from .matrices import affine, cos_sin, turn
from .posed import Posed, there_and_back
from .reference import Reference
from .transform import Step, Transform
from .values import Array, Values, finite, number, unit, vector

_WORLD_ORIGIN = (0.0, 0.0, 0.0)


def _about(step: Step, posed: Posed) -> Transform:
    there, back = there_and_back(posed)
    return Transform((*there.steps, step, *back.steps))


def _placed(step: Step, origin: Values, direction: Values = None, side: Values = None) -> Transform:
    """`step` about `origin`, in the axes whose Z is `direction`; the world's where they are None."""
    if origin is None and direction is None:
        return Transform([step])
    return _about(step, Posed.at(_WORLD_ORIGIN if origin is None else origin, direction, side))


def _turning(axis: int, angle: float, slide: float = 0.0) -> Step:
    angle, slide = number(angle, "angle"), number(slide, "slide")
    matrix = turn(axis, *cos_sin(angle))
    matrix[axis, 3] = slide
    name, title = "R" + "xyz"[axis], f"Rotate {'and slide ' if slide else ''}about {'XYZ'[axis]}"
    return Step(f"{name}(θ)", matrix, title, (f"{name}(-θ)", title), (axis, angle))


def _mirroring(axis: int) -> Step:
    plane = ("YZ", "ZX", "XY")[axis]
    labels = (f"T{plane.lower()}", f"Reflect in {plane}")
    return Step(labels[0], np.diag(np.where(np.arange(4) == axis, -1.0, 1.0)), labels[1], labels)


def rotation(origin: Values, direction: Values, angle: float, slide: float = 0.0) -> Transform:
    """Rotate about any line, in seven steps; `slide` moves along it too, which makes a screw."""
    return _placed(_turning(2, angle, slide), vector(origin, "origin"), vector(direction, "direction"))


def rotation_by_points(start: Values, end: Values, angle: float) -> Transform:
    """Rotate about the line from one point to another. Step 1 moves `start` to the origin."""
    return _about(_turning(2, angle), Posed.line(start, end))


def rotation_x(angle: float, origin: Values = None) -> Transform:
    """Rotate about X, or as `T⁻¹ R T` about its parallel through `origin`."""
    return _placed(_turning(0, angle), origin)


def rotation_y(angle: float, origin: Values = None) -> Transform:
    """Rotate about Y, or as `T⁻¹ R T` about its parallel through `origin`."""
    return _placed(_turning(1, angle), origin)


def rotation_z(angle: float, origin: Values = None) -> Transform:
    """Rotate about Z, or as `T⁻¹ R T` about its parallel through `origin`."""
    return _placed(_turning(2, angle), origin)


def short_rotation(reference: Reference, angle: float, slide: float = 0.0) -> Transform | None:
    """`rotation` about a world axis as one matrix, or about a parallel to one as `T⁻¹ R T`; else None."""
    if (axis := _parallel_axis(reference)) is None:
        return None
    step = _turning(axis, angle, slide)
    origin = reference.origin if np.delete(reference.origin, axis).any() else None
    return _placed(step if reference.direction[axis] > 0 else step.inverse(), origin)


def short_reflection(reference: Reference) -> Transform | None:
    """`reflection` in a world plane as one matrix, or in a parallel to one as `T⁻¹ Txy T`; else None."""
    if (axis := _parallel_axis(reference)) is None:
        return None
    return _placed(_mirroring(axis), reference.origin if reference.origin[axis] else None)


def _parallel_axis(reference: Reference) -> int | None:
    (axes,) = np.nonzero(reference.direction)
    return int(axes[0]) if len(axes) == 1 else None


def reflection(origin: Values, normal: Values) -> Transform:
    """Reflect through any plane, in seven steps."""
    unit(normal, "normal")
    return _placed(_mirroring(2), vector(origin, "origin"), normal)


def reflection_xy() -> Transform:
    """Reflect in the XY plane: z changes its sign."""
    return Transform([_mirroring(2)])


def reflection_yz() -> Transform:
    """Reflect in the YZ plane: x changes its sign."""
    return Transform([_mirroring(0)])


def reflection_zx() -> Transform:
    """Reflect in the ZX plane: y changes its sign."""
    return Transform([_mirroring(1)])


def translation(offset: Values, direction: Values = None, side: Values = None) -> Transform:
    """Move by `offset`: in world axes, or in those whose Z is `direction` and whose X is toward `side`."""
    shift = vector(offset, "offset")
    if direction is not None:
        shift = Reference.of(_WORLD_ORIGIN, direction, side).frame[:3, :3] @ shift
    return Transform([Step("T", affine(offset=shift), "Move", ("T⁻¹", "Move back"))])


def scaling(factors: Values, origin: Values = None, direction: Values = None, side: Values = None) -> Transform:
    """Scale by one factor or three, about `origin`; the axes are chosen as in `translation`."""
    sizes = finite(factors, "scale")
    sizes = np.full(3, sizes) if sizes.ndim == 0 else vector(sizes, "scale")
    return _placed(Step("S", affine(np.diag(sizes)), "Scale"), origin, direction, side)


def shear(
    *,
    xy: float = 0.0,
    xz: float = 0.0,
    yx: float = 0.0,
    yz: float = 0.0,
    zx: float = 0.0,
    zy: float = 0.0,
    origin: Values = None,
    direction: Values = None,
    side: Values = None,
) -> Transform:
    """Shear about `origin`: `xz` is how much of z is added to x. The axes are chosen as in `translation`."""
    linear = finite([[1, xy, xz], [yx, 1, yz], [zx, zy, 1]], "shear", (3, 3))
    return _placed(Step("H", affine(linear), "Shear"), origin, direction, side)


def from_matrix(matrix: Values) -> Transform:
    """Any 4x4, given by rows, as a transform of one step."""
    return Transform([Step("M", matrix, "Apply the matrix")])


def from_blocks(
    linear: Values = None,
    translation: Values = _WORLD_ORIGIN,
    perspective: Values = _WORLD_ORIGIN,
    corner: float = 1.0,
) -> Transform:
    """The general matrix, from its upper-left 3x3, right column, bottom row and corner."""
    block: Array = np.eye(3) if linear is None else finite(linear, "linear block", (3, 3))
    matrix = affine(block, vector(translation, "translation"))
    matrix[3] = (*vector(perspective, "perspective row"), number(corner, "corner"))
    return from_matrix(matrix)
