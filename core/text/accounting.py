"""Every number beside a matrix counts. It is joined to it, or is known to be something else, or is told of."""

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..errors import AnyAxisError
from ..values import Array
from . import poses
from .candidates import COLUMNS, ROWS, Candidate, arranged, is_turn
from .parts import MOVES, Part

_CAMERA_FILE = re.compile(r"xcr:|camera|focal|intrinsic")
_ACTS_TOO = re.compile(r"pivot|translate\b|^cent(?:er|re)$|of.?rotation|rotation.?cent", re.IGNORECASE)
"""Labels of what acts together with a whole matrix, rather than describes it."""
_STATES_A_TRANSLATION = re.compile(
    r"(?<!no )(?<!without )\b(\w*transl\w*|tvecs?|x0)[\"']?\s*+[:=>]"
    r"|\b(t)(?:[\"']?\s*+[:=]\s*+[\[({]|\[\d\]| ?[:=](?:[^\d\n]{1,9}+[\d.]++){3})",
    re.IGNORECASE,
)
_POSITION = re.compile(r"\b(?:pos(?:ition)?|location|translation|cent(?:er|re))[\"']?\s*+[:=]", re.IGNORECASE)
_COORDINATE = re.compile(r"(?<![\w.])[tp]?([xyzw])[\"']? ?[:=]", re.IGNORECASE)


def is_camera_file(text: str) -> bool:
    return bool(_CAMERA_FILE.search(text[:1_000_000].lower()))


def accounted(found: Candidate, parts: list[Part], *, of_camera: bool) -> Candidate:
    """A matrix, with the parts that stand beside it settled."""
    if found.fault or not parts:
        return found
    with suppress(AnyAxisError):  # A number that cannot be read is refused when the matrix is read.
        found = _joined(found, parts, of_camera) if found.count == 9 else _with_unused(found, parts)
        for part in filter(poses.is_rotation, parts):
            found = _compared(found, part)
    return found


def _joined(rotation: Candidate, parts: list[Part], of_camera: bool) -> Candidate:
    triples = [part for part in parts if len(part.numbers) == 3]
    translations = [part for part in triples if part.role == "translation"]
    vector = next(iter(translations or [part for part in triples if part.role in ("position", "center")]), None)
    scale = next((part.numbers for part in parts if part.role == "scale"), [])
    said, is_scaled = f"The 3x3 {rotation.place} has", (Part("", scale).values != 1).any()
    if vector is None:
        if stray := next((part for part in triples if part.role == "unknown"), None):
            what = f"three more numbers on line {stray.line}" if rotation.line else f'"{stray.label}" beside it'
            return rotation.refused(
                f'{said} {what}. If they are its translation, put "T:" before them; if not, remove them'
            )
        return rotation.doubted(f"{said} a scale beside it, which was not used") if is_scaled else rotation
    if len(translations) > 1:
        return rotation.refused(f"{said} several translations beside it. Copy out the two that belong together")
    if vector.role == "center" or (vector.role == "position" and of_camera):
        return rotation.refused(
            f'{said} "{vector.label}" beside it. For a camera such a rotation often goes from the world '
            "to the camera, so the two do not make its pose as they stand. Export the pose as a 4x4"
        )
    if len(scale) > 1 and is_scaled:
        return rotation.refused(f"{said} a scale for each axis beside it. Export the pose as a 4x4")
    joined = replace(rotation, translation=tuple(vector.numbers), scale=scale[0] if scale else "")
    joined = joined.noted(f'Joined the 3x3 with "{vector.label}"{" and the scale" if scale else ""} beside it')
    return _with_unused(joined, [part for part in parts if part.role in ("center", "step", "unknown")])


def _with_unused(found: Candidate, parts: list[Part]) -> Candidate:
    """A vector that only repeats the matrix's own translation, or that of its inverse, is none."""
    readings = [arranged(found.values, layout) for layout in (ROWS, COLUMNS)]
    affine = [each for each in readings if not each[3, :3].any()]
    moves = [each[:3, 3] for each in affine] + [-each[:3, 3] @ each[:3, :3] for each in affine]
    sizes = np.linalg.norm(readings[0][:3, :3], axis=0)
    if (part := next((each for each in parts if _is_unused(each, moves, sizes)), None)) is None:
        return found
    what = f'"{part.label}"' if part.label else "A row of numbers"
    said = f"{what} stands beside the matrix {found.place}"
    has_no_move = not (found.translation or any(map(np.any, moves)))
    if part.label.startswith("<") or ("translation" in part.label.lower() and has_no_move):
        return found.refused(
            f"{said}, so that is not the whole transform. Export their product, or paste the matrix alone"
        )
    return found.doubted(f"{said}, and was not used")


def _is_unused(part: Part, moves: list[Array], sizes: Array) -> bool:
    if part.role == "scale" and len(part.numbers) in (1, 3):
        return not any(np.allclose(part.values, each, rtol=0.01) for each in (sizes, np.ones(3)))
    if part.role in ("center", "translation", "position", "unknown") and len(part.numbers) >= 3:
        vector = part.values[:3]
        is_repeated = any(np.allclose(vector, move, rtol=0.01, atol=0.01) for move in (*moves, np.zeros(3)))
        may_act = part.role in MOVES or _ACTS_TOO.search(part.label) or not any(map(np.any, moves))
        return bool(may_act) and not is_repeated
    return part.role == "step"


def _compared(found: Candidate, rotation: Part) -> Candidate:
    """A matrix is often printed beside its own quaternion or angles. That also tells its rows from its columns."""
    linear = arranged(found.values, ROWS)[:3, :3]
    if poses.is_quaternion(rotation) and abs(math.hypot(*rotation.values) - 1) > 0.1:
        return found
    with np.errstate(all="ignore"):
        by_rows, by_columns = (each / np.linalg.norm(each, axis=0) for each in (linear, linear.T))
    if poses.may_mean(rotation, by_rows):
        return replace(found, is_by_rows=True)
    if (found.count > 9 and poses.may_mean(rotation, by_columns)) or not (is_turn(by_rows) or is_turn(by_columns)):
        return found
    return found.doubted(f'"{rotation.label}" beside the matrix {found.place} is another rotation, and was not used')


def _states_a_position(text: str) -> bool:
    """By its name, or by coordinates beyond those of its quaternions."""
    keys = Counter(key.lower() for key in _COORDINATE.findall(text))
    return bool(_POSITION.search(text)) or max(keys[axis] for axis in "xyz") > keys["w"]


def if_whole(found: list[Candidate], text: str) -> list[Candidate]:
    """If a text states a translation, in any spelling, and none of its rotations has one, they are refused."""
    if all(each.is_assembled and not each.translation for each in found) and _states_a_position(text):
        cause = 'has a position that could not be read. Write that as "position:" and three numbers'
        return [each.refused(f"The pose {each.place} {cause}") for each in found]
    if all(each.count == 9 and not each.translation for each in found) and (said := _STATES_A_TRANSLATION.search(text)):
        cause = f'has "{said[1] or said[2]}" beside it, which could not be read as a translation'
        advice = 'Write that as "T:" and three numbers, or remove it'
        return [each.refused(f"The 3x3 {each.place} {cause}. {advice}") for each in found]
    return found
