"""Whether numbers list their rows or their columns: by their format, by what they make, or by a guess that is said."""

import re

import numpy as np

from ..errors import AmbiguousLayoutError, AnyAxisError
from ..values import Matrix4
from . import poses
from .candidates import COLUMNS, ROWS, Candidate, arranged, is_turn, looks_transposed
from .formats import Format

_BY_ROWS = re.compile(r"(?:<<\s*|\bdt: ?\w\s+data:[\s\[]*|(?i:row.?major)\W*)\Z")
"""Eigen and OpenCV fill a matrix by rows."""
_CONSTRUCTED = re.compile(
    r"(?<![\w.])(?!array|tensor|np\.|numpy\.|torch\.|[Mm]atrix\()[\w:.<>]*[a-zA-Z]\w*\s*\([\s(\[]*(?:[\w :]+\(\s*)?\Z"
)
"""A call of an unknown type, whose arguments may be rows or columns."""


def chosen(found: Candidate, source: Format | None) -> tuple[str, Format | None, str]:
    """The layout; the format, if the numbers leave it standing; and the doubt, if nothing settles the layout."""
    layout, source = _layout(found, source)
    by_rows, by_columns = (arranged(found.values, each) for each in (ROWS, COLUMNS))
    if found.count == 12:
        is_shown = len(found.rows) > 1 or (is_turn(by_rows[:3, :3]) and not is_turn(by_columns[:3, :3]))
    else:
        is_shown = by_rows[3, :3].any() != by_rows[:3, 3].any()
    is_grid = len(found.rows) > 1 and not _CONSTRUCTED.search(found.lead)
    is_named = source is not None and not source.is_guess
    is_stated = found.is_by_rows or _BY_ROWS.search(found.lead)
    if is_shown or is_grid or is_named or is_stated or np.array_equal(by_rows, by_columns):
        return layout, source, ""
    if found.count == 9 and not found.is_sure and (why := poses.why_bare(found.rows[0])):
        raise AnyAxisError(why)
    other = ROWS if layout == COLUMNS else COLUMNS
    doubt = f"The text does not say whether the numbers {found.place} are rows or columns"
    return layout, source, f"{doubt}. They were read as {layout.lower()}: for the other reading, set layout to {other}"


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
    if found.count == 12:
        _check_not_axes(found, by_rows, by_columns)
    if is_flat and found.count > 9 and not is_turn(by_rows[:3, :3]):
        _check_not_packed(found, by_rows)
    return _by_translation(found, by_rows, by_columns), None


def _check_not_axes(found: Candidate, by_rows: Matrix4, by_columns: Matrix4) -> None:
    """Twelve numbers may be three axes and a translation."""
    if len(found.rows[0]) == 3:
        raise AmbiguousLayoutError(
            f"The numbers {found.place} are 4 rows of 3. If they are the X, Y and Z axes and then the "
            "translation, set layout to COLUMNS; as ROWS they are no transform"
        )
    if len(found.rows) == 1 and is_turn(by_columns[:3, :3]) and not is_turn(by_rows[:3, :3]):
        raise _ambiguous(
            found, "as three rows of four it holds no rotation, but as three axes and a translation it does"
        )


def _by_translation(found: Candidate, by_rows: Matrix4, by_columns: Matrix4) -> str:
    """A flat JSON "matrix" is written either way, so its translation decides. Any other is by rows, if it can be."""
    is_bare_key = len(found.rows) == 1 and found.count == 16 and not found.line and found.name == "matrix"
    if looks_transposed(by_rows):
        if is_bare_key:
            return COLUMNS
        bottom = ", ".join(f"{value:g}" for value in by_rows[3, :3])
        raise _ambiguous(found, f"({bottom}) is a translation if it is stored by columns, or a perspective if by rows")
    if is_bare_key and not by_rows[:3, 3].any() and not np.array_equal(by_rows, by_columns):
        raise _ambiguous(
            found, "programs write a flat list under this key either way, and it has no translation to tell by"
        )
    return ROWS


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
