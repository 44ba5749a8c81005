"""Every number beside a matrix counts. It is joined to it, or is known to be something else, or is told of."""

import math
import re
from collections import Counter
from contextlib import suppress

import numpy as np

from ..errors import AnyAxisError
from ..values import Array
from . import poses
from .candidates import COLUMNS, ROWS, Candidate, arranged, is_turn
from .parts import Part

_CAMERA_FILE = re.compile(r"xcr:|camera|focal|intrinsic")
_ACTS_TOO = re.compile(r"pivot|translate\b|^cent(?:er|re)$|of.?rotation|rotation.?cent", re.IGNORECASE)
"""Labels of what acts together with a whole matrix, rather than describes it."""
_STATES_A_TRANSLATION = re.compile(
    r"(?<!no )(?<!without )\b(\w*transl\w*|tvecs?)[\"']?\s*+[:=>]"
    r"|\b(t)(?:[\"']?\s*+[:=]\s*+[\[({]|\[\d\]| ?[:=](?:[^\d\n]{1,9}+[\d.]++){3})",
    re.IGNORECASE,
)
_POSITION = re.compile(r"\b(?:pos(?:ition)?|location|translation|cent(?:er|re))[\"']?\s*+[:=]", re.IGNORECASE)
_COORDINATE = re.compile(r"(?<![\w.])[tp]?([xyzw])[\"']? ?[:=]", re.IGNORECASE)


def is_camera_file(text: str) -> bool:
    return bool(_CAMERA_FILE.search(text[:1_000_000].lower()))


def account(found: Candidate, parts: list[Part], *, of_camera: bool) -> None:
    """Settle the parts that stand beside a matrix."""
    if found.fault or not parts:
        return
    with suppress(AnyAxisError):  # A number that cannot be read is refused when the matrix is read.
        if found.count == 9:
            _join(found, parts, of_camera)
        else:
            _tell_of_unused(found, parts)
        for part in filter(poses.is_quaternion, parts):
            _compare(found, part)


def _join(rotation: Candidate, parts: list[Part], of_camera: bool) -> None:
    triples = [part for part in parts if len(part.numbers) == 3]
    translations = [part for part in triples if part.role == "translation"]
    vector = next(iter(translations or [part for part in triples if part.role in ("position", "center")]), None)
    scale = next((part.numbers for part in parts if part.role == "scale"), [])
    said = f"The 3x3 {rotation.place} has"
    if vector is None:
        if stray := next((part for part in triples if part.role == "unknown"), None):
            what = f"three more numbers on line {stray.line}" if rotation.line else f'"{stray.label}" beside it'
            rotation.fault = f'{said} {what}. If they are its translation, put "T:" before them; if not, remove them'
        elif (poses.values_of(Part("", scale)) != 1).any():
            rotation.doubts.append(f"{said} a scale beside it, which was not used")
    elif len(translations) > 1:
        rotation.fault = f"{said} several translations beside it. Copy out the two that belong together"
    elif vector.role == "center" or (vector.role == "position" and of_camera):
        rotation.fault = (
            f'{said} "{vector.label}" beside it. For a camera such a rotation often goes from the world '
            "to the camera, so the two do not make its pose as they stand. Export the pose as a 4x4"
        )
    elif len(scale) > 1 and (poses.values_of(Part("", scale)) != 1).any():
        rotation.fault = f"{said} a scale for each axis beside it. Export the pose as a 4x4"
    else:
        rotation.translation, rotation.scale = vector.vector, scale[0] if scale else ""
        rotation.notes.append(f'Joined the 3x3 with "{vector.label}"{" and the scale" if scale else ""} beside it')
        _tell_of_unused(rotation, [part for part in parts if part.role in ("center", "step")])


def _tell_of_unused(found: Candidate, parts: list[Part]) -> None:
    """A vector that only repeats the matrix's own translation is none."""
    readings = [arranged(found.values, layout) for layout in (ROWS, COLUMNS)]
    moves = [matrix[:3, 3] for matrix in readings if not matrix[3, :3].any()]
    for part in parts:
        if not _is_unused(part, moves, np.linalg.norm(readings[0][:3, :3], axis=0)):
            continue
        what = f'"{part.label}"' if part.label else "A row of numbers"
        said = f"{what} stands beside the matrix {found.place}"
        if part.label.startswith("<") or ("translation" in part.label.lower() and not found.translation):
            found.fault = f"{said}, so that is not the whole transform. Export their product, or paste the matrix alone"
        else:
            found.doubts.append(f"{said}, and was not used")
        return


def _is_unused(part: Part, moves: list[Array], sizes: Array) -> bool:
    if part.role == "scale" and len(part.numbers) in (1, 3):
        return not any(np.allclose(poses.values_of(part), each, rtol=0.01) for each in (sizes, np.ones(3)))
    if part.role in ("center", "translation", "position", "unknown") and len(part.numbers) >= 3:
        vector = poses.values_of(part)[:3]
        is_repeated = any(np.allclose(vector, move, rtol=0.01, atol=0.01) for move in (*moves, np.zeros(3)))
        return not is_repeated and (bool(_ACTS_TOO.search(part.label)) or not any(map(np.any, moves)))
    return part.role == "step"


def _compare(found: Candidate, quaternion: Part) -> None:
    """A rotation is often printed beside its own quaternion. That also tells its rows from its columns."""
    linear, values = arranged(found.values, ROWS)[:3, :3], poses.values_of(quaternion)
    if not is_turn(linear) or abs(math.hypot(*values) - 1) > 0.1:
        return
    linear = linear / np.linalg.norm(linear[0])
    turns = [poses.turn_of(each) for each in ([values] if quaternion.order else [values, np.roll(values, -1)])]
    if any(np.abs(turn - linear).max() < 0.03 for turn in turns):
        found.is_by_rows = True
    elif found.count == 9 or not any(np.abs(turn - linear.T).max() < 0.03 for turn in turns):
        found.doubts.append(
            f'"{quaternion.label}" beside the matrix {found.place} is another rotation, and was not used'
        )


def _states_a_position(text: str) -> bool:
    """By its name, or by coordinates beyond those of its quaternions."""
    keys = Counter(key.lower() for key in _COORDINATE.findall(text))
    return bool(_POSITION.search(text)) or max(keys[axis] for axis in "xyz") > keys["w"]


def check_whole(found: list[Candidate], text: str) -> None:
    """If a text states a translation, in any spelling, and none of its rotations has one, they are not all of it."""
    if found and all(each.is_assembled and not each.translation for each in found) and _states_a_position(text):
        for each in found:
            each.fault = each.fault or f"The pose {each.place} has a position that is not three numbers. Complete it"
    if any(each.count != 9 or each.translation for each in found):
        return
    if stated := _STATES_A_TRANSLATION.search(text):
        cause = f'has "{stated[1] or stated[2]}" beside it, which could not be read as a translation'
        for each in found:
            each.fault = (
                each.fault or f'The 3x3 {each.place} {cause}. Write that as "T:" and three numbers, or remove it'
            )
