"""Read a matrix that another program printed. Nothing is evaluated, and nothing is guessed silently."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import AmbiguousLayoutError, AnyAxisError
from ..operations import from_matrix
from ..transform import Transform
from ..values import Matrix4
from . import candidates, entries, loose, poses, trees
from .candidates import COLUMNS, ROWS, SHAPES, Candidate, arranged, is_turn, looks_transposed
from .cleaning import MAX_SIZE, check_size, cleaned, plain
from .formats import BLENDER, Format, Formats


@dataclass(frozen=True, eq=False)
class Reading:
    """A matrix by rows, and what the user should know about how it was read."""

    matrix: Matrix4
    notes: tuple[str, ...]
    format: Format | None = None


class Document:
    """The matrices that a text holds."""

    def __init__(self, source: str | bytes) -> None:
        text = plain(source)
        self._formats, self._passed_over = Formats(text), ""
        in_tree = trees.find(text)
        self._found = (
            self._transforms(in_tree or []) or self._transforms(entries.find(text)) or self._loose(text, in_tree)
        )
        poses.check_whole(self._found, text)

    def _loose(self, text: str, in_tree: list[Candidate] | None) -> list[Candidate]:
        """The last resort: it refuses if it finds nothing."""
        in_text, nothing = loose.find(cleaned(text))
        # In a tree, numbers that merely stand near each other count only if they prove to be a transform.
        found = self._transforms([each for each in in_text if in_tree is None or (each.is_sure and not in_tree)])
        if not found:
            is_loose = in_tree is None and "quaternion" not in text.lower()
            raise AnyAxisError(self._passed_over or (is_loose and nothing) or _no_matrix(text))
        return found

    def _transforms(self, found: list[Candidate]) -> list[Candidate]:
        kept = []
        for each in found:
            is_known = self._formats.of(each.lead) is not None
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
        if source is BLENDER:
            if layout == COLUMNS:
                notes.append("A Blender Matrix is always read by rows")
            layout = ROWS
        elif layout == "AUTO":
            layout, source = _layout(found, source)
            if layout == COLUMNS:
                notes.append(f"Read by columns, as {source.name} stores it" if source else "Read by columns")
        return Reading(_matrix(found, layout), (*notes, *found.notes), source)


def _no_matrix(text: str) -> str:
    if not re.search(r"\d", text):
        return f"Found no numbers. {SHAPES}"
    if re.search(r"(?i)quat|\bq[wxyz]\b|\brotation\b|\borientation\b", text):
        return f"Found numbers, but no matrix: a pose that is given as a quaternion or as angles is not read. {SHAPES}"
    return f"Found numbers, but no matrix among them. {SHAPES}"


def _layout(found: Candidate, source: Format | None) -> tuple[str, Format | None]:
    """The layout that the format or the numbers show, and the format if the numbers leave it standing."""
    if source and not source.is_likely:
        return source.layout, source
    by_rows, by_columns = (arranged(found.values, layout) for layout in (ROWS, COLUMNS))
    is_flat = len(found.rows) == 1
    if source and (is_flat or source.name != "glTF"):
        if looks_transposed(by_columns):
            raise _ambiguous(
                found, f"{source.name} would store it by columns, but only by rows is it free of perspective"
            )
        return source.layout, source
    if found.count == 12 and len(found.rows[0]) == 3:
        raise AmbiguousLayoutError(
            f"The numbers {found.place} are 4 rows of 3. If they are the X, Y and Z axes and then the "
            "translation, set layout to COLUMNS; as ROWS they are no transform"
        )
    if found.count == 12 and is_flat and is_turn(by_columns[:3, :3]) and not is_turn(by_rows[:3, :3]):
        raise _ambiguous(
            found, "as three rows of four it holds no rotation, but as three axes and a translation it does"
        )
    if is_flat and found.count > 9 and not is_turn(by_rows[:3, :3]):
        _check_not_packed(found, by_rows)
    is_bare_key = is_flat and found.count == 16 and not found.line and found.name == "matrix"
    if looks_transposed(by_rows):
        if is_bare_key:
            return COLUMNS, None
        bottom = ", ".join(f"{value:g}" for value in by_rows[3, :3])
        raise _ambiguous(found, f"({bottom}) is a translation if it is stored by columns, or a perspective if by rows")
    if is_bare_key and not by_rows[:3, 3].any() and not np.array_equal(by_rows, by_columns):
        raise _ambiguous(
            found, "programs write a flat list under this key either way, and it has no translation to tell by"
        )
    return ROWS, None


def _check_not_packed(found: Candidate, by_rows: Matrix4) -> None:
    """Some programs list a whole 3x3 and a translation one after the other, in orders that no layout stands for."""
    if found.count == 16 and by_rows[3].tolist() == [0, 0, 0, 1]:
        return
    is_placement = found.count == 12 and np.linalg.matrix_rank(by_rows) == 4
    for start in range(found.count - 8):
        run = found.values[start : start + 9].reshape(3, 3)
        # Among many zeros, three ones may make a quarter turn by chance.
        if is_turn(run) and not (is_placement and np.count_nonzero(run) == 3):
            raise AnyAxisError(
                f"The {found.count} numbers {found.place} hold no rotation by rows or by columns, but numbers "
                f'{start + 1} to {start + 9} are one. Paste those after "R:" and the translation after "T:"; '
                "or to take them as they stand, set layout to ROWS"
            )


def _ambiguous(found: Candidate, why: str) -> AmbiguousLayoutError:
    return AmbiguousLayoutError(f"The matrix {found.place} is ambiguous: {why}. Set layout to COLUMNS or ROWS")


def _matrix(found: Candidate, layout: str) -> Matrix4:
    if found.count == 12 and len(found.rows[0]) == (4 if layout == COLUMNS else 3):
        shape, other = ("3 rows of 4", ROWS) if layout == COLUMNS else ("4 rows of 3", COLUMNS)
        raise AnyAxisError(f"The numbers {found.place} are {shape}, which can be read only with layout {other}")
    matrix = arranged(found.values, layout)
    if found.translation:
        parts = candidates.numbers([(each, found.line) for each in (*found.translation, found.scale or "1")])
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
    return from_matrix(Document(text).read(index, layout).matrix)
