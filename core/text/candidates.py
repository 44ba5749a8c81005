"""Numbers that may be a matrix, and whether their name and their values make them a transform."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from .. import tolerances
from ..errors import AnyAxisError
from ..values import Array, Matrix4
from .numerals import numbers, value_of

SHAPES = "Expected 4x4, 3x4 or 3x3, or a flat list of 16, 12 or 9 numbers"
ROWS, COLUMNS, BASIS_AND_ORIGIN = "ROWS", "COLUMNS", "BASIS_AND_ORIGIN"
"""The layouts. The last is for twelve numbers: a 3x3 by rows, and then the translation."""
_LEAST_PIXELS = 20
_PRINTED = 0.02
"""Two decimals leave a rotation this far from one."""
_NOISE = tolerances.EVALUATED / 2
"""What float32 arithmetic leaves where a program means zero."""

_NAMES_A_TRANSFORM = re.compile(
    r"matri[xc]|\bmat\d*\b|transf|xform|\bposes?\b|extrinsic|rotation|\brot\b|orientation|basis|affine|\belements\b|\b(?:tr?|m|rt?)\d*\b|[a-z]2[a-z]"
)
_NAMES_ANOTHER_THING = {
    "camera intrinsics": r"intrinsic|camera matrix|\bcam k\b|\bmtx\b|calibration matrix|\bp rect\b|\bp\d+$",
    "a covariance": r"covarian|\bcov\b|information|inertia|hessian",
    "colors": r"colou?r|\brgba?\b|diffuse|specular|emissi",
    "a bounding box": r"\bb?box\b|bound|\baabb\b|extent|\bmin\b|\bmax\b",
    "a list of indices": r"children|indices|\bjoints\b|\bnodes$|\bfaces\b|triangles",
    "points": r"\bpoints\b|vertices|\bverts\b|positions|normals|corners",
    "lens distortion": r"distort",
    "a relation between two images": r"homography|fundamental|essential",
}


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    """A key or a label in lower case, with spaces between its words."""
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).lower().strip()


@lru_cache(maxsize=4096)
def names_a_transform(name: str) -> bool:
    return bool(_NAMES_A_TRANSFORM.search(words_of(name)))


@lru_cache(maxsize=4096)
def _other_kind(name: str) -> str:
    words = words_of(name)
    return next((kind for kind, pattern in _NAMES_ANOTHER_THING.items() if words and re.search(pattern, words)), "")


def is_turn(linear: Array) -> bool:
    """Whether a 3x3 is a rotation or a mirror, perhaps scaled evenly, as far as a printout can show."""
    with np.errstate(all="ignore"):
        gram = linear.T @ linear
        size = np.trace(gram) / 3
        return bool(np.abs(gram - size * np.eye(3)).max() < _PRINTED * size)


def looks_transposed(matrix: Matrix4) -> bool:
    """Whether the bottom row holds something, and the right column nothing but rounding noise."""
    bottom, right = np.abs(matrix[3, :3]).max(), np.abs(matrix[:3, 3]).max()
    is_noise = abs(matrix[3, 3] - 1) < _NOISE and right < _NOISE * min(np.abs(matrix[:3, :3]).max(), bottom)
    return bool(bottom and (not right or is_noise))


def arranged(values: Array, layout: str) -> Matrix4:
    """The 4x4 that 16, 12 or 9 values stand for."""
    if layout == BASIS_AND_ORIGIN and len(values) == 12:
        grid = np.c_[values[:9].reshape(3, 3), values[9:]]
    else:
        height = 4 if len(values) == 16 else 3
        grid = values.reshape(-1, height).T if layout == COLUMNS else values.reshape(height, -1)
    matrix = np.eye(4)
    matrix[: grid.shape[0], : grid.shape[1]] = grid
    return matrix


@dataclass(frozen=True, eq=False)
class Candidate:
    """Rows of numbers, still as text, and what stands around them."""

    rows: list[list[str]]
    lines: list[int]
    """The line of each row; 0 where that is unknown."""
    title: str = ""
    name: str = ""
    """The key or the label right before it."""
    lead: str = ""
    """What formats are known by: the text before it, or its path in a tree."""
    fault: str = ""
    factor: str = ""
    """MATLAB's common factor."""
    is_by_rows: bool = False
    """Whether something beside it shows that it is by rows."""
    translation: tuple[str, ...] = ()
    scale: str = ""
    """Beside a 3x3, the other parts of its pose."""
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    pose: Matrix4 | None = None
    """If it was made from the parts of a pose, rather than from `rows`."""
    other: Matrix4 | None = None
    """Another reading of a pose."""

    def noted(self, note: str) -> "Candidate":
        return replace(self, notes=(*self.notes, note))

    def doubted(self, doubt: str) -> "Candidate":
        return replace(self, doubts=(*self.doubts, doubt))

    def refused(self, fault: str) -> "Candidate":
        return replace(self, fault=self.fault or fault)

    @property
    def is_assembled(self) -> bool:
        return self.pose is not None

    @property
    def line(self) -> int:
        return self.lines[0]

    @property
    def place(self) -> str:
        """Where it is, for a message."""
        return f"on line {self.line}" if self.line else f'under "{self.title or self.name}"'

    @property
    def count(self) -> int:
        return 16 if self.is_assembled else sum(map(len, self.rows))

    @cached_property
    def values(self) -> Array:
        """The entries in reading order."""
        if self.pose is not None:
            return self.pose.ravel()
        return numbers([(text, line) for row, line in zip(self.rows, self.lines) for text in row], self.factor)

    @cached_property
    def is_sure(self) -> bool:
        """Whether the numbers alone show a transform, in some layout."""
        with suppress(AnyAxisError):
            readings = [arranged(self.values, layout) for layout in (ROWS, COLUMNS) if self.count in (9, 12, 16)]
            if self.count == 16:
                return any(np.abs(matrix[3] - (0, 0, 0, 1)).max() < _NOISE for matrix in readings)
            return any(is_turn(matrix[:3, :3]) for matrix in readings)
        return False

    def other_meaning(self) -> str:
        """What it is, by its name or its pattern, if that is not a transform."""
        kind = _other_kind(self.name)
        # "Transformation of the points" is one; the identity called "rotation_covariance" is not.
        is_called_one = kind not in ("", "a covariance") and re.search("transf|rotation|pose", words_of(self.name))
        if kind and not (self.is_sure and (self.count == 16 or is_called_one)):
            return kind
        with suppress(AnyAxisError):  # The first number spares a long list of poses the rest.
            if self.count in (9, 12) and not self.fault and value_of(self.rows[0][0], 0, self.factor) > _LEAST_PIXELS:
                return "camera intrinsics" if _is_a_lens(arranged(self.values, ROWS)) else ""
        return ""


def _is_a_lens(matrix: Matrix4) -> bool:
    """Focal lengths and a principal point in pixels, above 0 0 1."""
    is_triangular = not np.tril(matrix[:3, :3], -1).any() and matrix[2, 2] == 1
    return bool(is_triangular and matrix[[0, 1, 0, 1], [0, 1, 2, 2]].min() > _LEAST_PIXELS)
