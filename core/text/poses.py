"""A rotation that has its translation beside it. Either they are joined, or neither is used."""

import re

from .candidates import Candidate, words_of

TRANSLATION = r"t|tvecs?|trans(?:l\w*)?(?:[ _]?vec(?:tor)?)?|t_\w+|\w+_(?:t|translation)|\w+_t_\w+|offset|origin|shift"
POSITION = r"pos(?:ition)?|loc(?:ation)?"
CENTER = r"c|cent(?:er|re)|camera[ _]?(?:cent(?:er|re)|position)"
NO_TRANSLATION = re.compile(
    r"euler|angle|rpy|yaw|axis|rvec|size|scale|eigen|singular|dist|error|colou?r|shape|velocity|normal", re.IGNORECASE
)
"""Words for three numbers that may stand beside a rotation without being part of its pose."""
_STATES_A_TRANSLATION = re.compile(
    r"(?<!no )(?<!without )\b(transl\w*|tvecs?)[\"']?\s*+[:=>]"
    r"|\b(t)(?:[\"']?\s*+[:=]\s*+[\[({]|\[\d\]| ?[:=](?:[^\d\n]{1,9}+[\d.]++){3})",
    re.IGNORECASE,
)
_CAMERA_FILE = re.compile(r"xcr:|camera|focal|intrinsic", re.IGNORECASE)


def role_of(name: str) -> str:
    """Whether a key names a "translation", a "position", a "center" or a "scale"; empty for any other."""
    spelled = words_of(name.rpartition(":")[2]).replace(" ", "_")
    roles = {"translation": TRANSLATION, "position": POSITION, "center": CENTER, "scale": "scale|scale_factor|s"}
    return next((role for role, pattern in roles.items() if re.fullmatch(pattern, spelled)), "")


def is_camera_file(text: str) -> bool:
    return bool(_CAMERA_FILE.search(text))


def join(rotation: Candidate, name: str, vector: list[str], scale: list[str], *, of_camera: bool) -> None:
    """Give a 3x3 the vector called `name`, and any scale, that stand beside it; or else a fault."""
    role = role_of(name)
    if role == "center" or (role == "position" and of_camera):
        rotation.fault = (
            f'The 3x3 {rotation.place} has "{name}" beside it. For a camera such a rotation often goes from the world '
            "to the camera, so the two do not make its pose as they stand. Export the pose as a 4x4"
        )
    elif len(scale) > 1 and {float(each) for each in scale} != {1.0}:
        rotation.fault = f"The 3x3 {rotation.place} has a scale for each axis beside it. Export the pose as a 4x4"
    else:
        rotation.translation, rotation.scale = vector, scale[0] if scale else ""
        rotation.notes.append(f'Joined the 3x3 with "{name}"{" and the scale" if scale else ""} beside it')


def check_whole(found: list[Candidate], text: str) -> None:
    """Fault the matrices of a text that states a translation, in whatever spelling, if none of them has one."""
    if any(each.count != 9 or each.translation for each in found):
        return
    if stated := _STATES_A_TRANSLATION.search(text):
        cause = f'has "{stated[1] or stated[2]}" beside it, which could not be read as a translation'
        for each in found:
            each.fault = (
                each.fault or f'The 3x3 {each.place} {cause}. Write that as "T:" and three numbers, or remove it'
            )
