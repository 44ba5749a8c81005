"""Matrices whose entries each have a label: Unity's e00, .NET's M11, Unreal's XPlane."""

import re
from itertools import pairwise

from .candidates import Candidate
from .parts import MOVES, parts_in, role_of
from .scanner import WORDS, Token

_INDEXED = re.compile(r"([emMt]_?)([0-4])([0-4])")
ANY = re.compile(r"""22["']?[ \t]*+[:=>]|Plane=\(""")
"""Every labeled matrix has one of these, which are far quicker to look for."""


def find(tokens: list[Token]) -> list[Candidate]:
    """Each in rows as its indices say. Its `lead` is the label of its first entry."""
    groups: list[tuple[int, str, str, dict[tuple[int, int], str]]] = []
    title = ""
    for key, value in pairwise(tokens):
        if key.kind == "key" and len(value.numbers) == 1 and (entry := _INDEXED.fullmatch(key.text)):
            index = int(entry[2]), int(entry[3])
            if not groups or index in groups[-1][3]:
                groups.append((key.line, title, entry[1], {}))
            groups[-1][3][index] = value.numbers[0]
        elif key.kind in WORDS:
            title = key.text
    planes = [
        part for part in parts_in(tokens) if part.label.endswith("Plane") and len(part.numbers) == 4 and part.is_ordered
    ]
    for rows in zip(*(planes[at:] for at in range(4))):
        if [row.label[-6:-5] for row in rows] == list("XYZW"):
            entries = {(at, column): each for at, row in enumerate(rows) for column, each in enumerate(row.numbers)}
            groups.append((rows[0].line, rows[0].label[:-6].strip(), "Plane", entries))
    found = [each for group in groups if (each := from_indices(*group))]
    move = next((each.text for each in tokens if each.kind == "key" and role_of(each.text) in (*MOVES, "center")), "")
    fault = f'The labeled 3x3 has "{move}" beside it, so it is not the whole pose. Export that as a 4x4'
    return [each.refused(fault) if move and each.count == 9 else each for each in found]


def from_indices(line: int, title: str, prefix: str, entries: dict[tuple[int, int], str]) -> Candidate | None:
    """The matrix whose entries are given by row and column."""
    rows, columns = (sorted({index[side] for index in entries}) for side in (0, 1))
    if len(entries) == len(rows) * len(columns) and {len(rows), len(columns)} <= {3, 4}:
        grid = [[entries[row, column] for column in columns] for row in rows]
        return Candidate(grid, [line] * len(grid), title, "matrix", f"labeled {prefix}{rows[0]}{columns[0]}")
    fault = f"Found {len(entries)} labeled entries from line {line}. Expected 16, 12 or 9"
    return Candidate([list(entries.values())], [line], name="matrix", fault=fault) if len(entries) > 9 else None
