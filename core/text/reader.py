"""Read a matrix that another program printed. Nothing is evaluated, and nothing is guessed silently."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..errors import AmbiguousLayoutError, AnyAxisError, AnyAxisWarning
from ..operations import from_matrix
from ..transform import Transform
from ..values import Matrix4
from . import accounting, candidates, entries, layouts, loose, tables, trees
from .candidates import COLUMNS, ROWS, SHAPES, Candidate, arranged
from .cleaning import MAX_SIZE, check_size, cleaned, plain
from .formats import BLENDER, Format, Formats
from .numerals import numbers
from .scanner import scan

_PLANAR = re.compile(r"(?:TransformationFunction|(?<![a-z])2D|Affine2[dDf])\W*\Z")
_STEEPEST_SHEAR = 3
_FIRST = 50
"""So many candidates tell what kind of text it is."""


@dataclass(frozen=True, eq=False)
class Reading:
    """A matrix by rows, and what the user should know about how it was read."""

    matrix: Matrix4
    notes: tuple[str, ...]
    format: Format | None = None
    doubts: tuple[str, ...] = ()
    """What was guessed, or left over."""
    other: Matrix4 | None = None
    """The other reading, if one is as good."""


class Document:
    """The matrices that a text holds."""

    def __init__(self, source: str | bytes) -> None:
        text = plain(source)
        self._formats, self._passed_over = Formats(text), ""
        in_tree = trees.find(text)
        self._found: Sequence[Candidate] = tables.find(text) if in_tree is None else []
        if not self._found:
            self._found = accounting.if_whole(self._transforms(in_tree or []) or self._loose(text, in_tree), text)

    def _loose(self, text: str, in_tree: list[Candidate] | None) -> list[Candidate]:
        """The last resort: it refuses if it finds nothing."""
        tokens = list(scan(clean := cleaned(text)))
        if found := self._transforms(entries.find(tokens) if entries.ANY.search(clean) else []):
            return found
        in_text, parts, nothing = loose.find(clean, tokens)
        # In a tree, numbers that merely stand near each other count only if they prove to be a transform.
        found = self._transforms([each for each in in_text if in_tree is None or (each.is_sure and not in_tree)])
        if in_tree is None and not any(not each.fault and each.is_sure for each in found[:_FIRST]):
            found = list(loose.find_poses(clean, parts)) or found
        if not found:
            has_digits = re.search(r"\d", text)
            none = f"Found numbers, but no matrix among them. {SHAPES}" if has_digits else f"Found no numbers. {SHAPES}"
            raise AnyAxisError(self._passed_over or (in_tree is None and nothing) or none)
        return found

    def _transforms(self, found: list[Candidate]) -> list[Candidate]:
        kept = []
        for each in found:
            is_known = each.is_assembled or self._formats.of(each.lead) is not None
            if not is_known and (meaning := each.other_meaning()):
                why = f"The {each.count} numbers {each.place} look like {meaning}, not a transform. {SHAPES}"
            elif is_known or not each.name or each.fault or candidates.names_a_transform(each.name) or each.is_sure:
                kept.append(each)
                continue
            else:
                why = f'The {each.count} numbers {each.place} are no rotation, and "{each.name}" names no transform. '
                why += "If they are one, paste them alone"
            self._passed_over = self._passed_over or why
        return kept

    def __len__(self) -> int:
        return len(self._found)

    def heading(self, index: int) -> str:
        """What a matrix is called, and where it is."""
        found = self._found[index]
        return f"{found.title} (line {found.line})" if found.line else found.title

    def format(self, index: int) -> Format | None:
        """The format of a matrix, if it is a known one."""
        return self._formats.of(self._found[index].lead)

    def read(self, index: int = 0, layout: str = "AUTO") -> Reading:
        """One of the matrices, counted from 0. `layout` says whether the text lists its rows or its columns."""
        if layout not in ("AUTO", ROWS, COLUMNS):
            raise AnyAxisError(f"Expected AUTO, ROWS or COLUMNS for the layout, got {layout!r}")
        if not isinstance(index, int) or not 0 <= index < len(self):
            holds = f"{len(self)} matrices, 0 to {len(self) - 1}" if len(self) > 1 else "one matrix, at index 0"
            raise AnyAxisError(f"There is no matrix at index {index}: the text holds {holds}")
        found, source = self._found[index], self.format(index)
        if found.fault:
            others = f". The text holds {len(self) - 1} more: choose by index" if len(self) > 1 else ""
            raise AnyAxisError(found.fault + others)
        notes = [f"Found {len(self)} matrices; this is index {index}, {found.place}"] if len(self) > 1 else []
        if found.is_assembled:
            reading = Reading(found.values.reshape(4, 4).copy(), (), source, other=found.other)
        else:
            reading = _with_2d_in_mind(_laid_out(found, source, layout), found, layout)
        doubts = (*reading.doubts, *found.doubts, *self._rivals(index, reading.matrix))
        return replace(reading, notes=(*notes, *reading.notes, *found.notes), doubts=doubts)

    def _rivals(self, index: int, matrix: Matrix4) -> list[str]:
        """The first of a list of like things is no guess. The first of things of different names or sizes is."""
        first = self._found[0]
        others = [] if index else self._found[1:_FIRST]
        rival = next((each for each in others if _is_rival(each, first, matrix)), None)
        if rival is None:
            return []
        name = f'"{rival.title}"' if rival.title else "another matrix"
        return [f"The first matrix was taken, but the text also holds {name} {rival.place}. Choose by index"]


def _is_rival(other: Candidate, first: Candidate, matrix: Matrix4) -> bool:
    """Whether it is another kind of thing than the first, and is not that one's matrix, or its rotation, again."""
    if other.is_assembled != first.is_assembled or _kind(other) == _kind(first):
        return False
    with suppress(AnyAxisError):
        if not other.fault:
            columns = 4 if other.count > 9 or other.translation else 3
            return not np.allclose(_matrix(other, ROWS)[:, :columns], matrix[:, :columns], rtol=1e-3, atol=1e-3)
    return True


def _kind(found: Candidate) -> tuple[str, bool]:
    return re.sub(r"[\d\W_]+", "", found.name.lower()), found.count == 9 and not found.fault


def _laid_out(found: Candidate, source: Format | None, layout: str) -> Reading:
    if source is BLENDER:
        notes = ("A Blender Matrix is always read by rows",) if layout == COLUMNS else ()
        return Reading(_matrix(found, ROWS), notes, source)
    if layout != "AUTO":
        return Reading(_matrix(found, layout), (), source)
    layout, source, doubt = layouts.chosen(found, source)
    note = f"Read by columns, as {source.name} stores it" if source else "Read by columns"
    reading = Reading(_matrix(found, layout), (note,) if layout == COLUMNS else (), source)
    other = ROWS if layout == COLUMNS else COLUMNS
    return replace(reading, doubts=(doubt,), other=_matrix(found, other)) if doubt else reading


def _with_2d_in_mind(reading: Reading, found: Candidate, layout: str) -> Reading:
    """A 3x3 that ends in 0 0 1 may be a transform of the plane, whose last column is a move; or its last row."""
    is_by_columns = not reading.matrix[:2, 2].any()
    matrix = reading.matrix.T if is_by_columns else reading.matrix
    if found.count != 9 or found.translation or matrix[2, :3].tolist() != [0, 0, 1] or not matrix[:2, 2].any():
        return reading
    planar = matrix.copy()
    planar[:2, 2:] = matrix[:2, [3, 2]]
    if _PLANAR.search(found.lead):
        return replace(reading, matrix=planar, notes=(*reading.notes, "Read as a 2D transform in the XY plane"))
    is_shear = np.array_equal(linear := matrix[:2, :2], np.eye(2)) and not found.title
    if is_shear and np.abs(matrix).max() <= _STEEPEST_SHEAR:
        return reading
    if is_by_columns and not is_shear and layout == "AUTO" and np.allclose(linear @ linear.T, np.eye(2), atol=0.02):
        raise AmbiguousLayoutError(
            f"The 3x3 {found.place} looks like a 2D transform whose last row is a move. "
            "Write it as a 4x4; or to take it as a shear, set layout to ROWS"
        )
    doubt = f"The 3x3 {found.place} may be a 2D transform with a move. It was read as 3D"
    return replace(reading, doubts=(*reading.doubts, doubt), other=planar)


def _matrix(found: Candidate, layout: str) -> Matrix4:
    if found.count == 12 and len(found.rows[0]) == (4 if layout == COLUMNS else 3):
        shape, other = ("3 rows of 4", ROWS) if layout == COLUMNS else ("4 rows of 3", COLUMNS)
        raise AnyAxisError(f"The numbers {found.place} are {shape}, which can be read only with layout {other}")
    matrix = arranged(found.values, layout)
    if found.translation:
        parts = numbers([(each, found.line) for each in (*found.translation, found.scale or "1")])
        matrix[:3, 3] = parts[:3]
        matrix[:3, :3] *= parts[3]
    return matrix


def file_bytes(path: str) -> bytes:
    """The content of a file that is small enough to be read."""
    try:
        if not Path(path).is_file():
            raise AnyAxisError(f"There is no file at {path}")
        check_size(Path(path).stat().st_size)
        with open(path, "rb") as file:
            return file.read(MAX_SIZE + 1)
    except OSError as error:
        raise AnyAxisError(f"Cannot read {path}: {error.strerror}") from None


def read_matrix(text: str | bytes, layout: str = "AUTO", index: int = 0) -> Transform:
    """The matrix in a text, or in the bytes of a file. `layout` is AUTO, ROWS or COLUMNS; `index` counts from 0."""
    reading = Document(text).read(index, layout)
    for doubt in reading.doubts:
        warnings.warn(doubt, AnyAxisWarning, stacklevel=2)
    return from_matrix(reading.matrix)
