"""Poses that are given in parts: a position with a quaternion, or with roll, pitch and yaw."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, islice

import numpy as np

from .. import rotations
from ..errors import AnyAxisError
from ..matrices import affine
from ..values import Array
from .candidates import Candidate
from .parts import MOVES, NEAR, Part
from .scanner import Token

_UNIT, _ROUNDED = 0.08, 0.002
"""A quaternion that is printed to one decimal may be so far from a length of 1; to three decimals, so far."""
_ANGLE_NAMES = re.compile(r"rot|euler|angle|orient", re.IGNORECASE)
_EITHER_ORDER = 'which may have its w first or last. Write "xyzw:" or "wxyz:" before them'


def is_quaternion(part: Part) -> bool:
    return part.role == "rotation" and len(part.numbers) == 4


def is_move(part: Part) -> bool:
    return part.role in MOVES and len(part.numbers) == 3


def turn_of(xyzw: Array) -> Array:
    return rotations.from_quaternion(np.roll(xyzw, 1)[None])[0]


def grouped(parts: list[Part]) -> Iterator[list[Part]]:
    """The parts of a loose text, pose by pose. One ends where a kind of part comes again, or after a gap."""
    group: list[Part] = []
    kinds: set[int] = set()
    for part in parts:
        own = {at for at, fits in enumerate((is_move(part), is_quaternion(part), part.role == "scale")) if fits}
        if group and (own & kinds or part.start - group[-1].end > NEAR):
            yield group
            group, kinds = [], set()
        group.append(part)
        kinds |= own
    yield group


def pose_of(parts: list[Part], title: str, lead: str, *, order: str = "", is_sure: bool = True) -> Candidate | None:
    """The pose that some parts make, if they turn; or if the format is known to have poses, and gives their `order`.

    Unless that `is_sure`, the other order is offered too.
    """
    turns = [part for part in parts if is_quaternion(part) or (part.role == "rpy" and len(part.numbers) == 3)]
    turns.sort(key=lambda part: not (is_quaternion(part) and (part.is_ordered or order)))
    unnamed = [part for part in parts if part.role == "unknown" and len(part.numbers) == 3]
    moves = [part for part in parts if is_move(part)] or [part for part in unnamed if part.is_ordered and turns]
    scales = [part for part in parts if part.role == "scale" and len(part.numbers) in (1, 3)]
    taken = [*turns[:1], *moves[:1], *scales[:1]]
    if not (turns or (taken and order and is_sure)):
        return None
    found = Candidate([[]], [min(part.line for part in taken)], title or "pose", "pose", lead, pose=np.eye(4))
    try:
        matrix, other, doubts = _turns(turns[0], bool(order), found.place) if turns else (np.eye(3), None, [])
        growth, offset = scales[0].values if scales else 1, moves[0].values if moves else None
    except AnyAxisError as error:
        return found.refused(str(error))
    if other is not None and not is_sure and not np.allclose(other, matrix):
        doubts.append(f"The text does not give the order of the quaternion {found.place}. It was read as x, y, z, w")
        found = replace(found, other=affine(other * growth, offset))
    unused = [part for part in parts if part not in taken and part.role in ("center", "step", *MOVES)]
    unused += [] if moves or order else unnamed
    doubts += [f'"{part.label}" stands beside the pose {found.place}, and was not used' for part in unused[:1]]
    found = found.noted("Made the matrix from " + " and ".join(f'"{part.label}"' for part in taken))
    move = tuple(moves[0].numbers if moves else ())
    return replace(found, pose=affine(matrix * growth, offset), translation=move, doubts=tuple(doubts))


def _turns(part: Part, is_xyzw: bool, place: str) -> tuple[Array, Array | None, list[str]]:
    """The rotation; what it would be if a quaternion whose order is not spelled out had its w first; and doubts."""
    values, said = part.values, f'"{part.label}" {place}'
    if not is_quaternion(part):
        angles = np.radians(values) if "deg" in part.label.lower() else values
        is_large = angles is values and np.abs(values).max() > math.tau + 0.01
        doubts = [f"{said} was read in radians, but looks like degrees"] if is_large else []
        return rotations.from_euler(angles[None], "XYZ")[0], None, doubts
    if not (part.is_ordered or is_xyzw):
        raise AnyAxisError(f"{said} is a quaternion of four bare numbers, {_EITHER_ORDER}")
    length = math.hypot(*values)
    if abs(length - 1) > _UNIT:
        raise AnyAxisError(f"{said} is no rotation: its quaternion has the length {length:.3g}, not 1")
    is_coarse = abs(length - 1) > _ROUNDED
    doubts = [f"The quaternion {place} has so few digits that its rotation may be off by degrees"] if is_coarse else []
    return turn_of(values), None if part.is_ordered else turn_of(np.roll(values, -1)), doubts


def why_none(tokens: list[Token], parts: list[Part]) -> str:
    """Why a text that seems to give a pose gives none; empty if it does not seem to."""
    if any(map(is_move, parts)) and any(len(part.numbers) == 3 and _ANGLE_NAMES.search(part.label) for part in parts):
        return 'Found a position and angles of unknown order and unit. Call them "rpy", or give a quaternion'
    lines = islice(groupby((token for token in tokens if token.numbers), lambda token: token.line), 8)
    return next(filter(None, (why_bare([each for token in line for each in token.numbers]) for _, line in lines)), "")


def why_bare(line: list[str]) -> str:
    """Why a line of numbers that holds a quaternion, as a trajectory's does, is not read; empty if it holds none."""
    with suppress(AnyAxisError):
        values = Part("", line if len(line) in (4, 7, 8, 9) else []).values
        if any(abs(math.hypot(*values[start : start + 4]) - 1) < _ROUNDED for start in range(len(values) - 3)):
            return f'Found four bare numbers that make a quaternion, {_EITHER_ORDER}, and "position:" before a position'
    return ""
