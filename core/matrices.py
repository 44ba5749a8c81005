"""Plain 4x4 arrays, for column vectors: building, testing, inverting and applying them."""

import itertools
import math

import numpy as np

from . import tolerances
from .errors import AnyAxisError, SingularError
from .values import Array, Mask, Matrices, Matrix4, Points

_PERMUTATIONS = np.array(list(itertools.permutations(range(4))))
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def affine(linear: Array | None = None, offset: Array | None = None) -> Array:
    """The matrix of `p -> linear p + offset`; (..., 3, 3) and (..., 3) give (..., 4, 4)."""
    linear = np.eye(3) if linear is None else linear
    matrix = np.zeros((*linear.shape[:-2], 4, 4))
    matrix[..., :3, :3], matrix[..., 3, 3] = linear, 1
    if offset is not None:
        matrix[..., :3, 3] = offset
    return matrix


def _quarter_turns(angle: float) -> int:
    """How many quarter turns the angle is, if it is a whole number of them but for its rounding; else 0."""
    if not abs(angle) < 200 * math.pi:
        return 0
    quarters = round(angle / (math.pi / 2))
    # Blender converts degrees in float32, which can end one step beside the nearest float32.
    tolerance = tolerances.EPSILON if float(np.float32(angle)) == angle else 2 * np.finfo(float).eps
    return quarters if abs(angle - quarters * math.pi / 2) <= abs(angle) * tolerance else 0


def exact_angle(angle: float) -> float:
    """The angle, without the float32 rounding of whole quarter turns; for dividing it."""
    return _quarter_turns(angle) * math.pi / 2 or angle


def cos_sin(angle: float) -> tuple[float, float]:
    """Cosine and sine, exactly 0 and ±1 at quarter turns, also those rounded to float32."""
    if quarters := _quarter_turns(angle):
        return ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))[quarters % 4]
    return math.cos(angle), math.sin(angle)


def turn(axis: int, cos: float, sin: float) -> Matrix4:
    """The right-handed rotation about coordinate axis 0, 1 or 2."""
    i, j = (axis + 1) % 3, (axis + 2) % 3
    matrix = np.eye(4)
    matrix[i, i], matrix[i, j], matrix[j, i], matrix[j, j] = cos, -sin, sin, cos
    return matrix + 0.0  # Adding zero turns -0.0 into 0.0.


def has_perspective(matrix: Matrix4) -> bool:
    """Whether w depends on the point, in this matrix or in any of a stack."""
    return bool(matrix[..., 3, :3].any())


def stacked_product(a: Array, b: Array) -> Array:
    """`a @ b` for long stacks of small matrices, in Fortran order.

    In that order like entries of all matrices lie together, so that this and any later arithmetic is one long loop for
    each entry. In numpy's usual order it is a short loop for each matrix, and several times slower.
    """
    return np.einsum("nij,njk->nik", np.asfortranarray(a), np.asfortranarray(b), order="F")


def cross(a: Array, b: Array) -> Array:
    """The cross products of (..., 3) vectors, without the set-up time of `np.cross`."""
    return a[..., _NEXT] * b[..., _LAST] - a[..., _LAST] * b[..., _NEXT]


def dot(a: Array, b: Array) -> Array:
    """The dot products of (..., 3) vectors."""
    return np.einsum("...i,...i->...", a, b)


def determinant(linear: Array) -> Array:
    """The determinants of (..., 3, 3) matrices; on long stacks much faster than LAPACK."""
    return np.einsum("...i,...i", linear[..., 0], cross(linear[..., 1], linear[..., 2]))


def cofactors(linear: Array) -> Array:
    """`det(A) A⁻ᵀ` of (..., 3, 3) matrices, which exists for singular ones too."""
    return cross(linear[..., _NEXT, :], linear[..., _LAST, :])


def is_flat(matrices: Matrices, tolerance: float = tolerances.FLAT) -> Mask:
    """Which of these placements squash space, whatever the lengths of their three axes."""
    linear = matrices[..., :3, :3]
    return np.abs(determinant(linear)) <= tolerance * np.linalg.norm(linear, axis=-2).prod(axis=-1)


def is_similarity(matrix: Matrix4, tolerance: float = tolerances.COMPOSED) -> bool:
    """Whether the matrix keeps shapes: it moves, turns, mirrors and scales evenly, and no more."""
    gram = matrix[:3, :3].T @ matrix[:3, :3]
    size = np.trace(gram) / 3
    return not has_perspective(matrix) and bool(np.abs(gram - size * np.eye(3)).max() < tolerance * size)


def is_rigid(matrix: Matrix4, tolerance: float = tolerances.COMPOSED) -> bool:
    """Whether the matrix only moves and turns."""
    return is_similarity(matrix, tolerance) and abs(float(determinant(matrix[:3, :3])) - 1) < 3 * tolerance


def is_isometry(matrix: Matrix4, tolerance: float = tolerances.COMPOSED) -> bool:
    """Whether the matrix keeps lengths: it moves, turns and mirrors, and no more."""
    return is_similarity(matrix, tolerance) and abs(even_scale(matrix) - 1) < tolerance


def even_scale(matrix: Matrix4) -> float:
    """The even scale that changes volumes as much as the matrix does."""
    return abs(float(determinant(matrix[:3, :3]))) ** (1 / 3)


def is_sheared(matrices: Matrices, tolerance: float = tolerances.EVALUATED / 2) -> Mask:
    """Which of these placements have axes that are not at right angles."""
    linear = matrices[..., :3, :3]
    lengths = np.linalg.norm(linear, axis=-2)
    products = np.abs(np.einsum("...ij,...ij->...j", linear, linear[..., _NEXT]))
    return (products > tolerance * lengths * lengths[..., _NEXT]).any(axis=-1)


def is_singular(matrix: Matrix4) -> bool:
    """Whether the matrix has no inverse, as far as float64 can tell. Translation does not count."""
    if has_perspective(matrix):
        scaled = matrix / np.abs(matrix).max()
        terms = np.abs(scaled[np.arange(4), _PERMUTATIONS]).prod(axis=1).sum()
        return bool(abs(np.linalg.det(scaled)) <= tolerances.SINGULAR * terms)
    sizes = np.linalg.svd(matrix[:3, :3], compute_uv=False)
    return bool(matrix[3, 3] == 0 or sizes[2] <= tolerances.SINGULAR * sizes[0])


def inverted(matrix: Matrix4) -> Matrix4:
    """The inverse; a bottom row of 0 0 0 1 stays exactly that."""
    if is_singular(matrix):
        raise SingularError("The transform flattens space, so it has no inverse")
    if has_perspective(matrix):
        return np.linalg.inv(matrix)
    linear = np.linalg.inv(matrix[:3, :3])
    inverse = affine(linear, -linear @ matrix[:3, 3] / matrix[3, 3])
    inverse[3, 3] = 1 / matrix[3, 3]
    return inverse + 0.0


def inverted_placements(matrices: Matrices) -> Matrices:
    """The inverses of affine (..., 4, 4) matrices. Singular ones give finite nonsense: see `is_flat`."""
    volume = determinant(matrices[..., :3, :3])
    linear = cofactors(matrices[..., :3, :3]).swapaxes(-1, -2) / np.where(volume, volume, 1)[..., None, None]
    return affine(linear, -np.einsum("...ij,...j", linear, matrices[..., :3, 3]))


def without_corner(matrix: Matrix4) -> Matrix4:
    """The same mapping with w = 1, where w does not depend on the point."""
    if has_perspective(matrix):
        return matrix
    if matrix[3, 3] == 0:
        raise AnyAxisError("The bottom row is all zeros, which sends every point to infinity. Set the corner to 1")
    with np.errstate(over="ignore"):
        return matrix / matrix[3, 3]


def weights(matrix: Matrix4, points: Points) -> Array:
    """The w of each point."""
    return points @ matrix[3, :3] + matrix[3, 3]


def mapped(matrix: Matrix4, points: Points) -> Points:
    """`M p` divided by w, unchecked, for points of shape (..., 3)."""
    images = points @ matrix[:3, :3].T
    images += matrix[:3, 3]
    if has_perspective(matrix) or matrix[3, 3] != 1:
        images /= weights(matrix, points)[..., None]
    return images


def mapped_normals(matrix: Matrix4, points: Points, normals: Points) -> Points:
    """Unit normals after the transform, on the same side of their surface: the inverse transpose."""
    if has_perspective(matrix):
        slopes = matrix[:3, :3] - mapped(matrix, points)[..., None] * matrix[3, :3]
        linear = slopes * np.sign(weights(matrix, points))[..., None, None]
    else:
        linear = matrix[:3, :3]
    outward = np.where(mirrors(linear), -1.0, 1.0)[..., None]
    turned = cofactors(linear) * outward[..., None]
    images = normals @ turned.T if turned.ndim == 2 else np.einsum("...ij,...j", turned, normals)
    lengths = np.sqrt(np.einsum("...i,...i", images, images))[..., None]
    return np.divide(images, lengths, out=np.array(normals, dtype=np.float64), where=lengths > 0)


def mirrors(matrices: Matrices) -> Array:
    """Which 3x3 or 4x4 matrices swap left and right. Flattening does not, however it is rounded."""
    if matrices.shape[-1] == 4 and has_perspective(matrices):
        return np.array(np.linalg.det(matrices) < 0 and not is_singular(matrices))
    linear = matrices[..., :3, :3]
    return determinant(linear) < -tolerances.DOUBLE * np.linalg.norm(linear, axis=-2).prod(axis=-1)
