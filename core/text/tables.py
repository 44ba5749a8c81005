"""Tables with one pose in each row, under a header that names the columns."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from . import accounting, entries, poses
from .candidates import Candidate
from .numerals import NUMBER
from .parts import Part, role_of, vectors_among

_HEADER_LINES, _LONGEST_LINE = 50, 5000
"""The header is among so many first lines, and no longer than this."""
_DELIMITERS = "\t;|,"
_COMMENT_MARKS = ("#", "%", "//")
_NUMBER = re.compile(NUMBER)
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]")
_AXIS_FIRST = re.compile(r"\A([xyzw])[ _.]+(\w.*)", re.IGNORECASE)
_PATH_COLUMN = re.compile(r"t|time.*|frame|id|index", re.IGNORECASE)
"""A first column that makes the rows a list of points, and no matrix."""
_ENTRY = re.compile(r"(\D*?)[_\[ ]?([0-4])[_\][ ]*([0-4])\]?")


@dataclass(frozen=True, eq=False)
class Table(Sequence[Candidate]):
    """A row is read only when it is asked for, as a trajectory may have very many."""

    names: list[str]
    delimiter: str
    rows: list[tuple[int, str]]
    """Each with the number of its line."""

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        line = self.rows[index][0]
        lacks = f"Line {line} does not have a number in each of the columns that the header names"
        return self.pose_in(index) or Candidate([[]], [line], "pose", "pose", fault=lacks)

    def _singles(self, index: int) -> list[Part]:
        """A data frame prints its index under no name."""
        line, text = self.rows[index]
        cells = _cells(text, self.delimiter)
        if len(cells) == len(self.names) + 1 and not self.delimiter:
            del cells[0]
        named = zip(self.names, cells) if len(cells) == len(self.names) else ()
        return [Part(name, [cell or "an empty cell"], line) for name, cell in named if name]

    def vectors_in(self, index: int) -> list[Part]:
        return vectors_among(self._singles(index), "")

    def pose_in(self, index: int) -> Candidate | None:
        """From the entries of a matrix, or else from the parts of a pose."""
        singles = self._singles(index)
        parts = vectors_among(singles, "")
        if not any(part.role == "scale" for part in parts):
            parts += [each for each in singles if role_of(each.label) == "scale"]
        indexed = [(entry, each) for each in singles if (entry := _ENTRY.fullmatch(each.label))]
        if len(indexed) < 9:
            return poses.pose_of(parts, "", "")
        grid = {(int(entry[2]), int(entry[3])): each.numbers[0] for entry, each in indexed}
        matrix = entries.from_indices(singles[0].line, "", indexed[0][0][1], grid)
        if matrix and len(grid) < len(indexed):
            return matrix.refused("The header names the entries of several matrices. Copy out the columns of one")
        parts = [replace(part, label="position") if part.label == "x, y, z" else part for part in parts]
        return matrix and accounting.accounted(matrix, parts, of_camera=False)


def find(text: str) -> Sequence[Candidate]:
    """The rows of the table that a text is; none if no header names the parts of a pose."""
    lines = text.split("\n", _HEADER_LINES)[:_HEADER_LINES]
    for at, line in enumerate(lines):
        delimiter = next((each for each in _DELIMITERS if each in line), "")
        cells = _cells(line.lstrip("#%/ "), delimiter)
        if len(cells) < 3 or any(map(_NUMBER.fullmatch, cells)):
            continue
        names = list(map(_plain_name, cells))
        first = Table(names, delimiter, _rows(lines, at)[:1])
        if not first.rows or not any(map(_NUMBER.fullmatch, _cells(first.rows[0][1], delimiter))):
            continue
        if first.pose_in(0):
            return replace(first, rows=_rows(text.split("\n"), at))
        vectors = first.vectors_in(0)
        is_path = bool(vectors) and _PATH_COLUMN.fullmatch(names[0])
        if len(vectors) > 1 or is_path:
            labels = " and ".join(f'"{part.label}"' for part in vectors[:3])
            cause = f"The header on line {at + 1} names {labels}, but no rotation of a known order"
            advice = "Call its columns roll, pitch and yaw, or give a quaternion as qx, qy, qz and qw"
            return [Candidate([[]], [at + 1], fault=f"{cause}. {advice}")]
    return []


def _rows(lines: list[str], header: int) -> list[tuple[int, str]]:
    """The lines below a header, but for comments, rules and empty rows."""
    below = enumerate(lines[header + 1 :], header + 2)
    return [(at, line) for at, line in below if re.search(r"\d", line) and not line.lstrip().startswith(_COMMENT_MARKS)]


def _cells(line: str, delimiter: str) -> list[str]:
    if len(line) > _LONGEST_LINE:
        return []
    if not delimiter:
        return re.sub(r"\s+(?=[(\[])", "", line).split()
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _plain_name(cell: str) -> str:
    """With its axis last, and without its unit, unless that is an angle's."""
    name = _AXIS_FIRST.sub(r"\2 \1", _UNIT.sub("", cell))
    return name if name[-1:].lower() in tuple("xyzw") and "yaw" not in name.lower() else cell
