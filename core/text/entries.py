"""Matrices whose entries each have a label: Unity's e00, .NET's M11, Unreal's XPlane."""

import re

from .candidates import Candidate
from .numerals import SIGNED

_INDEXED = re.compile(
    rf"""(?<![\w/.])([emMt]_?)([0-4])([0-4])["']?[ \t]*+[:=>][ \t]*+["']?({SIGNED})(?![\w.]|[ \t,]++[-+.\d])"""
)
_ANY_INDEXED = re.compile(r"""22["']?[ \t]*+[:=>]""")
"""Every labeled matrix has this entry, which is far quicker to look for."""
_PLANE = rf"Plane=\((?:[XYZW]={SIGNED},? ?){{4}}\),? ?"
_PLANES = re.compile(rf"X{_PLANE}Y{_PLANE}Z{_PLANE}W{_PLANE}")


def find(text: str) -> list[Candidate]:
    """Each in rows as its indices say. Its `lead` is the label of its first entry."""
    groups: list[tuple[int, str, dict[tuple[int, int], str]]] = []
    for entry in _INDEXED.finditer(text) if _ANY_INDEXED.search(text) else ():
        index = int(entry[2]), int(entry[3])
        if not groups or index in groups[-1][2]:
            groups.append((entry.start(), entry[1], {}))
        groups[-1][2][index] = entry[4]
    for match in _PLANES.finditer(text):
        values = re.findall(rf"([XYZW])=({SIGNED})", match[0])
        groups.append(
            (match.start(), "Plane", {(at // 4, "XYZW".index(axis)): value for at, (axis, value) in enumerate(values)})
        )
    found, line, counted = [], 1, 0
    for start, prefix, entries in sorted(groups, key=lambda group: group[0]):
        line, counted = line + text.count("\n", counted, start), start
        rows, columns = (sorted({index[side] for index in entries}) for side in (0, 1))
        if len(entries) == len(rows) * len(columns) and {len(rows), len(columns)} <= {3, 4}:
            grid = [[entries[row, column] for column in columns] for row in rows]
            title = " ".join(re.findall(r"[^\W\d]\w*+", text[max(start - 60, 0) : start])[-1:])
            found.append(Candidate(grid, [line] * len(grid), title, "matrix", f"labeled {prefix}{rows[0]}{columns[0]}"))
        elif len(entries) > 9:
            fault = f"Found {len(entries)} labeled entries from line {line}. Expected 16, 12 or 9"
            found.append(Candidate([list(entries.values())], [line], name="matrix", fault=fault))
    return found
