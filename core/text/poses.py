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
from .candidates import Candidate, words_of
from .parts import MOVES, NEAR, Part
from .scanner import Token

_UNIT, _ROUNDED = 0.08, 0.002
"""A quaternion that is printed to one decimal may be so far from a length of 1; to three decimals, so far."""
_ALIKE = 0.03
"""Two printouts of one rotation differ by less than this in each entry."""
_ANGLE_NAMES = re.compile(r"rot|euler|angle|orient", re.IGNORECASE)
_EITHER_ORDER = 'which may have its w first or last. Write "xyzw:" or "wxyz:" before them'


def is_quaternion(part: Part) -> bool:
    return part.role == "rotation" and len(part.numbers) == 4


def is_rotation(part: Part) -> bool:
    return is_quaternion(part) or (part.role == "rpy" and len(part.numbers) == 3)


def is_move(part: Part) -> bool:
    return part.role in MOVES and len(part.numbers) == 3


def turn_of(xyzw: Array) -> Array:
    return rotations.from_quaternion(np.roll(xyzw, 1)[None])[0]


def grouped(parts: list[Part]) -> Iterator[list[Part]]:
    """The parts of a loose text, pose by pose. One ends where a kind of part comes again, or after a gap."""
    has_named_moves = any(map(is_move, parts))
    group: list[Part] = []
    kinds: set[object] = set()
    for part in parts:
        if is_move(part):
            own: set[object] = {"move"}
        elif not has_named_moves and _may_be_a_move(part):
            own = {part.label}
        elif is_rotation(part):  # One rotation may be given in several ways.
            own = {"quaternion" if is_quaternion(part) else ("deg" in part.label.lower(), "angles")}
        else:
            own = {"scale"} if part.role == "scale" else set()
        if group and (own & kinds or part.start - group[-1].end > NEAR):
            yield group
            group, kinds = [], set()
        group.append(part)
        kinds |= own
    yield group


def _may_be_a_move(part: Part) -> bool:
    """Coordinates under no telling name are a position, where there is no other."""
    return part.role == "unknown" and part.is_ordered and len(part.numbers) == 3


def pose_of(parts: list[Part], title: str, lead: str, *, order: str = "", is_sure: bool = True) -> Candidate | None:
    """The pose that some parts make, if they turn; or if the format is known to have poses, and gives their `order`.

    Unless that `is_sure`, the other order is offered too.
    """
    turns = sorted(
        filter(is_rotation, parts), key=lambda part: not (is_quaternion(part) and (part.is_ordered or order))
    )
    moves = [part for part in parts if is_move(part)] or [part for part in parts if _may_be_a_move(part) and turns]
    scales = [part for part in parts if part.role == "scale" and len(part.numbers) in (1, 3)]
    taken = [*turns[:1], *moves[:1], *scales[:1]]
    if not (turns or (taken and order and is_sure)):
        return None
    found = Candidate([[]], [min(part.line for part in taken)], title or "pose", "pose", lead, pose=np.eye(4))
    try:
        matrix, other, doubts = _turns(turns[0], order, is_sure, found.place) if turns else (np.eye(3), None, [])
        growth, offset = scales[0].values if scales else 1, moves[0].values if moves else None
        unused = [part for part in parts if part not in taken and _is_left_over(part, matrix, bool(order and is_sure))]
    except AnyAxisError as error:
        return found.refused(str(error))
    doubts += [f'"{part.label}" stands beside the pose {found.place}, and was not used' for part in unused[:1]]
    found = found.noted("Made the matrix from " + " and ".join(f'"{part.label}"' for part in taken))
    return replace(
        found,
        pose=affine(matrix * growth, offset),
        other=None if other is None else affine(other * growth, offset),
        translation=tuple(moves[0].numbers if moves else ()),
        doubts=tuple(doubts),
    )


def _is_left_over(part: Part, turn: Array, is_known_format: bool) -> bool:
    """Whether a part that was not taken may belong to the pose, and says something else than the pose does."""
    if is_rotation(part):
        return not may_mean(part, turn)
    if part.role in ("center", "step", *MOVES):
        return True
    may_scale = part.role in ("unknown", "scale") or words_of(part.label) == "size"
    return may_scale and not is_known_format and len(part.numbers) >= 3


def may_mean(part: Part, turn: Array) -> bool:
    """Whether a quaternion or some angles give a rotation, in any order or unit that their label leaves open."""
    values = part.values
    if not is_quaternion(part):
        readings = [_from_angles(part, angles) for angles in (values, np.radians(values))]
    elif abs(math.hypot(*values) - 1) > _UNIT:
        readings = []
    else:
        readings = [turn_of(each) for each in ([values] if part.is_ordered else [values, np.roll(values, -1)])]
    return any(np.abs(each - turn).max() < _ALIKE for each in readings)


def _from_angles(part: Part, radians: Array) -> Array:
    order = re.search(r"mathutils Euler (XYZ|XZY|YXZ|YZX|ZXY|ZYX)", part.label)
    return rotations.from_euler(radians[None], order[1] if order else "XYZ")[0]


def _turns(part: Part, order: str, is_sure: bool, place: str) -> tuple[Array, Array | None, list[str]]:
    """The rotation; the other reading, if its order or its unit is a guess; and doubts."""
    values, said = part.values, f'"{part.label}" {place}'
    if not is_quaternion(part):
        return _turns_by_angles(part, said)
    if not (part.is_ordered or order):
        raise AnyAxisError(f"{said} is a quaternion of four bare numbers, {_EITHER_ORDER}")
    length = math.hypot(*values)
    if abs(length - 1) > _UNIT:
        raise AnyAxisError(f"{said} is no rotation: its quaternion has the length {length:.3g}, not 1")
    is_coarse = abs(length - 1) > _ROUNDED
    doubts = [f"The quaternion {place} has so few digits that its rotation may be off by degrees"] if is_coarse else []
    turn, other = turn_of(values), turn_of(np.roll(values, -1))
    if part.is_ordered or is_sure or np.allclose(turn, other):
        return turn, None, doubts
    doubts.append(f"The text does not give the order of the quaternion {place}. It was read as x, y, z, w")
    return turn, other, doubts


def _turns_by_angles(part: Part, said: str) -> tuple[Array, Array | None, list[str]]:
    """Without a unit they are radians, and in doubt unless a quarter turn among them shows that."""
    values, words = part.values, words_of(part.label)
    in_radians, in_degrees = _from_angles(part, values), _from_angles(part, np.radians(values))
    if re.search(r"\bdeg", words):
        return in_degrees, None, []
    if np.abs(values).max() > math.tau + 0.01 and "mathutils" not in words:
        return in_radians, in_degrees, [f"{said} was read in radians, but looks like degrees"]
    has_quarter_turn = np.abs(np.abs(values)[:, None] - np.arange(1, 5) * math.pi / 2).min() < _ROUNDED
    if re.search(r"\brad", words) or has_quarter_turn or not values.any():
        return in_radians, None, []
    return in_radians, in_degrees, [f'{said} has no unit, and was read in radians. Write "rpy deg" or "rpy rad"']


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
