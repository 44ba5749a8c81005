"""Poses that are given in parts: a position with a quaternion, or with roll, pitch and yaw."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from .. import rotations
from ..errors import AnyAxisError
from ..matrices import affine
from ..values import Array
from .candidates import Candidate, numbers
from .parts import NEAR, Part

_UNIT, _ROUNDED = 0.08, 0.002
"""A quaternion that is printed to one decimal may be so far from a length of 1; to three decimals, so far."""
_ANGLE_NAMES = re.compile(r"rot|euler|angle|orient", re.IGNORECASE)
_MOVES = ("translation", "position")


def is_quaternion(part: Part) -> bool:
    return part.role == "rotation" and len(part.numbers) == 4


def is_turning(part: Part) -> bool:
    return is_quaternion(part) or (part.role == "rpy" and len(part.numbers) == 3)


def is_move(part: Part) -> bool:
    return part.role in _MOVES and len(part.numbers) == 3


def values_of(part: Part) -> Array:
    return numbers([(each, part.line) for each in part.vector])


def turn_of(xyzw: Array) -> Array:
    return rotations.from_quaternion(np.roll(xyzw, 1)[None])[0]


def _kind(part: Part) -> str:
    """What a pose has only one of; empty for any other part."""
    if is_move(part):
        return "move"
    if is_quaternion(part):
        return "quaternion"
    return "scale" if part.role == "scale" else ""


def grouped(parts: list[Part]) -> Iterator[list[Part]]:
    """The parts of a loose text, pose by pose. One ends where a kind of part comes again, or after a gap."""
    group: list[Part] = []
    kinds: set[str] = set()
    for part in parts:
        kind = _kind(part)
        if group and (kind in kinds or part.start - group[-1].end > NEAR):
            yield group
            group, kinds = [], set()
        group.append(part)
        kinds |= {kind} - {""}
    yield group


def pose_of(parts: list[Part], title: str, lead: str, *, order: str = "", is_sure: bool = True) -> Candidate | None:
    """The pose that some parts make, if they turn; or if the format is known to have poses, and gives their `order`.

    Unless that `is_sure`, the other order is offered too.
    """
    turns = sorted(filter(is_turning, parts), key=lambda part: not (is_quaternion(part) and (part.order or order)))
    unnamed = [part for part in parts if part.role == "unknown" and len(part.numbers) == 3]
    moves = [part for part in parts if is_move(part)] or [part for part in unnamed if part.order and turns]
    scales = [part for part in parts if part.role == "scale" and len(part.numbers) in (1, 3)]
    taken = [*turns[:1], *moves[:1], *scales[:1]]
    if not (turns or (taken and order and is_sure)):
        return None
    found = Candidate([[]], [min(part.line for part in taken)], title or "pose", "pose", lead, is_assembled=True)
    try:
        matrix, other = _turns(turns[0], order, found) if turns else (np.eye(3), None)
        growth, offset = values_of(scales[0]) if scales else 1, values_of(moves[0]) if moves else None
    except AnyAxisError as error:
        found.fault = str(error)
        return found
    found.values = affine(matrix * growth, offset).ravel()
    found.translation = moves[0].vector if moves else []
    found.notes.append("Made the matrix from " + " and ".join(f'"{part.label}"' for part in taken))
    if other is not None and not is_sure and not np.allclose(other, matrix):
        found.doubts.append(
            f"The text does not give the order of the quaternion {found.place}. It was read as x, y, z, w"
        )
        found.other = affine(other * growth, offset)
    unused = [part for part in parts if part not in taken and part.role in ("center", "step", *_MOVES)]
    unused += [] if moves or order else unnamed
    found.doubts += [f'"{part.label}" stands beside the pose {found.place}, and was not used' for part in unused[:1]]
    return found


def _turns(part: Part, order: str, found: Candidate) -> tuple[Array, Array | None]:
    """The rotation; and what it would be if a quaternion whose order is not spelled out had its w first."""
    values = values_of(part)
    if not is_quaternion(part):
        in_degrees = "deg" in part.label.lower()
        if not in_degrees and np.abs(values).max() > math.tau + 0.01:
            found.doubts.append(f'"{part.label}" {found.place} was read in radians, but looks like degrees')
        return rotations.from_euler((np.radians(values) if in_degrees else values)[None], "XYZ")[0], None
    known = part.order or order or _order_by_label(part.label)
    if not known:
        raise AnyAxisError(
            f'"{part.label}" {found.place} is a quaternion of four bare numbers, which may have its w first or last. '
            'Write "xyzw" or "wxyz" before them'
        )
    length = math.hypot(*values)
    if abs(length - 1) > _UNIT:
        raise AnyAxisError(
            f'"{part.label}" {found.place} is no rotation: its quaternion has the length {length:.3g}, not 1'
        )
    if abs(length - 1) > _ROUNDED:
        found.doubts.append(f"The quaternion {found.place} has so few digits that its rotation may be off by degrees")
    if part.order:
        return turn_of(values), None
    return turn_of(values if known == "xyzw" else np.roll(values, -1)), turn_of(np.roll(values, -1))


def _order_by_label(label: str) -> str:
    """What ROS's tf_echo prints, and what COLMAP and USD call their own."""
    return {"Rotation Quaternion": "xyzw", "qvec": "wxyz"}.get(label, "wxyz" * label.endswith("xformOp orient"))


def why_none(text: str, parts: list[Part]) -> str:
    """Why a text that seems to give a pose gives none; empty if it does not seem to."""
    if any(map(is_move, parts)) and any(len(part.numbers) == 3 and _ANGLE_NAMES.search(part.label) for part in parts):
        return 'Found a position and angles of unknown order and unit. Call them "rpy", or give a quaternion'
    for line in text.strip().split("\n", 8)[:8]:
        with suppress(ValueError):
            values = np.array(re.findall(r"(?<![\w.])[-+]?[\d.]++(?:e[-+]?\d++)?(?![\w.])", line[:400]), float)
            runs = (values[start : start + 4] for start in range(len(values) - 3))
            if len(values) in (4, 7, 8, 9) and any(abs(math.hypot(*run) - 1) < _ROUNDED for run in runs):
                return (
                    "Found four bare numbers that make a quaternion, which may have its w first or last. "
                    'Write "xyzw:" or "wxyz:" before them, and "position:" before any position'
                )
    return ""
