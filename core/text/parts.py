"""Short groups of numbers with a label, such as a translation or a quaternion, and what their labels make of them."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from ..values import Array
from . import numerals
from .candidates import words_of
from .scanner import WORDS, Token

Role = Literal["translation", "position", "center", "scale", "rotation", "rpy", "step", "harmless", "unknown"]
_ROLES: dict[Role, str] = {
    "rpy": r"rpy|roll pitch yaw|mathutils euler",
    "harmless": (
        r"euler\w*|angles?|yaw|axis|rvecs?|\w*size|spacing|eigen\w*|singular|dist\w*|err\w*|colou?r|shape|velocity"
        r"|linear|angular|acc\w*|normal|std|sigma|\w*variance|version|dim\w*|weights?|gravity|bias|centroid"
    ),
    "step": r"rotate|lookat|skew",
    "scale": r"scal(?:e|ing)\w*|sca|scl|zoom",
    "center": r"c$|cent(?:er|re)|pivot|camera (?:position|pos)",
    "translation": r"t\d*|tvecs?|trans|transl\w*|offset|origin|shift|xyz",
    "position": r"pos(?:ition)?|loc(?:ation)?",
    "rotation": r"q|qvec|quat\w*|rot|rotation|orient\w*|[xyzw]{4}",
}
"""The first role with a word in a label is that of its numbers."""
MOVES: tuple[Role, ...] = ("translation", "position")
NEAR = 400
"""The parts of one pose stand within this many characters of each other."""
_FILLER = re.compile(r"(?:np\.)?array|new|is|in|data|values?|vec(?:tor)?[34]?[df]?|float[34]", re.IGNORECASE)
_SCALE = re.compile(r"\b(?:scal(?:e|ing)\w*|scl|zoom)(?: factor)?\Z")
_NAME = re.compile(r"[^\W\d][\w.]*+")
_ANGLES = ("roll", "pitch", "yaw")
_ORDER = re.compile(r"(?<![a-z])(q?[xw](?:[\s,_]*+q?[xyzw]){3})(?![a-z])", re.IGNORECASE)
_OWN_ORDERS = {"Rotation Quaternion": "xyzw", "qvec": "wxyz", "xformOp orient": "wxyz"}
"""What ROS's tf_echo prints, and what COLMAP and USD call their own."""


@dataclass(frozen=True)
class Part:
    label: str
    numbers: list[str]
    line: int = 0
    is_ordered: bool = False
    """Whether the text names its components. Then its numbers are in the order x, y, z and w."""
    start: int = 0
    end: int = 0

    @property
    def role(self) -> Role:
        return role_of(self.label)

    @property
    def values(self) -> Array:
        return numerals.numbers([(each, self.line) for each in self.numbers])


_Run = tuple[list[Token], list[Part]]
"""Some words, and the numbers after them."""


@lru_cache(maxsize=4096)
def role_of(label: str) -> Role:
    words = words_of(label)
    if label.startswith("<"):
        return "step"
    if words == "s":
        return "scale"
    return next((role for role, pattern in _ROLES.items() if re.search(rf"\b(?:{pattern})\b", words)), "unknown")


def joined(label: str, pieces: list[Part], *, is_ordered: bool = False) -> Part:
    """One part of several. Its label may spell out an order, as "quat (w, x, y, z)" does."""
    numbers, first = [number for each in pieces for number in each.numbers], min(pieces, key=lambda each: each.start)
    own = next((order for name, order in _OWN_ORDERS.items() if label.endswith(name)), "")
    order = re.sub("[^xyzw]", "", found[1].lower()) if (found := _ORDER.search(label)) else own
    if not is_ordered and len(set(order)) == len(numbers) == 4:
        numbers, is_ordered = [numbers[order.index(axis)] for axis in "xyzw"], True
    return Part(label, numbers, first.line, is_ordered, first.start, max(each.end for each in pieces))


def vectors_among(singles: list[Part], title: str) -> list[Part]:
    """The vectors that named numbers make, such as tx, ty and tz; or roll, pitch and yaw. A title names the first."""
    named, found = {part.label.lower(): part for part in singles}, []
    for key, part in named.items():
        stem, order = part.label[:-1].strip("_. "), "".join(axis for axis in "xyzw" if key[:-1] + axis in named)
        angles = [named.get(key.replace("roll", name)) for name in _ANGLES] if "roll" in key else [None]
        if all(angles):  # What else their names say, such as a unit, holds for all three.
            found.append(joined(words_of(key.replace("roll", "rpy").replace("°", " deg")), list(filter(None, angles))))
        elif key.endswith("x") and order.startswith("xyz"):
            label = stem if role_of(stem) != "unknown" else f"{'' if found else title} {stem}".strip()
            found.append(joined(label or "x, y, z", [named[key[:-1] + axis] for axis in order], is_ordered=True))
    return found


def parts_in(tokens: list[Token]) -> list[Part]:
    """The groups of three or four numbers in loose text, and its single scales, in order."""
    lists, records = _runs(tokens)
    parts = [joined(_title(words), run) for words, run in lists if 3 <= sum(len(each.numbers) for each in run) <= 4]
    for title, singles in ((_title(words), singles) for words, singles in records):
        parts += vectors_among(singles, title)
        parts += [joined("scale", [each]) for each in singles if _SCALE.search(words_of(f"{title} {each.label}"))]
    return sorted(parts, key=lambda part: part.start)


def _runs(tokens: list[Token]) -> tuple[list[_Run], list[_Run]]:
    """Lists, which have no word between their numbers; and records, which have a key for each number."""
    lists, records, keys = list[_Run](), list[_Run](), set[str]()
    words, is_parted, last = list[Token](), True, ""
    for token in tokens:
        if token.numbers:
            if is_parted:
                lists.append((words, []))
            lists[-1][1].append(Part("", token.numbers, token.line, False, token.start, token.end))
            if last == "key" and words[-1].line == token.line and len(token.numbers) == 1:
                *title, key = words
                if title or not records or key.text in keys:
                    records.append((title, []))
                    keys.clear()
                keys.add(key.text)
                records[-1][1].append(Part(key.text, token.numbers, key.line, False, key.start, token.end))
            words, is_parted = [], False
        elif token.kind in WORDS:
            words.append(token)
        is_parted |= token.kind in (*WORDS, "stamp") or token.text in "{}" or token.kind == last == "close"
        last = token.kind
    return lists, records


def _title(words: list[Token]) -> str:
    """The last line of some words that has any but fillers."""
    names = [(each.line, name) for each in words[-20:] if each.kind != "header" for name in _NAME.findall(each.text)]
    names = [(line, name) for line, name in names if not _FILLER.fullmatch(name)]
    title = " ".join([name for line, name in names if line == names[-1][0]][-7:])
    return title[max(title.rfind("mathutils "), 0) :]  # What one of Blender's values is, its type says best.
